"""Audio in; what was heard and what it tells the engine out."""

import itertools
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Self, TypeVar, cast

import numpy as np

from engine.commands import Mayday, PossibleMayday
from engine.terms import IFERN
from speech import SpeechError
from speech._worker import CrashError, Worker
from speech.hearing._hearing import Distress, Hearing, by_vosk, by_whisper
from speech.hearing._meaning import Meanings
from speech.hearing._transcript import RATE, Floats, Transcript
from speech.hearing._vocabulary import Vocabulary, vocabulary_of
from speech.hearing._whisper.looks import Looks
from speech.hearing._whisper.model import Model
from speech.hearing._whisper.watch import Call, Watch
from speech.models import Kind, find_model
from speech.settings import HearingSettings
from speech.understanding import Situation, streets_near

_TRIES = 2

T = TypeVar("T")


@dataclass
class Turn:
    """A transmission that is being followed as it arrives."""

    number: int
    channel: str
    vocabulary: Vocabulary
    watch: Watch | None
    raised: Distress | None = None  # mid-transmission; a MAYDAY replaces a doubt
    crashes: Counter[str] = field(default_factory=Counter)  # by recogniser


class Ears:
    """Models are found at once, and loaded by `warm` or on first use.

    One thread may `follow` while another has it `hear`. `trouble` is told of each restart,
    and of a Vosk model that Whisper must do without; with nobody to tell, that is an error.
    """

    def __init__(
        self, settings: HearingSettings, trouble: Callable[[str], None] | None = None
    ) -> None:
        self.trouble = trouble
        self._vosk, self._whisper = _vosk(settings), _whisper(settings)
        self._numbers = itertools.count()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def recognisers(self) -> list[Worker]:
        return [each for each in (self._whisper, self._vosk) if each]

    def close(self) -> None:
        for recogniser in self.recognisers:
            recogniser.close()

    def describe(self) -> str:
        """Such as "Whisper small and Vosk vosk-model-small-en-us-0.15"."""
        return " and ".join(f"{each.name} {each.model.name}" for each in self.recognisers)

    def warm(self, situation: Situation) -> None:
        """Load and run every model, so that a bad one raises SpeechError now."""
        hum = (np.sin(np.arange(RATE) / 10) / 10).astype(np.float32)
        if self._whisper:
            Model(self._whisper).decode(hum, 2, "")
        streets = situation.binder.streets
        for listed in (streets.shared, *(own for _, own in streets.by_department)):
            streets_near(("",), listed, 1)  # a county's list takes a while to index
        turn = self.begin(situation)
        self._follow_with_vosk(turn, hum)
        self._transcribe_with_vosk(turn, hum)

    def revive(self) -> list[str]:
        """Restart any recogniser that has died. Returns those that will not start."""

        def running(worker: Worker) -> bool:
            worker.load()
            return True

        return [w.name for w in self.recognisers if not self._attempt(w, running, Counter())]

    def begin(self, situation: Situation, channel: str = IFERN) -> Turn:
        watch = Watch(Model(self._whisper)) if self._whisper else None
        return Turn(next(self._numbers), channel, vocabulary_of(situation), watch)

    def follow(self, turn: Turn, samples: Floats) -> Distress | None:
        """Take the next piece of a transmission. A MAYDAY in it, or a doubt, is returned once."""
        words = self._follow_with_vosk(turn, samples)
        if isinstance(turn.raised, Mayday):
            return None
        call = Call(words, clear=True) if words else None
        if watch := turn.watch:
            # A grammar forces other talk into its own words, so Whisper checks what Vosk hears.
            heard = self._attempt(
                self._whisper, lambda _: watch.feed(samples, bool(words)), turn.crashes, tries=1
            )
            call = call if turn.crashes["Whisper"] >= _TRIES else heard
        if not call or (turn.raised and not call.clear):
            return None
        turn.raised = (Mayday if call.clear else PossibleMayday)(turn.channel, call.text)
        return turn.raised

    def hear(
        self,
        samples: Floats,
        situation: Situation,
        channel: str = IFERN,
        turn: Turn | None = None,
        doubled: bool = False,
        hurried: Callable[[], bool] = lambda: False,
    ) -> Hearing | None:
        """A whole transmission, or None if nobody spoke. `turn` is it as it was followed.

        `hurried` says whether others are waiting, so that the log must do with less.
        """
        turn = turn or self.begin(situation, channel)
        meanings, crashes = Meanings(situation, channel), Counter[str]()
        vosks = self._transcribe_with_vosk(turn, samples)

        def with_whisper(worker: Worker) -> Hearing | None:
            looks = Looks(Model(worker), samples, turn.vocabulary, meanings)
            return by_whisper(looks, meanings, vosks, isinstance(turn.raised, Mayday), hurried)

        hearing = self._attempt(self._whisper, with_whisper, crashes)
        if not self._whisper or crashes["Whisper"] >= _TRIES:
            lost = Hearing() if crashes or turn.crashes else None
            hearing = by_vosk(vosks, meanings) if vosks else lost
        if turn.raised:
            return (hearing or Hearing()).after(turn.raised)
        if hearing and hearing.bears_out_a_call and turn.watch and turn.watch.nominated:
            return hearing.after(PossibleMayday(channel, hearing.text))
        if doubt := turn.watch and turn.watch.finish():
            return (hearing or Hearing()).with_doubt(PossibleMayday(channel, doubt.text))
        if hearing and doubled:
            # The weaker station cannot be heard, and may have been calling for help.
            return hearing.with_doubt(PossibleMayday(channel, hearing.text, doubled=True))
        return hearing

    def _follow_with_vosk(self, turn: Turn, samples: Floats) -> str | None:
        def follow(vosk: Worker) -> object:
            return vosk.call("follow", samples, turn.number, turn.vocabulary)

        # One that restarts has lost the beginning, so the transmission is left to be heard whole.
        if turn.crashes["Vosk"]:
            return None
        return cast(str | None, self._attempt(self._vosk, follow, turn.crashes, tries=1))

    def _transcribe_with_vosk(self, turn: Turn, samples: Floats) -> Transcript | None:
        def transcribe(vosk: Worker) -> object:
            seconds = len(samples) / RATE
            return vosk.call("transcribe", samples, turn.number, turn.vocabulary, seconds=seconds)

        return cast(Transcript | None, self._attempt(self._vosk, transcribe, turn.crashes))

    def _attempt(
        self,
        worker: Worker | None,
        job: Callable[[Worker], T],
        crashes: Counter[str],
        tries: int = _TRIES,
    ) -> T | None:
        """The job's answer, unless its recogniser keeps crashing."""
        for _ in range(tries):
            if not worker or crashes[worker.name] >= _TRIES:
                break
            try:
                return job(worker)
            except CrashError as error:
                crashes[worker.name] += 1
                if self.trouble:
                    self.trouble(f"{error}; restarting it.")
            except SpeechError as error:
                if worker is self.recognisers[0] or not self.trouble:
                    raise
                worker.close()
                self._vosk = worker = None
                self.trouble(f"{error}. Whisper is listening alone.")
        return None


def _whisper(settings: HearingSettings) -> Worker | None:
    model = settings.engine != "vosk" and find_model(Kind.WHISPER, settings.whisper_model)
    return Worker("Whisper", model, settings.threads) if model else None


def _vosk(settings: HearingSettings) -> Worker | None:
    model = settings.engine != "whisper" and find_model(Kind.VOSK, settings.vosk_model)
    if not model and settings.engine == "vosk":
        raise SpeechError("no Vosk model is installed; run `boxalarm models install vosk`")
    aliases = {k: (v,) if isinstance(v, str) else v for k, v in settings.aliases.items()}
    return Worker("Vosk", model, aliases) if model else None
