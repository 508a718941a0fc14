"""streets.csv: a plain list, or a county's road-centreline or Census TIGER table as exported."""

import csv
import io
import re
from pathlib import Path
from string import capwords

from cards import CardError, _limits
from cards._reading.names import name_key
from cards._words import squash
from cards.model import Roster, Streets
from cards.text import read_text

STREETS_NAME = "streets.csv"
_WHOLE = "fullname fullstreetname fullstreet fullstname stfullname lstfullnam completestreetname"
_NAME = "street streets streetname stname strname roadname rdname road name"
# The parts of a name in their order, each under the headings that counties give it.
_PARTS = (
    "predir stpredir prefix predirection predirabrv prd",
    "pretype stpretyp pretypabrv",
    _NAME,
    "type sttype streettype stpostyp posttype suftype suftypabrv suffix sts",
    "postdir stposdir sufdir sufdirabrv pod",
)
_TOWN = re.compile(
    r"(?:l|left)?(?:(?:fire)?(?:department|dept|district)|agency|town|city|municipality|muni|"
    r"incmuni|community|postcomm)(?:name)?(?:l|r|left|right)?|(?:r|right)(?:city|muni|town)"
)
_KIND_OF_TOWN = re.compile(r"(?i)^(?:city|village|town) of | (?:fire.*|fpd|fd|city|village)$")
_HEADINGS_WITHIN = 20  # rows, past any title


def read_streets(path: Path, roster: Roster) -> Streets:
    """A street whose town is not in the roster counts for every department."""
    text = read_text(path, _limits.STREETS_BYTES).replace("’", "'")
    top = text[:5000]
    try:
        reader = csv.reader(io.StringIO(text), delimiter=max(",;\t|", key=top.count))
        rows = [row for row in reader if re.search(r"\w", "".join(row))]
    except csv.Error as error:
        raise CardError(f"{path.name}: cannot be read as a table: {error}") from None
    headed = [(len(row), -n) for n, row in enumerate(rows[:_HEADINGS_WITHIN]) if _columns(row)]
    if not headed and rows and (_TOWN.fullmatch(squash(rows[0][0])) or max(map(len, rows)) > 1):
        raise CardError(f"{path.name}: has no column headed street, or FULLNAME")
    first = 1 - max(headed)[1] if headed else 0
    heading = rows[first - 1] if headed else ["street"]
    parts = _columns(heading)
    towns = [at for at, cell in enumerate(heading) if _TOWN.fullmatch(squash(cell))]
    known = {name_key(n): d.name for d in roster.departments for n in (*d.aliases, d.name)}
    by_town: dict[str, dict[str, None]] = {}
    for row in rows[first:]:
        row += [""] * (len(heading) - len(row))
        if street := " ".join(" ".join(row[at] for at in parts).split()):
            street = capwords(street) if street.isupper() else street
            for town in {row[at].strip() for at in towns} or {""}:
                by_town.setdefault(town, {})[street] = None
    if not by_town:
        raise CardError(f"{path.name}: lists no streets")
    by_department: dict[str, dict[str, None]] = {}
    for town, streets in by_town.items():
        department = known.get(name_key(town)) or known.get(name_key(_KIND_OF_TOWN.sub("", town)))
        by_department.setdefault(department or "", {}).update(streets)
    shared = by_department.pop("", {})
    own = tuple((name, tuple(streets | shared)) for name, streets in by_department.items())
    return Streets(own, tuple(shared))


def _columns(row: list[str]) -> list[int]:
    """The columns that make up a street's name, if this is the row of headings."""
    keys = [squash(cell) for cell in row]

    def find(headings: str) -> list[int]:
        return [keys.index(key) for key in headings.split() if key in keys][:1]

    return find(_WHOLE) or ([at for part in _PARTS for at in find(part)] if find(_NAME) else [])
