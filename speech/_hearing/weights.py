"""Reads the decoder's weights from a faster-whisper model, which is in CTranslate2's format."""

import struct
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from speech._errors import SpeechError

Floats = NDArray[np.float32]

_VERSIONS = range(4, 7)
_TYPES = ("<f4", "i1", "<i2", "<i4", "<f2", "<u2")
_BFLOAT16 = 5


def decoder_weights(file: Path) -> dict[str, Floats]:
    """Every variable of the decoder by name, as float32 whatever it was saved as."""
    try:
        with file.open("rb") as stream:
            found = _variables(stream)
    except (struct.error, ValueError, IndexError, KeyError) as error:
        raise SpeechError(f"{file}: not a faster-whisper model ({error})") from None
    for name in [name for name in found if name.endswith("/weight_scale")]:
        found[name.removesuffix("_scale")] /= found.pop(name).reshape(-1, 1)
    return found


def _variables(stream: BinaryIO) -> dict[str, Floats]:
    def read(layout: str) -> tuple[Any, ...]:
        return struct.unpack(f"<{layout}", stream.read(struct.calcsize(f"<{layout}")))

    def text() -> str:
        return stream.read(read("H")[0])[:-1].decode()

    if read("I")[0] not in _VERSIONS or text() != "WhisperSpec":
        raise ValueError("unknown header")
    found = {}
    for _ in range(read("II")[1]):
        name = text()
        shape = read(f"{read('B')[0]}I")
        kind, size = read("BI")
        if not name.startswith("decoder/"):
            stream.seek(size, 1)
            continue
        values = np.frombuffer(stream.read(size), _TYPES[kind])
        if kind == _BFLOAT16:
            values = (values.astype(np.uint32) << 16).view(np.float32)
        found[name.removeprefix("decoder/")] = values.astype(np.float32).reshape(shape)
    for _ in range(read("I")[0]):
        alias, name = text(), text()
        # Shared, not copied: the largest matrix is both the embedding and the projection.
        if alias.startswith("decoder/") and name.startswith("decoder/") and "_scale" not in alias:
            found[alias.removeprefix("decoder/")] = found[name.removeprefix("decoder/")]
    return found
