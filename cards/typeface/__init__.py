"""The typeface that every PDF embeds: Arimo, which has the measurements of Arial.

It holds the Latin, Greek and Cyrillic alphabets, and OFL.txt is its licence.
"""

import unicodedata
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from cards.alphabet import transliterated

__all__ = ["BOLD", "PLAIN", "font_file", "has_glyph", "printable"]

PLAIN, BOLD = "Arimo-Regular", "Arimo-Bold"


def font_file(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.ttf")


for _name in (PLAIN, BOLD):
    pdfmetrics.registerFont(TTFont(_name, font_file(_name)))


def has_glyph(character: str) -> bool:
    # ReportLab sets every line from left to right, so it would print Hebrew backwards.
    backwards = unicodedata.bidirectional(character) == "R"
    return ord(character) in pdfmetrics.getFont(PLAIN).face.charToGlyph and not backwards


def printable(text: str) -> str:
    """The text, with whatever the typeface lacks spelt out in Latin letters."""
    return transliterated(text, has_glyph)
