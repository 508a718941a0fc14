"""What both synthesisers do to their phonemes beforehand, and to their audio afterwards."""

from collections.abc import Iterator
from pathlib import Path
from typing import TypeAlias

import numpy as np
import numpy.typing as npt

from speech import SpeechError

Audio: TypeAlias = npt.NDArray[np.float32]

SENTENCE_PAUSE_SECONDS = 0.3
PHRASE_PAUSE_SECONDS = 0.12
_PEAK = 0.9
_EDGE_SECONDS = 0.06


def breaths(phonemes: list[str], most: int) -> Iterator[list[str]]:
    """Cut phonemes into parts of at most `most`: after a clause, or failing that between words."""
    while len(phonemes) > most:
        places = range(most // 4, most)
        cut = 1 + max(places, key=lambda at: (phonemes[at] in ",;:", phonemes[at] == " ", at))
        yield phonemes[:cut]
        phonemes = phonemes[cut:]
    yield phonemes


def trimmed(audio: Audio, rate: int) -> Audio:
    """Bring the audio to a standard peak, and take the silence off its ends.

    A model's own silences vary, and a long one sounds like the end of the transmission.
    """
    audio = audio * np.float32(_PEAK / max(float(np.abs(audio).max()), 1e-3))
    sound = np.flatnonzero(np.abs(audio) > _PEAK / 50)
    if not len(sound):
        return audio
    edge = round(_EDGE_SECONDS * rate)
    return audio[max(0, sound[0] - edge) : sound[-1] + edge]


def with_pause(audio: Audio, seconds: float, rate: int) -> Audio:
    return np.pad(audio, (0, round(seconds * rate)))


def unusable(path: Path, cause: str) -> SpeechError:
    return SpeechError(f"{path}: {cause}; `boxalarm models install` fetches a voice")
