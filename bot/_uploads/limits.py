"""How many calls are taken. A call with the emergency flag is never put to this."""

import time
from collections import deque

CALLS_A_MINUTE = 120  # on each channel
MAX_BACKLOG = 500  # transmissions waiting to be heard; old calls are refused at half of it


class ExcessError(Exception):
    """Its text says which limit the call is past."""


class Limits:
    def __init__(self) -> None:
        self._taken_at: dict[tuple[str, bool], deque[float]] = {}

    def admit(self, channel: str, backlog: int, *, old: bool) -> None:
        """Count a call, or raise ExcessError if it is past a limit.

        Old calls are counted apart, so that a recorder that is catching up cannot shut out a new
        one.
        """
        taken_at = self._taken_at.setdefault((channel, old), deque(maxlen=CALLS_A_MINUTE))
        if len(taken_at) == CALLS_A_MINUTE and time.monotonic() - taken_at[0] < 60:
            raise ExcessError(f"the limit is {CALLS_A_MINUTE} a minute")
        if backlog >= (MAX_BACKLOG // 2 if old else MAX_BACKLOG):
            raise ExcessError(f"{backlog} transmissions are waiting to be heard")
        taken_at.append(time.monotonic())
