"""The dispatcher's voice, made by Piper."""

import json
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, cast

import numpy as np
import numpy.typing as npt

from speech import SpeechError, _espeak
from speech.diction import spoken
from speech.models import Kind, find_model

if TYPE_CHECKING:
    from piper import PiperVoice

_PEAK = 0.9
_EDGE_SECONDS = 0.06
_SENTENCE_PAUSE_SECONDS = 0.3
# Piper's time and memory grow faster than a sentence's length. This is about 15 s of speech.
_MOST_PHONEMES = 280


class Voice:
    """A Piper voice: an .onnx file, or a folder holding one. With neither, the one in use.

    The files are checked at once, and the model is loaded by `load` or on first use.
    `repeatable` turns off the model's sampling noise, so the same text gives the same audio.
    `pace` is the speed, 1.0 being the voice's own.
    """

    def __init__(
        self, model: Path | None = None, *, repeatable: bool = False, pace: float = 1.0
    ) -> None:
        if not 0.5 <= pace <= 2:
            raise SpeechError(f"the voice's pace is {pace}; it must be from 0.5 to 2")
        self._path = _find(model or cast(Path, find_model(Kind.VOICE)))
        self.rate = _sample_rate(self._path)
        self._repeatable = repeatable
        self._pace = pace
        self._piper: PiperVoice | None = None
        self._loading = threading.Lock()

    def load(self) -> "PiperVoice":
        """Load the model now, so that a broken one is found before it is needed."""
        with self._loading:
            if self._piper is None:
                from piper import PiperVoice

                try:
                    self._piper = PiperVoice.load(self._path)
                except Exception as error:  # ONNX Runtime's errors share no narrower base.
                    raise _unusable(self._path, "not a Piper voice, or damaged") from error
            return self._piper

    def speak(
        self, text: str, pronunciations: Mapping[str, str] = MappingProxyType({})
    ) -> Iterator[npt.NDArray[np.float32]]:
        """Audio at `rate`, a sentence at a time, each with the pause that follows it.

        `pronunciations` maps a name to its respelling. Nothing is made until it is asked for.
        """
        piper = self.load()
        with _espeak.LOCK:
            sentences = piper.phonemize(spoken(text, pronunciations))
        for sentence in sentences:
            for phonemes in _breaths(sentence):
                if any(phoneme.isalpha() for phoneme in phonemes):
                    yield self._synthesize(piper, phonemes)

    def _synthesize(self, piper: "PiperVoice", phonemes: list[str]) -> npt.NDArray[np.float32]:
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
            raise _unusable(self._path, "the voice failed to speak") from error
        audio = np.asarray(made, np.float32)
        audio *= _PEAK / max(float(np.abs(audio).max()), 1e-3)
        # The model's own silences vary, and a long one sounds like the end of the transmission.
        sound = np.flatnonzero(np.abs(audio) > _PEAK / 50)
        if len(sound):
            edge = round(_EDGE_SECONDS * self.rate)
            audio = audio[max(0, sound[0] - edge) : sound[-1] + edge]
        return np.pad(audio, (0, round(_SENTENCE_PAUSE_SECONDS * self.rate)))


def _breaths(sentence: list[str]) -> Iterator[list[str]]:
    """An overlong sentence in parts, cut after a clause, or failing that between words."""
    while len(sentence) > _MOST_PHONEMES:
        places = range(_MOST_PHONEMES // 4, _MOST_PHONEMES)
        cut = 1 + max(places, key=lambda at: (sentence[at] in ",;:", sentence[at] == " ", at))
        yield sentence[:cut]
        sentence = sentence[cut:]
    yield sentence


def _find(model: Path) -> Path:
    if model.is_dir():
        found = sorted(model.glob("*.onnx"))
        if len(found) != 1:
            raise _unusable(model, f"the folder holds {len(found)} .onnx voices, not one")
        return found[0]
    if not model.is_file():
        raise _unusable(model, "no such voice")
    return model


def _sample_rate(model: Path) -> int:
    settings = model.with_name(f"{model.name}.json")
    try:
        return int(json.loads(settings.read_bytes())["audio"]["sample_rate"])
    except OSError as error:
        raise _unusable(settings, f"cannot read the voice's settings ({error.strerror})") from None
    except (ValueError, LookupError, TypeError):
        raise _unusable(settings, "not a Piper voice's settings") from None


def _unusable(path: Path, cause: str) -> SpeechError:
    return SpeechError(f"{path}: {cause}; `boxalarm models install` fetches a voice")
