"""Words to engine commands.

A transcript is split into normalised words, with its phrases, names and numbers (`_words`). These
are tagged in a sentence, each as really stated or not (`_grammar`), and small readers take reports,
requests and announcements from the tags (`_readers`). Radio traffic (`_transcripts`) and chat
commands' arguments (`_typed`) go through the same readers.
"""

from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.addresses import streets_for
from speech.understanding._readers.details import take_details
from speech.understanding._readers.reports import MAX_READINGS
from speech.understanding._readers.requests import as_a_place, as_words
from speech.understanding._situation import Situation
from speech.understanding._transcripts import understand
from speech.understanding._typed import Arguments
from speech.understanding._words.phrases import Cue
from speech.understanding._words.sounds import distances, sound_of
from speech.understanding._words.streets import is_listed, streets_in, streets_named, streets_near

__all__ = [
    "MAX_READINGS",
    "Arguments",
    "Cue",
    "Sentence",
    "Situation",
    "as_a_place",
    "as_words",
    "distances",
    "is_listed",
    "sound_of",
    "streets_for",
    "streets_in",
    "streets_named",
    "streets_near",
    "take_details",
    "understand",
]
