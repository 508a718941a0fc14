"""Words to engine commands.

The language is data (`_language`). A general matcher (`_matcher`) covers a transmission's words
with its phrases, and each is judged to be really stated or not (`_grammar`). Small readers turn
those into reports, requests and announcements (`_readers`), for the radio (`_transcripts`) and for
chat (`_typed`) alike. Behind those rules, a learned net (`_net`) asks about what still sounds like
a call for help.
"""

from speech.understanding._explain import explain, wording_mistakes
from speech.understanding._grammar.sentence import Cue, Sentence
from speech.understanding._language import is_radio_talk
from speech.understanding._net import Net
from speech.understanding._readers.addresses import streets_for
from speech.understanding._readers.details import take_details
from speech.understanding._readers.reports import MAX_READINGS
from speech.understanding._readers.requests import as_a_place, as_words
from speech.understanding._situation import Situation
from speech.understanding._transcripts import understand
from speech.understanding._typed import Arguments
from speech.understanding._words.sounds import distances, sound_of
from speech.understanding._words.streets import is_listed, streets_in, streets_named, streets_near

__all__ = [
    "MAX_READINGS",
    "Arguments",
    "Cue",
    "Net",
    "Sentence",
    "Situation",
    "as_a_place",
    "as_words",
    "distances",
    "explain",
    "is_listed",
    "is_radio_talk",
    "sound_of",
    "streets_for",
    "streets_in",
    "streets_named",
    "streets_near",
    "take_details",
    "understand",
    "wording_mistakes",
]
