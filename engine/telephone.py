"""Whom to telephone: companies grouped by the dispatch centre that can reach them."""

from collections.abc import Iterable

from engine.division import Division
from engine.terms import Rig, Value


class DispatchCenter(Value, frozen=True):
    name: str
    telephone: str | None = None

    @property
    def words(self) -> str:
        return f"{self.name} ({self.telephone})" if self.telephone else self.name


def center_of(department: str, division: Division) -> DispatchCenter | None:
    """None for a member about whom the roster says nothing."""
    roster = division.binder.roster
    if not (listed := roster.named(department)):
        return None
    if listed.dispatch:
        # A roster may give a centre's number on one of its rows only.
        same = (each.telephone for each in roster.departments if each.dispatch == listed.dispatch)
        return DispatchCenter(listed.dispatch, listed.telephone or next(filter(None, same), None))
    if listed.telephone:
        return DispatchCenter(department, listed.telephone)
    if division.is_neighbour(department):
        return DispatchCenter(f"Division {listed.division}")
    return None


def by_center(rigs: Iterable[Rig], division: Division) -> dict[DispatchCenter, tuple[Rig, ...]]:
    groups: dict[DispatchCenter, tuple[Rig, ...]] = {}
    for rig in rigs:
        if center := center_of(rig.department, division):
            groups[center] = (*groups.get(center, ()), rig)
    return groups


def beyond_our_tones(rigs: Iterable[Rig], division: Division) -> list[Rig]:
    return [rig for rig in rigs if division.is_neighbour(rig.department)]
