"""A page's ruled cells and the words around them, as rows. PDF pages and scans share it."""

from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from cards._formats.sheet import Cell, Row, filled
from cards._words import APPARATUS, heads_levels, section_of, squash

_HEADING_LINES = 4


class Patch(NamedTuple):
    """A word, or a ruled cell, which may be empty."""

    text: str
    left: float
    top: float
    right: float
    bottom: float
    bold: bool = False
    certainty: float = 1.0
    defaced: bool = False

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2

    def overlap(self, other: "Patch") -> float:
        return min(self.right, other.right) - max(self.left, other.left)

    def cell(self, ref: str, ruled: bool = True) -> Cell:
        area = (self.left, self.top, self.right, self.bottom)
        cell = Cell(self.text, ref, self.left, self.right, self.bold, ruled, area=area)
        return cell._replace(certainty=self.certainty, defaced=self.defaced)


def arrange(grid: Sequence[list[Patch]], words: list[Patch]) -> list[Row]:
    """The page from the top down. `grid` holds the ruled rows, in that order."""
    placed: list[tuple[float, Row]] = []
    loose = set(words)
    ceiling = float("-inf")
    for number, row in enumerate(grid, 1):
        top, bottom = min(cell.top for cell in row), min(cell.bottom for cell in row)
        headings, used = _headings(row, [w for w in loose if ceiling < w.middle < top])
        if headings:
            ref = f"the headings over row {number}"
            placed.append((top - 0.01, [heading.cell(ref, ruled=False) for heading in headings]))
        # A cell with a side left open is still part of its row.
        beside = [word for word in loose if top <= word.middle < bottom]
        cells = sorted([*row, *_blocks(beside)], key=lambda cell: cell.left)
        placed.append((top, [c.cell(f"row {number}, cell {n}") for n, c in enumerate(cells, 1)]))
        loose -= {*used, *beside}
        ceiling = bottom
    for number, line in enumerate(lines_of(loose), 1):
        cells_on_line = [merged(run).cell(f"line {number}", ruled=False) for run in _runs(line)]
        placed.append((line[0].middle, cells_on_line))
    return [filled(row) for _, row in sorted(placed, key=lambda pair: pair[0])]


def lines_of(words: Iterable[Patch]) -> list[list[Patch]]:
    lines: list[list[Patch]] = []
    for word in sorted(words, key=lambda word: (word.middle, word.left)):
        first = lines[-1][0] if lines else None
        if first and word.middle - first.middle < 0.6 * max(word.height, first.height):
            lines[-1].append(word)
        else:
            lines.append([word])
    return [sorted(line, key=lambda word: word.left) for line in lines]


def merged(words: Sequence[Patch]) -> Patch:
    """The words as one text, with their line breaks."""
    return Patch(
        "\n".join(" ".join(word.text for word in line) for line in lines_of(words)),
        min(word.left for word in words),
        min(word.top for word in words),
        max(word.right for word in words),
        max(word.bottom for word in words),
        all(word.bold for word in words),
        min(word.certainty for word in words),
    )


def _runs(line: list[Patch]) -> list[list[Patch]]:
    """A line, cut at its wide gaps."""
    runs = [[line[0]]]
    for before, word in pairwise(line):
        if word.left - before.right > 0.8 * word.height:
            runs.append([])
        runs[-1].append(word)
    return runs


def _blocks(words: list[Patch]) -> list[Patch]:
    """Runs of words that stand above one another, each as one text."""
    blocks: list[list[Patch]] = []
    for run in (run for line in lines_of(words) for run in _runs(line)):
        if block := next((b for b in blocks if merged(b).overlap(merged(run)) > 0), None):
            block += run
        else:
            blocks.append(run)
    return [merged(block) for block in blocks]


def _headings(row: list[Patch], above: list[Patch]) -> tuple[list[Patch], list[Patch]]:
    """The column headings that stand unruled over a row, and the words that they are made of.

    The row's own rules show where one heading ends and the next begins.
    """

    def column(word: Patch) -> int:
        return max(range(len(row)), key=lambda at: row[at].overlap(word))

    words: list[Patch] = []
    floor = min(cell.top for cell in row)
    for line in reversed(lines_of(above)[-_HEADING_LINES:]):
        runs = [run for run in _runs(line) if not _is_title(merged(run).text)]
        kept = [word for run in runs for word in run]
        if not kept or floor - line[0].bottom > (1 if words else 4) * line[0].height:
            break
        if words and any(row[column(w)].overlap(w) < 0.7 * (w.right - w.left) for w in kept):
            break
        words, floor = words + kept, line[0].top
        if len(kept) < len(line):
            break
    texts = {at: merged(list(own)) for at, own in groupby(sorted(words, key=column), key=column)}
    if sum(heads_levels(t.text) or squash(t.text) in APPARATUS for t in texts.values()) < 2:
        return [], []
    headings = []
    for at, text in texts.items():
        # One heading may be centred over two columns.
        width = text.right - text.left
        under = [
            c
            for n, c in enumerate(row)
            if n == at or (n not in texts and c.overlap(text) > width / 4)
        ]
        headings.append(text._replace(left=under[0].left, right=under[-1].right))
    return headings, words


def _is_title(text: str) -> bool:
    section, _ = section_of(text) or ("", "")
    return ":" in text or section in ("local", "mabas")
