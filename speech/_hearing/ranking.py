"""From a search's sentences to a few distinct readings, checked against the sounds if we can."""

import math

from speech._diction import spoken
from speech._hearing.decoder import Tokens
from speech._hearing.language import Language
from speech._hearing.recogniser import Hypothesis, call_in
from speech._hearing.sounding import Sounding
from speech._hearing.vocabulary import letters

MAYDAY, CALL = "Mayday", "Mayday, Mayday"
_MOST, _FARTHEST, _MOST_WITHOUT_MAYDAY = 32, 10.0, 8
# Each opinion's say. Together they are about as sure of themselves as the decoder alone.
_DECODER, _SOUNDS = 0.82, 0.15
# The decoder's lead for "Mayday" counts only so far, since it grows with every repeat of any word.
_MAYDAY_LEAD, _MISFIT = 6.0, 0.3


def ranked(
    scores: dict[Tokens, float], language: Language, sounding: Sounding | None
) -> tuple[Hypothesis, ...]:
    readings = _distinct(scores, language)
    if sounding:
        readings = {t: _DECODER * s + _SOUNDS * sounding.fit(t) for t, s in readings.items()}
        other = max((s for t, s in readings.items() if MAYDAY not in t), default=math.inf)
        for text in [text for text in readings if MAYDAY in text]:
            misfit = sounding.spot(CALL if call_in(text) else MAYDAY)
            readings[text] = min(readings[text], other + _MAYDAY_LEAD) - _MISFIT * misfit
    top = max(readings.values())
    return tuple(
        Hypothesis(t, top - readings[t]) for t in sorted(readings, key=lambda t: -readings[t])
    )


def could_be_a_call(sounding: Sounding) -> bool:
    """Whether any lead that the decoder might give one would be enough."""
    return _MISFIT * sounding.spot(CALL) < _MAYDAY_LEAD


def _distinct(scores: dict[Tokens, float], language: Language) -> dict[str, float]:
    """The likeliest, and some with no "Mayday" in them however far behind those are."""
    top, without = max(scores.values()), 0
    found: dict[str, tuple[str, float]] = {}
    for tokens in sorted(scores, key=lambda tokens: -scores[tokens]):
        near = top - scores[tokens] <= _FARTHEST and len(found) < _MOST
        if not near and (without == len(found) or without >= _MOST_WITHOUT_MAYDAY):
            break
        text = language.written(tokens)
        if (near or MAYDAY not in text) and (said := letters(spoken(text))) not in found:
            found[said] = text, scores[tokens]
            without += MAYDAY not in text
    return dict(found.values())
