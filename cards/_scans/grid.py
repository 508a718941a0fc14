"""The ruled cells of a level page, and the lines of print in and around them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import ArrayLike

from cards._scans.paper import INK, TEXT, Pixels, block

_FAINT_RULE = 30


class Area(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    def gap(self, other: "Area") -> int:
        across = max(self.left - other.right, other.left - self.right)
        return max(across, self.top - other.bottom, other.top - self.bottom)

    def of(self, picture: Pixels) -> Pixels:
        return picture[self.top : self.bottom, self.left : self.right]


class Line(NamedTuple):
    area: Area
    cell: Area | None  # None outside the grid


@dataclass
class Grid:
    rows: list[list[Area]]
    lines: list[Line]
    print: Pixels  # the ink without the rules
    defaced: set[Area]  # cells that are crossed out or written over


def find_grid(ink: Pixels) -> Grid:
    walls, strokes = _rules(ink)
    without_rules = np.where(cv2.dilate(strokes, block(3, 3)) > 0, 0, ink).astype(np.uint8)
    marks, scrawl = _letters(without_rules)
    _, regions, stats, _ = cv2.connectedComponentsWithStats(1 - walls, connectivity=4)
    cells = {}
    for label, (left, top, width, height, size) in enumerate(stats.tolist()):
        enclosed = left and top and left + width < ink.shape[1] and top + height < ink.shape[0]
        if label and enclosed and min(width, height) > 0.8 * TEXT and size > 0.7 * width * height:
            cells[Area(left, top, left + width, top + height)] = label
    # A frame around the page, or around one line, is not a row of cells.
    rows = [row for row in _rows(list(cells)) if len(row) > 1]
    lines, defaced = [], set()
    for cell in (cell for row in rows for cell in row):
        own = cell.of(regions) == cells[cell]
        areas = _cut(cell.of(marks) * own, cell.left, cell.top)
        lines += [Line(area, cell) for area in areas if not _is_spill(area, cell)]
        if (cell.of(scrawl) * own).sum() > 10 * TEXT:
            defaced.add(cell)
        cell.of(marks)[own] = 0
    lines += [Line(area, None) for area in _cut(marks * (1 - walls), 0, 0)]
    defaced |= {cell for area, cell in lines if cell and _is_struck(area.of(ink))}
    return Grid(rows, lines, without_rules, defaced)


def _is_struck(line: Pixels) -> bool:
    """Whether a stroke runs through the middle of a line, across the gaps between its letters."""
    middle = (line[len(line) // 4 : -len(line) // 4] > 2 * INK).any(axis=0)
    return any(end - start > max(4 * TEXT, 0.9 * line.shape[1]) for start, end in _spans(middle, 1))


def _is_spill(area: Area, cell: Area) -> bool:
    """A sliver against a cell's side is the rule's edge, or a letter from next door."""
    return min(area.right - cell.left, cell.right - area.left) < TEXT / 2


def _rules(ink: Pixels) -> tuple[Pixels, Pixels]:
    """Two masks: the walls between cells with their breaks mended, and every straight line."""
    across = cv2.bitwise_or(_strokes(ink, 3 * TEXT), _dashes(ink, 6 * TEXT))
    down = _strokes(np.ascontiguousarray(ink.T), 1.2 * TEXT).T.copy()
    long_across = _kept(across, lambda part, _: part.shape[1] > 12 * TEXT)
    # A stroke is a rule, and no part of a letter, if it is long or runs from one rule to another.
    reach = cv2.dilate(long_across, block(TEXT / 2, TEXT / 3))
    down = _kept(down, lambda part, at: part.shape[0] > 4 * TEXT or _joins(part & at.of(reach)))
    reach = cv2.dilate(down, block(TEXT / 2, TEXT / 3))
    short_across = _kept(across, lambda part, at: _joins((part & at.of(reach)).T))
    across = cv2.bitwise_or(long_across, short_across)
    level, plumb = cv2.dilate(across, block(TEXT / 2, 3)), cv2.dilate(down, block(3, TEXT / 2))
    walls = _extended(level, plumb, 25 * TEXT) | _extended(plumb.T.copy(), level.T, 4 * TEXT).T
    return walls, cv2.bitwise_or(across, down)


def _extended(rules: Pixels, crossing: Pixels, most: int) -> Pixels:
    """A rule that ends in the open was broken there: run it on to the next wall, if one is near."""
    count, labels, stats, _ = cv2.connectedComponentsWithStats(rules)
    walls, extended = rules | crossing, rules.copy()
    for label in range(1, count):
        left, top, width, height, _ = stats[label].tolist()
        for x, step in ((left, -1), (left + width - 1, 1)):
            y = top + int(np.flatnonzero(labels[top : top + height, x] == label).mean())
            near = slice(max(y - 3, 0), y + 4)
            if crossing[y, x::-step][:TEXT].any():
                continue
            ahead = np.flatnonzero(walls[near, x::step][:, 1:most].any(axis=0))
            if ahead.size:
                cv2.line(extended, (x, y), (x + step * (int(ahead[0]) + 2), y), 1, 5)
    return extended


def _strokes(ink: Pixels, length: float) -> Pixels:
    """Thin strokes that run across for at least this length."""
    ridge = cv2.morphologyEx(ink, cv2.MORPH_TOPHAT, block(1, 0.6 * TEXT))
    # Solid ink counts too, or a rule would break wherever a letter or another rule touches it.
    thin = ((ridge > _FAINT_RULE) | (ink > 2 * INK)).astype(np.uint8)
    solid = cv2.morphologyEx(thin, cv2.MORPH_OPEN, block(length, 1))
    return cv2.morphologyEx(solid | _dashes(ink, 2 * TEXT), cv2.MORPH_CLOSE, block(TEXT / 2, 1))


def _dashes(ink: Pixels, length: int) -> Pixels:
    """A copier breaks a faint rule into dashes. Unlike letters, they have paper on both sides."""
    shade = cv2.blur(ink, (length, 1)).astype(np.int16)
    sides = np.maximum(np.roll(shade, 5, axis=0), np.roll(shade, -5, axis=0))
    dashed = (shade - 4 * sides > _FAINT_RULE * TEXT * 1.5 / length).astype(np.uint8)
    dashed = cv2.morphologyEx(
        cv2.dilate(dashed, block(1, 3)), cv2.MORPH_OPEN, block(1.5 * length, 1)
    )
    return cv2.erode(dashed, block(0.8 * length, 1))  # the blur ran past the rule's ends


def _kept(strokes: Pixels, keep: Callable[[Pixels, Area], bool]) -> Pixels:
    count, labels, stats, _ = cv2.connectedComponentsWithStats(strokes)
    kept = np.zeros(count, np.uint8)
    for label, (left, top, width, height, _) in enumerate(stats.tolist()[1:], 1):
        area = Area(left, top, left + width, top + height)
        kept[label] = keep((area.of(labels) == label).astype(np.uint8), area)
    return kept[labels.astype(np.intp, copy=False)]


def _joins(touches: Pixels) -> bool:
    return len(_spans(touches.any(axis=1), TEXT / 2)) > 1


def _letters(ink: Pixels) -> tuple[Pixels, Pixels]:
    """Two masks: the print without specks, and marks too tall for print, such as a pen's."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats((ink > INK).astype(np.uint8))
    width, height, size = stats[:, 2:].T
    sliver = (np.minimum(width, height) <= 3) & (np.maximum(width, height) > 1.5 * TEXT)
    solid, tall = (size > TEXT) & ~sliver, height >= 5 * TEXT
    solid[0] = False
    return (solid & ~tall).astype(np.uint8)[labels], (solid & tall).astype(np.uint8)[labels]


