"""How far apart words sound. Spelling is a poor guide: "Petty" is nearer Teddy than "Perry" is."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
import numpy.typing as npt
from rapidfuzz import process
from rapidfuzz.distance import Indel

from speech._espeak import phonemes

# Phonemes that have something in common, in the International Phonetic Alphabet.
_MANNERS = ("pbtdkɡɾʔ", "fvθðszʃʒh", "mnŋ", "lɹwjɚɜ")
_PLACES = ("pbmfvw", "tdɾʔnθðszl", "kɡŋh", "ʃʒj")
_VOICINGS = ("ptkfθsʃhʔ", "bdɡvðzʒɾ")
_VOWELS = ("iɪᵻeɛæaɐʌəɑɔoʊuɜɚ", "iɪᵻeɛ", "æaɑʌɐ", "ɔoʊu", "əɜɚ", "iɪᵻuʊə", "eɛæ", "aɑɔo")
_CLASSES = (*_MANNERS, *_PLACES, *_VOICINGS, *_VOWELS)
# A phoneme is written as a letter for each class that it is in, and one of its own. A plain edit
# distance then charges less for a phoneme that is nearly right.
_FEATURES = {
    phoneme: "".join(chr(n) for n, members in enumerate(_CLASSES) if phoneme in members) + chr(own)
    for own, phoneme in enumerate(sorted(set("".join(_CLASSES))), len(_CLASSES))
}


def sound_of(words: Iterable[str]) -> str:
    return "".join(map(_features, words))


@lru_cache(maxsize=100_000)
def _features(word: str) -> str:
    return "".join(_FEATURES.get(phoneme, "") for phoneme in phonemes(word))


def distances(readings: Sequence[str], sounds: Sequence[str]) -> npt.NDArray[np.float32]:
    """Of each sound from some readings of the same words: 0 if it is theirs, and at most 1.

    Both the nearest reading and the run of them count.
    """
    distinct = list(dict.fromkeys(readings))
    each = process.cdist(distinct, sounds, scorer=Indel.normalized_distance)
    mean = np.average(each, axis=0, weights=[readings.count(one) for one in distinct])
    return np.asarray((mean + each.min(axis=0)) / 2, np.float32)
