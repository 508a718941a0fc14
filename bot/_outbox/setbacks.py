"""What has befallen the letters that could not go in their turn. It outlives a restart."""

import time

import msgspec
from msgspec.structs import replace

from bot._desk import Desk
from bot._letters import Letter
from engine.store import RUNNING_TIME
from engine.terms import Value


class Setback(Value, frozen=True, omit_defaults=True):
    refused_at: float | None = None  # the first time, by the log's running time
    overtaken_by: str = ""  # the first words of the latest message that went ahead of it
    reached: frozenset[str] = frozenset()  # those who have it, of the people at its address


class Setbacks:
    """Keeps each letter's setback in the log.

    Times are the log's running time, so that setting the system's clock expires no letter.
    """

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        # A log's first term finds none. Its refusals are then dated by the next term.
        stored = desk.memos.get(RUNNING_TIME)
        self._running_time = None if stored is None else float(stored)
        self._read_at = time.monotonic()

    def overtaken_by(self, letter: Letter) -> str:
        return self._of(letter).overtaken_by

    def overtake(self, letter: Letter, words: str) -> None:
        self._keep(letter, replace(self._of(letter), overtaken_by=words))

    def reached(self, letter: Letter) -> set[str]:
        return set(self._of(letter).reached)

    def reach(self, letter: Letter, people: set[str]) -> bool:
        """Note who has it. Returns whether any of them is new."""
        setback = self._of(letter)
        if news := not people <= setback.reached:
            self._keep(letter, replace(setback, reached=frozenset(people)))
        return news

    def refuse(self, letter: Letter) -> float:
        """Note that it was refused, and return how many seconds ago it first was."""
        if self._running_time is None:
            return 0.0
        now = self._running_time + time.monotonic() - self._read_at
        setback = self._of(letter)
        if setback.refused_at is None:
            self._keep(letter, replace(setback, refused_at=now))
            return 0.0
        return now - setback.refused_at

    def forget(self, letter: Letter) -> None:
        if _memo(letter) in self._desk.memos:
            self._desk.remember(_memo(letter), None)

    def _of(self, letter: Letter) -> Setback:
        return msgspec.json.decode(self._desk.memos.get(_memo(letter), "{}"), type=Setback)

    def _keep(self, letter: Letter, setback: Setback) -> None:
        self._desk.remember(_memo(letter), msgspec.json.encode(setback).decode())


def _memo(letter: Letter) -> str:
    return f"setback:{letter.id}"
