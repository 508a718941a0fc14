"""Joining and cutting a file's sheets and pages, so that each holds one whole card."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from cards._formats.sheet import Cell, Row, Sheet
from cards._reading.columns import Table
from cards._reading.details import is_prose
from cards._reading.heading import labelled, read_fields
from cards._words import CONTINUED, FURNITURE, is_stamp, level_of, section_of, squash

_BOX_LEVEL = re.compile(r"box\s*:", re.I)


def card_sheets(sheets: list[Sheet], file: str) -> list[tuple[str, Sheet]]:
    """The sheets joined and cut so that each holds one card at most, with where it came from."""
    parts = [part for sheet in _joined(sheets) for part in _split(sheet)]
    shared = Counter(part.name for part in parts)
    sourced = []
    for number, part in enumerate(parts, 1):
        sheet_name = part.name if len(sheets) > 1 else ""
        place = f"card {number}" if shared[part.name] > 1 else ""
        sourced.append((": ".join(filter(None, [file, sheet_name, place])), part))
    return sourced


def names_a_card(row: Row) -> bool:
    fields = [
        (name, cell.text)
        for cell in row
        for name, value in labelled(cell)
        if not (_BOX_LEVEL.match(cell.text) and " " in value and is_prose(value))
    ]
    # Bare "BOX" labels a level, and "Department" heads a column.
    marked = any(re.search(r"[:#]|name|number", text, re.I) for _, text in fields)
    named = any(name in ("department", "box") for name, _ in fields)
    return marked and named and not Table.headed_by(row)


def _joined(sheets: list[Sheet]) -> list[Sheet]:
    """Add each page that continues a card to that card."""
    joined: list[Sheet] = []
    for sheet in sheets:
        front = joined[-1] if joined and not sheet.unreadable else None
        if front and any(map(names_a_card, front.rows)) and _continues(sheet, front):
            front.rows = [row for row in front.rows if not _is_furniture(row)]
            front.rows += _continuation(sheet, front)
            front.struck += sheet.struck
        else:
            joined.append(replace(sheet, rows=list(sheet.rows), struck=list(sheet.struck)))
    return joined


def _continues(page: Sheet, front: Sheet) -> bool:
    own = _whose(page)
    if not (own or page.is_page) or not own.items() <= _whose(front).items():
        return False
    if levels := _levels(page.rows):
        # A page that starts again from the Box level is another card, or another edition.
        first, before = next(iter(levels.values())), _levels(front.rows).values()
        if first > 1 and first >= max(before, default=first + 1):
            return True
        return not own and not page.scanned
    if any(map(Table.headed_by, page.rows)):
        return not own and not page.scanned
    if page.scanned and not own:  # it may be a cover, or a card that could not be made out
        return any(section_of(row[0].text) or row[0].text[0] == "*" for row in page.rows if row)
    return page.is_page


def _whose(sheet: Sheet) -> dict[str, str]:
    """The department and box in the sheet's last heading, as far as it gives them."""
    named = [at for at, row in enumerate(sheet.rows) if names_a_card(row)]
    if not named:
        return {}
    tables = [at for at in range(named[-1]) if Table.headed_by(sheet.rows[at])]
    start = next(at for at in named if at > max(tables, default=-1))
    fields, _ = read_fields(sheet.rows[start : named[-1] + 2])
    return {
        name: squash(CONTINUED.sub("", fields[name].text))
        for name in ("department", "box")
        if name in fields
    }


def _levels(rows: list[Row]) -> dict[int, int]:
    """The level of each row that has a level's label and an entry, by the row's place."""
    return {
        at: level
        for at, row in enumerate(rows)
        if len(row) > 1 and row[0].ruled and (level := level_of(row[0].text))
    }


def _continuation(page: Sheet, front: Sheet) -> list[Row]:
    """A page's rows without whatever it repeats from the top of the card."""
    first_level = min(_levels(page.rows), default=0)
    start = max((at for at in range(first_level) if Table.headed_by(page.rows[at])), default=0)
    start = start if _whose(page) else 0
    return [
        [_moved(cell, page, front) for cell in row]
        for at, row in enumerate(page.rows)
        if row and (at >= start or is_stamp(row[0].text))
        if not names_a_card(row) and not _is_furniture(row)
    ]


def _moved(cell: Cell, page: Sheet, front: Sheet) -> Cell:
    """The cell as part of the front page. No two scans put a table in quite the same place."""
    cell = cell._replace(ref=f"{page.name}, {cell.ref}")
    if not (page.table_edges and front.table_edges):
        return cell
    (left, right), (new_left, new_right) = page.table_edges, front.table_edges
    scale = (new_right - new_left) / (right - left)
    return cell._replace(
        left=new_left + scale * (cell.left - left), right=new_left + scale * (cell.right - left)
    )


def _is_furniture(row: Row) -> bool:
    return bool(row) and all(FURNITURE.fullmatch(cell.text) for cell in row)


def _split(sheet: Sheet) -> Iterator[Sheet]:
    """Cut a sheet where a second card's heading starts."""
    rows: list[Row] = []
    in_table = False
    for at, row in enumerate(sheet.rows):
        if in_table and row and names_a_card(row) and not _is_box_note(sheet.rows, at):
            start = len(rows)
            while all(is_stamp(c.text) or FURNITURE.fullmatch(c.text) for c in rows[start - 1]):
                start -= 1  # a stamp over a heading belongs to the card below it
            yield replace(sheet, rows=rows[:start])
            rows, in_table = rows[start:], False
        in_table = in_table or bool(Table.headed_by(row))
        rows.append(row)
    yield replace(sheet, rows=rows)


def _is_box_note(rows: list[Row], at: int) -> bool:
    """Tell the note "Box: Rehab" from a heading, which has a table and no other box below it."""
    fields = [cell.text for cell in rows[at] if labelled(cell)]
    if len(fields) > 1 or not _BOX_LEVEL.match(fields[0]):
        return False
    for row in islice(rows, at + 1, None):
        if Table.headed_by(row):
            return False
        if any(name == "box" for cell in row for name, _ in labelled(cell)):
            break
    return True
