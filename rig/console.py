"""Working the console's pages in a test, and a division that is big enough to crowd them."""

from playwright.sync_api import expect

from rig.instance import configure
from rig.machine import free_port

# Tells a test what is sounding, from the browser's own audio objects, and which devices were used.
EAVESDROP = """
window.tones = new Set();
const { start } = OscillatorNode.prototype, { play } = HTMLMediaElement.prototype;
OscillatorNode.prototype.start = function (...at) {
  if (this.type === "triangle") tones.add(this);
  this.onended = () => tones.delete(this);
  return start.apply(this, at);
};
HTMLMediaElement.prototype.play = function () { return play.call((window.player = this)); };
window.used = {};
for (const type of ["pointerdown", "keydown"]) addEventListener(type, () => (used[type] = true));
"""
SIREN = "() => [...tones].some((tone) => tone.context.state === 'running')"

BIG_FIRE = "Millbrook box 21 for a commercial structure fire at 410 Maple Street"
SECOND_FIRE = "Riverton box 14 for a house fire at 6401 West Roosevelt Road"
FIRST_MAYDAY = "Mayday, mayday, mayday, Ashford engine, second floor, trapped and low on air."
SECOND_MAYDAY = "Mayday, mayday, mayday, Pine Hollow engine, the floor has collapsed under us."

_MILLBROOK = (
    ("Ashford", "Cedar Ridge", "Fairview", "Westgate", "Oakdale", "Kingsley"),
    ("Stony Creek", "Juniper", "Beaumont", "Copper Falls", "Maple Valley", "Mount Vernon"),
    ("Silver Springs", "Ashford", "Cedar Ridge", "Fairview", "Westgate", "Oakdale"),
    ("Kingsley", "Stony Creek", "Juniper", "Beaumont", "Copper Falls", "Maple Valley"),
    ("Mount Vernon", "Silver Springs", "Ashford", "Cedar Ridge", "Fairview", "Westgate"),
)
_RIVERTON = (
    ("Pine Hollow", "", "Linden Grove", "", "Hawthorne", "Fairview"),
    ("Linden Grove", "Pine Hollow", "Hawthorne", "Lakemoor", "Pine Hollow", "Hawthorne"),
    ("Hawthorne", "Linden Grove", "Pine Hollow", "", "Lakemoor", "Division 4 Chiefs"),
)


def crowded(folder):
    """The configuration of a centre that only listens, with a five-alarm card and another."""
    (cards := folder / "crowded").mkdir()
    for name, box, levels in (("Millbrook", 21, _MILLBROOK), ("Riverton", 14, _RIVERTON)):
        rows = [
            f"DEPARTMENT NAME: {name},BOX ALARM TYPE: STRUCTURE FIRE",
            f"BOX ALARM #: {box}",
            "ALARM LEVEL,ENGINES,TENDERS,TRUCKS,SQUADS,EMS,CHIEFS",
        ]
        names = ("BOX", "2ND", "3RD", "4TH", "5TH")
        rows += [",".join([level, *row]) for level, row in zip(names, levels, strict=False)]
        (cards / f"{name}.csv").write_text("\n".join(rows))
    towns = {"Millbrook", "Riverton", "Pine Hollow", "Linden Grove", "Hawthorne"}
    towns |= {town for row in _MILLBROOK for town in row}
    roster = ["name,division,dispatch,telephone", "Lakemoor,5,Lakes Dispatch,555-0142"]
    roster += [f"{town},4,," for town in sorted(towns)]
    (cards / "departments.csv").write_text("\n".join(roster))
    division = {"cards": "crowded", "center": "Central"}
    return configure(folder, web={"port": free_port()}, division=division)


def button(within, name):
    return within.get_by_role("button", name=name, exact=isinstance(name, str))


def press(within, name):
    button(within, name).click()


def tile(page, name):
    return page.locator(".tile", has_text=name)


class Mouse:
    event = "pointerdown"

    def __init__(self, page):
        self.page = page

    def press(self, control, jump=None):
        control.click()

    def choose(self, select, label):
        select.select_option(label=label)  # the list that drops down is not part of the page


class Keyboard:
    """It reaches a control as a person would: by a key that jumps near it, and then by Tab."""

    event = "keydown"
    MOST_TABS = 40

    def __init__(self, page):
        self.page = page

    def press(self, control, jump=None):
        self._reach(control, jump)
        expect(control).to_be_enabled()
        self.page.keyboard.press("Enter")

    def choose(self, select, label):
        self._reach(select, None)
        self.page.keyboard.type(label)

    def _reach(self, control, jump):
        expect(control).to_be_visible()
        if jump:
            self.page.keyboard.press(jump)
        # 4 is DOCUMENT_POSITION_FOLLOWING.
        way = """(it) => it !== document.activeElement
            && (document.activeElement.compareDocumentPosition(it) & 4 ? "Tab" : "Shift+Tab")"""
        for _ in range(self.MOST_TABS):
            if not (key := control.evaluate(way)):
                return
            self.page.keyboard.press(key)
        raise AssertionError(f"{self.MOST_TABS} tabs do not reach {control}")
