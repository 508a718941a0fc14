"""The people on the radio in the demo and in practice: a synthetic voice on a noisy channel."""

import numpy as np

from bot._center import pronunciations
from cards.model import Binder
from radio.audio import Samples, resample
from radio.simulate import hiss, over_the_air
from speech.models import DEFAULTS, Kind, find_model, is_kokoro
from speech.voice import Voice

SNR_DB = 20


class Callers:
    """They have a Piper voice, which is quick to make."""

    def __init__(self, binder: Binder) -> None:
        if (model := find_model(Kind.VOICE)) and is_kokoro(model):
            model = find_model(Kind.VOICE, DEFAULTS[Kind.VOICE])
        self._voice = Voice(model, repeatable=True)
        self._names = pronunciations(binder)
        self._noise = np.random.default_rng(21)

    def say(self, words: str) -> Samples:
        speech = np.concatenate(list(self._voice.speak(words, self._names)))
        return self.received(resample(speech, self._voice.rate))

    def received(self, sent: Samples) -> Samples:
        return over_the_air(sent, SNR_DB, self._noise)

    def with_quiet(self, received: Samples) -> Samples:
        """A transmission with the idle channel before and after it, as a receiver needs it."""
        return np.concatenate(
            [hiss(1, SNR_DB, self._noise), received, hiss(2, SNR_DB, self._noise)]
        )
