"""Which commands are still carried out when they reach us late."""

import math
import re

STALE_SECONDS = 60
# For these it is worse to do nothing than to act on an old wish. A firefighter who was in trouble
# when the bot went offline may still be; one from yesterday is not news.
_GOOD_FOR_SECONDS = {"stop": math.inf, "mayday": 3600, "raise": 3600}


def may_be_carried_out(command: str, age: float | None) -> bool:
    """Whether a command is fresh enough. `age` is in seconds, or None if it is unknown."""
    verb = re.match(r"\s*/(\w+)", command)
    seconds = _GOOD_FOR_SECONDS.get(verb[1].lower()) if verb else None
    if age is None:
        return seconds is not None
    return age <= (seconds or STALE_SECONDS)
