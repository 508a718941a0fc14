"""What a radio's ID adds to its words, and what a late call may still do."""

import dataclasses
from collections.abc import Sequence
from functools import cached_property

from msgspec.structs import replace

from bot._listening.lateness import too_late
from engine.commands import Command, Emergency, Mayday, PossibleMayday
from engine.terms import Crew
from speech.understanding import Situation

# A radio repeats its emergency until it is answered, and flags each call until it is reset. Its
# signal is a new press after this much quiet: with no emergency active, and with one.
_NEW_PRESS_SECONDS, _NEW_PRESS_DURING_ALERT_SECONDS = 60, 600


@dataclasses.dataclass(frozen=True)
class Speaker:
    """Whoever keyed up, as far as that is known."""

    known: Situation
    radio: str | None
    late: float = 0.0
    transmission: float | None = None
    among: tuple[str | None, ...] = ()  # with no `radio`, those that it may have been

    @cached_property
    def situation(self) -> Situation:
        """For understanding their words. A late call is no part of the present conversation."""
        owner = self.known.binder.roster.whose(self.radio) if self.radio else None
        if not (owner or self.late):
            return self.known
        return dataclasses.replace(
            self.known, speaker=owner, now=None if self.late else self.known.now
        )

    @property
    def name(self) -> str | None:
        """By the roster, such as "Millbrook Engine 301"."""
        return " ".join(filter(None, self.situation.speaker or ())) or None

    def says(self, commands: Sequence[Command]) -> list[Command]:
        """The commands as theirs. A late call is left only a question, if it asks for help."""
        signed = [self._signed(command) for command in commands]
        return too_late(signed, self.late) if self.late else signed

    def _signed(self, command: Command) -> Command:
        if not isinstance(command, Mayday | PossibleMayday):
            return command
        command = replace(command, transmission=self.transmission)
        # Command's radio, passing a call on, is not the crew in trouble.
        relayed = isinstance(command, Mayday) and command.relayed
        if self.situation.speaker and not (command.crews or relayed):
            command = replace(command, crews=(Crew(self.situation.speaker[0]),))
        return replace(command, speaker=self._description())

    def _description(self) -> str | None:
        if self.radio:
            return ", ".join(filter(None, (self.name, f"radio {self.radio}")))
        if not self.among:
            return None
        suspects = (Speaker(self.known, radio)._description() for radio in self.among)
        return "one of: " + "; ".join(each or "a radio with no ID" for each in suspects)


class Buttons:
    """Tells the press of an emergency button from its repeats."""

    def __init__(self) -> None:
        # By the channel, and the radios that the press may have come from.
        self._heard_at: dict[tuple[str, frozenset[str | None]], float] = {}

    def pressed(self, channel: str, speaker: Speaker, at: float) -> Emergency | None:
        """A signal is a repeat only if whoever pressed before is certainly among its senders."""
        senders = frozenset(speaker.among or [speaker.radio])
        active = any(alert.kind == "emergency" for alert in speaker.known.board.alerts.values())
        quiet = _NEW_PRESS_DURING_ALERT_SECONDS if active else _NEW_PRESS_SECONDS
        repeated = [
            (where, earlier)
            for (where, earlier), before in self._heard_at.items()
            if where == channel and earlier <= senders and abs(at - before) < quiet
        ]
        self._heard_at |= dict.fromkeys(repeated or [(channel, senders)], at)
        if repeated:
            return None
        return Emergency(channel, "The radio's emergency button was pressed.")
