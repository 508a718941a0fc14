"""The roster's file: name; aliases, units and radios (each split by ";"); and pronounced."""

import csv
import io
import re
from dataclasses import replace
from pathlib import Path

from cards import CardError, _limits
from cards._formats.detect import read_sheets
from cards._formats.sheet import Cell, Row
from cards._reading.names import name_key
from cards._words import level_of, one_line, squash
from cards.model import Department, Radios, Roster

ROSTER_NAME = "departments.csv"
_HEADINGS = {
    "name": re.compile(r"(?:fire)?(?:departments?|dept|agency)(?:names?)?|names?"),
    "aliases": re.compile(r"alias(?:es)?|aka|alsoknownas|othernames"),
    "pronounced": re.compile(r"pronounced?(?:as)?|pronunciation"),
    "units": re.compile(r"units?(?:numbers?)?|apparatus"),
    "radios": re.compile(r"radios|(?:radio|mdc|unit)ids?"),
}
_IDS = re.compile(r"([0-9A-F]{4}|[0-9]{1,10})(?: ?[-–] ?([0-9A-F]{4}|[0-9]{1,10}))?", re.IGNORECASE)
_FORMULA = ("=", "+", "-", "@")


def read_roster(path: Path) -> Roster:
    if not path.is_file():
        raise CardError(f"{path}: no such roster file")
    rows = next(
        ([r for r in sheet.rows if r] for sheet in read_sheets(path) if any(sheet.rows)), []
    )
    try:
        return _roster(rows)
    except CardError as error:
        raise CardError(f"{path.name}: {error}") from None


def roster_as_csv(roster: Roster) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    columns = max((5 if d.radios else 4 if d.units else 3 for d in roster.departments), default=3)
    writer.writerow(list(_HEADINGS)[:columns])
    for department in roster.departments:
        aliases, units = ";".join(department.aliases), ";".join(department.units)
        radios = ";".join(map(str, department.radios))
        fields = (department.name, aliases, department.pronounced or "", units, radios)[:columns]
        # The quote keeps a spreadsheet from running the text as a formula.
        writer.writerow(f"'{field}" if field.startswith(_FORMULA) else field for field in fields)
    return out.getvalue()


def _roster(rows: list[Row]) -> Roster:
    headed = [
        (len(columns), -n, columns) for n, row in enumerate(rows[:20]) if (columns := _columns(row))
    ]
    if headed:
        _, above, columns = max(headed, key=lambda found: found[:2])
        rows = rows[1 - above :]
    elif any(":" in row[0].text or level_of(row[0].text) or len(row) > 3 for row in rows):
        raise CardError("is not a roster: it has no row of headings name, aliases, pronounced")
    else:
        columns = dict(enumerate(list(_HEADINGS)[:3]))
    if len(rows) > _limits.DEPARTMENTS:
        raise CardError(f"has more than the limit of {_limits.DEPARTMENTS:,} departments")
    departments: dict[str, Department] = {}
    for row in rows:
        if row[0].text.startswith(("#", "```")) or _columns(row) == columns:
            continue
        department = _department(row, columns)
        first = departments.setdefault(name_key(department.name), department)
        if replace(first, name=department.name) != department:
            raise CardError(f"{row[0].ref}: {department.name} is listed twice; keep one row")
    if not departments:
        raise CardError("lists no departments")
    _check_aliases(departments)
    _check_radios(departments)
    return Roster(tuple(departments.values()))


def _columns(row: Row) -> dict[float, str]:
    """What each column holds, if this is the row of headings."""
    columns: dict[float, str] = {}
    for cell in row:
        key = squash(re.sub(r"\(.*", "", cell.text))
        what = next((name for name, words in _HEADINGS.items() if words.fullmatch(key)), "")
        columns[cell.left] = "" if what in columns.values() else what
    return columns if "name" in columns.values() else {}


def _department(row: Row, columns: dict[float, str]) -> Department:
    if stray := next((cell for cell in row if cell.left > max(columns) and len(columns) > 1), None):
        raise CardError(
            f"{stray.ref}: '{one_line(stray.text)}' is past the last column; "
            "put quotes around a cell that holds the separator"
        )
    fields = {columns.get(cell.left, ""): _unquoted(cell) for cell in row}
    name = one_line(fields.get("name", ""))
    if not squash(name):
        raise CardError(f"{row[0].ref}: the row has no department name")
    aliases = (alias.strip() for alias in re.split(r"[;\n]", fields.get("aliases", "")))
    pronounced = one_line(fields.get("pronounced", ""))
    radios = tuple(_radios(entry, row[0].ref) for entry in _listed(fields.get("radios", "")))
    units = _listed(fields.get("units", ""))
    return Department(name, tuple(filter(squash, aliases)), pronounced or None, units, radios)


def _listed(text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, re.split(r"[;,\n]", text))))


def _radios(entry: str, ref: str) -> Radios:
    """The ID may stand on either side of its unit."""
    left, _, right = map(one_line, entry.replace(":", "=").partition("="))
    for ids, unit in ((left, right), (right, left)):
        if found := _IDS.fullmatch(ids):
            radios = Radios(found[1].upper(), (found[2] or found[1]).upper(), unit or None)
            if radios.numbers:
                return radios
    raise CardError(
        f"{ref}: '{one_line(entry)}' is not a radio's ID, like 4401, 4401=Engine 301 or 4400-4499"
    )


def _unquoted(cell: Cell) -> str:
    return (
        cell.text[1:] if cell.text[0] == "'" and cell.text[1:].startswith(_FORMULA) else cell.text
    )


def _check_aliases(departments: dict[str, Department]) -> None:
    owners = {key: department.name for key, department in departments.items()}
    for department in departments.values():
        for alias in department.aliases:
            owner = owners.setdefault(name_key(alias), department.name)
            if owner != department.name:
                raise CardError(f"'{alias}' names both {owner} and {department.name}; keep one")


def _check_radios(departments: dict[str, Department]) -> None:
    owners: dict[range, tuple[str, str | None]] = {}
    for department in departments.values():
        for radios in department.radios:
            owner = (department.name, radios.unit)
            if owners.setdefault(radios.numbers, owner) != owner:
                raise CardError(f"radio {radios.first} is listed twice; keep one")
