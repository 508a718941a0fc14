"""The wall display at its busiest, on a screen of 1920 by 1080."""

from playwright.sync_api import expect

from cards.model import Apparatus
from engine import commands as cmd
from engine.terms import Caller, Resource
from rig.console import BIG_FIRE, FIRST_MAYDAY, SECOND_FIRE, SECOND_MAYDAY
from rig.web import serious_faults

# Each piece of text that is drawn: its size, and whether anything cuts it off or lies over it.
TEXTS = """() => {
  const found = [], walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const { data, parentElement: owner } = walker.currentNode, range = new Range();
    range.selectNode(walker.currentNode);
    const boxes = [...range.getClientRects()].filter((box) => box.width > 4);
    const drawn = boxes.length && owner.checkVisibility({ opacityProperty: true });
    if (!data.trim() || !drawn) continue;
    const seen = (x, y) => document.elementsFromPoint(x, y).includes(owner);
    const whole = boxes.every((box) => seen(box.left + 2, box.top + box.height * .3)
      && seen(box.right - 2, box.top + box.height * .7));
    found.push({ text: data, size: parseFloat(getComputedStyle(owner).fontSize), whole });
  }
  return found;
}"""


def read(wall):
    """The words on the wall, all of which must be large and whole."""
    texts = wall.evaluate(TEXTS)
    assert not [each for each in texts if each["size"] < 24 or not each["whole"]]
    return " ".join(each["text"] for each in texts).replace("\N{NO-BREAK SPACE}", " ")


def names(host, alarm):
    return {host.desk.moment().name(company.rig) for company in alarm.now.companies}


def test_a_five_alarm_fire_a_second_box_and_two_maydays_are_read_across_a_room(host, visit):
    wall = visit("display", size=(1920, 1080), color_scheme="dark")
    host.types(f"/follow {BIG_FIRE}, 5th alarm", "/unit all responding", f"/follow {SECOND_FIRE}")
    expect(wall.locator(".alarm")).to_have_count(2)
    big, second = host.desk.board.open_alarms
    words = read(wall)
    assert len(names(host, big)) == 30
    assert all(name in words for name in names(host, big) | names(host, second))
    assert "Sign out" not in words

    host.skip(400)
    host.hears(FIRST_MAYDAY, "fireground")
    host.hears(SECOND_MAYDAY, "fireground")
    expect(wall.locator(".untaken")).to_have_count(2)
    words = read(wall)
    for wanted in ("410 Maple Street", "6401 West", "low on air", "collapsed", "30 responding"):
        assert wanted in words
    assert all(f"{name} LATE 1 min" in words for name in names(host, second))
    assert not serious_faults(wall)


def test_more_late_companies_than_fit_are_shown_page_by_page(host, visit):
    wall = visit("display", size=(1920, 1080))
    host.types(f"/follow {BIG_FIRE}, 5th alarm", f"/follow {SECOND_FIRE}")
    host.skip(400)
    host.hears(FIRST_MAYDAY, "fireground")
    expect(wall.locator(".untaken")).to_be_visible()
    pages = int(wall.locator(".page").first.inner_text().split()[-1])
    seen = ""
    for number in range(1, pages + 1):
        turn = int(host.desk.clock() // 8) + 1
        host.skip((turn + (number - 1 - turn) % pages) * 8 - host.desk.clock())
        expect(wall.locator(".page").first).to_have_text(f"Page {number} of {pages}")
        seen += read(wall)
    assert pages > 1
    assert all(f"{name} LATE" in seen for name in names(host, host.desk.board.open_alarms[0]))
    assert not serious_faults(wall)


def test_alarms_beyond_three_take_turns_and_are_always_named(host, visit):
    wall = visit("display", size=(1920, 1080))
    towns = ("Alder", "Birch", "Chestnut")
    host.types(f"/follow {BIG_FIRE}, 3rd alarm", f"/follow {SECOND_FIRE}")
    for town, ours in zip(towns, ("Kingsley", "Mount Vernon", "Linden Grove"), strict=True):
        due = (Resource(Apparatus.ENGINE, 1, ours),)
        host.desk.handle([cmd.NeighboursBox(5, town, "1", due=due)], Caller("Night desk"))
    expect(wall.locator(".others b")).to_have_count(2)
    assert all(town in read(wall) for town in ("Millbrook", "Riverton", *towns))
    waiting = wall.locator(".others b").first.inner_text()
    host.skip(24)
    expect(wall.get_by_role("article", name=waiting)).to_be_visible()
    read(wall)
