"""Finding the cards on a file's sheets, and the parts of each. No roster is needed yet."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

from cards import CardError, _limits
from cards._formats.sheet import CROSSED_OUT, Cell, Sheet
from cards._reading.body import Body, Level, title_of
from cards._reading.columns import Table
from cards._reading.conditions import Weight, weigh
from cards._reading.details import is_prose
from cards._reading.heading import Fields, headed_card, labelled, read_fields
from cards._reading.pages import card_sheets, names_a_card
from cards._words import FURNITURE, is_stamp, one_line
from cards.model import Assumption, Card, Layout

_ENDS = re.compile(
    r"(?:(?:this|temporary|card|is)\W+)*(?:expires?|expiration(?: date)?|end date|"
    r"(?:valid|effective|in effect|good|temporary|card)\W+(?:until|through|thru)|"
    r"(?<=card )ends)\W+(?:on )?(?P<date>(?:[a-z]+\W+){0,2}\d[\w/,. -]*)",
    re.I,
)


@dataclass
class Form:
    card: Card  # the heading, with the department as typed
    levels: list[Level]
    choices: list[Cell]
    information: list[Cell]
    run_on: bool
    scanned: bool
    named_at: str  # the cell that names the department


def find_forms(sheets: list[Sheet], file: str) -> tuple[list[Form], list[str]]:
    """The cards in a file, and a line for each that cannot be read."""
    if sheets and all(sheet.picture for sheet in sheets):
        return [], [f"{file}: {sheets[0].unreadable}"]
    forms, problems = [], []
    parts = card_sheets(sheets, file)
    for source, part in parts:
        try:
            if form := read_form(part, source, among_others=len(parts) > 1):
                forms.append(form)
        except CardError as error:
            problems.append(f"{source}: {error}")
    if not forms and not problems:
        problems.append(f"{file}: holds no box card: no row of column headings such as ALARM LEVEL")
    return forms, problems


def read_form(sheet: Sheet, source: str, among_others: bool) -> Form | None:
    if sheet.unreadable:
        raise CardError(sheet.unreadable)
    rows = [row for row in sheet.rows if row]
    start = next((n for n, row in enumerate(rows) if Table.headed_by(row)), None)
    if start is None:
        if any(names_a_card(row) and ":" in row[0].text for row in rows):
            raise CardError("has a heading but no row of column headings such as ALARM LEVEL")
        if sheet.scanned and rows:
            raise CardError("holds no box card that can be made out; if it is one, scan it again")
        return None  # a cover or an index
    if len(rows) > _limits.ROWS or max(map(len, rows)) > _limits.COLUMNS:
        limit = f"{_limits.ROWS:,} rows and {_limits.COLUMNS} columns"
        raise CardError(f"has more than the limit of {limit} for a card")
    if unpassed := next((c for row in rows for c in row if CROSSED_OUT in c.text.upper()), None):
        raise CardError(
            f"{unpassed.ref}: looks crossed out on the scan; delete what is, and the words "
            f"{CROSSED_OUT}"
        )
    titled = [(row, title_of(row, below)) for row, below in pairwise(rows[: start + 1])]
    fields, rest = read_fields([row for row, title in titled if not title])
    titles = [title for _, title in titled if title]
    body = Body(rows[start:], titles[-1] if titles else None)
    named = any(fields[name].text for name in ("department", "box") if name in fields)
    if among_others and not named and not any(level.cells for level in body.levels):
        return None  # the blank template
    stamped = any(is_stamp(cell.text) for cell in rest + body.information)
    information = _without_fields(body.information, fields)
    rest = _without_fields(rest, fields)
    if stations := fields.get("stations"):
        information.append(stations._replace(text=f"STATION LOCATION: {stations.text}"))
    card = headed_card(fields, stamped)
    assumed = [
        Assumption(c.ref, f"left out '{one_line(c.text)}': crossed out") for c in sheet.struck
    ]
    for cell in rest:
        if weigh(cell.text) >= Weight.HEDGED:  # a note is a note, wherever it stands
            information.append(cell)
            continue
        said = f"passed over '{one_line(cell.text)}' in the heading"
        assumed.append(Assumption(cell.ref, said, doubtful=is_prose(cell.text)))
    assumed += [Assumption(c.ref, c.doubt, doubtful=True) for row in rows for c in row if c.doubt]
    if sheet.scanned and body.layout is Layout.LIST:
        said = "bold type is not seen in a scan; mark any auto aid on it with (auto aid)"
        assumed.append(Assumption("the first alarm", said, doubtful=True))
    assumed = [*card.assumed, *assumed, *body.assumed]
    card = replace(card, source=source, layout=body.layout, assumed=tuple(assumed))
    return Form(
        card,
        body.levels,
        body.choices,
        information,
        sheet.run_on,
        sheet.scanned,
        fields["department"].ref,
    )


def _without_fields(cells: list[Cell], fields: Fields) -> list[Cell]:
    """Move an end date or a staging area that stands outside the heading into `fields`."""
    rest = []
    for cell in cells:
        for text in cell.text.split("\n"):
            line = cell._replace(text=text)
            pairs = labelled(line)
            if (ends := _ENDS.fullmatch(text.strip("*() "))) and "expires" not in fields:
                fields["expires"] = line._replace(text=ends["date"])
            elif (
                [name for name, _ in pairs] == ["staging"]
                and ":" in text
                and "staging" not in fields
            ):
                fields["staging"] = line._replace(text=pairs[0][1])
            elif not is_stamp(text) and not FURNITURE.fullmatch(text):
                rest.append(line)
    return rest
