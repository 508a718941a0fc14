"""Piper's eSpeak, which turns words into phonemes."""

import threading
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from piper.phonemize_espeak import EspeakPhonemizer

# A process has one eSpeak, with one language at a time.
LOCK = threading.Lock()


def phonemes(word: str) -> str:
    """As an American would read it out, in the International Phonetic Alphabet."""
    with LOCK:
        sentences = _espeak().phonemize("en-us", word)
    return "".join(map("".join, sentences))


@cache
def _espeak() -> "EspeakPhonemizer":
    from piper.phonemize_espeak import EspeakPhonemizer

    return EspeakPhonemizer()
