"""Moving every time on the board, so that deadlines outlast a step of the system clock."""

from typing import Any, TypeVar

from msgspec import Struct, structs

from cards.model import Card

T = TypeVar("T")


def shifted(value: T, seconds: float, is_time: bool = False) -> T:
    moved: Any = value
    if isinstance(value, Struct) and not isinstance(value, Card):
        fields = structs.asdict(value).items()
        moved = structs.replace(value, **{n: shifted(v, seconds, _is_time(n)) for n, v in fields})
    elif isinstance(value, dict):
        moved = {key: shifted(item, seconds, is_time) for key, item in value.items()}
    elif isinstance(value, tuple):
        moved = tuple(shifted(item, seconds) for item in value)
    elif is_time and isinstance(value, int | float):
        moved = value + seconds
    result: T = moved
    return result


def _is_time(field: str) -> bool:
    return field in ("at", "since", "expires") or field.endswith("_at")
