"""An invented division with awkward names, and a centre on a virtual clock to work it."""

import contextlib
import dataclasses
import sys
from datetime import UTC, date, datetime
from pathlib import Path

from bot._config import Config, DivisionSettings
from bot._replay.player import Player
from bot._replay.script import Line
from bot._reports.events import record
from cards._binder import Binder
from cards._model import Apparatus, Card, Destination, Note, Slot, StillRow
from cards._roster import Department, Roster
from engine._store.database import Database
from engine._store.log import Log

BOXALARM = str(Path(sys.executable).with_name("boxalarm"))
ORIGIN = datetime(2026, 3, 2, 15, tzinfo=UTC).timestamp()
TONEOUT = "/toneout Alder box 46 A-R for a structure fire at 9 Mill Road, staging at the school"


def slots(level, line):
    """From "Birch engine, >Elm truck", where ">" is a change of quarters."""
    for entry in line.split(", "):
        entry, _, equipment = entry.partition(": ")
        department, kind = entry.lstrip(">").rsplit(" ", 1)
        moves = entry.startswith(">")
        to = Destination.QUARTERS if moves else Destination.SCENE
        yield Slot(
            level, department, Apparatus(kind), to, "1" if moves else None, equipment or None
        )


def card(department, box, *levels, still="", **rest):
    return Card(
        department,
        box,
        slots=tuple(slot for at, line in enumerate(levels, 1) for slot in slots(at, line)),
        still=(StillRow("STILL", tuple(slots(0, still))),) if still else (),
        **{"type": "Structure fire", "effective": date(2024, 1, 1)} | rest,
    )


CARDS = (
    card(
        "Alder",
        "46 A-R",
        "Birch Lake engine, Dunmore engine, Garvey truck, Holt squad, Holt Harbor ambulance, "
        "Wenonah chief, >Ivanhoe engine",
        "Juno engine, Kessler engine, Linden truck, Marlow ambulance, Norwood chief",
        "Ivanhoe engine, Oxbow truck, Juno tender, Norwood special: Air Unit, >Plover engine",
        "Plover engine, St. Croix engine",
        still="Alder engine, Quincy engine",
        choices=(3, 5, 101),
        stations={"1": "Alder Station 1, 12 Depot Street"},
        notes=(Note("Call the gas company", 2),),
    ),
    card(
        "Dunmore",
        "12",
        "Birch Lake engine, Garvey truck, Marlow chief",
        "Wenonah engine, Kessler truck",
        still="Dunmore truck, Juno engine",
    ),
    card("Garvey", "12", "Oxbow ambulance, Oxbow ambulance, Oxbow chief", "Holt ambulance"),
    card("Garvey", "63-2", "Holt engine", "Linden engine"),
    card("Juno", "7", "Holt engine", draft=True),
    card("Juno", "8", "Holt engine", effective=date(2099, 1, 1)),
    card("Division 4", "888", "Linden ambulance, Kessler squad", type="Transportation"),
    card(
        "Division 4",
        "T-1",
        "Holt tender, Juno tender, Linden tender, Norwood chief",
        "Oxbow tender, Plover tender",
        type="Interdivisional tender strike team",
    ),
)
_NAMES = {slot.department for each in CARDS for slot in each.slots} | {
    "Alder",
    "Quincy",
    "Ridgeway",
}
ROSTER = Roster(
    (
        *(Department(name) for name in sorted(_NAMES - {"Birch Lake", "Wenonah"})),
        Department("Birch Lake", ("Greater Birch Lake",)),
        Department("Wenonah", (), "win oh nuh"),
        Department("Holt on the Lake"),
    )
)
BINDER = Binder(CARDS, ROSTER)


class Dispatch:
    """Each method returns the events that it caused, as published."""

    def __init__(self, path, profile="division-4", binder=BINDER, origin=ORIGIN, **division):
        self.database = Database(path, scratch=True)
        self.database.migrate()
        config = Config(division=DivisionSettings(profile=profile))
        self.log = Log(self.database, config.log_name(config.profile()))
        self.events, self.notices, self.reply = Events(), [], None
        self.player = Player(config, binder, self.log, origin, self._watch, self._replied)
        self.desk = self.player.center.desk
        self.desk.division = dataclasses.replace(self.desk.division, **division)

    def _watch(self, outcome):
        self.notices += outcome.notices
        self.events += [{"t": outcome.at - ORIGIN, **record(event)} for event in outcome.events]

    def _replied(self, at, user, reply):
        self.reply = reply

    @contextlib.contextmanager
    def _caused(self):
        before, caused = len(self.events), Events()
        yield caused
        caused += self.events[before:]

    def _lines(self, speaker, *texts):
        with self._caused() as caused:
            self.player.run([Line(1, speaker, text) for text in texts])
        return caused

    def chat(self, *lines, role="dispatcher"):
        return self._lines(role, *lines)

    def radio(self, *words):
        return self._lines("radio", *words)

    def fireground(self, words):
        return self._lines("fireground", words)

    def tones(self, kind=""):
        return self._lines("tones", kind)

    def wait(self, seconds=0, minutes=0):
        with self._caused() as caused:
            self.player.advance(self.player.now + seconds + 60 * minutes)
        return caused

    def out(self, command=TONEOUT):
        return self.chat(command, "/confirm toneout")

    def press(self, label):
        buttons = [b for notice in self.notices for b in notice.buttons]
        buttons += self.reply.buttons if self.reply else ()
        return self.chat(next(b.command for b in reversed(buttons) if label in b.label))

    def close(self):
        self.player.close()
        self.database.close()


class Events(list):
    def named(self, name, **fields):
        return [e for e in self if e["event"] == name and fields.items() <= e.items()]

    def one(self, name, **fields):
        (found,) = self.named(name, **fields)
        return found

    def pages(self, to):
        return "\n".join(page["text"] for page in self.named("page", to=to))

    def companies(self, name, *fields):
        keys = ("department", "apparatus", *fields)
        return [" ".join(str(e[key]) for key in keys if e[key]) for e in self.named(name)]

    @property
    def due(self):
        return self.companies("due", "to", "replaces")

    @property
    def statuses(self):
        return self.companies("status", "status")

    @property
    def names(self):
        return [event["event"] for event in self if event["event"] not in ("heard", "page")]
