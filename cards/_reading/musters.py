"""Finding the entries that ask every department for people: "2 divers from each town"."""

from collections.abc import Container

from cards._reading.tokens import Token
from cards.model import FROM_EACH, count_in

_MOST_WORDS_BEFORE = 10


def find_musters(text: str, tokens: list[Token], names: Container[int] = ()) -> list[range]:
    """The tokens of each muster in a cell. `names` holds the tokens of departments' names."""
    musters: list[range] = []
    for found in FROM_EACH.finditer(text):
        inside = [
            at
            for at, token in enumerate(tokens)
            if token.end > found.start() and token.start < found.end()
        ]
        first = inside[0]
        earliest = max(musters[-1].stop if musters else 0, first - _MOST_WORDS_BEFORE)
        earliest = max((at + 1 for at in range(earliest, first) if at in names), default=earliest)
        starts = [at for at in range(earliest, first) if _could_start(tokens, at)]
        # A narrow cell wraps a muster over several lines, and then its count shows where it began.
        counted = [at for at in starts if _is_count(tokens, at)]
        musters.append(range((counted or starts or [first])[-1], inside[-1] + 1))
    return musters


def _could_start(tokens: list[Token], at: int) -> bool:
    parted = tokens[at].opens_line or tokens[at - 1].key in (",", ";")
    return parted or (_is_count(tokens, at) and tokens[at - 1].key in ("and", "&", "+"))


def _is_count(tokens: list[Token], at: int) -> bool:
    if at and tokens[at - 1].key in ("div", "division", "mabas"):
        return False
    bracketed = tokens[at].key == "(" and at + 1 < len(tokens)
    return count_in(tokens[at + 1 if bracketed else at].key) is not None
