"""How a transmission opens: who is calling whom.

"A to B" and "B from A" say which is which. In "B, A" the station called comes first, but a
recogniser drops the "to", so whoever is named beside us is taken to be calling us.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto

from cards.model import Apparatus
from speech.understanding._grammar.tag import Tagged
from speech.understanding._words import numbers
from speech.understanding._words.phrases import ORDINARY, Cue
from speech.understanding._words.tokens import vocabulary

_LEADS = vocabulary("attention hey ok okay yeah yes and this is good morning evening afternoon the")
_CENTERS = vocabulary("center centre central dispatch base control communications county")
_POSTS = vocabulary(
    "staging interior safety operations ops rit ric roof attack rehab accountability triage "
    "water supply alpha bravo charlie delta vent search rear"
)
_OF_A_POST = _POSTS | vocabulary("side sector division group team officer manager supervisor crew")
_OF_A_DEPARTMENT = vocabulary("fire department fd protection district dispatch")
_OPENS_A_MESSAGE = vocabulary("i we send give get how what do go can you have")
_EVERYONE = vocabulary("all units companies incoming responding everyone")
_LINKS = vocabulary("to from calling")


class Role(Enum):
    US = auto()
    DIVISION = auto()  # another one
    CENTER = auto()  # a dispatch centre that we do not know, which may be ours by another name
    COMMAND = auto()
    POST = auto()  # a place or a job on the fireground
    COMPANY = auto()  # or its department
    ALL = auto()


_CALLED = (Role.US, Role.DIVISION, Role.CENTER)


@dataclass(frozen=True)
class Station:
    role: Role
    start: int
    end: int
    name: str | None = None  # its department, or whatever stands in that place
    apparatus: Apparatus | None = None
    unit: str | None = None

    def may_be(self, other: "Station") -> bool:
        """Whether nothing tells the two apart."""
        pairs = (
            (self.name, other.name),
            (self.apparatus, other.apparatus),
            (self.unit, other.unit),
        )
        return self.role is other.role and all(a == b or not (a and b) for a, b in pairs)


@dataclass(frozen=True)
class Call:
    caller: Station | None = None
    called: Station | None = None
    end: int = 0  # where the message begins
    linked: bool = False  # by "to" or "from"

    @property
    def stations(self) -> list[Station]:
        return [station for station in (self.caller, self.called) if station]

    def of(self, *roles: Role) -> Station | None:
        return next((station for station in self.stations if station.role in roles), None)

    def by(self, *roles: Role) -> bool:
        return bool(self.caller and self.caller.role in roles)

    def to(self, *roles: Role) -> bool:
        return bool(self.called and self.called.role in roles)


def _only_a_name(station: Station) -> bool:
    return station.role is Role.COMPANY and not (station.apparatus or station.unit)


class Opening(Tagged):
    def call(self) -> Call:
        at = 0
        while self.word(at) in _LEADS and self.cue(at) in (None, Cue.TO_ALL):
            at += 1
        if not (first := self._station(at)):
            return Call()
        link, at = self.word(first.end), first.end
        if (link, self.word(at + 1)) in (("this", "is"), ("it", "is")):
            link, at = "from", at + 1
        linked = link in _LINKS
        at += linked
        second = self._station(at + (linked and self.word(at) == "the"))
        if second and link == "from" and first.apparatus and _only_a_name(second):
            whole = replace(first, end=second.end, name=second.name)  # "Engine 21 from Halsey"
            return Call(whole, None, whole.end)
        if not second or not (linked or self._stands_apart(first, second)):
            addressed = first.role in (Role.US, Role.DIVISION, Role.CENTER, Role.ALL)
            return Call(None, first, first.end) if addressed else Call(first, None, first.end)
        calls_first = (
            link != "from" if linked else second.role in _CALLED and first.role not in _CALLED
        )
        caller, called = (first, second) if calls_first else (second, first)
        return Call(caller, called, second.end, linked)

    def _stands_apart(self, first: Station, second: Station) -> bool:
        """In "Command, Garvey truck is released" the truck is spoken of, and is not speaking."""
        if first.role in _CALLED or second.role in _CALLED:
            return second.role is not Role.POST or self._ends_a_call(second)
        if first.role is Role.COMPANY and self.word(second.start) == "staging":
            return False  # "Halsey engine, staging" is its report
        return second.role is Role.COMMAND or self._ends_a_call(second)

    def _ends_a_call(self, station: Station) -> bool:
        following = self.word(station.end)
        return self.pause_before(station.end) or not following or following in _OPENS_A_MESSAGE

    def _station(self, at: int) -> Station | None:
        finders = (self._division, self._center, self._command, self._company, self._post)
        return next(filter(None, (find(at) for find in finders)), None) if self.word(at) else None

    def _division(self, at: int) -> Station | None:
        end, number = at, None
        while (tag := self.starting(end)) and tag.cue in (Cue.US, Cue.DIVISION):
            if end > at and (self.pause_before(end) or (number and tag.cue is Cue.DIVISION)):
                break
            end, number = tag.end, tag.value if tag.cue is Cue.DIVISION else number
        ours = number in (None, self.situation.profile.division)
        return Station(Role.US if ours else Role.DIVISION, at, end) if end > at else None

    def _center(self, at: int) -> Station | None:
        for end in (at + 1, at + 2):
            word = self.word(end - 1)
            if (
                self.cue(at)
                or self.word(at) in ORDINARY
                or (end > at + 1 and self.pause_before(at + 1))
            ):
                return None
            if word.endswith(("com", "comm")) or word in _CENTERS:
                return Station(Role.CENTER, at, end + (self.word(end) in _CENTERS))
        return None

    def _command(self, at: int) -> Station | None:
        for index in range(at, at + 5):
            tag, word = self.over(index), self.word(index)
            if tag and tag.cue is Cue.COMMAND:
                return Station(Role.COMMAND, at, tag.end, self._department(at))
            unit = index > at and word.isdecimal()
            plain = word in ORDINARY - {"fire"} or word in ("", "staging", "interior", "safety")
            if (tag.cue is not Cue.DEPARTMENT if tag else unit or plain) or self.pause_before(
                index + 1
            ):
                return None
        return None

    def _company(self, at: int) -> Station | None:
        name, end = self._department(at), at
        if name and (tag := self.over(at)):
            end = tag.end
            while self.word(end) in _OF_A_DEPARTMENT and not self.pause_before(end):
                end += 1
        else:
            while end < at + 2 and self.word(end).isalpha() and not self.cue(end):
                if self.word(end) in ORDINARY | _POSTS or self.pause_before(end + 1):
                    return None
                end += 1
            if end > at and self.cue(end) is not Cue.APPARATUS:
                return None
            name = " ".join(word.text for word in self.words[at:end]) or None
        kind, unit = None, ""
        rig = self.starting(end)
        if rig and rig.cue is Cue.APPARATUS and (end == at or not self.pause_before(end)):
            kind, end = rig.value, rig.end
        if end == at or not self.pause_before(end):
            unit, end = numbers.run(self.words, end)
        known = self.situation.unit(unit, name, kind)
        name = known.department if known else name
        following = "" if self.pause_before(end) else self.word(end)
        counts = len(unit) == 1 or not (self.cue(end) or following in ORDINARY)
        if following and counts and not (name or kind):
            return None  # "two more engines", "1450 Finley Road"
        return Station(Role.COMPANY, at, end, name, kind, unit or None) if end > at else None

    def _post(self, at: int) -> Station | None:
        if self.word(at) == "all" or (self.word(at) in _EVERYONE and self.word(at - 1) == "to"):
            return Station(Role.ALL, at, min(at + 2, len(self.words)))
        if self.word(at) not in _POSTS:
            return None
        post = Station(Role.POST, at, at + 1)
        while self.word(post.end) in _OF_A_POST and not self.pause_before(post.end):
            post = replace(post, end=post.end + 1)
        calls = self.word(post.end) in _LINKS and bool(self._station(post.end + 1))
        calls = calls or self.cue(post.end) in (Cue.COMMAND, Cue.WANT)
        return post if calls or self._ends_a_call(post) else None

    def _department(self, at: int) -> str | None:
        tag = self.starting(at)
        return tag.value.candidates[0] if tag and tag.cue is Cue.DEPARTMENT else None
