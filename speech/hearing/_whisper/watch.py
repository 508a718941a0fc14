"""The MAYDAY watch: keyword spotting on a window that slides along a transmission as it arrives.

Whisper tiny scores the call against each stretch of audio, which is cheap, and nominates those that
might hold it. The main model scores those too, and if that leaves a doubt, it decodes them. There
is no prompt, so nothing but the audio can suggest the word.
"""

import re
from typing import NamedTuple

import numpy as np

from speech.hearing._transcript import RATE, Floats, call_in
from speech.hearing._vad import barely_has_voice, has_voice
from speech.hearing._whisper.model import NO_WORDS, Model, Scored
from speech.hearing._whisper.rivals import LEAD_OVER_MEDIC, LIKE_MAYDAY

_CALL = "Mayday, mayday"
_SPELLINGS = [_CALL, "Mayday, Mayday"]  # each model has its own habit, worth 2 or 3 in the score
_STRETCH, _HOP, _FIRST_CHECK = 9 * RATE // 4, 3 * RATE // 4, 3 * RATE // 2
_NOMINATING_WINDOW, _SCORING_WINDOW, _READING_WINDOW = 3.0, 4.0, 8.0
# The main model's thresholds, as log probabilities of the call's two words or of the first alone.
_SURE, _DOUBTFUL, _WORTH_READING, _ONE_WORD = -5.5, -8.0, -9.5, -5.5
# The same for the tiny model. They are low, since it has only to rule out most talk.
_NOMINATED, _NOMINATED_ALONE = -14.5, -10.5
_OPENING_CHECKS = 2
# A stretch that begins mid-word makes any first token unlikely, so that one counts only so far.
_WORST_START = -6.5
# A sure call leads words like it by this much. Commoner ones may be a little ahead.
_LEADS = {f"{word.capitalize()}, {word}": -3.0 for word in LIKE_MAYDAY}
_LEADS["Medic, medic"] = LEAD_OVER_MEDIC
_HOPS_TO_CONFIRM = 2
_OPENS_WITH_ONE = re.compile(r"mayday[,.!]", re.IGNORECASE)


class Call(NamedTuple):
    text: str
    clear: bool


class Watch:
    """The watch over one transmission."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.nominated = False  # some stretch sounded like the call, whatever it then read as
        self._opening_nominated = False
        self._audio: Floats = np.zeros(0, np.float32)
        self._heard, self._next_check = 0, _FIRST_CHECK  # in samples
        self._voiced_checks = 0
        self._doubt: tuple[Call, int] | None = None  # and when to stop waiting for a clearer one

    def feed(self, samples: Floats, suspected: bool = False) -> Call | None:
        """Take more audio, and return any call in it.

        `suspected` says that Vosk has just heard a call, so the latest audio is checked at once.
        """
        self._audio = np.concatenate([self._audio[-_STRETCH - _HOP :], samples])
        self._heard += len(samples)
        ends = range(self._next_check, self._heard + 1, _HOP)
        self._next_check += len(ends) * _HOP
        for end in sorted({*ends, self._heard} if suspected else ends):
            call = self._check(end)
            if call and call.clear:
                return call
            if call and not self._doubt:
                self._doubt = call, end + _HOPS_TO_CONFIRM * _HOP
        return self.finish() if self._doubt and self._heard >= self._doubt[1] else None

    def finish(self) -> Call | None:
        """A doubtful call that is still waiting for a clearer one."""
        doubt, self._doubt = self._doubt, None
        return doubt[0] if doubt else None

    def _stretch(self, end: int) -> Floats:
        """The audio that ends so many samples into the transmission."""
        return self._audio[: len(self._audio) - self._heard + end][-_STRETCH:]

    def _check(self, end: int) -> Call | None:
        stretch, opening = self._stretch(end), self._voiced_checks < _OPENING_CHECKS
        voice = self._model.voice(stretch)
        # With nothing said in its second half, the previous check has heard it all.
        if not has_voice(voice if opening else voice[len(voice) // 2 :]):
            return None
        self._voiced_checks += 1
        # A lone "Mayday" is faint evidence, so the main model hears all of a nominated opening.
        if not ((opening and self._opening_nominated) or self._is_nominated(stretch, opening)):
            return None
        self._opening_nominated |= opening
        one, both = self._fits(stretch)
        if self._is_sure(stretch, both):
            return Call(_CALL, clear=True)
        if both > _DOUBTFUL and end > _STRETCH:
            # A call scores best when the stretch begins where it does, which may be between hops.
            between = self._stretch(end - _HOP // 2)
            if self._is_sure(between, self._fits(between)[1]):
                return Call(_CALL, clear=True)
        alone = opening and one > _ONE_WORD
        if both < _WORTH_READING and not alone:
            return None
        self.nominated = True
        reading, _, no_speech_prob = self._model.decode(stretch, _READING_WINDOW, "")[0]
        if words := call_in(reading):
            return Call(words, clear=True)
        if alone and _OPENS_WITH_ONE.match(reading):
            return Call("Mayday", clear=True)
        # Any sound that repeats fits a word said twice.
        noise = no_speech_prob > NO_WORDS and barely_has_voice(voice)
        # After a late key, the first whole word may be the call's last.
        read = end <= _STRETCH + _HOP and _OPENS_WITH_ONE.match(reading)
        return Call(reading, clear=False) if read or (both > _DOUBTFUL and not noise) else None

    def _fits(self, stretch: Floats) -> tuple[float, float]:
        """The main model's log probabilities of the call's first word, and of both."""
        scored = self._model.score(stretch, _SCORING_WINDOW, "", _SPELLINGS)
        return _fit(scored[0], words=1), max(map(_fit, scored))

    def _is_sure(self, stretch: Floats, fit: float) -> bool:
        if fit <= _SURE:
            return False
        rivals = self._model.score(stretch, _SCORING_WINDOW, "", list(_LEADS))
        return all(fit - _fit(it) > lead for it, lead in zip(rivals, _LEADS.values(), strict=True))

    def _is_nominated(self, stretch: Floats, opening: bool) -> bool:
        scored = self._model.nominate(stretch, _NOMINATING_WINDOW, _CALL)
        if not scored:
            return True  # there is no tiny model, so the main one scores every stretch
        return _fit(scored) > _NOMINATED or (opening and _fit(scored, 1) > _NOMINATED_ALONE)


def _fit(scored: Scored, words: int | None = None) -> float:
    """The log probability of the first so many words, or of them all."""
    (start, *rest), *others = scored.words[:words]
    return max(start, _WORST_START) + sum(rest) + sum(map(sum, others))
