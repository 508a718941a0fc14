"""What the demo and a practice incident share: a centre on the console, with no radio or chat."""

import asyncio
import threading
import time
from collections.abc import Callable
from dataclasses import replace

from bot._center import Center, Endpoints
from bot._config import WebSettings
from bot._web import keys
from bot._web.app import application
from bot._web.console import Console, Post
from bot._web.server import bound
from engine import commands as cmd
from engine import events as ev
from engine.division import Division
from engine.store import Log
from engine.terms import IFERN
from radio.audio import decibels
from speech.voice import Voice

TICK_SECONDS = 0.25
_WORDS_A_SECOND = 2.5


def seconds_to_say(words: str) -> float:
    return len(words.split()) / _WORDS_A_SECOND


class PretendAir:
    """A transmission takes about as long as it would, by the desk's clock, and can be stopped."""

    def __init__(self) -> None:
        self._on_air: tuple[int, float] | None = None  # its number, and when it will end
        self._stopped = False

    def send(self, queued: ev.Queued, center: Center) -> None:
        """It is on the board, where `tick` finds it."""

    def stop(self) -> None:
        self._stopped = True

    def tick(self, center: Center) -> None:
        desk = center.desk
        stopped, self._stopped = self._stopped, False
        if self._on_air:
            number, ends_at = self._on_air
            if stopped or desk.clock() >= ends_at:
                self._on_air = None
                failed = cmd.NotAired(number, "it was stopped", ask_again=False)
                desk.handle([failed if stopped else cmd.Aired(number)])
            return
        for number, airing in desk.board.airings.items():
            if desk.handle([cmd.Keying(number)]).events:  # the rules refuse one that is held
                tones = sum(seconds for _, seconds in center.tones(airing.queued.tones))
                self._on_air = number, desk.clock() + tones + seconds_to_say(airing.queued.text)
                return


class EndedError(Exception):
    """The console is closing, and the story must stop."""


class WebStage:
    """`banner` and `level`, the receiver's, are shown as they stand. `skip` moves the clock on."""

    def __init__(self, name: str, division: Division, log: Log, voice: Voice) -> None:
        self.banner, self.level = "", decibels(0)
        self._name, self._skipped = name, 0.0
        self._air, self._ended = PretendAir(), threading.Event()
        ends = Endpoints(
            lambda: time.time() + self._skipped,
            self._air,
            lambda: voice,
            steady=lambda: time.monotonic() + self._skipped,
        )
        division = replace(division, transmitting=True, automatic=False, monthly_test=None)
        self.center = Center(division, log, ends)

    async def serve(
        self, port: int, invite: Callable[[str, str], None], play: Callable[[], None]
    ) -> None:
        """Serve the console until this is cancelled. `play` runs once a visitor is watching.

        `invite` is given the address and the visitor's key.
        """

        def run() -> None:
            self.wait(lambda: console.feed.watched)
            play()
            self.wait(lambda: False)  # the board is the visitor's for as long as they like

        log = self.center.desk.log
        console, key = Console(log, self._post), keys.add(log, "Visitor", "dispatcher")
        console.attach(self.center.chat)
        async with bound(application(console), WebSettings(port=port)) as site:
            invite(await site.open(), key)
            try:
                await asyncio.to_thread(run)
            finally:
                self._ended.set()

    def skip(self, seconds: float) -> None:
        self._skipped += seconds

    def wait(self, done: Callable[[], object]) -> None:
        while not done():
            self.tick()

    def tick(self, *, talking: bool = False) -> None:
        """Let a moment go by. This raises EndedError once the console is closing."""
        if self._ended.wait(TICK_SECONDS):
            raise EndedError
        self._air.tick(self.center)
        self.center.desk.handle([cmd.Tick(talking)])

    def _post(self) -> Post:
        division = self.center.desk.division
        return Post(self._name, division, banner=self.banner, levels={IFERN: self.level})
