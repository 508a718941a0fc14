"""The demo on the console, in real time. The visitor does what the story's dispatcher would."""

import time
from collections.abc import Callable, Sequence

from bot._center import division_of, tone_plan
from bot._config import Config
from bot._directory import Role, User
from bot._listening import Listening
from bot._replay.callers import Callers
from bot._replay.demo import STORY, Cue
from bot._replay.web_stage import TICK_SECONDS, WebStage
from cards.model import Binder
from engine import commands as cmd
from engine.board import Board
from engine.store import Log
from engine.terms import IFERN
from radio.audio import RATE, Samples, decibels
from speech.hearing import Ears
from speech.voice import Voice

LONGEST_LULL = 5.0  # seconds; the story has some of minutes
NARRATOR = User("Demo", Role.DISPATCHER)

# What the story waits for, in place of its dispatcher's commands.
_TURNS: dict[str, tuple[str, Callable[[Board], object]]] = {
    "/confirm": ("Confirm the tone-out.", lambda board: board.alarms),
    "/confirm fill_in": ("Confirm or cancel the fill-in.", lambda board: not board.proposals),
    "/ack": ("Acknowledge the MAYDAY.", lambda board: not board.untaken),
    "/clear": ("The firefighter is out. Clear the MAYDAY.", lambda board: not board.alerts),
    "/confirm strikeout": ("Confirm the strike-out.", lambda board: not board.proposals),
}


class WebDemo:
    def __init__(self, binder: Binder, log: Log) -> None:
        config = Config()
        division = division_of(config, binder)
        self._stage = WebStage("Demo", division, log, Voice(repeatable=True))
        self._center = self._stage.center
        self._desk = desk = self._center.desk
        self._callers = Callers(binder)
        self._caused: set[str] = set()
        desk.watchers.append(lambda outcome: self._caused.update(e.name for e in outcome.events))
        self._listening = Listening(
            Ears(config.speech),
            tone_plan(division.profile),
            desk.situation,
            self._deliver,
            desk.trouble,
            threaded=True,
        )
        self._narrate("The recogniser is loading.")

    async def serve(self, port: int, invite: Callable[[str, str], None]) -> None:
        await self._stage.serve(port, invite, self._play)

    def close(self) -> None:
        self._listening.close()
        self._center.close()

    def _narrate(self, words: str) -> None:
        self._stage.banner = (
            f"DEMO: invented, with synthetic audio. Nothing is transmitted. {words}"
        )

    def _play(self) -> None:
        self._listening.warm()
        for step in STORY:
            if isinstance(step, Cue):
                self._transmit(step)
            elif step in _TURNS:
                self._visitors_turn(*_TURNS[step])
            elif not step.startswith("/"):
                self._narrate(step)
        self._narrate("That is the end. The report is under Incidents.")

    def _visitors_turn(self, words: str, done: Callable[[Board], object]) -> None:
        before = self._stage.banner
        self._narrate(f"Your turn: {words}")
        self._stage.wait(lambda: done(self._desk.board))
        self._stage.banner = before

    def _transmit(self, cue: Cue) -> None:
        stage = self._stage
        stage.wait(lambda: not self._desk.board.airings)
        until = time.monotonic() + min(cue.after, LONGEST_LULL)
        audio = self._callers.with_quiet(self._callers.say(cue.words))
        stage.wait(lambda: time.monotonic() >= until)

        self._caused.clear()
        channel, size = self._listening.open(IFERN, time.time()), int(RATE * TICK_SECONDS)
        for at in range(0, len(audio), size):
            stage.level = decibels(float(audio[at : at + size].std()))
            channel.feed(audio[at : at + size])
            stage.tick(talking=self._listening.mid_transmission)
        channel.flush()
        stage.level = decibels(0)
        self._listening.drain()
        if cue.typed and cue.causes not in self._caused:
            self._narrate(f"The bot did not act on that, so it was typed: {cue.typed}")
            self._center.chat.handle(NARRATOR, cue.typed)

    def _deliver(self, commands: Sequence[cmd.Command], _: float, clip: Samples | None) -> None:
        self._center.hear(commands, clip)
