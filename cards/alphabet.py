"""Text for an output that lacks some characters: a pager, a font or a voice.

Whatever is lost, two numbers never run together, since that would make another address.
"""

import re
import unicodedata
from collections.abc import Callable

from anyascii import anyascii

_EMOJI_NAME = re.compile(r":\w+:")
_BETWEEN_DIGITS = re.compile(r"(?<=\d)[^\w -~]+(?=\d)")


def transliterated(text: str, has: Callable[[str], bool] = str.isascii) -> str:
    """The text, with each character that the output lacks spelt in ASCII. Emoji are left out.

    `has` says whether the output has a character.
    """
    text = unicodedata.normalize("NFC", text)
    pieces: list[str] = []
    last, parted = "", False
    for character in visible_between_digits(text):
        kept = character in "\n\t " or (character.isprintable() and has(character))
        piece = character if kept else _in_ascii(character)
        # "½" and "²" are spelt with digits, which are no part of a number beside them.
        apart = not kept and not character.isdecimal()
        if (parted or apart) and last.isdecimal() and piece[:1].isdecimal():
            pieces.append(" ")
        pieces.append(piece)
        last, parted = piece[-1:] or last, apart
    return "".join(pieces)


def visible_between_digits(text: str) -> str:
    """The text, with a hyphen or a space for each invisible character that parts two numbers."""

    def shown(character: str) -> str:
        if character == "\N{SOFT HYPHEN}":
            return "-"
        return character if character.isprintable() or character in "\r\n\t" else " "

    return _BETWEEN_DIGITS.sub(lambda found: "".join(map(shown, found[0])), text)


def _in_ascii(character: str) -> str:
    if character.isspace():
        return " "
    spelt = anyascii(character)
    return spelt if spelt.isprintable() and not _EMOJI_NAME.fullmatch(spelt) else ""
