"""Trunk Recorder's capture folder: for each call, its audio and a JSON file of the same name."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, NamedTuple

import msgspec

from radio import RadioError
from radio.calls._call import RecordedCall, Source

_AUDIO = (".wav", ".m4a", ".mp3")  # the best first, since it keeps more than one
_MAX_BYTES = 2**20


class _Record(msgspec.Struct):
    talkgroup: int
    start_time: Annotated[float, msgspec.Meta(gt=0, lt=1e11)]
    start_time_ms: Annotated[float, msgspec.Meta(ge=0, lt=1e14)] = 0
    patched_talkgroups: tuple[int, ...] = ()
    sources: tuple[Source, ...] | None = msgspec.field(default=None, name="srcList")
    emergency: bool = False
    encrypted: bool = False
    freq: float | None = None
    audio_type: str = ""


class Recorded(NamedTuple):
    call: RecordedCall
    audio: Path


def read_folder(folder: Path, warn: Callable[[str], None]) -> list[Recorded]:
    """The calls in it and under it, by their times. One that cannot be read is warned of."""
    calls = []
    for path in sorted(folder.rglob("[!.]*.json")):
        try:
            calls.append(_read(path))
        except OSError as error:
            warn(f"{path}: {error.strerror}")
        except (msgspec.DecodeError, ValueError, RecursionError) as error:
            warn(f"{path}: skipped: {error}")
    if not calls:
        raise RadioError(f"{folder}: holds no Trunk Recorder calls, each audio with its .json")
    return sorted(calls, key=lambda recorded: recorded.call.start)


def _read(path: Path) -> Recorded:
    if not path.is_file() or path.stat().st_size > _MAX_BYTES:
        raise ValueError("it is not a call's JSON")
    record = msgspec.json.decode(path.read_text("utf-8-sig", "replace"), type=_Record, strict=False)
    if record.encrypted:
        raise ValueError("the call is encrypted")
    if not (audio := next(filter(Path.is_file, map(path.with_suffix, _AUDIO)), None)):
        raise ValueError("there is no audio beside it")
    talkgroups = (record.talkgroup, *record.patched_talkgroups)
    start = record.start_time_ms / 1000 or record.start_time
    digital = record.audio_type.startswith("digital") if record.audio_type else None
    sources = record.sources or ()
    return Recorded(
        RecordedCall.of(talkgroups, None, start, sources, record.emergency, record.freq, digital),
        audio,
    )
