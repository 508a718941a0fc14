"""The MAYDAY watch: it looks at the last two seconds while someone talks.

Scoring the call against them is cheap, and nominates. Whisper's own reading then confirms. There is
no prompt, so nothing but the audio can suggest the word.
"""

import re
from typing import NamedTuple

import numpy as np

from speech.hearing._transcript import RATE, Floats, call_in
from speech.hearing._vad import has_voice
from speech.hearing._whisper.model import Model, Scored
from speech.hearing._whisper.rivals import LIKE_MAYDAY

_CALL = "Mayday, mayday"
_LIKE_IT = [f"{word.capitalize()}, {word}" for word in LIKE_MAYDAY]
_STRETCH, _HOP, _FIRST_LOOK = 9 * RATE // 4, 3 * RATE // 4, 3 * RATE // 2
_SCORING_WINDOW, _READING_WINDOW = 4.0, 8.0
# Log probabilities of the call's two words, or of one. They are against all else that it could be.
_SURE, _DOUBTFUL, _WORTH_READING, _ONE_WORD = -5.5, -8.0, -9.5, -5.0
# A stretch that begins mid-word makes any first token unlikely, so that one counts only so far.
_WORST_START = -6.5
_BEATEN = 3.0  # a call that fits this much worse than words like it is not sure
_LOOKS_TO_CONFIRM = 2
_OPENS_WITH_ONE = re.compile(r"mayday[,.!]", re.IGNORECASE)


class Call(NamedTuple):
    text: str
    clear: bool


class Watch:
    """Over one transmission."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.nominated = False  # some stretch sounded like the call, whatever it then read as
        self._audio: Floats = np.zeros(0, np.float32)
        self._heard, self._next_look = 0, _FIRST_LOOK  # in samples
        self._doubt: tuple[Call, int] | None = None  # and when to stop waiting for a clearer one

    def feed(self, samples: Floats, suspected: bool = False) -> Call | None:
        """`suspected` says that another recogniser has just heard a call."""
        self._audio = np.concatenate([self._audio[-_STRETCH:], samples])
        self._heard += len(samples)
        ends = range(self._next_look, self._heard + 1, _HOP)
        self._next_look += len(ends) * _HOP
        for end in sorted({*ends, *[self._heard] * suspected}):
            stretch = self._audio[: len(self._audio) - self._heard + end][-_STRETCH:]
            call = self._look(stretch, opening=end <= _STRETCH)
            if call and call.clear:
                return call
            if call and not self._doubt:
                self._doubt = call, end + _LOOKS_TO_CONFIRM * _HOP
        return self.finish() if self._doubt and self._heard >= self._doubt[1] else None

    def finish(self) -> Call | None:
        """A doubtful call that is still waiting for a clearer one."""
        doubt, self._doubt = self._doubt, None
        return doubt[0] if doubt else None

    def _look(self, stretch: Floats, opening: bool) -> Call | None:
        voice = self._model.voice(stretch)
        # With nothing said in its second half, the last look saw it all.
        if not has_voice(voice if opening else voice[len(voice) // 2 :]):
            return None
        (scored,) = self._model.score(stretch, _SCORING_WINDOW, "", [_CALL])
        one, both = _fit(scored, words=1), _fit(scored)
        if both > _SURE:
            rivals = self._model.score(stretch, _SCORING_WINDOW, "", _LIKE_IT)
            if max(map(_fit, rivals)) - both < _BEATEN:
                return Call(_CALL, clear=True)
        alone = opening and one > _ONE_WORD
        if both < _WORTH_READING and not alone:
            return None
        self.nominated = True
        reading = self._model.decode(stretch, _READING_WINDOW, "")[0].text
        if words := call_in(reading):
            return Call(words, clear=True)
        if alone and _OPENS_WITH_ONE.match(reading):
            return Call("Mayday", clear=True)
        return Call(reading, clear=False) if both > _DOUBTFUL else None


def _fit(scored: Scored, words: int | None = None) -> float:
    (start, *rest), *others = scored.words[:words]
    return max(start, _WORST_START) + sum(rest) + sum(map(sum, others))
