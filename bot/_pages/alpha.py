"""The alpha page: what a pager or one SMS holds."""

import re
from collections.abc import Sequence

from cards.alphabet import transliterated

LENGTH = 160
_LATE_ROOM = 20  # for the words that say how late it is
# These are not in an SMS's basic alphabet, and would split it in two or halve its length.
_STAND_INS = str.maketrans("`[]{}\\^~|", "'()()/ -/")
_FRACTION = re.compile(r" \d+/\d")


def plain(text: str) -> str:
    """One line of the characters that every pager and telephone has."""
    line = ". ".join(filter(None, (row.strip().rstrip(".") for row in text.splitlines())))
    return " ".join(transliterated(line).translate(_STAND_INS).split())


def fitted(text: str, most: int = LENGTH) -> str:
    """Cut between words, and never before a fraction, since half a house number is a wrong one."""
    if len(text := plain(text)) <= most:
        return text
    spaces = [at for at in range(most - 2) if text[at] == " " and not _FRACTION.match(text, at)]
    kept = text[: max(spaces, default=most - 3)]
    return f"{kept.rstrip(',.:;')}..."


def page(essential: Sequence[str | None], rest: Sequence[str | None] = ()) -> str:
    """Every essential part is there, the longest shortened if need be. The rest is cut to fit."""
    parts = [plain(part) for part in essential if part]
    most = LENGTH
    while len(head := ". ".join(fitted(part, most) for part in parts)) > LENGTH - _LATE_ROOM:
        most -= 1
    return fitted("\n".join([head, *filter(None, rest)]))
