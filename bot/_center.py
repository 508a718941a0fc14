"""The one place that wires a dispatch centre. The live service, replay and the demo differ only
in the clock and the endpoints that they give it."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

from bot._chat.commands import Chat
from bot._chat.reply import RefusedError
from bot._config import Config
from bot._desk import Desk, Outcome
from bot._directory import Directory
from bot._journal import PATIENCE_SECONDS
from cards.model import Binder
from engine import commands as cmd
from engine import events as ev
from engine.division import Division, Monthly
from engine.profile import Profile
from engine.store import Fence, Log
from engine.terms import RADIO, Script
from radio.audio import RATE, Samples
from radio.receive import TonePlan
from radio.recordings import encode_opus
from radio.settings import TransmitSettings
from radio.transmit import Tones, render
from speech import SpeechError
from speech.models import Kind, find_model
from speech.voice import Voice

_BETWEEN_SETS = 0.5  # seconds of quiet, for pagers to reset


class Air(Protocol):
    """Where confirmed transmissions go."""

    def send(self, queued: ev.Queued, center: "Center") -> None:
        """Report back with Keying, then Aired or NotAired."""

    def stop(self) -> None: ...


def division_of(config: Config, binder: Binder) -> Division:
    schedule, transmit = config.division.monthly_test, config.transmit
    return Division(
        config.profile(),
        binder,
        transmit.enabled,
        transmit.automatic,
        Monthly.parse(schedule) if schedule else None,
        transmit.call_sign,
    )


def voice_of(
    config: Config,
    *,
    repeatable: bool = False,
    fetch: bool = True,
    on_fault: Callable[[str | None], None] = lambda _: None,
) -> Voice:
    if not (model := find_model(Kind.VOICE, config.voice.model, fetch=fetch)):
        raise SpeechError("No voice is installed; run `boxalarm models install`.")
    return Voice(model, repeatable=repeatable, pace=config.voice.pace, on_fault=on_fault)


def pronunciations(binder: Binder) -> Mapping[str, str]:
    return {each.name: each.pronounced for each in binder.roster.departments if each.pronounced}


def tone_plan(profile: Profile) -> TonePlan:
    return TonePlan(profile.tones.page, profile.tones.alert_hz)


def _ended_at(commands: Sequence[cmd.Command], clip: Samples | None) -> float | None:
    for command in commands:
        if isinstance(command, cmd.Heard):
            return command.end
        if isinstance(command, cmd.Tones) and clip is not None:
            return command.start + len(clip) / RATE
    return None


def _no_standby(who: str, anyway: bool) -> str:
    raise RefusedError("There is no back-up centre to hand over to.")


@dataclass(frozen=True)
class Endpoints:
    clock: Callable[[], float]
    air: Air
    voice: Callable[[], Voice]
    directory: Directory = field(default_factory=Directory)
    watchers: Sequence[Callable[[Outcome], None]] = ()
    fence: Fence | None = None
    patience: float | None = PATIENCE_SECONDS
    handover: Callable[[str, bool], str] = _no_standby
    steady: Callable[[], float] = time.monotonic


class Center:
    def __init__(self, division: Division, log: Log, ends: Endpoints) -> None:
        self._ends = ends
        self.desk = Desk(
            division, log, ends.directory, ends.clock, ends.fence, ends.patience, ends.steady
        )
        self.chat = Chat(self.desk, self)
        # The air comes last, since it may answer at once and the rest must hear things in order.
        self.desk.watchers += [*ends.watchers, self._transmit]

    def hear(self, commands: Sequence[cmd.Command], clip: Samples | None = None) -> None:
        foreign = all(isinstance(c, cmd.Tones) and c.kind == "other" for c in commands)
        audio = None
        try:
            audio = None if clip is None or foreign else encode_opus(clip)
        finally:
            # The words matter more than their audio.
            self.desk.handle(commands, RADIO, audio, _ended_at(commands, clip))

    def tones(self, names: Sequence[str]) -> Tones:
        sets = self.desk.division.profile.tones
        return [tone for name in names for tone in (*sets.named(name), (0.0, _BETWEEN_SETS))][:-1]

    def pronunciations(self) -> Mapping[str, str]:
        return pronunciations(self.desk.division.binder)

    def render(self, script: Script) -> Samples:
        """What a transmission sounds like."""
        voice = self._ends.voice()
        speech = voice.speak(script.text, self.pronunciations())
        return render(self.tones(script.tones), speech, voice.rate, 0, TransmitSettings(), RATE)

    def reload(self, binder: Binder) -> None:
        self.desk.division = replace(self.desk.division, binder=binder)

    # What chat commands need beyond the desk

    def stop(self) -> None:
        self._ends.air.stop()

    def preview(self, script: Script) -> bytes:
        voice = self._ends.voice()
        speech = voice.speak_now(script.text, self.pronunciations())
        return encode_opus(render((), speech, voice.rate))

    def handover(self, who: str, anyway: bool) -> str:
        return self._ends.handover(who, anyway)

    def close(self) -> None:
        self.desk.journal.close()

    def _transmit(self, outcome: Outcome) -> None:
        for event in outcome.events:
            if isinstance(event, ev.Queued):
                self._ends.air.send(event, self)
