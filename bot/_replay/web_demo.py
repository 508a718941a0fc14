"""The demo on the console, in real time. The visitor does what the story's dispatcher would."""

import asyncio
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from bot._center import Center, Endpoints, division_of, tone_plan
from bot._config import Config, WebSettings
from bot._directory import Role, User
from bot._listening import Listening
from bot._replay.demo import SNR_DB, STORY, Call
from bot._web import keys
from bot._web.app import application
from bot._web.console import Console, Post
from bot._web.server import bound
from cards.model import Binder
from engine import commands as cmd
from engine import events as ev
from engine.board import Board
from engine.store import Log
from engine.terms import IFERN, Script
from radio.audio import RATE, Samples, decibels, resample
from radio.simulate import hiss, over_the_air
from speech.hearing import Ears
from speech.voice import Voice

LONGEST_LULL = 5.0  # seconds; the story has some of minutes
NARRATOR = User("Demo", Role.DISPATCHER)
_BLOCK_SECONDS = 0.25

# What the story waits for, in place of its dispatcher's commands.
_TURNS: dict[str, tuple[str, Callable[[Board], object]]] = {
    "/confirm": ("Confirm the tone-out.", lambda board: board.alarms),
    "/confirm fill_in": ("Confirm or cancel the fill-in.", lambda board: not board.proposals),
    "/ack": ("Acknowledge the MAYDAY.", lambda board: not board.untaken),
    "/clear": ("The firefighter is out. Clear the MAYDAY.", lambda board: not board.alerts),
    "/confirm strikeout": ("Confirm the strike-out.", lambda board: not board.proposals),
}


class _EndedError(Exception):
    pass


class PretendAir:
    """A transmission takes as long as it would, and can be stopped."""

    def __init__(self) -> None:
        self._channel, self._stops = ThreadPoolExecutor(1, "air"), 0

    def send(self, queued: ev.Queued, center: Center) -> None:
        self._channel.submit(self._play, queued, center, self._stops)

    def stop(self) -> None:
        self._stops += 1

    def close(self) -> None:
        self.stop()
        self._channel.shutdown()  # Python would abort under a sentence that Piper is making

    def _play(self, queued: ev.Queued, center: Center, stops: int) -> None:
        def wait(busy: Callable[[], bool]) -> bool:
            while busy() and stops == self._stops:
                time.sleep(_BLOCK_SECONDS)
            return stops == self._stops

        desk, number = center.desk, queued.number
        if wait(lambda: number in desk.board.held) and desk.handle([cmd.Keying(number)]).events:
            end = time.monotonic() + len(center.render(Script(queued.text, queued.tones))) / RATE
            if wait(lambda: time.monotonic() < end):
                desk.handle([cmd.Aired(number)])
        desk.handle([cmd.NotAired(number, "it was stopped", ask_again=False)])  # if it is still due


class WebDemo:
    def __init__(self, binder: Binder, log: Log) -> None:
        config, self._voice = Config(), Voice(repeatable=True)
        division = replace(division_of(config, binder), transmitting=True)
        self._air = PretendAir()
        self._caused: set[str] = set()
        watchers = [lambda outcome: self._caused.update(e.name for e in outcome.events)]
        ends = Endpoints(time.time, self._air, lambda: self._voice, watchers=watchers)
        self.center = Center(division, log, ends)
        self._desk = desk = self.center.desk
        self._listening = Listening(
            Ears(config.speech),
            tone_plan(division.profile),
            desk.situation,
            self._deliver,
            desk.trouble,
            threaded=True,
        )
        self._ended = threading.Event()
        self._noise = np.random.default_rng(21)
        self._narration, self._level = "The recogniser is loading.", decibels(0)

    async def serve(self, port: int, invite: Callable[[str, str], None]) -> None:
        """Until it is cancelled. `invite` is given the address and the visitor's key."""
        log = self._desk.log
        console, key = Console(log, self._post), keys.add(log, "Visitor", "dispatcher")
        console.attach(self.center.chat)
        async with bound(application(console), WebSettings(port=port)) as site:
            invite(await site.open(), key)
            try:
                await asyncio.to_thread(self._run, lambda: console.feed.watched)
            finally:
                self._ended.set()

    def close(self) -> None:
        self._air.close()
        self._listening.close()
        self.center.close()

    def _post(self) -> Post:
        banner = f"DEMO: invented, with synthetic audio. Nothing is transmitted. {self._narration}"
        return Post("Demo", self._desk.division, banner=banner, levels={IFERN: self._level})

    def _run(self, arrived: Callable[[], bool]) -> None:
        self._listening.warm()
        self._wait(arrived)
        for step in STORY:
            if isinstance(step, Call):
                self._call(step)
            elif step in _TURNS:
                self._visitors_turn(*_TURNS[step])
            elif not step.startswith("/"):
                self._narration = step
        self._narration = "That is the end. The report is under Incidents."
        self._wait(lambda: False)  # the board is the visitor's for as long as they like

    def _visitors_turn(self, words: str, done: Callable[[Board], object]) -> None:
        before, self._narration = self._narration, f"Your turn: {words}"
        self._wait(lambda: done(self._desk.board))
        self._narration = before

    def _call(self, call: Call) -> None:
        self._wait(lambda: not self._desk.board.airings)
        until = time.monotonic() + min(call.after, LONGEST_LULL)
        speech = np.concatenate(list(self._voice.speak(call.words, self.center.pronunciations())))
        noisy = over_the_air(resample(speech, self._voice.rate), SNR_DB, self._noise)
        audio = np.concatenate([hiss(1, SNR_DB, self._noise), noisy, hiss(2, SNR_DB, self._noise)])
        self._wait(lambda: time.monotonic() >= until)

        self._caused.clear()
        channel, size = self._listening.open(IFERN, time.time()), int(RATE * _BLOCK_SECONDS)
        for at in range(0, len(audio), size):
            self._level = decibels(float(audio[at : at + size].std()))
            channel.feed(audio[at : at + size])
            self._tick()
        channel.flush()
        self._level = decibels(0)
        self._listening.drain()
        if call.typed and call.causes not in self._caused:
            self._narration = f"The bot did not act on that, so it was typed: {call.typed}"
            self.center.chat.handle(NARRATOR, call.typed)

    def _wait(self, done: Callable[[], object]) -> None:
        while not done():
            self._tick()

    def _tick(self) -> None:
        if self._ended.wait(_BLOCK_SECONDS):
            raise _EndedError
        self._desk.handle([cmd.Tick(self._listening.mid_transmission)])

    def _deliver(self, commands: Sequence[cmd.Command], _: float, clip: Samples | None) -> None:
        self.center.hear(commands, clip)
