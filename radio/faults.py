"""Telling the owner, once, that something is wrong, and once that it is right again."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

logger = logging.getLogger(__name__)

# Only "ended" never clears: standard input cannot be opened again.
FaultKind: TypeAlias = Literal["lost", "ended", "dead", "clipping", "late", "keying"]


@dataclass(frozen=True)
class Fault:
    """`source` is a channel's name, "transmitter" or "push-to-talk". `text` is for a person."""

    source: str
    kind: FaultKind
    text: str
    cleared: bool = False


OnFault: TypeAlias = Callable[[Fault], None]


class Faults:
    """The faults that one source has now. Only a change is passed on to `on_fault`."""

    def __init__(self, source: str, on_fault: OnFault) -> None:
        self._source = source
        self._on_fault = on_fault
        self._standing: set[FaultKind] = set()
        self._lock = threading.RLock()

    def report(self, kind: FaultKind, text: str) -> None:
        self._change(Fault(self._source, kind, f"{self._source}: {text}"))

    def clear(self, kind: FaultKind, text: str) -> None:
        self._change(Fault(self._source, kind, f"{self._source}: {text}", cleared=True))

    def _change(self, fault: Fault) -> None:
        with self._lock:
            if (fault.kind in self._standing) != fault.cleared:
                return
            if fault.kind == "dead" and self._standing & {"lost", "ended"}:
                return
            self._standing ^= {fault.kind}
        call_back(self._on_fault, fault)


def span(seconds: float) -> str:
    for size, unit in ((3600, "hours"), (60, "minutes")):
        if seconds >= 2 * size:
            return f"{seconds / size:.0f} {unit}"
    return f"{seconds:.0f} s"


def call_back(callback: Callable[..., object], *arguments: object) -> None:
    """Call the owner's function, and log anything that it raises.

    Its mistake must not end a thread that hears the radio or holds the key.
    """
    try:
        callback(*arguments)
    except Exception:
        logger.exception("a radio callback failed")
