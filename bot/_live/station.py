"""The radio side of an instance. It listens whether the instance is active or standing by."""

import contextlib
import dataclasses
import math
import threading
import time
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path

from aiohttp import web
from msgspec.structs import replace

from bot._center import tone_plan, voice_of
from bot._config import Config
from bot._listening import Listening
from bot._listening.lateness import began, perhaps_live, too_late
from bot._uploads.endpoint import Endpoint, upload_key
from bot._uploads.intake import Accepted, Intake
from bot._uploads.spool import Spool
from engine import commands as cmd
from engine import events as ev
from engine.profile import Profile
from engine.store import Log, StoreError
from engine.terms import IFERN
from radio import RadioError
from radio.audio import RATE, Samples
from radio.devices import Level, Listener
from radio.faults import Fault, Faults
from radio.keying import unkey
from radio.transmit import Transmitter
from speech.hearing import Ears
from speech.models import Kind, find_model
from speech.understanding import Situation
from speech.voice import Voice

_RECENT_EVENTS = 5000  # how far back the log is searched for a stored call's words

Hear = Callable[[Sequence[cmd.Command], Samples | None], None]


class Station:
    def __init__(
        self,
        config: Config,
        profile: Profile,
        situation: Callable[[], Situation],
        hear: Hear,
        trouble: Callable[[str], None],
        uploads: Path = Path("uploads"),
    ) -> None:
        self._config, self._profile, self._hear, self._trouble = config, profile, hear, trouble
        self._intake = Intake(
            config.receive, Spool(uploads), self._on_call, lambda: self.backlog, self.on_fault
        )
        self._uploads = Endpoint(upload_key(config), self._intake)
        # What an earlier process logged: for each channel and start, the radios that were heard.
        self._logged: dict[tuple[str, float], set[str | None]] = {}
        # Now or never: nothing is downloaded during an incident.
        speaks = config.receive or config.transmit.enabled or config.room.device
        find_model(Kind.VOICE, config.voice.model, fetch=bool(speaks))
        self._faults: dict[tuple[str, str], str] = {}
        self.transmitter: Transmitter | None = None
        self._offsets: dict[str, float] = {}
        self._old: dict[str, tuple[float, float]] = {}  # by each stream's receiver's clock
        self._listening: Listening | None = None
        self._listener: Listener | None = None
        if config.receive:
            ears, plan = Ears(config.speech), tone_plan(profile)
            self._listening = Listening(
                ears, plan, situation, self._deliver, trouble, threaded=True
            )
            self._plans = {
                name: dataclasses.replace(plan, digital=it.digital)
                for name, it in config.receive.items()
            }
            live = {name: it for name, it in config.receive.items() if not it.talkgroup}
            self._channels = {
                name: self._listening.open(name, time.time(), self._plans[name]) for name in live
            }
            self._listener = Listener(live, self._on_audio, self.on_fault, self._on_old)

    def start(self) -> None:
        """Release the key, load the models and begin listening. Blocks for a few seconds."""
        self._intake.start()
        settings = self._config.transmit
        if settings.enabled:
            if settings.ctcss and not settings.ctcss_hz:
                settings = dataclasses.replace(
                    settings, ctcss_hz=self._profile.tones.ctcss_hz or None
                )
            self.transmitter = Transmitter(settings, self._busy, self.on_fault)
        elif settings.ptt:
            # Transmitting may have been switched off after a crash left the key down.
            threading.Thread(target=self._unkey, daemon=True).start()
        if settings.enabled or self._config.room.device:
            self.voice.load()
        if self._listening and self._listener:
            self._listening.warm()
            self._listener.start()

    def hear_uploads(self, log: Log, saved: Callable[[], bool]) -> None:
        """Hear the calls that are stored, and from now on each as it comes.

        `saved` says whether all that we have delivered is in the log.
        """
        if self._intake.channels:
            # The last process may have heard half of a stored call, or all of one whose answer the
            # recorder never got. Without the database, those are better heard twice.
            with contextlib.suppress(StoreError):
                for event in (entry.event for entry in log.latest(_RECENT_EVENTS)):
                    if isinstance(event, ev.Heard | ev.Tones):
                        radios = self._logged.setdefault((event.channel, event.start), set())
                        if isinstance(event, ev.Heard):
                            radios.add(event.radio)
        self._intake.open(saved)

    def close(self) -> None:
        for part in (self.transmitter, self._listener, self._intake, self._listening):
            if part:
                part.close()

    @cached_property
    def voice(self) -> Voice:
        faults = Faults("The voice", self.on_fault)

        def on_fault(cause: str | None) -> None:
            if cause:
                faults.report("lost", f"Piper speaks in Kokoro's place ({cause})")
            else:
                faults.clear("lost", "Kokoro speaks again")

        return voice_of(self._config, fetch=False, on_fault=on_fault)

    @property
    def talking(self) -> bool:
        return bool(self._listening and self._listening.mid_transmission)

    @property
    def unread_since(self) -> float | None:
        """When the oldest words on IFERN that have not reached the desk began."""
        since = self._listening.unread_since(IFERN) if self._listening else None
        return None if since is None else since + self._offsets.get(IFERN, 0.0)

    @property
    def backlog(self) -> int:
        return self._listening.backlog if self._listening else 0

    @property
    def behind(self) -> float | None:
        """The seconds for which the oldest unheard transmission has waited, if anything listens."""
        return self._listening.behind if self._listening else None

    @property
    def faults(self) -> list[str]:
        return [*self._faults.copy().values(), *(self._listening.faults if self._listening else ())]

    @property
    def ended(self) -> str | None:
        """Why a receiver is gone for good, if one is. Only a restart brings it back."""
        return next((t for (_, kind), t in list(self._faults.items()) if kind == "ended"), None)

    def routes(self) -> list[web.RouteDef]:
        """What the web port serves for us. They check their own key."""
        return self._uploads.routes()

    def levels(self) -> dict[str, Level]:
        return (self._listener.levels() if self._listener else {}) | self._intake.levels()

    def on_fault(self, fault: Fault) -> None:
        if fault.cleared:
            self._faults.pop((fault.source, fault.kind), None)
        else:
            self._faults[fault.source, fault.kind] = fault.text
        self._trouble(fault.text)

    def _unkey(self) -> None:
        if self._config.transmit.ptt:
            with contextlib.suppress(RadioError):  # the interface may well be unplugged
                unkey(self._config.transmit.ptt)

    def _busy(self) -> bool:
        return bool(
            self._listening and IFERN in self._channels and self._channels[IFERN].receiver.busy
        )

    def _on_audio(self, name: str, samples: Samples) -> None:
        channel = self._channels[name]
        # A stream runs behind, so muting it would lose what was said before we keyed up.
        ours = name == IFERN and not self._config.receive[name].url
        channel.muted = ours and bool(self.transmitter and self.transmitter.on_air)
        # A sound card's clock drifts, so its times are tied to ours afresh with each block.
        self._offsets[name] = time.time() - channel.receiver.now - len(samples) / RATE
        channel.feed(samples)

    def _on_call(self, call: Accepted) -> None:
        if self._listening:
            self._listening.hear_call(
                call.channel,
                call.parts,
                0.0 if call.timing.may_be_live else call.timing.late,
                self._plans[call.channel],
                deliver=partial(self._deliver_call, call),
                heard=call.heard,
            )

    def _deliver_call(
        self, call: Accepted, commands: Sequence[cmd.Command], at: float, clip: Samples | None
    ) -> None:
        if self._is_logged(commands, at):
            return
        if call.timing.may_be_live:
            commands = perhaps_live(commands, call.timing.late, ask=not call.behind)
        if commands and not self._is_logged(commands, at):
            self._hear(commands, clip)

    def _is_logged(self, commands: Sequence[cmd.Command], at: float) -> bool:
        """A recorder's times are whole seconds, so two radios' calls can have the same start."""
        radios = self._logged.get(began(commands, at))
        speakers = {command.radio for command in commands if isinstance(command, cmd.Heard)}
        return radios is not None and speakers <= radios

    def _on_old(self, name: str, seconds: float) -> None:
        now = self._channels[name].receiver.now
        self._old[name] = (now, now + seconds)

    def _deliver(self, commands: Sequence[cmd.Command], at: float, clip: Samples | None) -> None:
        name, start = began(commands, at)
        since, until = self._old.get(name, (0.0, 0.0))
        if since <= start < until:
            commands = too_late(commands, math.ceil(until - start))
        if commands:
            self._hear([self._on_our_clock(command) for command in commands], clip)

    def _on_our_clock(self, command: cmd.Command) -> cmd.Command:
        if isinstance(command, cmd.Heard | cmd.Tones):
            offset = self._offsets[command.channel]
            command = replace(command, start=command.start + offset)
            if isinstance(command, cmd.Heard):
                return replace(command, end=command.end + offset)
        return command