def _rows(cells: list[Area]) -> list[list[Area]]:
    rows: list[list[Area]] = []
    for cell in sorted(cells, key=lambda cell: cell.top):
        if rows and cell.top - rows[-1][-1].top < 0.7 * TEXT:
            rows[-1].append(cell)
        else:
            rows.append([cell])
    return [sorted(row) for row in rows]


def _spans(inked: ArrayLike, gap: float) -> list[tuple[int, int]]:
    """The stretches of ink that are more than `gap` apart."""
    at = np.flatnonzero(inked)
    parts = np.split(at, np.flatnonzero(np.diff(at) > gap) + 1) if at.size else []
    return [(int(part[0]), int(part[-1]) + 1) for part in parts]


def _cut(marks: Pixels, left: int, top: int) -> Iterator[Area]:
    """Cut along blank paper, across and down in turn, until each piece is one line."""
    for upper, lower in _spans(marks.any(axis=1), 1):
        band = marks[upper:lower]
        if lower - upper < 0.45 * TEXT:
            continue
        stacked = _valley(band)
        columns = _spans(band.any(axis=0), (0.7 if stacked else 1.8) * TEXT)
        start, end = columns[0]
        if len(columns) > 1:
            for start, end in columns:
                yield from _cut(band[:, start:end], left + start, top + upper)
        elif stacked:
            for above, below in pairwise((0, stacked, lower - upper)):
                yield from _cut(band[above:below], left, top + upper + above)
        else:
            yield Area(left + start, top + upper, left + end, top + lower)


def _valley(band: Pixels) -> int:
    """The row at which to separate two lines that touch, or 0 if the band is one line."""
    margin = int(0.7 * TEXT)
    if len(band) < 1.7 * TEXT:
        return 0
    letters = cv2.connectedComponentsWithStats(np.ascontiguousarray(band))[2][1:, 3]
    if len(band) < 1.6 * np.percentile(letters, 70):
        return 0
    return margin + int(band.sum(axis=1)[margin:-margin].argmin())
