"""Our changes to Whisper tiny.en's encoder, which fit it to radio audio. See docs/training.md."""

import hashlib
import io
from pathlib import Path

import numpy as np

from speech._hearing import weights

_FILE = Path(__file__).with_name("radio-adapter.npz")
_MADE_FOR = "1a5afae06a4db91c975c9a9d78be5cc110ee4ea022ad57d55492e4550e936b2a"


def adapted(model: Path) -> io.BytesIO | None:
    """The contents of a model.bin with the changes made, or None if they are not for this one."""
    with model.open("rb") as stream:
        if hashlib.file_digest(stream, "sha256").hexdigest() != _MADE_FOR:
            return None
    contents = io.BytesIO(model.read_bytes())
    with np.load(_FILE) as saved:
        changes = {name: saved[name].astype(np.float32) for name in saved}
    for name, place in weights.places(contents).items():
        if f"{name}:up" in changes:  # a large matrix's change is kept as two thin ones
            changes[name] = changes[f"{name}:up"] @ changes[f"{name}:down"]
        if name in changes:
            change = changes[name].reshape(place.shape)
            weights.write(contents, place, weights.read(contents, place) + change)
    contents.seek(0)
    return contents
