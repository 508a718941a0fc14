"""A centre on a virtual clock, to work the invented division."""

import contextlib
import dataclasses
from datetime import UTC, datetime

from bot._config import Config, DivisionSettings
from bot._replay.player import Player
from bot._replay.script import Line
from bot._reports.published import record
from engine.commands import Tick
from engine.store import Database, Log
from engine.terms import RADIO, Caller
from rig.division import BINDER, TONEOUT

ORIGIN = datetime(2026, 3, 2, 15, tzinfo=UTC).timestamp()


class Dispatch:
    """Each method returns the events that it caused, as published.

    The net for danger needs a model, so words are read by the rules alone unless `net` is set.
    """

    def __init__(
        self, path, profile="division-4", binder=BINDER, origin=ORIGIN, net=False, **division
    ):
        self.database = Database(path, scratch=True)
        self.database.migrate()
        config = Config(division=DivisionSettings(profile=profile))
        self.log = Log(self.database, config.log_name(config.profile()))
        self.events, self.notices, self.reply = Events(), [], None
        self.player = Player(config, binder, self.log, origin, self._watch, self._replied, net=net)
        self.desk = self.player.center.desk
        self.desk.division = dataclasses.replace(self.desk.division, **division)

    def _watch(self, outcome):
        self.notices += outcome.notices
        self.events += [
            {"t": entry.at - ORIGIN, **record(entry.event)} for entry in outcome.entries
        ]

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

    def hears(self, *commands, audio=b"audio"):
        with self._caused() as caused:
            self.desk.handle(commands, RADIO, audio)
        return caused

    def orders(self, *commands):
        """As a dispatcher, with no words to be read."""
        with self._caused() as caused:
            self.desk.handle(commands, Caller("dispatcher"))
        return caused

    def tones(self, kind=""):
        return self._lines("tones", kind)

    def wait(self, seconds=0, minutes=0):
        with self._caused() as caused:
            self.player.advance(self.player.now + seconds + 60 * minutes)
        return caused

    def step_the_clock(self, seconds):
        """Set the system's clock, with no time passing."""
        steady = self.desk.steady
        self.player.now += seconds
        self.desk.steady = lambda: steady() - seconds
        self.desk.handle([Tick()])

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
        shown_only = ("heard", "unread", "page", "duty_ended")
        return [event["event"] for event in self if event["event"] not in shown_only]
