"""An event as the JSON record that programs are promised."""

from typing import Any

import msgspec

from engine import events as ev

# The engine's own bookkeeping, which is no part of the published events.
_PRIVATE = frozenset(
    """card request asked_at rigs seat seats slot nth announced expires again insist routine paged
    stood_down tones doubt held notify play_to cause_clip cause identity delay offer asks subject
    first skipped by_undo stale over by_chief""".split()
)
_ONLY_WHEN_KNOWN = ("alarm", "stricken", "box", "call", "people", "hospital")


def record(event: ev.Event, origin: float = 0.0) -> dict[str, Any]:
    """The published fields. Times in them count from `origin`."""
    fields: dict[str, Any] = msgspec.to_builtins(event)
    for name in ("start", "end", "ends_at"):
        if fields.get(name) is not None:
            fields[name] = round(fields[name] - origin, 3)
    if isinstance(event, ev.DutyEnded):  # a duty's name begins with its time
        at, _, rest = event.duty.partition("-")
        fields["duty"] = f"{float(at) - origin:.3f}-{rest}"
    return {
        name: value
        for name, value in fields.items()
        if name not in _PRIVATE and not (name in _ONLY_WHEN_KNOWN and value is None)
    }
