"""The event stream. Each viewer takes what it lacks when it is ready, so none waits for another."""

import asyncio
import contextlib
import itertools
import logging
import time
from collections import deque
from collections.abc import AsyncGenerator, Callable, Iterable, Mapping

import msgspec

PULSE_SECONDS = 1.0  # the clock always changes, so a viewer hears something this often
KEPT_EVENTS = 2000  # for a viewer that has fallen behind

logger = logging.getLogger(__name__)

Parts = dict[str, msgspec.Raw]


class Feed:
    """A feed belongs to the event loop, but any thread may call `tell`."""

    def __init__(self, picture: Callable[[], Mapping[str, object]]) -> None:
        self._picture = picture
        self._loop = asyncio.get_running_loop()
        self._parts: Parts = {}
        self._events: deque[bytes] = deque(maxlen=KEPT_EVENTS)
        self._told = 0
        self._stirred = asyncio.Event()
        self._viewers: set[asyncio.Event] = set()

    @property
    def watched(self) -> bool:
        return bool(self._viewers)

    def tell(self, events: Iterable[Mapping[str, object]] = ()) -> None:
        """The picture has changed, by these events or otherwise."""
        with contextlib.suppress(RuntimeError):  # the loop has closed
            self._loop.call_soon_threadsafe(self._add, [_message(event) for event in events])

    async def run(self) -> None:
        while True:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._stirred.wait(), -time.time() % PULSE_SECONDS)
            self._stirred.clear()
            try:
                if self._viewers:
                    self._draw()
            except Exception:  # the pages go grey for as long as it lasts
                logger.exception("the console cannot be drawn")

    async def follow(self) -> AsyncGenerator[bytes]:
        """Yields the whole picture, and from then on each event and the parts that change."""
        fresh, sent, told = asyncio.Event(), Parts(), self._told
        self._viewers.add(fresh)
        self._stirred.set()
        try:
            while await fresh.wait():
                fresh.clear()
                missed = list(itertools.islice(reversed(self._events), self._told - told))
                changed = {
                    name: part for name, part in self._parts.items() if sent.get(name) != part
                }
                sent, told = self._parts, self._told
                yield b"".join([*reversed(missed), _message({"event": "board", **changed})])
        finally:
            self._viewers.remove(fresh)

    def _add(self, messages: list[bytes]) -> None:
        self._events += messages
        self._told += len(messages)
        self._stirred.set()

    def _draw(self) -> None:
        """The picture is encoded once, however many are watching."""
        encode = msgspec.json.encode
        self._parts = {name: msgspec.Raw(encode(part)) for name, part in self._picture().items()}
        for viewer in self._viewers:
            viewer.set()


def _message(fields: Mapping[str, object]) -> bytes:
    return b"data: " + msgspec.json.encode(fields) + b"\n\n"
