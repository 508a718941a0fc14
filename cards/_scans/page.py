"""A scanned page as a sheet, with the picture that its cells were read from."""

import re
from dataclasses import replace
from statistics import fmean

import numpy as np
from PIL import Image

from cards._formats.layout import Patch, arrange, merged
from cards._formats.sheet import Sheet
from cards._scans.grid import Area, Grid, find_grid
from cards._scans.mend import mended
from cards._scans.paper import TEXT, Pixels, level_ink
from cards._scans.recogniser import Word, recogniser
from cards._scans.stamp import is_stamped_draft

_MOST_LINES = 1_500  # several times what a full card has
_SAMPLES = 8
_ORDINAL = re.compile(r"1[s$]t|2nd|3rd|[4-9]th", re.I)
_UNREAD = "???"  # ink that gave no text, which must not pass for an empty cell


def read_scan(sheet: Sheet) -> tuple[Sheet, Image.Image | None]:
    """The sheet with its text, and its page upright. Trouble goes into `unreadable`."""
    assert sheet.picture
    try:
        grey = np.asarray(sheet.picture())
    except Exception as error:  # noqa: BLE001  # decoders raise anything at all on a damaged file
        return replace(
            sheet, picture=None, unreadable=f"is damaged and cannot be read ({error})"
        ), None
    sheet = replace(sheet, picture=None, unreadable=None, scanned=True)
    ink = level_ink(grey)
    turns = _turns_to_upright(ink)
    ink = np.ascontiguousarray(np.rot90(ink, turns))
    grid = find_grid(ink)
    if len(grid.lines) > _MOST_LINES:
        sheet.unreadable = f"has more than the limit of {_MOST_LINES:,} pieces of print on a page"
    else:
        sheet.rows = mended(arrange(*_patches(grid)))
        if widest := max(reversed(grid.rows), key=len, default=None):
            sheet.table_edges = (widest[0].left, widest[-1].right)
        if any(sheet.rows) and is_stamped_draft(np.ascontiguousarray(np.rot90(grey, turns))):
            # The strokes through its cells are the stamp's, and a draft is held back anyway.
            sheet.rows = [[cell._replace(defaced=False) for cell in row] for row in sheet.rows]
            sheet.heed_stamp("DRAFT")
    return sheet, Image.fromarray(255 - ink)


def _strip(grid: Grid, area: Area) -> tuple[Pixels, int]:
    """A line with a margin of blank paper, and the width of that margin."""
    near = Area(max(area.left - 3, 0), max(area.top - 1, 0), area.right + 3, area.bottom + 1)
    above = (area.bottom - area.top) // 5
    return np.pad(near.of(grid.print), ((above, above), (2 * above, 2 * above))), 2 * above + 3


def _turns_to_upright(ink: Pixels) -> int:
    """Read a few lines each way up, and keep the way that is read with most certainty."""
    scores = [0.0] * 4
    for turns in (0, 1):
        grid = find_grid(np.ascontiguousarray(np.rot90(ink, turns)))
        areas = [a for a, _ in grid.lines if 3 < (a.right - a.left) / (a.bottom - a.top) < 16]
        for area in areas[:: max(1, len(areas) // _SAMPLES)][:_SAMPLES]:
            strip, _ = _strip(grid, area)
            for more in (0, 2):
                words = recogniser().read(np.ascontiguousarray(np.rot90(strip, more)))
                scores[turns + more] += fmean([word.certainty for word in words] or [0])
        if max(scores) > 0.8 * _SAMPLES:
            break
    return scores.index(max(scores))


def _is_noise(words: list[Word], area: Area, grid: Grid) -> bool:
    """Whether a mark outside the grid is only a staple, a punched hole or the paper's edge."""
    if fmean([word.certainty for word in words] or [0]) < 0.5:
        return True
    if sum(len(word.text) for word in words) > 2:
        return False
    # A digit or two count only in a row of the grid, or next to other print.
    others = [other for other, _ in grid.lines if other.right - other.left > 3 * TEXT]
    in_row = any(row[0].top < area.top < row[0].bottom for row in grid.rows)
    in_margin = all(area.right < o.left for o in others) or all(area.left > o.right for o in others)
    return (in_margin or not in_row) and all(area.gap(other) > 2 * TEXT for other in others)


def _patches(grid: Grid) -> tuple[list[list[Patch]], list[Patch]]:
    """The ruled rows, and the words outside them."""
    words: dict[Area | None, list[Patch]] = {}
    for area, cell in grid.lines:
        strip, margin = _strip(grid, area)
        read = recogniser().read(strip)
        if not cell and _is_noise(read, area, grid):
            continue
        read = read or [Word(_UNREAD, 0, 1, 0)]
        # The layout measures gaps against the size of the type, which is more than a capital's.
        spare = (area.bottom - area.top) / 5
        for text, start, end, certainty in read:
            left, right = (area.left - margin + part * strip.shape[1] for part in (start, end))
            # A raised "ST" or "ND" is too small to be read for certain, and says nothing.
            certainty = 1.0 if _ORDINAL.fullmatch(text) else certainty
            word = Patch(text, left, area.top - spare, right, area.bottom + spare, False, certainty)
            words.setdefault(cell, []).append(word)

    def patch(cell: Area) -> Patch:
        whole = merged(words[cell]) if cell in words else Patch("", *cell)
        if cell in grid.defaced:
            return Patch(whole.text or _UNREAD, *cell, certainty=0, defaced=True)
        return Patch(whole.text, *cell, certainty=whole.certainty)

    return [[patch(cell) for cell in row] for row in grid.rows], words.get(None, [])
