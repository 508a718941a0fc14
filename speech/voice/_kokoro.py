"""Kokoro, which is clearer than Piper and needs about a core to keep up with its own speech."""

import contextlib
import json
import os
from pathlib import Path

import numpy as np

from speech.voice._audio import Audio, breaths, trimmed, unusable

RATE = 24_000

_STYLE_WIDTH = 256
# The model takes 510, but each second of speech that it makes at once needs 70 MB.
_MOST_PHONEMES = 150


def style_file(folder: Path) -> Path:
    """The file that makes the model one voice rather than another."""
    return next(folder.glob("*.bin"))


class Kokoro:
    """The model, on one thread. `niceness` lowers its whole process's priority, as in a worker."""

    def __init__(self, folder: Path, pace: float = 1.0, niceness: int = 0) -> None:
        if niceness:
            _give_way(niceness)
        import onnxruntime  # type: ignore[import-untyped]

        self._folder, self._pace = folder, pace
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.enable_cpu_mem_arena = False  # it would grow with each new length of phrase
        try:
            self._ids = json.loads((folder / "tokenizer.json").read_bytes())["model"]["vocab"]
            # The voice has a row for each number of phonemes, from one up.
            self._styles = np.fromfile(style_file(folder), "<f4").reshape(510, 1, _STYLE_WIDTH)
            self._session = onnxruntime.InferenceSession(folder / "model.onnx", options)
        except Exception as error:  # ONNX Runtime's errors share no narrower base.
            raise unusable(folder, "not a Kokoro voice, or damaged") from error

    def say(self, phonemes: str) -> Audio:
        known = [phoneme for phoneme in phonemes if phoneme in self._ids]
        return np.concatenate([self._breathe(each) for each in breaths(known, _MOST_PHONEMES)])

    def _breathe(self, phonemes: list[str]) -> Audio:
        ids = [self._ids[phoneme] for phoneme in (*phonemes, ".")]
        inputs = {
            "input_ids": np.array([[0, *ids, 0]], np.int64),
            "style": self._styles[len(ids) - 1],
            "speed": np.array([self._pace], np.float32),
        }
        try:
            return trimmed(self._session.run(None, inputs)[0].ravel(), RATE)
        except Exception as error:
            raise unusable(self._folder, "the voice failed to speak") from error


def _give_way(niceness: int) -> None:
    # On Linux each thread has a priority of its own. Later threads take the main one's.
    os.setpriority(os.PRIO_PROCESS, os.getpid(), os.nice(niceness))
    # Linux may share the processor among sessions first, and a worker has a session to itself.
    with contextlib.suppress(OSError):
        Path("/proc/self/autogroup").write_text(str(niceness))
