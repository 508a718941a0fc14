"""What comes of one whole transmission: its words for the log, and its commands."""

import dataclasses
import math
from typing import TypeAlias

from msgspec.structs import replace

from engine.commands import (
    Command,
    Mayday,
    PossibleMayday,
    Report,
    Unread,
    Unsure,
)
from engine.terms import IFERN
from speech import UNSURE
from speech.hearing._meaning import Meaning, Meanings
from speech.hearing._transcript import UNINTELLIGIBLE, Transcript, call_in
from speech.hearing._verdict import verdict
from speech.hearing._vocabulary import letters
from speech.hearing._whisper.addresses import with_its_address
from speech.hearing._whisper.passes import Passes
from speech.hearing._whisper.rivals import LEAD_OVER_MEDIC, LIKE_MAYDAY

Distress: TypeAlias = Mayday | PossibleMayday

# Log probabilities that "Mayday" was the first word. Other words, even "maybe", give about -14.
_WORTH_A_LISTEN, _ENOUGH_WITH_PERIL = -7.0, -9.0
_TAILS, _ENOUGH_FOR_A_TAIL = ("Day", "A day"), -6.0  # what a late key leaves of the word
_A_LONE_CALL = -4.5
# By how much it must then lead each word like it. A commoner word may be a little ahead.
_LEADS = {word.capitalize(): -1.2 for word in LIKE_MAYDAY} | {"Medic": LEAD_OVER_MEDIC}
_SAME_CALL_SECONDS = 30  # long enough for Command to answer "go ahead"


@dataclasses.dataclass(frozen=True)
class Hearing:
    text: str = UNINTELLIGIBLE  # the recogniser's own words
    commands: tuple[Command, ...] = ()
    peril: bool = False  # one pass or the other read a firefighter's trouble

    @property
    def bears_out_a_call(self) -> bool:
        """Whether the words hold a call or a firefighter's trouble, and so confirm a doubt."""
        return self.peril or bool(call_in(self.text.replace(UNSURE, "")))

    def with_doubt(self, doubt: PossibleMayday) -> "Hearing":
        """The same with a doubtful call added, unless it has a call for help already."""
        told = any(isinstance(command, Distress) for command in self.commands)
        return self if told else Hearing(self.text, (doubt, *self.commands), self.peril)

    def after(self, raised: Distress) -> "Hearing":
        """The commands that remain, given that the watch `raised` this mid-transmission.

        A doubt is not repeated. It becomes a MAYDAY if the whole transmission confirms it.
        """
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
    passes: Passes,
    meanings: Meanings,
    vosks: Transcript | None,
    urgent: bool,
    quick: bool,
) -> Hearing | None:
    """Run as few of Whisper's passes as will settle the transmission.

    Only IFERN carries reports and requests, so only it gets the prompted pass. An `urgent`
    transmission has raised a MAYDAY, and its words do not wait for that pass.
    """
    passes.read_plainly(quick, [vosks.text] if vosks and vosks.hypotheses else [])
    if not passes:
        return None
    plain = meanings.of(passes.text)
    for_us = second_reading = meanings.channel == IFERN and not urgent
    if second_reading and not (plain.reporting and plain.changes and not plain.misspelt):
        passes.read_prompted()
        second_reading = False
    chosen, commands, settled = verdict(passes.weighed(), meanings)
    if second_reading and not settled:
        passes.read_prompted()
        chosen, commands, settled = verdict(passes.weighed(), meanings)
    if for_us and _is_in_doubt(meanings.of(chosen), commands, plain) and passes.read_in_our_words():
        chosen, commands, settled = verdict(passes.weighed(), meanings)
    passes.adopt(chosen)
    commands = [with_its_address(each, passes, meanings) for each in commands]
    best = meanings.of(chosen)
    alert = urgent or any(isinstance(each, Distress) for each in commands)
    text = passes.words(best=bool(best.changes or best.alert), alert=alert)
    logged = text.replace(UNSURE, "")
    peril = plain.peril or best.peril or meanings.of(logged).peril
    # The best reading may name a company that is due, where the log's words do not.
    commands = commands or meanings.unread(logged) or ([] if peril else meanings.unread(chosen))
    quoting = (replace(c, text=text) if isinstance(c, Distress | Unread) else c for c in commands)
    hearing = Hearing(text, tuple(quoting), peril)
    return _with_any_call(hearing, None if settled or urgent else passes, meanings)


def _is_in_doubt(best: Meaning, commands: list[Command], plain: Meaning) -> bool:
    """It is not if the action stands unquestioned, and was heard with no help from a prompt."""
    stands = best.changes and not any(isinstance(each, Unsure) for each in commands)
    return not (best.alert or (stands and best.changes == plain.changes))


def _with_any_call(hearing: Hearing, passes: Passes | None, meanings: Meanings) -> Hearing:
    """Add a call for help that the best reading has missed.

    Whisper writes a lone "Mayday" as "today" or "hey there", yet still gives it a good score as the
    first word, which `passes` measures where that is worth doing. A fair score makes a doubtful
    call, and a good one a clear call. If the words also tell of a firefighter's trouble, a lower
    score is enough.
    """
    doubt = PossibleMayday(meanings.channel, hearing.text)
    opens = passes.opening_with if passes else lambda _: -math.inf
    if hearing.bears_out_a_call:
        called = (
            _just_called(meanings)
            or opens("Mayday") > _ENOUGH_WITH_PERIL
            or max(map(opens, _TAILS)) > _ENOUGH_FOR_A_TAIL
        )
        return hearing.after(doubt) if called else hearing.with_doubt(doubt)
    # Where the word was read and raised nothing, it was only talked about.
    if not passes or opens("Mayday") <= _WORTH_A_LISTEN or "mayday" in letters(hearing.text):
        return hearing
    if any(map(_is_a_lone_call, passes.looks_at_the_opening(["Mayday", *_LEADS]))):
        return hearing.after(Mayday(meanings.channel, hearing.text))
    return hearing.with_doubt(doubt)


def _is_a_lone_call(look: dict[str, float]) -> bool:
    fit = look["Mayday"]
    return fit > _A_LONE_CALL and all(fit - look[word] > lead for word, lead in _LEADS.items())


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
