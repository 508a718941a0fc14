"""Reads a faster-whisper model, which is in CTranslate2's format."""

import struct
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from speech._errors import SpeechError

Floats = NDArray[np.float32]

_VERSIONS = range(4, 7)
_TYPES = ("<f4", "i1", "<i2", "<i4", "<f2", "<u2")
_BFLOAT16 = 5


class Place(NamedTuple):
    """Where in the file a variable lies."""

    offset: int
    shape: tuple[int, ...]
    kind: int
    size: int


def variables(file: Path, prefix: str) -> dict[str, Floats]:
    """Those whose names begin so, by the rest of the name, as float32 however they were saved."""
    try:
        with file.open("rb") as stream:
            named = {name: at for name, at in places(stream).items() if name.startswith(prefix)}
            # Shared, not copied: the largest matrix is both the embedding and the projection.
            values = {place: read(stream, place) for place in set(named.values())}
    except (struct.error, ValueError, IndexError, KeyError) as error:
        raise SpeechError(f"{file}: not a faster-whisper model ({error})") from None
    found = {name.removeprefix(prefix): values[place] for name, place in named.items()}
    for name in [name for name in found if name.endswith("/weight_scale")]:
        found[name.removesuffix("_scale")] /= found.pop(name).reshape(-1, 1)
    return found


def read(stream: BinaryIO, place: Place) -> Floats:
    stream.seek(place.offset)
    values = np.frombuffer(stream.read(place.size), _TYPES[place.kind])
    if place.kind == _BFLOAT16:
        values = (values.astype(np.uint32) << 16).view(np.float32)
    return values.astype(np.float32).reshape(place.shape)


def write(stream: BinaryIO, place: Place, values: Floats) -> None:
    """Only for a variable that was saved as float32 or float16."""
    stream.seek(place.offset)
    stream.write(values.astype(_TYPES[place.kind]).tobytes())


def places(stream: BinaryIO) -> dict[str, Place]:
    def numbers(layout: str) -> tuple[Any, ...]:
        return struct.unpack(f"<{layout}", stream.read(struct.calcsize(f"<{layout}")))

    def text() -> str:
        return stream.read(numbers("H")[0])[:-1].decode()

    if numbers("I")[0] not in _VERSIONS or text() != "WhisperSpec":
        raise ValueError("unknown header")
    found = {}
    for _ in range(numbers("II")[1]):
        name = text()
        shape = numbers(f"{numbers('B')[0]}I")
        kind, size = numbers("BI")
        found[name] = Place(stream.tell(), shape, kind, size)
        stream.seek(size, 1)
    for _ in range(numbers("I")[0]):
        alias, name = text(), text()
        if "_scale" not in alias:
            found[alias] = found[name]
    return found
