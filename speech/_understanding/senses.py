"""Phrases that have a second sense: "drill press", "on Route 83", "is down the street"."""

from collections.abc import Sequence

from speech._understanding.numbers import text_at
from speech._understanding.phrases import COMMON, Cue
from speech._understanding.words import Word, vocabulary

_AFTER_A_DRILL = vocabulary("for at on only box this please to with and staging")
_NOT_AFTER_A_STRIKE_OUT = vocabulary("back front there here side of in by near")
_JOINING = vocabulary("and the of")


def means_it(cue: Cue, words: Sequence[Word], start: int, end: int) -> bool:
    """Whether these words, which spell a phrase, are that phrase here."""
    first, last = words[start].text, words[end - 1].text
    before = text_at(words, start - 1)
    after = "" if words[end - 1].then else text_at(words, end)
    if cue is Cue.DRILL and first == "drill":
        return before not in _JOINING and (not after or after in _AFTER_A_DRILL)
    if cue is Cue.STRIKE_OUT:
        ordered = after == "by" and text_at(words, end + 1) in ("authority", "order", "chief")
        return before != "lightning" and (ordered or after not in _NOT_AFTER_A_STRIKE_OUT)
    if cue is Cue.STATUS and last == "route" and first != "en":
        return not after.isdecimal()
    if cue is Cue.STATUS and (first, last) == ("is", "down"):
        return not after
    return not (cue is Cue.NOTHING and last == "box" and after.isdecimal())


def is_a_plain_word(words: Sequence[Word], start: int, end: int) -> bool:
    """Whether a town's name is only a word here, as in "the golf course". For the caller to ask
    when no phrase follows it."""
    after = "" if words[end - 1].then else text_at(words, end)
    one_word = end - start == 1 and text_at(words, start - 1) == "the"
    return one_word and after.isalpha() and after not in COMMON | {"crew", "incident", "call"}
