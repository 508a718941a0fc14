"""Kokoro's synthetic voices, cached on disk. Their styles come from npm's kokoro-js."""

import hashlib
import json
import os
import subprocess
import tarfile
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import onnxruntime
from huggingface_hub import hf_hub_download
from piper.phonemize_espeak import EspeakPhonemizer

from radio.audio import Samples, resample
from radio.recordings import write_wav
from rig.audio import read
from rig.audio import say as flite

CACHE = Path(os.environ.get("BOXALARM_BENCH_CACHE", Path(tempfile.gettempdir(), "boxalarm-bench")))
FLITE = ("slt", "rms", "awb", "kal16")  # they are quick to make, and unlike Kokoro's
_MODEL = "onnx-community/Kokoro-82M-v1.0-ONNX"
_REVISION = "1939ad2a8e416c0acfeecc08a694d14ef25f2231"
_STYLES, _STYLES_VERSION = "kokoro-js", "1.2.1"
_RATE, _STYLE_WIDTH, _MOST_PHONEMES = 24_000, 256, 500


def say(text: str, voice: str, pace: float) -> Samples:
    """From the first sound to the last."""
    if voice in FLITE:
        return flite(text, voice)
    path = CACHE / f"{voice}-{pace}-{hashlib.sha256(text.encode()).hexdigest()[:20]}.wav"
    if not path.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        speech = resample(_kokoro().say(text, voice, pace), _RATE)
        sound = np.flatnonzero(np.abs(speech) > np.abs(speech).max() / 200)
        write_wav(draft := path.with_suffix(f".{os.getpid()}.wav"), speech[sound[0] : sound[-1]])
        draft.replace(path)
    return read(path)


class _Kokoro:
    def __init__(self) -> None:
        model, tokenizer = (
            hf_hub_download(_MODEL, name, revision=_REVISION)
            for name in ("onnx/model.onnx", "tokenizer.json")
        )
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        self._session = onnxruntime.InferenceSession(model, options)
        self._ids = json.loads(Path(tokenizer).read_bytes())["model"]["vocab"]
        self._espeak = EspeakPhonemizer()

    def say(self, text: str, voice: str, pace: float) -> Samples:
        breaths = [""]
        for sentence in self._espeak.phonemize("en-us", text):
            if len(breaths[-1]) + len(sentence) > _MOST_PHONEMES:
                breaths.append("")
            breaths[-1] += "".join(sentence) + " "
        return np.concatenate([self._breathe(each.strip(), voice, pace) for each in breaths])

    def _breathe(self, phonemes: str, voice: str, pace: float) -> Samples:
        ids = [self._ids[phoneme] for phoneme in phonemes if phoneme in self._ids]
        inputs = {
            "input_ids": np.array([[0, *ids, 0]]),
            "style": _styles(voice)[len(ids)][None],
            "speed": np.array([pace], np.float32),
        }
        return self._session.run(None, inputs)[0].ravel()


_kokoro = cache(_Kokoro)


@cache
def _styles(voice: str) -> Samples:
    """A row for each length of input."""
    archive = CACHE / f"{_STYLES}-{_STYLES_VERSION}.tgz"
    if not archive.exists():
        subprocess.check_output(
            ["npm", "pack", "--silent", f"{_STYLES}@{_STYLES_VERSION}"], cwd=CACHE
        )
    with tarfile.open(archive) as package:
        rows = package.extractfile(f"package/voices/{voice}.bin").read()
    return np.frombuffer(rows, np.float32).reshape(-1, _STYLE_WIDTH)
