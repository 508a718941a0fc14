"""A DRAFT stamp or watermark, which is too large, pale or slanting to be read with the print.

The word's shape is looked for at every size and slant, and the recogniser reads the best matches.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont
from rapidfuzz.distance import Levenshtein

from cards._scans.paper import Pixels, block
from cards._scans.recogniser import recogniser
from cards._words import squash
from cards.typeface import BOLD, font_file

# Sizes are in the pixels of a page that is about 2,600 along, or of that page once it is shrunk.
_SHRINK = 2
_PRINT_STROKE = 11  # wider than most strokes of a card's own print
_WIDTHS = np.geomspace(270, 2200, 15) / _SHRINK
_DEGREES = range(-56, 57, 8)
_BAND = 250  # shading that runs this far across the page is the table's
_SHAPE_WIDTH = 34
_SHAPE_HEIGHT = 7
_STRETCHED_HEIGHT = 10  # Word stretches a watermark, which is at least _BAND wide
_FAINTEST = 0.06  # of the paper's brightness
_MATCHES_READ = 8


class _Match(NamedTuple):
    likeness: float
    frame: Pixels  # the affine map that sets it level, with its centre at the origin
    width: float
    height: float


def is_stamped_draft(grey: Pixels) -> bool:
    """Whether the page, which must be upright, bears the word DRAFT."""
    if min(grey.shape) < _WIDTHS[0] * _SHRINK:
        return False
    whole, broad = _inks(grey)
    matches = sorted(_matches(broad), key=lambda match: -match.likeness)[:_MATCHES_READ]
    return any(_says_draft(_cut_out(ink, match)) for match in matches for ink in (broad, whole))


def _inks(grey: Pixels) -> tuple[Pixels, Pixels]:
    """The page's ink twice: whole, and without its thin strokes, which leaves only a stamp."""
    whole = _scaled(grey, 1 / _SHRINK)
    paper = cv2.blur(cv2.morphologyEx(whole, cv2.MORPH_CLOSE, block(61, 61)), (31, 31))
    smooth = cv2.GaussianBlur(grey, (0, 0), 1.5)  # a copier prints grey as dots
    broad = cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, block(_PRINT_STROKE, _PRINT_STROKE))
    paper = np.maximum(paper, 1).astype(np.float32)
    strokes = 1 - _scaled(broad, 1 / _SHRINK) / paper
    return 1 - whole / paper, cv2.morphologyEx(strokes, cv2.MORPH_TOPHAT, block(_BAND, 1))


def _scaled(picture: Pixels, scale: float) -> Pixels:
    return cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)


@cache
def _shape(height: int) -> Pixels:
    picture = Image.new("L", (400, 120))
    ImageDraw.Draw(picture).text((0, 0), "DRAFT", 255, ImageFont.truetype(font_file(BOLD), 100))
    word = picture.crop(picture.getbbox()).resize((_SHAPE_WIDTH, height), Image.Resampling.BOX)
    return np.pad(np.asarray(word, np.float32), 2)


def _matches(ink: Pixels) -> Iterator[_Match]:
    """The best place for each size and slant."""
    for width in _WIDTHS:
        scale = _SHAPE_WIDTH / width
        small = np.sqrt(np.clip(_scaled(ink, scale), 0, 1))  # or dark print outweighs a pale stamp
        heights = (_SHAPE_HEIGHT, _STRETCHED_HEIGHT) if width > _BAND else (_SHAPE_HEIGHT,)
        # Blank paper is as like the word as anything else is, unless it has some grain.
        side = round(float(np.hypot(*small.shape))) + _SHAPE_WIDTH
        grain = np.random.default_rng(0).normal(0, 0.03, (side, side)).astype(np.float32)
        for degrees in _DEGREES:
            turn = cv2.getRotationMatrix2D((small.shape[1] / 2, small.shape[0] / 2), degrees, 1)
            turn[:, 2] += (side - np.array(small.shape[::-1])) / 2
            level = cv2.warpAffine(small, turn, (side, side)) + grain
            for height in heights:
                shape = _shape(height)
                scores = cv2.matchTemplate(level, shape, cv2.TM_CCOEFF_NORMED)
                _, likeness, _, corner = cv2.minMaxLoc(scores)
                centre = np.add(corner, np.array(shape.shape[::-1]) / 2)
                frame = np.column_stack([turn[:, :2], (turn[:, 2] - centre) / scale])
                yield _Match(likeness, frame, width, height / scale)


def _cut_out(ink: Pixels, match: _Match) -> Pixels:
    size = np.array([1.3 * match.width, 1.5 * match.height])
    frame = match.frame + np.column_stack([np.zeros((2, 2)), size / 2])
    line = cv2.warpAffine(ink, frame, (round(size[0]), round(size[1])))
    line = _scaled(line, min(1.0, 48 / size[1]))
    darkest = max(float(np.percentile(line, 88)), _FAINTEST)
    return np.asarray(np.clip(255 * line / darkest, 0, 255), np.uint8)


def _says_draft(line: Pixels) -> bool:
    """One letter may be lost under the print, but "CRAFT" is another word."""
    text = squash("".join(word.text for word in recogniser().read(line)))
    return "draft" in text or (Levenshtein.distance(text, "draft") == 1 and text != "craft")
