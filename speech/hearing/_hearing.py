"""What comes of one whole transmission: its words for the log, and its commands."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from msgspec.structs import replace

from engine.commands import (
    Command,
    Mayday,
    PossibleMayday,
    Report,
    Unread,
)
from engine.terms import IFERN
from speech import UNSURE
from speech.hearing._meaning import Meanings
from speech.hearing._transcript import UNINTELLIGIBLE, Transcript, call_in
from speech.hearing._verdict import verdict
from speech.hearing._vocabulary import letters
from speech.hearing._whisper.addresses import with_its_address
from speech.hearing._whisper.looks import Looks

Distress: TypeAlias = Mayday | PossibleMayday

# Log probabilities that "Mayday" was the first word. Other words, even "maybe", give about -14.
_WORTH_A_LISTEN, _ENOUGH_WITH_PERIL = -7.0, -9.0
_TAILS, _ENOUGH_FOR_A_TAIL = ("Day", "A day"), -6.0  # what a late key leaves of the word
_SAME_CALL_SECONDS = 30  # long enough for Command to answer "go ahead"


@dataclass(frozen=True)
class Hearing:
    text: str = UNINTELLIGIBLE  # the recogniser's own words
    commands: tuple[Command, ...] = ()
    peril: bool = False  # one look or the other read a firefighter's trouble

    @property
    def bears_out_a_call(self) -> bool:
        """Whether it settles a doubt of the watch's, by words that no prompt suggested."""
        return self.peril or bool(call_in(self.text.replace(UNSURE, "")))

    def with_doubt(self, doubt: PossibleMayday) -> "Hearing":
        """The dispatchers are sent to listen, unless they are already."""
        told = any(isinstance(command, Distress) for command in self.commands)
        return self if told else Hearing(self.text, (doubt, *self.commands), self.peril)

    def after(self, raised: Distress) -> "Hearing":
        """What is left to say, when the watch has spoken mid-transmission."""
        commands = [each for each in self.commands if not isinstance(each, PossibleMayday)]
        clear = isinstance(raised, Mayday) or self.bears_out_a_call
        if clear and not any(isinstance(each, Mayday) for each in commands):
            # Whoever takes the alert needs these words, however they came out.
            # It may be a false one, so a request in them must not be lost.
            others = (each for each in commands if not isinstance(each, Report))
            commands = [Mayday(raised.channel, self.text), *others]
        return Hearing(self.text, tuple(commands))


def by_vosk(transcript: Transcript, meanings: Meanings) -> Hearing:
    text, commands, _ = verdict(transcript, meanings)
    return Hearing(text, tuple(commands or meanings.unread(text)))


def by_whisper(
    looks: Looks,
    meanings: Meanings,
    vosks: Transcript | None,
    urgent: bool,
    hurried: Callable[[], bool],
) -> Hearing | None:
    """One look settles most reports. Only IFERN has them, and an alert's words must not wait."""
    transcript = looks.prompted() if meanings.channel == IFERN and not urgent else Transcript()
    chosen, commands, settled = verdict(transcript, meanings)
    peril = meanings.of(chosen).peril
    if not settled:
        suggested = [vosks.text] if vosks and vosks.hypotheses else []
        transcript = looks.plain(not (urgent or commands or hurried()), suggested)
        chosen, commands, _ = verdict(transcript, meanings)
    if not looks:
        return None
    looks.adopt(chosen)
    commands = [with_its_address(each, looks, meanings) for each in commands]
    best = meanings.of(chosen)
    alert = urgent or any(isinstance(each, Distress) for each in commands)
    text = looks.words(best=bool(best.changes or best.alert), alert=alert)
    logged = text.replace(UNSURE, "")
    commands = commands or meanings.unread(logged)
    quoting = (replace(c, text=text) if isinstance(c, Distress | Unread) else c for c in commands)
    hearing = Hearing(text, tuple(quoting), peril or best.peril or meanings.of(logged).peril)
    opens = (lambda _: -math.inf) if settled or urgent else looks.opening_with
    return _with_any_call(hearing, opens, meanings)


def _with_any_call(hearing: Hearing, opens: Callable[[str], float], meanings: Meanings) -> Hearing:
    """Another reading may have outscored it, but a call for help is not dropped unannounced.

    Whisper writes a lone "Mayday" as "today" or "hey there", yet still scores it well.
    """
    doubt = PossibleMayday(meanings.channel, hearing.text)
    if hearing.bears_out_a_call:
        called = (
            _just_called(meanings)
            or opens("Mayday") > _ENOUGH_WITH_PERIL
            or max(map(opens, _TAILS)) > _ENOUGH_FOR_A_TAIL
        )
        return hearing.after(doubt) if called else hearing.with_doubt(doubt)
    # Where the word was read and raised nothing, it was only talked about.
    misread = opens("Mayday") > _WORTH_A_LISTEN and "mayday" not in letters(hearing.text)
    return hearing.with_doubt(doubt) if misread else hearing


def _just_called(meanings: Meanings) -> bool:
    """Whether a doubtful call on this channel still lacks its particulars.

    A firefighter often calls, lets go of the key, and then says what is wrong.
    """
    doubts, now = meanings.situation.board.doubts, meanings.situation.now
    if now is None or now - doubts.told_at > _SAME_CALL_SECONDS:
        return False
    return any(
        doubt.channel == meanings.channel
        and not (doubt.doubled or doubt.emergency or doubt.late or meanings.of(doubt.text).peril)
        for doubt in (*doubts.told, *doubts.held)
        if doubt in doubts.recent
    )
