"""An invented card and roster, and ways to save rows as people do."""

import csv
import io
from pathlib import Path

import docx
import openpyxl
import pytest
from reportlab.lib.pagesizes import landscape, letter
from reportlab.platypus import PageBreak, SimpleDocTemplate, Table

from cards.files import load_binder

SHARED = Path(__file__).resolve().parents[3] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="needs ../shared")

ROSTER = """name,aliases,pronounced
Millbrook,,
Ashford,,
Ashford Hills,,
Cedar Ridge,,
Fairview,,
Pine Hollow,,
Riverton,,
Riverside,,
North Haven,,
Mount Vernon,Mt. Vernon;MVFD,
Juniper City,,
Juniper Township,,
Oakdale,,
Westgate,,
Oakdale Westgate,,
Cañon Springs,,canyon springs
O'Dell,,
"""
COLUMNS = [
    *("ALARM LEVEL", "ENGINES", "TENDERS", "TRUCKS", "SQUADS", "EMS", "CHIEFS"),
    *("SPECIAL EQUIPMENT", "CHANGE OF QUARTERS (STA #)"),
]
COMPANIES = [
    "1 Ashford engine",
    "1 Cedar Ridge engine",
    "1 Fairview truck",
    "1 Cañon Springs Rehab",
    "1 Riverton engine at 1",
    "2 Riverton engine",
    "2 Mount Vernon tender",
    "2 O'Dell ambulance",
    "2 Pine Hollow squad at 1",
]
LIST_ROWS = [
    ["Department: Millbrook", "", "Box Number: 1412"],
    ["Staging Area: Mill Street lot", "", "Type: Medium hazard"],
    ["Effective Date: April 1, 2024"],
    [],
    ["Alarm", "Department", "Assignment"],
    ["1st", "Ashford", "ENG"],
    ["", "Ashford Hills", "Squad"],
    ["", "Fairview", "Medic"],
    ["2nd", "Riverton", "Rescue"],
    ["", "Cedar Ridge", "TWR"],
    ["", "Pine Hollow", "ENG - Station 1"],
]
LIST_COMPANIES = [
    "1 Ashford engine",
    "1 Ashford Hills ambulance",
    "1 Fairview ambulance",
    "2 Riverton squad",
    "2 Cedar Ridge truck",
    "2 Pine Hollow engine at 1",
]


def level(name, **cells):
    keys = ("engines", "tenders", "trucks", "squads", "ems", "chiefs", "special", "quarters")
    assert set(cells) <= set(keys)
    return [name, *(cells.get(key, "") for key in keys)]


def rows(*levels, box="21", effective="01/02/2024", kind="STRUCTURE FIRE", information=()):
    """A standard card. Its Box level is the sheet's row 9."""
    levels = levels or (
        level(
            "BOX",
            engines="Ashford\nCedar Ridge",
            trucks="Fairview",
            special="Cañon Springs Rehab",
            quarters="Riverton (1)",
        ),
        level(
            "2ND",
            engines="Riverton",
            tenders="Mt. Vernon",
            ems="O’Dell",
            quarters="Pine Hollow Rescue (1)",
        ),
    )
    return [
        [
            "DEPARTMENT NAME: MILLBROOK",
            f"BOX ALARM TYPE: {kind}",
            f"EFFECTIVE DATE: {effective}",
            "MABAS DIVISION: 4",
        ],
        [f"BOX ALARM #: {box}", "LOCATION OR AREA: TOWN – EAST", "AUTHORIZED SIGNATURE: On file"],
        [],
        ["LOCAL DISPATCH AREA:"],
        list(COLUMNS),
        level("STILL", engines="Millbrook 121"),
        ["MABAS BOX ALARM:"],
        list(COLUMNS),
        *levels,
        [
            "INTERDIVISIONAL REQUEST",
            "1ST CHOICE Division 3",
            "2ND CHOICE Division 5",
            "3RD CHOICE Division 101",
        ],
        ["INFORMATION:"],
        ["Change of Quarters (1) = Station 1, 120 Mill Street"],
        *([line] for line in information),
    ]


def as_csv(table, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(table)
    return out.getvalue()


def padded(table):
    width = max(map(len, table))
    return [row + [""] * (width - len(row)) for row in table]


def workbook(*tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, table in enumerate(tables, 1):
        sheet = book.create_sheet(f"Card {number}")
        for row in padded(table):
            sheet.append([cell or None for cell in row])
            if row[0] and not any(row[1:]):
                sheet.merge_cells(f"A{sheet.max_row}:C{sheet.max_row}")
    return book


def document(*tables):
    word = docx.Document()
    for table in map(padded, tables):
        grid = word.add_table(rows=0, cols=len(table[0]))
        for row in table:
            cells = grid.add_row().cells
            for cell, text in zip(cells, row, strict=True):
                cell.text = text
        word.add_page_break()
    return word


def save_pdf(path, *tables, ruled=True, style=(), **build):
    story = []
    for table in map(padded, tables):
        commands = [("FONTSIZE", (0, 0), (-1, -1), 6), ("VALIGN", (0, 0), (-1, -1), "TOP"), *style]
        if ruled:
            commands.append(("GRID", (0, 0), (-1, -1), 0.5, "black"))
        commands += [("SPAN", (0, n), (-1, n)) for n, row in enumerate(table) if not any(row[1:])]
        story += [Table(table, style=commands), PageBreak()]
    width, height = landscape(letter)
    SimpleDocTemplate(str(path), pagesize=(1.5 * width, height)).build(story, **build)


def save(path, *tables):
    """Save cards in the format that the name asks for."""
    if path.suffix == ".xlsx":
        workbook(*tables).save(path)
    elif path.suffix == ".docx":
        document(*tables).save(path)
    elif path.suffix == ".pdf":
        save_pdf(path, *tables)
    elif path.suffix == ".txt":
        lines = ("\t".join(row) for table in tables for row in padded(table))
        path.write_text("\n".join(line.replace("\n", " ") for line in lines), encoding="utf-8")
    else:
        path.write_bytes("".join(map(as_csv, tables)).encode())
    return path


def card_in(path):
    binder = load_binder(path)
    assert binder.problems == ()
    (card,) = binder.cards
    return card


def read(folder, table):
    return card_in(save(folder / "card.csv", table))


def due(card):
    return [
        f"{slot.level} {slot.company}" + (f" at {slot.station}" if slot.to == "quarters" else "")
        for slot in card.slots
    ]


def notes(card):
    return [note.text for note in card.notes]
