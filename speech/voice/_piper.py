"""Piper, which makes speech many times faster than it is spoken."""

import json
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from speech import _espeak
from speech.voice._audio import Audio, breaths, trimmed, unusable

if TYPE_CHECKING:
    from piper import PiperVoice

# Piper's time and memory grow faster than a sentence's length. This is about 15 s of speech.
_MOST_PHONEMES = 280


class Piper:
    """A Piper voice: an .onnx file, or a folder that holds one.

    The files are checked at once, and the model is loaded by `load` or on first use.
    """

    def __init__(self, model: Path, pace: float = 1.0, *, repeatable: bool = False) -> None:
        self._path = _find(model)
        self.rate = _sample_rate(self._path)
        self._pace, self._repeatable = pace, repeatable
        self._piper: PiperVoice | None = None
        self._loading = threading.Lock()

    def load(self) -> "PiperVoice":
        with self._loading:
            if self._piper is None:
                from piper import PiperVoice

                try:
                    self._piper = PiperVoice.load(self._path)
                except Exception as error:  # ONNX Runtime's errors share no narrower base.
                    raise unusable(self._path, "not a Piper voice, or damaged") from error
            return self._piper

    def sentences(self, words: str) -> Iterator[Audio]:
        piper = self.load()
        with _espeak.LOCK:
            sentences = piper.phonemize(words)
        for sentence in sentences:
            for phonemes in breaths(sentence, _MOST_PHONEMES):
                if any(phoneme.isalpha() for phoneme in phonemes):
                    yield self._synthesize(piper, phonemes)

    def _synthesize(self, piper: "PiperVoice", phonemes: list[str]) -> Audio:
        from piper import SynthesisConfig

        noise = 0.0 if self._repeatable else None
        settings = SynthesisConfig(
            length_scale=piper.config.length_scale / self._pace,
            noise_scale=noise,
            noise_w_scale=noise,
        )
        try:
            made = piper.phoneme_ids_to_audio(piper.phonemes_to_ids(phonemes), settings)
        except Exception as error:
            raise unusable(self._path, "the voice failed to speak") from error
        return trimmed(np.asarray(made, np.float32), self.rate)


def _find(model: Path) -> Path:
    if model.is_dir():
        found = sorted(model.glob("*.onnx"))
        if len(found) != 1:
            raise unusable(model, f"the folder holds {len(found)} .onnx voices, not one")
        return found[0]
    if not model.is_file():
        raise unusable(model, "no such voice")
    return model


def _sample_rate(model: Path) -> int:
    settings = model.with_name(f"{model.name}.json")
    try:
        return int(json.loads(settings.read_bytes())["audio"]["sample_rate"])
    except OSError as error:
        raise unusable(settings, f"cannot read the voice's settings ({error.strerror})") from None
    except (ValueError, LookupError, TypeError):
        raise unusable(settings, "not a Piper voice's settings") from None
