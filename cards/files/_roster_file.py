"""The roster's file: a row for each department, of which only the name is required."""

import csv
import io
import re
from dataclasses import replace
from pathlib import Path

from cards import CardError, _limits
from cards._formats.detect import read_sheets
from cards._formats.sheet import Cell, Row
from cards._reading.names import name_key
from cards._words import fold, level_of, one_line, roman_number, squash
from cards.model import Department, Radios, Roster

ROSTER_NAME = "departments.csv"
_DISPATCH = r"(?:dispatch(?:edby|er|agency|cent(?:er|re))?|comm(?:unication)?s?cent(?:er|re)|psap)"
_TELEPHONE = r"(?:(?:tele)?phone|tel)(?:number|num|no)?"
_HEADINGS = {
    "name": re.compile(r"(?:fire)?(?:departments?|dept|agency)(?:names?)?|names?"),
    "aliases": re.compile(r"alias(?:es)?|aka|alsoknownas|othernames"),
    "pronounced": re.compile(r"pronounced?(?:as)?|pronunciation"),
    "units": re.compile(r"units?(?:numbers?)?|apparatus"),
    "radios": re.compile(r"radios|(?:radio|mdc|unit)ids?"),
    "division": re.compile(r"(?:mabas)?div(?:ision)?(?:number|num|no)?|mabas"),
    "dispatch": re.compile(rf"{_DISPATCH}(?:name)?"),
    "telephone": re.compile(rf"{_DISPATCH}{_TELEPHONE}|dispatch(?:number|no)|{_TELEPHONE}"),
}
_FIRST_COLUMNS = ("name", "aliases", "pronounced")  # always written, and assumed with no headings
_NOT_GIVEN = ("", "na", "none", "unknown", "tbd", "tba")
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
    rows = [_as_row(department) for department in roster.departments]
    used = [name for name in _HEADINGS if name in _FIRST_COLUMNS or any(r[name] for r in rows)]
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(used)
    writer.writerows([_quoted(row[name]) for name in used] for row in rows)
    return out.getvalue()


def _as_row(department: Department) -> dict[str, str]:
    return {
        "name": department.name,
        "aliases": ";".join(department.aliases),
        "pronounced": department.pronounced or "",
        "units": ";".join(department.units),
        "radios": ";".join(map(str, department.radios)),
        "division": str(department.division or ""),
        "dispatch": department.dispatch or "",
        "telephone": department.telephone or "",
    }


def _quoted(text: str) -> str:
    """The quote keeps a spreadsheet from running the text as a formula."""
    return f"'{text}" if text.startswith(_FORMULA) else text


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
        columns = dict(enumerate(_FIRST_COLUMNS))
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
    return Roster(_with_centres_agreed(list(departments.values())))


def _columns(row: Row) -> dict[float, str]:
    """What each column holds, if this is the row of headings."""
    columns = dict.fromkeys((cell.left for cell in row), "")
    # Beside "Dispatch phone", a plain "Phone" is the station's own.
    for cell in sorted(row, key=lambda cell: "dispatch" not in fold(cell.text)):
        keys = (squash(cell.text), squash(re.sub(r"\(.*", "", cell.text)))
        meant = (name for key in keys for name, words in _HEADINGS.items() if words.fullmatch(key))
        if (what := next(meant, "")) not in columns.values():
            columns[cell.left] = what
    if "dispatch" not in columns.values():
        # With no centres listed, a plain "Phone" column may hold anything, and is not ours.
        plain = (cell.left for cell in row if not re.search("dispatch|telephone", fold(cell.text)))
        columns |= {left: "" for left in plain if columns[left] == "telephone"}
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
    cells = {columns.get(cell.left): cell for cell in row if squash(cell.text) not in _NOT_GIVEN}
    return Department(
        name,
        tuple(filter(squash, aliases)),
        pronounced or None,
        units,
        radios,
        division=_division(cells["division"], name) if "division" in cells else None,
        dispatch=one_line(fields["dispatch"]) if "dispatch" in cells else None,
        telephone=_telephone(cells["telephone"], name) if "telephone" in cells else None,
    )


def _division(cell: Cell, department: str) -> int:
    text = one_line(cell.text)
    bare = re.sub(r"(?i)^(?:mabas)?\W*(?:div(?:ision)?\.?)? ?(?:#|no\.?)? ?|\.0$", "", text)
    number = int(bare) if re.fullmatch(r"[0-9]{1,3}", bare) else roman_number(bare)
    if not number or text.startswith("-"):
        raise CardError(
            f"{cell.ref}: {department}'s division, '{text}', is not one division's number, like 4"
        )
    return number


def _telephone(cell: Cell, department: str) -> str:
    """The number as it is written, with any extension or remark."""
    text = one_line(_unquoted(cell))
    whose = f"{cell.ref}: {department}'s telephone, '{text}',"
    if re.fullmatch(r"(?i)\d(?:[.,]\d+)?e\+?\d+|-\d+|\d{4}-\d\d-\d\d", text):
        raise CardError(f"{whose} was changed by a spreadsheet; format it as text and retype it")
    if not re.search(r"\d{3}", text):
        raise CardError(f"{whose} is not a telephone number, like 847-555-0104")
    return re.sub(r"^(\d+)\.0$", r"\1", text)


def _with_centres_agreed(departments: list[Department]) -> tuple[Department, ...]:
    """Spell each dispatch centre one way, and share a number that is given on only some rows."""
    spellings: dict[str, str] = {}
    numbers: dict[str, dict[str, str]] = {}
    for department in departments:
        if department.dispatch:
            centre = squash(department.dispatch)
            spellings.setdefault(centre, department.dispatch)
            known = numbers.setdefault(centre, {})
            if department.telephone:
                known.setdefault(squash(department.telephone), department.telephone)

    def agreed(department: Department) -> Department:
        if not department.dispatch:
            return department
        centre = squash(department.dispatch)
        known = list(numbers[centre].values())
        telephone = known[0] if len(known) == 1 else department.telephone
        return replace(department, dispatch=spellings[centre], telephone=telephone)

    return tuple(map(agreed, departments))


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
