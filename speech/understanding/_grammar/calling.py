"""How a transmission opens: who is calling whom."""

from dataclasses import dataclass, replace
from enum import StrEnum, auto

from cards.model import Apparatus
from speech.understanding._matcher import Chart, Match
from speech.understanding._situation import Situation


class Role(StrEnum):
    US = auto()
    DIVISION = auto()  # another one
    CENTER = auto()  # a dispatch centre that we do not know, which may be ours by another name
    COMMAND = auto()
    POST = auto()  # a place or a job on the fireground
    COMPANY = auto()  # or its department
    ALL = auto()


@dataclass(frozen=True)
class Station:
    role: Role
    match: Match
    name: str | None = None  # its department, or whatever stands in that place
    apparatus: Apparatus | None = None
    unit: str | None = None

    def may_be(self, other: "Station") -> bool:
        """Whether nothing tells the two apart."""
        ours, theirs = ((each.name, each.apparatus, each.unit) for each in (self, other))
        alike = all(a == b or not (a and b) for a, b in zip(ours, theirs, strict=True))
        return self.role is other.role and alike


@dataclass(frozen=True)
class Opening:
    """The call that opens a transmission, as in "Division 4 from Engine 301"."""

    caller: Station | None = None
    called: Station | None = None
    start: int = 0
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


def find_call(chart: Chart, situation: Situation) -> Opening:
    """The one that opens the transmission, or else a plain "A from B" after its first words."""
    later = (chart.at("call", start) for start in sorted(chart.openings))
    linked = (call for call in later if call and call.first("link") and call.first("called"))
    if not (call := chart.at("call", 0) or next(linked, None)):
        return Opening()
    caller, called, alone = (
        _station(found, situation) if (found := call.first(part)) else None
        for part in ("caller", "called", "alone")
    )
    if alone and alone.role in (Role.US, Role.DIVISION, Role.CENTER, Role.ALL):
        called = alone
    elif called and _runs_the_center(called, situation):
        called = replace(called, role=Role.US)
    caller = caller or (None if called else alone)
    return Opening(caller, called, call.start, call.end, bool(call.first("link")))


def _station(match: Match, situation: Situation) -> Station:
    role, town = Role(match.value), match.get("department")
    if role is Role.US and match.get("division") not in (None, situation.profile.division):
        return Station(Role.DIVISION, match)
    name = town.candidates[0] if town else None
    if role is not Role.COMPANY:
        return Station(role, match, name)
    kind, unit = match.get("apparatus"), match.get("unit")
    kind = Apparatus(kind) if kind else None
    if stranger := match.first("stranger"):
        name = f"stranger at {stranger.start}"
    known = situation.unit(unit or "", name, kind)
    return Station(role, match, known.department if known else name, kind, unit)


def _runs_the_center(station: Station, situation: Situation) -> bool:
    """In "Willowick to Mentor", the town that runs the centre stands for the centre."""
    only_a_name = station.role is Role.COMPANY and not (station.apparatus or station.unit)
    its_name = situation.profile.primary.name.startswith(f"{station.name} ")
    return only_a_name and its_name and station.name not in situation.stricken
