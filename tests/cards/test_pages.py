"""A real binder's pages: cards that run on, blocks of stations, editions and misleading lines."""

import io
from datetime import date

import pytest
from reportlab.lib.pagesizes import landscape, letter
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import PageBreak, Paragraph, SimpleDocTemplate, Spacer, Table

from cards._formats.sheet import Cell
from cards._scans.mend import mended
from cards.files import load_binder
from cards.importing import import_cards
from cards.model import Note
from rig import scans
from tests.cards.support import card_in, due, level, read, rows, save

TODAY = date(2025, 6, 1)
HEADINGS = ["ALARM LEVEL", "ENGINES", "TRUCKS", "EMS", "CHANGE OF QUARTERS"]
FRONT = [["BOX", "Ashford", "Fairview", "", "Riverton Engine (1)"], ["2ND", "Riverton", "", "", ""]]
BACK = [["3RD", "", "Pine Hollow", "", ""], ["4TH", "", "", "Cedar Ridge", ""]]
WHOLE = [
    *("1 Ashford engine", "1 Fairview truck", "1 Riverton engine at 1", "2 Riverton engine"),
    *("3 Pine Hollow truck", "4 Cedar Ridge ambulance"),
]


def heading(box="MCI"):
    return [
        ["DEPARTMENT:\nMILLBROOK", "BOX ALARM TYPE:\nMASS CASUALTY", "EFFECTIVE DATE:\n1/2/2024"],
        [f"BOX ALARM #:\n{box}", "LOCATION OR AREA:\nENTIRE TOWN", "MABAS DIVISION:\n4"],
    ]


def printed(*pages):
    """A PDF whose pages hold ruled tables (lists of rows) and loose lines (text, or a tuple)."""
    ruled = [("GRID", (0, 0), (-1, -1), 0.5, "black"), ("FONT", (0, 0), (-1, -1), "Helvetica", 10)]
    story = []
    for page in pages:
        for block in page:
            if isinstance(block, str):
                story.append(Paragraph(block, ParagraphStyle("")))
            elif isinstance(block, tuple):
                story.append(Table([block], [120, 500]))
            else:
                story += [Table(block, 640 / len(block[0]), 36, style=ruled), Spacer(0, 14)]
        story.append(PageBreak())
    out = io.BytesIO()
    SimpleDocTemplate(out, pagesize=landscape(letter)).build(story)
    return out.getvalue()


def read_pages(folder, *pages):
    """The card, which must be the same whether it is read directly or imported."""
    (folder / "card.pdf").write_bytes(printed(*pages))
    import_cards([folder / "card.pdf"], folder / "new", None, print)
    card = card_in(folder / "card.pdf")
    assert card_in(folder / "new") == card
    return card


@pytest.mark.parametrize(
    "back",
    [
        [BACK],
        [[HEADINGS, *BACK]],
        ["Page 2 of 2", heading(), "MABAS BOX ALARM:", [HEADINGS, *BACK]],
        [heading("MCI (continued)"), [HEADINGS, ["STILL", *[""] * 4]], [HEADINGS, *BACK]],
        [[HEADINGS, ["2ND (cont.)", *[""] * 4], *BACK]],
    ],
    ids=["bare", "columns", "heading", "whole form", "level"],
)
@pytest.mark.parametrize("foot", ["Continued on next page", "INFORMATION: Use the east gate"])
def test_a_card_goes_on_to_its_second_page(folder, back, foot):
    front = [heading(), [HEADINGS, *FRONT], foot]
    card = read_pages(folder, front, [*back, "INFORMATION: Station 1: 120 Mill Street"])
    assert (card.box, due(card), card.stations) == ("MCI", WHOLE, {"1": "120 Mill Street"})
    assert card.notes == ((Note("Use the east gate"),) if "gate" in foot else ())


def test_another_box_is_no_continuation(folder):
    pages = [heading(), [HEADINGS, *FRONT]], [heading("7"), [HEADINGS, *BACK]]
    (folder / "card.pdf").write_bytes(printed(*pages))
    assert [len(card.slots) for card in load_binder(folder).cards] == [4, 2]


def test_a_scanned_card_of_two_pages_is_imported_whole(folder):
    note = ("BOX ALARM", "Page the chiefs by text")
    front = scans.copier(printed([heading(), [HEADINGS, *FRONT], note]), 4)
    back = scans.copier(printed([BACK, "STATION LOCATION:", "#1 - 120 Mill Street"]), 6, dpi=240)
    front.save(folder / "scan.tif", save_all=True, append_images=[back])
    assert import_cards([folder / "scan.tif"], folder / "new", None, print).lost == []
    card = card_in(folder / "new")
    assert (card.box, due(card), card.stations) == ("MCI", WHOLE, {"1": "120 Mill Street"})
    assert card.notes == (Note("Page the chiefs by text", 1),)


