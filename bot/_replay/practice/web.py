"""A practice incident on the console, with the clock running fast through its lulls."""

from collections.abc import Callable

from bot._replay.callers import Callers
from bot._replay.practice.incident import Incident
from bot._replay.practice.plot import Plot
from bot._replay.web_stage import TICK_SECONDS, WebStage
from engine.division import Division
from engine.store import Log
from radio.audio import decibels
from radio.simulate import SPEECH_RMS
from speech.voice import Voice

FAST = 20  # times real time, in a lull


class WebPractice:
    """`on_report` is given the trainee's times once: at the end, or at an early close."""

    def __init__(
        self, plot: Plot, division: Division, log: Log, on_report: Callable[[list[str]], None]
    ) -> None:
        self._stage = stage = WebStage("Practice", division, log, Voice(repeatable=True))
        self._incident = Incident(plot, stage.center, Callers(division.binder).say)
        self._on_report = on_report
        stage.banner = (
            "PRACTICE: a synthetic incident. Nothing is transmitted or paged. "
            "The clock runs fast while nothing waits for you, and a partner does what you leave "
            "for two minutes."
        )

    async def serve(self, port: int, invite: Callable[[str, str], None]) -> None:
        await self._stage.serve(port, invite, self._play)

    def close(self) -> None:
        if self._incident.tasks and not self._incident.ending:
            self._on_report(self._incident.report())
        self._stage.center.close()

    def _play(self) -> None:
        stage, incident = self._stage, self._incident
        while not incident.ending:
            if incident.is_quiet:
                stage.skip((FAST - 1) * TICK_SECONDS)
            stage.level = decibels(SPEECH_RMS if incident.talking else 0)
            stage.tick(talking=incident.talking)
            incident.step()
        stage.level = decibels(0)
        report = incident.report()
        stage.banner = " ".join(report)
        self._on_report(report)
