"""Finding speech models and voices.

`install` is imported by name, since it loads the Hub's client.
"""

from speech.models._catalogue import BEST_VOICE, DEFAULTS, NOMINATOR, SUGGESTED
from speech.models._finding import find_model, find_nominator, in_use
from speech.models._folder import SENTENCE_WEIGHTS, Kind, installed, is_kokoro, models_folder

__all__ = [
    "BEST_VOICE",
    "DEFAULTS",
    "NOMINATOR",
    "SENTENCE_WEIGHTS",
    "SUGGESTED",
    "Kind",
    "find_model",
    "find_nominator",
    "in_use",
    "installed",
    "is_kokoro",
    "models_folder",
]
