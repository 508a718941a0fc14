"""A clock for saying how old a message is."""

import time


def uptime() -> float:
    """Seconds since the machine started. It cannot be stepped, and it counts time spent asleep."""
    return time.clock_gettime(time.CLOCK_BOOTTIME)
