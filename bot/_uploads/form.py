"""An upload's fields, in each form that rdio-scanner takes."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any, TypeVar

import msgspec

from radio.calls import RecordedCall, Source

_MAX_FIELD_BYTES = 2**15
_YEAR_5000 = 1e11  # as Unix seconds; a greater number counts milliseconds
# Trunk Recorder writes a unit's tag, last in its entry, without escaping what is in it.
_UNIT_TAG = re.compile(rb', "(?:tag|label)": ".{0,200}?"(?= }(?:, { "|]\s*$))', re.DOTALL)

T = TypeVar("T")


class FormError(ValueError):
    """The form is not a call. The error's text is the reply to the recorder."""


class _Unit(msgspec.Struct):
    id: int = 0
    offset: float = 0


def _decoded(text: bytes, kind: type[T]) -> T | None:
    try:
        return msgspec.json.decode(text, type=kind, strict=False)
    except (msgspec.DecodeError, ValueError, RecursionError):
        return None


class Form:
    def __init__(self, fields: Mapping[str, bytes]) -> None:
        self._fields = fields
        self.key = fields.get("key", b"").strip()
        self.audio = fields.get("audio", b"")
        self.system = self._optional("system", int)
        self.talkgroup = self._optional("talkgroup", int)

    def call(self) -> RecordedCall:
        # SDRTrunk tests the connection with a form that has no call, and needs these very words.
        if not self.talkgroup:
            raise FormError("Incomplete call data: no talkgroup")
        if not (start := self._start()):
            raise FormError("Incomplete call data: no datetime")
        if not self.audio:
            raise FormError("Incomplete call data: no audio")
        talkgroups = (self.talkgroup, *(self._optional("patches", list[int]) or ()))
        emergency = bool(self._optional("emergency", bool))
        frequency = self._optional("frequency", float)
        return RecordedCall.of(
            talkgroups, self.system, start, self._sources(), emergency, frequency
        )

    def _optional(self, name: str, kind: type[T]) -> T | None:
        """A field's value, or None if it is missing or malformed.

        A call is worth hearing whatever is wrong with its details.
        """
        text = self._fields.get(name, b"")[:_MAX_FIELD_BYTES]
        return _decoded(text, kind) or _decoded(_UNIT_TAG.sub(b"", text), kind)

    def _start(self) -> float | None:
        if not (start := self._optional("timestamp", float) or self._optional("dateTime", float)):
            try:
                moment = datetime.fromisoformat(self._fields.get("dateTime", b"").decode().strip())
            except ValueError:
                return None
            start = moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        start = start / 1000 if start >= _YEAR_5000 else start
        return start if 0 < start < _YEAR_5000 else None

    def _sources(self) -> list[Source]:
        if sources := self._optional("sources", list[Source]):
            # Trunk Recorder gives the time of each key-up in this list, and not with its ID.
            times = {it.pos: it.time for it in self._optional("frequencies", list[Source]) or ()}
            return [msgspec.structs.replace(it, time=times.get(it.pos, it.time)) for it in sources]
        listed: list[Any] = [
            {"src": unit.id, "pos": unit.offset}
            for unit in self._optional("units", list[_Unit]) or ()
        ]
        alone = self._optional("source", int) or self._optional("unit", int) or 0
        try:
            return msgspec.convert(listed or [{"src": alone}], list[Source])
        except msgspec.ValidationError:
            return []
