"""How much a transmission sounds like a call for help.

A sentence model gives each word a vector that depends on the words around it. A small classifier
looks for its features in every word, keeps the strongest of each, and weighs those. `bench/net/`
has the model-written examples, and the script that fits the classifier to them.
"""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import numpy.typing as npt

from speech import SpeechError
from speech.models import SENTENCE_WEIGHTS

WEIGHTS = Path(__file__).with_name("_net.npz")
ROUTINE, PERIL, HAZARD = range(3)  # a peril is one crew's, and a hazard is everyone's
WINDOW, _STEP = 16, 8  # words
_MOST_TOKENS = 64  # in a window, however long its words are

Floats = npt.NDArray[np.float32]


def windows(text: str) -> list[str]:
    """A transmission in overlapping pieces, since a few words of distress are lost in a long one.

    Capitals and punctuation are only a recogniser's guesses, and are left out.
    """
    words = re.findall(r"[\w']+", text.replace("’", "'").lower())
    spare = len(words) - WINDOW
    if spare <= _STEP // 2:
        return [" ".join(words)] if words else []
    steps = math.ceil(spare / _STEP)
    starts = (round(step * spare / steps) for step in range(steps + 1))
    return list(dict.fromkeys(" ".join(words[start : start + WINDOW]) for start in starts))


class Encoder:
    def __init__(self, folder: Path) -> None:
        # Imported here, so that a command that hears nothing starts at once.
        import onnxruntime  # type: ignore[import-untyped]
        from tokenizers import Tokenizer

        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1  # the other cores are the recognisers'
        try:
            self._tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
            self._model = onnxruntime.InferenceSession(folder / SENTENCE_WEIGHTS, options)
        except Exception as error:  # neither library has one class for its errors
            raise SpeechError(f"{folder}: cannot load this model ({error})") from error
        self._tokenizer.no_padding()
        self._tokenizer.enable_truncation(_MOST_TOKENS)

    def __call__(self, words: str) -> Floats:
        """A row for each token."""
        ids = np.array([self._tokenizer.encode(words).ids], np.int64)
        inputs = {"attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
        return np.asarray(self._model.run(None, {"input_ids": ids, **inputs})[0][0], np.float32)


@dataclass(frozen=True)
class Score:
    likelihood: float  # of danger, from 0 to 1
    words: str  # the window that was scored
    to_all: bool  # whether it is a danger to everyone, rather than one crew's


class Classifier:
    def __init__(self, folder: Path) -> None:
        self._encode = Encoder(folder)
        with np.load(WEIGHTS) as weights:
            self._weights = {name: each.astype(np.float32) for name, each in weights.items()}

    def score(self, words: str) -> Score:
        """Of one window."""
        weights = self._weights
        features = self._encode(words) @ weights["hidden"] + weights["hidden_bias"]
        strongest = np.maximum(features.max(axis=0), 0)
        odds = np.exp(strongest @ weights["output"] + weights["output_bias"])
        danger = 1 - odds[ROUTINE] / odds.sum()
        return Score(float(danger), words, bool(odds[HAZARD] > odds[PERIL]))
