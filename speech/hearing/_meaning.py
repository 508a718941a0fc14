"""What a reading would have us do. The rules are pure, so each one is simply tried on them."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from datetime import datetime, time
from functools import cache, cached_property, partial

from cards.model import box_key
from engine import commands as cmd
from engine import events as ev
from engine.division import Division
from engine.rules import decide
from engine.terms import RADIO
from speech.hearing._garble import discount
from speech.understanding import Cue, Sentence, Situation, understand

_HEDGE = re.compile(
    r"\b(?:not|no|your?|did|has|if|when|tell|arrive|(?:may|might) (?:need|want|be|have))\b"
    r"|^is\b|n't\b|\?"
)

# What the board says against a reading, in natural logs.
_NOT_DUE = 1.0  # a company that was not called seldom reports
_NO_CARD = 3.0  # and a box that is on no card is seldom asked for
_NEAR_NAME = 6.0  # a name that is only like one of ours, if ours fits the audio much worse

Changes = frozenset[tuple[Hashable, ...]]


@dataclass(frozen=True)
class Meaning:
    text: str
    commands: dict[cmd.Command, Changes]
    behind: float = 0.0  # the best reading, in natural logs
    misspelt: bool = False  # it takes a name for one of ours that is only like it: "Vernon"

    @property
    def changes(self) -> Changes:
        return frozenset().union(*self.commands.values())

    @property
    def alert(self) -> cmd.Mayday | None:
        return next((c for c in self.commands if isinstance(c, cmd.Mayday)), None)

    @property
    def peril(self) -> bool:
        """Whether a firefighter is in trouble, with or without the word for it."""
        told = (c for c in self.commands if isinstance(c, cmd.PossibleMayday) and not c.emergency)
        return any(told) or (type(self.alert) is cmd.Mayday and not self.alert.over)

    @property
    def gist(self) -> Hashable:
        """Readings with the same gist are one reading, however they are worded."""
        return self.changes, frozenset(self.boxes), self.alert and self.alert.triple

    @property
    def matters(self) -> bool:
        return bool(self.changes or self.alert or self.asks)

    @property
    def asks(self) -> bool:
        return any(
            isinstance(command, cmd.Unsure | cmd.PossibleMayday) for command in self.commands
        )

    @property
    def uncalled(self) -> bool:
        return any(change[0] is ev.NotDue for change in self.changes)

    @property
    def boxes(self) -> set[str]:
        return {request.which.box for request in self._requests if request.which.box}

    @property
    def _requests(self) -> list[cmd.Request]:
        """Those made, and those announced."""
        asked = (getattr(command, "request", command) for command in self.commands)
        return [each for each in asked if isinstance(each, cmd.Request)]

    @property
    def reporting(self) -> set[str]:
        return {c.department for c in self.commands if isinstance(c, cmd.Report) and c.department}

    @property
    def lacks_apparatus(self) -> bool:
        return any(isinstance(c, cmd.Report) and not c.apparatus for c in self.commands)

    @property
    def lacks_level(self) -> bool:
        return any(request.which.box and not request.level for request in self._requests)

    @property
    def proposes(self) -> bool:
        """Whether it would have us transmit."""
        return any(change[0] is ev.Proposal or change[0] is ev.Requested for change in self.changes)

    @property
    def needs_care(self) -> bool:
        """Whether it needs a wider margin.

        One lost word reverses a strike-out, and a true report seldom has "tell" or "did" in it.
        """
        ends_it = any(isinstance(command, cmd.StrikeOut) for command in self.commands)
        return ends_it or bool(self.hedges.keys() & {"tell", "did", "if", "when"})

    @property
    def hedges(self) -> Counter[str]:
        return Counter(_HEDGE.findall(self.text.lower()))


class Meanings:
    """Works out the meanings of one transmission's readings, and caches them."""

    def __init__(self, situation: Situation, channel: str) -> None:
        self.situation, self.channel = situation, channel
        self._division = Division(situation.profile, situation.binder)
        # The rules need the day, for the cards in force, and a time soon after any open question.
        today = datetime.combine(situation.today, time(), self._division.zone).timestamp()
        inquiry = situation.board.inquiry
        self._now = situation.now or max(today, inquiry.at if inquiry else 0)
        self._changes, self._understand = cache(self._try), cache(self._read)
        self.sentence = cache(partial(Sentence, situation=situation))

    def of(self, *transmissions: str) -> Meaning:
        """The meaning of one reading, or of its parts if each came from a different station."""
        read = (command for text in transmissions for command in self._understand(text))
        commands = (command for command in read if not isinstance(command, cmd.Unread))
        meaning = Meaning(" ".join(transmissions), {each: self._changes(each) for each in commands})
        if not (meaning.changes and meaning.reporting):
            return meaning
        names = (tag.value for tag in self.sentence(meaning.text).all(Cue.DEPARTMENT))
        near = {name.department for name in names if name.likeness < 100}
        return replace(meaning, misspelt=bool(near & meaning.reporting))

    def ranked(self, readings: Iterable[Meaning]) -> list[Meaning]:
        """The likeliest first, once what we know has been added to what was heard."""
        heard = list(readings)
        sense = min((it for it in heard if it.changes), key=self._behind, default=None)
        weighed = (replace(it, behind=self._behind(it, sense)) for it in heard)
        return sorted(weighed, key=lambda it: it.behind)

    def _behind(self, meaning: Meaning, sense: Meaning | None = None) -> float:
        penalty = self._unlikelihood(meaning)
        nonsense = sense and not (meaning.changes or meaning.alert or meaning.hedges - sense.hedges)
        if sense and nonsense and not sense.needs_care:
            penalty = max(penalty, self._as_a_garble(meaning, sense))
        return meaning.behind + penalty

    def _as_a_garble(self, meaning: Meaning, sense: Meaning) -> float:
        def matters(text: str) -> bool:
            return self.of(text).changes != sense.changes

        return discount(meaning.text, sense.text, sense.reporting, self._names, matters)

    @cached_property
    def _names(self) -> set[str]:
        binder = self.situation.binder
        names = [each.name for each in binder.roster.departments]
        names += [card.department for card in binder.cards]
        names += [slot.department for card in binder.cards for slot in card.slots]
        return set(" ".join(names).lower().split())

    def _unlikelihood(self, meaning: Meaning) -> float:
        """The penalty, in natural logs, for a reading that the board makes unlikely."""
        cards = {box_key(card.box) for card in self.situation.binder.cards}
        no_card = not (meaning.changes or set(map(box_key, meaning.boxes)) <= cards)
        return _NOT_DUE * meaning.uncalled + _NEAR_NAME * meaning.misspelt + _NO_CARD * no_card

    def unread(self, text: str) -> list[cmd.Command]:
        """What to show the dispatcher, if these words come to nothing and seem to matter."""
        return [command for command in self._understand(text) if isinstance(command, cmd.Unread)]

    def _read(self, text: str) -> list[cmd.Command]:
        return understand(text, self.situation, self.channel)

    def _try(self, command: cmd.Command) -> Changes:
        if isinstance(command, cmd.Mayday):
            return frozenset()
        _, events = decide(self.situation.board, command, RADIO, self._now, self._division)
        return frozenset(filter(None, map(_change, events)))


def _change(event: ev.Event) -> tuple[Hashable, ...] | None:
    """The part of an event that must not be wrong. An address can be put right later."""
    what: tuple[Hashable, ...]
    match event:
        case ev.Reported():
            what = event.department, event.apparatus, event.status
        case ev.NotDue():
            what = (event.department,)
        case ev.Requested() | ev.Dispatched():
            what = event.level, event.drill
        case ev.Proposal(request=request):
            what = event.kind, request and (request.reach, request.resources)
        case ev.StruckOut() | ev.SpecialCall():
            what = ()
        case _:
            return None
    return type(event), event.stricken, event.box, *what
