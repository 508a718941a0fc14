"""An alert in the dispatch room itself, which needs neither the internet nor the database."""

import os
import subprocess
import threading
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from bot._config import Config
from bot._desk import Outcome
from bot._pages.alerts import NAMES
from engine import events as ev
from engine.board import Alert
from engine.terms import TYPED, understood
from radio import RadioError
from radio.audio import RATE, Samples, sequence
from radio.devices import Loudspeaker
from radio.faults import Faults, OnFault
from speech.voice import Voice

# Far from the page and alert tones, in case an open microphone carries it.
SIREN = [(880.0, 0.25), (590.0, 0.25)] * 4
MOST_WORDS = 30
_RETRY_SECONDS = 2.0


class Room:
    """`untaken` gives the alerts to sound for. Any thread may call any method."""

    def __init__(
        self,
        config: Config,
        untaken: Callable[[], Sequence[Alert]],
        voice: Callable[[], Voice],
        on_fault: OnFault,
    ) -> None:
        self._settings, self._untaken, self._voice = config.room, untaken, voice
        device = config.room.device
        self._speaker = Loudspeaker(device, config.transmit.wired_to) if device else None
        self._speaker_faults = Faults("The room's loudspeaker", on_fault)
        self._voice_faults = Faults("The room's voice", on_fault)
        self._command_faults = Faults("The room's command", on_fault)
        self._speech = lru_cache(1)(self._make_speech)  # the recognisers need the processor
        self._stirred, self._closed = threading.Event(), False

    def start(self) -> None:
        if missing := self._settings.missing_program():
            self._command_faults.report("lost", missing)
        threading.Thread(target=self._keep_watch, name="room", daemon=True).start()

    def close(self) -> None:
        self._closed = True
        self._stirred.set()
        if self._speaker:
            self._speaker.close()

    def watch(self, outcome: Outcome) -> None:
        for event in outcome.events:
            if isinstance(event, ev.Mayday):
                self.signal(event.name, event.text)

    def signal(self, kind: str, text: str) -> None:
        """An alert was raised, or was found untaken at a start."""
        self._stirred.set()
        if self._settings.command:
            threading.Thread(target=self._run, args=(kind, text), daemon=True).start()

    def _run(self, kind: str, text: str) -> None:
        command, nothing = self._settings.command, subprocess.DEVNULL
        told = {"BOXALARM_ALERT": kind, "BOXALARM_ALERT_TEXT": text.replace("\0", " ")}
        try:
            # Our standard input may be the radio's audio, and our output JSON.
            status = subprocess.call(command, stdin=nothing, stdout=nothing, env=os.environ | told)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            self._command_faults.report("lost", f"{command[0]}: {cause}")
            return
        if status:
            self._command_faults.report("lost", f"{command[0]} ended with status {status}")
        else:
            self._command_faults.clear("lost", "it works again")

    def _keep_watch(self) -> None:
        while self._speaker and not self._closed:
            self._stirred.clear()
            try:
                self._speaker.open()
                self._speaker_faults.clear("lost", "it is back")
                while self._wanted():
                    self._speaker.play(sequence(SIREN, level=0.7), RATE, self._wanted)
                    if speech := self._say(self._untaken()):
                        self._speaker.play(*speech, self._wanted)
            except RadioError as error:
                if not self._closed:
                    self._speaker_faults.report("lost", str(error))
            self._stirred.wait(_RETRY_SECONDS)

    def _wanted(self) -> bool:
        return not self._closed and bool(self._untaken())

    def _say(self, alerts: Sequence[Alert]) -> tuple[Samples, int] | None:
        """Without a voice, the siren goes on alone."""
        if not alerts:
            return None
        try:
            speech = self._speech(_words(alerts))
        except Exception as error:  # noqa: BLE001 - whatever it is, the siren must go on
            self._voice_faults.report("lost", str(error))
            return None
        self._voice_faults.clear("lost", "it speaks again")
        return speech

    def _make_speech(self, text: str) -> tuple[Samples, int]:
        voice = self._voice()
        return np.concatenate(list(voice.speak_now(text))), voice.rate


def _words(alerts: Sequence[Alert]) -> str:
    """The latest MAYDAY, or failing that the latest emergency."""
    alert = max(alerts, key=lambda each: (each.kind == "mayday", each.number))
    where = f" on {alert.channel}" * (alert.channel != TYPED)
    where += f", from {alert.speaker}" * bool(alert.speaker)
    words = " ".join(understood(alert.text).split()[:MOST_WORDS])
    more = f" {len(alerts)} alerts are waiting." * (len(alerts) > 1)
    return f"{NAMES[alert.kind].capitalize()}{where}. {words.capitalize()}.{more}"
