"""Blocking work, off the event loop. Slow work has threads of its own, so /stop never queues."""

import asyncio
import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")

_LOOKUPS = ThreadPoolExecutor(2, "lookup")
_CLIPS = ThreadPoolExecutor(2, "clip")


def is_slow(command: str) -> bool:
    return bool(re.match(r"(?i)\s*/(log|listen|subscribe|unsubscribe)\b", command))


async def carry_out(command: str, work: Callable[[], T]) -> T:
    threads = _LOOKUPS if is_slow(command) else None
    return await asyncio.get_running_loop().run_in_executor(threads, work)


async def read_clip(work: Callable[[], T]) -> T:
    return await asyncio.get_running_loop().run_in_executor(_CLIPS, work)
