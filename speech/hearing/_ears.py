"""Audio in; what was heard and what it tells the engine out."""

import contextlib
import itertools
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self, TypeVar, cast

import numpy as np

from engine.commands import Mayday, PossibleMayday
from engine.terms import IFERN
from speech import SpeechError
from speech._worker import CrashError, Worker
from speech.hearing._cores import Cores, Machine, this_machine
from speech.hearing._hearing import Distress, Hearing, by_vosk, by_whisper
from speech.hearing._meaning import Meanings
from speech.hearing._transcript import RATE, Floats, Transcript
from speech.hearing._vocabulary import Vocabulary, vocabulary_of
from speech.hearing._whisper.model import Model, Options
from speech.hearing._whisper.passes import REPORT_SECONDS, Passes
from speech.hearing._whisper.watch import Call, Watch
from speech.models import Kind, find_model, find_nominator
from speech.settings import HearingSettings
from speech.understanding import Situation, streets_near

_TRIES = 2
# Calls that never wait for a core: those of the watch, of IFERN, and of a MAYDAY's words.
_URGENT_CALLS = 3
_BUSY = 0.7  # the share of the time for which someone is talking on a busy channel

T = TypeVar("T")


class _Ahead(NamedTuple):
    """What Whisper made of a transmission before it was known to have ended."""

    samples: Floats
    situation: Situation
    hearing: Hearing | None

    def holds_for(self, samples: Floats, situation: Situation) -> bool:
        unchanged = replace(self.situation, now=situation.now) == situation
        return unchanged and np.array_equal(self.samples, samples)


class _SpokeAgainError(Exception):
    """The pause was not the end, so reading ahead is wasted."""


@dataclass
class Turn:
    """A transmission that is being followed as it arrives."""

    number: int
    channel: str
    vocabulary: Vocabulary
    watch: Watch | None
    raised: Distress | None = None  # mid-transmission; a MAYDAY replaces a doubt
    crashes: Counter[str] = field(default_factory=Counter)  # by recogniser
    ahead: _Ahead | None = None


class Ears:
    """Models are found at once, and loaded by `warm` or on first use.

    One thread may `follow` while others have it `hear`. `trouble` is told of each restart,
    and of a Vosk model that Whisper must do without; with nobody to tell, that is an error.
    """

    def __init__(
        self, settings: HearingSettings, trouble: Callable[[str], None] | None = None
    ) -> None:
        self.trouble = trouble
        self._machine = this_machine(settings.threads)
        self._cores = Cores(self._machine.workers)
        self._vosk, self._whisper = _vosk(settings), _whisper(settings, self._machine)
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
        hum = _hum(1)
        if self._whisper:
            Model(self._whisper).decode(hum, 2, "")
        streets = situation.binder.streets
        for listed in (streets.shared, *(own for _, own in streets.by_department)):
            streets_near(("",), listed, 1)  # a county's list takes a while to index
        turn = self.begin(situation)
        self._follow_with_vosk(turn, hum)
        self._transcribe_with_vosk(turn, hum)
        for fault in self.faults:
            if self.trouble:
                self.trouble(fault)

    @property
    def faults(self) -> list[str]:
        """What keeps it from hearing as quickly as it should."""
        if cause := self._whisper and self._whisper.fell_back:
            return [f"Whisper cannot use the GPU, and is on the processor: {cause}"]
        return []

    def busy_channels(self) -> float | None:
        """How many Whisper can keep up with on this machine. Finding out takes a few seconds."""
        if not self._whisper:
            return None
        return self._machine.workers / (Model(self._whisper).pace(_hum(6)) * _BUSY)

    def revive(self) -> list[str]:
        """Restart any recogniser that has died. Returns the faults that remain."""

        def running(worker: Worker) -> bool:
            worker.load()
            return True

        dead = [w.name for w in self.recognisers if not self._attempt(w, running, Counter())]
        return [f"{name} has stopped, and will not start again." for name in dead] + self.faults

    def begin(self, situation: Situation, channel: str = IFERN) -> Turn:
        watch = Watch(Model(self._whisper, self._cores.at_once)) if self._whisper else None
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

    def read_ahead(
        self, turn: Turn, samples: Floats, situation: Situation, spoke_again: Callable[[], bool]
    ) -> None:
        """Read what may be a whole transmission, so that `hear` finds its work done."""

        def while_it_is_quiet() -> contextlib.AbstractContextManager[None]:
            if spoke_again():
                raise _SpokeAgainError
            return contextlib.nullcontext()

        def read(worker: Worker) -> None:
            meanings = Meanings(situation, turn.channel)
            passes = Passes(Model(worker, while_it_is_quiet), samples, turn.vocabulary, meanings)
            hearing = by_whisper(passes, meanings, None, urgent=False, quick=False)
            turn.ahead = _Ahead(samples, situation, hearing)

        # Anything longer than a report is more likely to go on.
        if len(samples) < REPORT_SECONDS * RATE and not turn.raised:
            with self._cores.at_once(), contextlib.suppress(_SpokeAgainError):
                self._attempt(self._whisper, read, Counter(), tries=1)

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

        `hurried` says whether others are waiting, so that other channels than IFERN must do with
        a quicker reading.
        """
        turn = turn or self.begin(situation, channel)
        meanings, crashes = Meanings(situation, channel), Counter[str]()
        vosks = self._transcribe_with_vosk(turn, samples)

        def with_whisper(worker: Worker) -> Hearing | None:
            ahead = None if vosks or turn.raised else turn.ahead
            if ahead and ahead.holds_for(samples, situation):
                return ahead.hearing
            first = channel == IFERN or turn.raised or (turn.watch and turn.watch.nominated)
            model = Model(worker) if first else Model(worker, self._cores.when_free)
            with self._cores.at_once() if first else contextlib.nullcontext():
                passes = Passes(model, samples, turn.vocabulary, meanings)
                quick = not first and hurried()
                return by_whisper(passes, meanings, vosks, isinstance(turn.raised, Mayday), quick)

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


def _hum(seconds: int) -> Floats:
    return (np.sin(np.arange(seconds * RATE) / 10) / 10).astype(np.float32)


def _whisper(settings: HearingSettings, machine: Machine) -> Worker | None:
    model = settings.engine != "vosk" and find_model(Kind.WHISPER, settings.whisper_model)
    if not model:
        return None
    on_cpu = Options(find_nominator(model), "cpu", machine.workers + _URGENT_CALLS, machine.threads)
    if settings.device == "cpu":
        return Worker("Whisper", model, on_cpu)
    return Worker("Whisper", model, on_cpu._replace(device=settings.device), fallback=on_cpu)


def _vosk(settings: HearingSettings) -> Worker | None:
    model = settings.engine != "whisper" and find_model(Kind.VOSK, settings.vosk_model)
    if not model and settings.engine == "vosk":
        raise SpeechError("no Vosk model is installed; run `boxalarm models install vosk`")
    aliases = {k: (v,) if isinstance(v, str) else v for k, v in settings.aliases.items()}
    return Worker("Vosk", model, aliases) if model else None