@pytest.mark.parametrize(
    "block",
    [
        ["STATION LOCATIONS:", "Station 1 - 120 Mill Street", "Station 2 - 9 Elm Road"],
        ["STATION LOCATION: Station 1: 120 Mill Street Station 2: 9 Elm Road"],
        ["INFORMATION:", "Station Addresses", "#1 120 Mill Street", "2) 9 Elm Road"],
        [[["STATION", "LOCATION"], ["1", "120 Mill Street"], ["2", "9 Elm Road"]]],
        [[["STATION LOCATION", "Sta. 1 120 Mill Street", "Sta. 2 9 Elm Road"]]],
    ],
)
def test_a_block_of_stations_gives_their_addresses(folder, block):
    card = read_pages(folder, [heading(), [HEADINGS, *FRONT], *block])
    assert card.stations == {"1": "120 Mill Street", "2": "9 Elm Road"}
    assert (due(card), card.notes) == (WHOLE[:4], ())


@pytest.mark.parametrize("above", [True, False])
def test_a_towns_only_station_needs_no_name(folder, above):
    table = [HEADINGS, ["BOX", "Ashford", "", "", "Riverton Engine"]]
    block = [["STATION LOCATION:", "120 Mill Street"]]
    card = read_pages(folder, [heading(), *([block, table] if above else [table, block])])
    assert (card.area, card.stations) == ("ENTIRE TOWN", {"Millbrook": "120 Mill Street"})
    assert due(card)[-1] == "1 Riverton engine at Millbrook"


@pytest.mark.parametrize(
    "foot",
    [
        [("BOX ALARM", "Page the chiefs")],
        ["BOX ALARM - Page the chiefs"],
        ["INFORMATION:", ("Box Alarm:", "Page the chiefs")],
        ["INFORMATION:", [["BOX", "Page the chiefs"]]],
    ],
)
def test_a_note_that_starts_with_box_is_no_second_box_row(folder, foot):
    card = read_pages(folder, [heading(), [HEADINGS, *FRONT], *foot])
    assert (due(card), card.notes) == (WHOLE[:4], (Note("Page the chiefs", 1),))


@pytest.mark.parametrize("title", ["BOX ALARM:", ("MABAS", "BOX ALARM:"), "MABAS BOX ALARM:"])
@pytest.mark.parametrize("local", ["STILL", "BOX"])
def test_nor_is_a_title_or_a_local_alarm(folder, title, local):
    still = [HEADINGS, [local, "Millbrook", "", "", ""]]
    card = read_pages(folder, [heading(), still, title, [HEADINGS, *FRONT]])
    assert (due(card), [row.name for row in card.still]) == (WHOLE[:4], [local.title()])


@pytest.mark.parametrize(
    ("seen", "kind", "box"),
    [("MCl", "EMS", "MCI"), ("MCL", "MASS CASUALTY", "MCI"), ("MCL", "FIRE", "MCL")],
)
def test_a_capital_i_is_not_taken_for_an_l(seen, kind, box):
    row = [Cell(f"BOX ALARM #:\n{seen}", "", 0, 1), Cell(f"BOX ALARM TYPE:\n{kind}", "", 1, 2)]
    assert mended([row])[0][0].text == f"BOX ALARM #:\n{box}"


def edition(team, effective, review):
    table = rows(level("BOX", special=f"Division {team} Dive Team"), effective=effective)
    table[1].append(f"REVIEW DATE: {review}")
    return table


@pytest.mark.parametrize("effective", ["1/2/2020", "1/2/2024"])
@pytest.mark.parametrize("together", [True, False])
@pytest.mark.parametrize("names", ["ab", "ba"])
def test_of_two_editions_the_newer_is_in_force(folder, effective, together, names):
    save(folder / f"{names[0]}.csv", edition(5, "1/2/2020", "3/1/2023"))
    save(folder / f"{names[1]}.csv", edition(6, effective, "3/1/2026"))
    files = [folder / "a.csv", folder / "b.csv"]
    for sources in [files] if together else [files[:1], files[1:]]:
        assert import_cards(sources, folder / "new", None, print).lost == []
    binder = load_binder(folder / "new")
    assert ([card.calls[0].division for card in binder.in_force(TODAY)], binder.problems) == (
        [6],
        (),
    )


def test_rivals_that_call_different_teams_are_both_held_back(folder):
    for team in (5, 6):
        save(folder / f"{team}.csv", edition(team, "1/2/2020", "3/1/2023"))
    binder = load_binder(folder)
    assert binder.cards == ()
    assert "none of them is used" in binder.problems[0]


@pytest.mark.parametrize(
    ("cell", "calls"),
    [
        ("1111 TRT TRUCK\n1112 TRT TRAILER", ["1111 TRT Truck", "1112 TRT Trailer"]),
        ("2TRT TECHS FROM EACH TOWN", ["2 TRT Techs From Each Town"]),
        (
            "DIVISION 12\nDIVE TEAM AND\nADDITIONAL DIVISION\n4 DIVERS",
            ["Division 12 Dive Team", "Additional Division 4 Divers"],
        ),
    ],
)
def test_each_team_in_a_cell_is_its_own_call(folder, cell, calls):
    assert [call.text for call in read(folder, rows(level("BOX", special=cell))).calls] == calls
