"""The listeners being compared: the product, and faster-whisper as it comes."""

import os
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from faster_whisper import WhisperModel

from bench.hearing.scoring import after
from bot._listening import Listening
from engine.commands import Command, Heard, Mayday
from radio.audio import RATE, Samples
from radio.receive import TonePlan
from speech.hearing import Ears
from speech.models import Kind, find_model
from speech.settings import HearingSettings
from speech.understanding import Situation

_BLOCK = RATE // 10


@dataclass
class Result:
    commands: list[Command] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    # These two count CPU time, so that other work on the machine does not.
    seconds: float = 0.0  # from the receiver's end of the last transmission to its commands
    alert_at: float | None = None  # on the audio's clock, with the time taken to compute it


class Ours:
    """The product's own path, fed as from a sound card."""

    def __init__(self, settings: HearingSettings, situation: Situation) -> None:
        self.ears = Ears(settings)
        self.situation, self._result, self._fed_at = situation, Result(), 0.0
        self.listening = Listening(
            self.ears, TonePlan(), lambda: self.situation, self._deliver, print
        )
        self.listening.warm()
        self._channel = self.listening.open()

    @property
    def cpu_seconds(self) -> float:
        """In every process. This and `megabytes` read Linux's /proc."""
        fields = [(p / "stat").read_text().rpartition(")")[2].split() for p in self._children]
        ticks = sum(int(each[11]) + int(each[12]) for each in fields)
        return time.process_time() + ticks / os.sysconf("SC_CLK_TCK")

    @property
    def megabytes(self) -> int:
        processes = [Path("/proc/self"), *self._children]
        pages = sum(int((p / "statm").read_text().split()[1]) for p in processes)
        return round(pages * os.sysconf("SC_PAGE_SIZE") / 1e6)

    @property
    def _children(self) -> list[Path]:
        return [Path("/proc", str(each.pid)) for each in self.ears.recognisers if each.pid]

    def listen(self, audio: Samples, situation: Situation, until_an_alert: bool = False) -> Result:
        self.situation, self._result = situation, Result()
        self._channel = self.listening.open()
        for at in range(0, len(audio), _BLOCK):
            self._fed_at = self.cpu_seconds
            self._channel.feed(audio[at : at + _BLOCK])
            if until_an_alert and self._result.alert_at is not None:
                del self.listening.channels[self._channel.name]
                return self._result
        self._channel.flush()
        return self._result

    def _deliver(self, commands: Sequence[Command], at: float, _clip: Samples | None) -> None:
        result, took = self._result, self.cpu_seconds - self._fed_at
        result.commands += commands
        self.situation, _ = after(commands, self.situation, at)  # a long pause parts a speech
        if isinstance(commands[0], Heard):
            result.texts.append(commands[0].text)
            result.seconds = took
        if result.alert_at is None and any(isinstance(c, Mayday) for c in commands):
            result.alert_at = self._channel.receiver.now + took


class Stock:
    """faster-whisper's defaults, with 8-bit weights and one thread as ours has."""

    def __init__(self, model: str) -> None:
        folder = find_model(Kind.WHISPER, model)
        self._model = WhisperModel(str(folder), compute_type="int8", cpu_threads=1)

    def listen(self, audio: Samples) -> Result:
        began = time.process_time()
        texts = [segment.text.strip() for segment in self._model.transcribe(audio)[0]]
        return Result(texts=texts, seconds=time.process_time() - began)
