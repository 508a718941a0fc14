"""Telling a late call from a recorder whose clock is not ours.

A call's *lag* is its arrival on our steady clock, less its end on the recorder's. That is the
difference between the two clocks plus the call's delay, so the least recent lag stands for a call
that came promptly. Setting our own system clock changes no lag.
"""

import time
from collections import deque
from typing import NamedTuple

LATE_SECONDS = 120.0

_REMEMBERED = 50
# A recorder keeps its own times while its prompt calls seem to have ended this long ago.
_PLAUSIBLE_SECONDS = (-5.0, 60.0)
# Prompt calls' lags differ by the rounding to whole seconds, and more as time goes by.
_ROUNDING_SECONDS, _WANDER, _MOST_WANDER_SECONDS = 1.5, 0.25, 15.0
# This many late calls in a row that keep pace with our clock mean that the recorder's was set back.
_CALLS_TO_RELEARN = 3


class Timing(NamedTuple):
    shift: float = 0.0  # to be added to the recorder's times, to put them on our clock
    late: float = 0.0  # seconds, if it seems too late to act on
    may_be_live: bool = False  # it seems late, but a slow clock would look the same


class _Arrival(NamedTuple):
    at: float  # on our steady clock
    ended: float  # on the recorder's

    @property
    def lag(self) -> float:
        return self.at - self.ended

    def wander_since(self, earlier: "_Arrival") -> float:
        return min(_ROUNDING_SECONDS + _WANDER * abs(self.at - earlier.at), _MOST_WANDER_SECONDS)

    def keeps_pace_with(self, earlier: "_Arrival") -> bool:
        """Whether the two calls arrived about as far apart as they were spoken.

        The calls of a backlog do not, since they arrive faster than that.
        """
        return abs(self.lag - earlier.lag) <= self.wander_since(earlier)


class RecorderClock:
    """What we have learnt of one recorder's clock.

    `first_boot` is `time.time() - time.monotonic()` as the service began. With it, we can tell that
    a recorder still agrees with what our clock said before it was set.
    """

    def __init__(self, first_boot: float) -> None:
        self._first_boot = first_boot
        self._arrivals: deque[_Arrival] = deque(maxlen=_REMEMBERED)

    def judge(self, ended: float, arrived: float) -> Timing:
        """Say whether a call is late, and learn from it.

        `ended` is by the recorder's clock, and `arrived` is by `time.monotonic`.
        """
        call, boot = _Arrival(arrived, ended), time.time() - time.monotonic()
        # A call that is sent again says nothing of the clock.
        earlier = [each for each in self._arrivals if each.ended != ended]
        agrees = any(abs(call.lag + each) <= LATE_SECONDS for each in (boot, self._first_boot))
        least = min(earlier, key=lambda each: each.lag, default=call)
        if call.lag - least.lag > LATE_SECONDS and (agrees or _set_back(call, earlier)):
            self._arrivals.clear()
            least = call
            agrees = True
        if all(each.ended != ended for each in self._arrivals):
            self._arrivals.append(call)

        offset = min(call.lag, least.lag) + boot
        shift = 0.0 if _PLAUSIBLE_SECONDS[0] <= offset <= _PLAUSIBLE_SECONDS[1] else offset
        behind = call.lag - least.lag
        if behind > LATE_SECONDS:
            # A clock that stood still while its machine was off is behind too, but never goes back.
            overtaken = least.ended > ended and not call.keeps_pace_with(earlier[-1])
            return Timing(shift, round(behind), not overtaken)
        vouched_for = least is not call and behind >= -call.wander_since(least)
        if agrees or offset < 0 or vouched_for:
            return Timing(shift)
        return Timing(0.0, round(call.lag + boot), may_be_live=True)


def _set_back(call: _Arrival, earlier: list[_Arrival]) -> bool:
    run = earlier[1 - _CALLS_TO_RELEARN :]
    return len(run) == _CALLS_TO_RELEARN - 1 and all(map(call.keeps_pace_with, run))
