"""The departments of a division and its neighbours."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Department:
    name: str
    aliases: tuple[str, ...] = ()
    pronounced: str | None = None


@dataclass(frozen=True)
class Roster:
    departments: tuple[Department, ...] = ()
