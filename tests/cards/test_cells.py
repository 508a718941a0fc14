"""Untidy cells, settled with the roster."""

import pytest

from cards import CardError
from tests.cards.support import COLUMNS, card_in, due, level, notes, read, rows, save


def box(folder, information=(), **cells):
    """A card whose Box level has these cells."""
    second = level("2ND", chiefs="Millbrook")
    return read(folder, rows(level("BOX", **cells), second, information=information))


def names(card):
    return [slot.department for slot in card.slots if slot.level == 1]


def assumed(card):
    return " | ".join(f"{said.cell}: {said.text}" for said in card.assumed)


@pytest.mark.parametrize(
    ("text", "departments"),
    [
        ("ASHFORD\nfairview", ["Ashford", "Fairview"]),
        ("Ashford, Fairview & Riverton", ["Ashford", "Fairview", "Riverton"]),
        ("1. Ashford\n2. Fairview", ["Ashford", "Fairview"]),
        ("Ashford\nAshford", ["Ashford", "Ashford"]),
        ("Ashford Hills Ashford", ["Ashford Hills", "Ashford"]),
        ("Oakdale Westgate", ["Oakdale Westgate"]),
        ("Oakdale,\nWestgate", ["Oakdale", "Westgate"]),
        ("Ashford Fire Dept.\nFairview F.P.D.", ["Ashford", "Fairview"]),
        ("Engine Ashford Engine Fairview", ["Ashford", "Fairview"]),
        ("Ashford From COQ\nMove up Fairview", ["Ashford", "Fairview"]),
        ("Canon Springs", ["Cañon Springs"]),
        ("N/A", []),
        ("—", []),
    ],
)
def test_a_cell_gives_its_departments_in_order(folder, text, departments):
    card = box(folder, engines=text)
    assert names(card) == departments
    assert card.notes == ()


@pytest.mark.parametrize(
    ("text", "departments"),
    [
        ("CEDAR\nRIDGE", ["Cedar Ridge"]),
        ("Ashford\nHills", ["Ashford Hills"]),
        ("CEDARRIDGE", ["Cedar Ridge"]),
        ("Fiarview", ["Fairview"]),
        ("Ashford Hils", ["Ashford Hills"]),
        ("N. Haven", ["North Haven"]),
        ("Juniper Twp", ["Juniper Township"]),
        ("MVFD", ["Mount Vernon"]),
        ("FAIR", ["Fairview"]),
        ("Ashford/Fairview", ["Ashford", "Fairview"]),
        ("Ashford x2", ["Ashford", "Ashford"]),
        ("Ashford (2)", ["Ashford", "Ashford"]),
        ("2 Ashford", ["Ashford", "Ashford"]),
    ],
)
def test_what_was_assumed_is_said(folder, text, departments):
    card = box(folder, engines=text)
    assert names(card) == departments
    assert "cell B9: read" in assumed(card)


def test_unit_numbers_stay_with_their_companies(folder):
    card = box(folder, engines="Ashford 121, 122\nFairview E-7", chiefs="Riverton #3400*")
    assert [slot.unit for slot in card.slots[:4]] == ["121", "122", "E-7", "3400"]


@pytest.mark.parametrize(
    ("text", "departments", "note"),
    [
        ("Notify Ashford", [], "Notify Ashford"),
        ("NOTIFY\nASHFORD\nFAIRVIEW", [], "NOTIFY ASHFORD FAIRVIEW"),
        ("Ask Command if\nAshford is needed", [], "Ask Command if Ashford is needed"),
        ("Ashford will cover the town", [], "Engines: Ashford will cover the town"),
        ("Ashford Police", [], "Ashford Police"),
        ("Ashford\nDo not send Fairview", ["Ashford"], "Do not send Fairview"),
        ("Ashford\nIf working, notify the gas co", ["Ashford"], "If working, notify the gas co"),
        ("Ashford Notify the gas co", ["Ashford"], "Notify the gas co"),
        ("Command Recall\nAshford", ["Ashford"], "Command Recall"),
        ("Ashford - report to staging", ["Ashford"], "Ashford - report to staging"),
        ("Ashford (RIT)\nFairview", ["Ashford", "Fairview"], "Ashford (RIT)"),
        ("Ashford 555-0100", ["Ashford"], "Ashford 555-0100"),
    ],
)
def test_instructions_become_notes_and_never_companies(folder, text, departments, note):
    card = box(folder, engines=text)
    assert names(card) == departments
    assert [(n.text, n.level) for n in card.notes] == [(note, 1)]


def test_a_footnote_goes_with_its_company_and_may_hold_it_back(folder):
    information = ["* Page by text", "** Only on request", "*** Unused"]
    card = box(folder, information, engines="Ashford*\nFairview**")
    assert names(card) == ["Ashford"]
    assert notes(card) == ["Ashford: Page by text", "*** Unused"]
    assert [(e.slot.company, e.text) for e in card.on_request] == [
        ("Fairview engine", "Only on request")
    ]


@pytest.mark.parametrize(
    ("text", "companies", "noted"),
    [
        ("ASHFORD AIR\nUNIT\nFairview Boat", ["1 Ashford Air Unit", "1 Fairview Boat"], []),
        ("Air & Light - Ashford", ["1 Ashford Air & Light"], []),
        ("Ashford Gator\nRed Cross", ["1 Ashford Gator"], ["Red Cross"]),
        ("Cedar Clearing Crew", [], ["Cedar Clearing Crew"]),
    ],
)
def test_special_equipment_is_a_company_only_with_a_department(folder, text, companies, noted):
    card = box(folder, special=text)
    assert (due(card)[:-1], notes(card)) == (companies, noted)


@pytest.mark.parametrize(
    "text",
    [
        "Ashford Engine (1)\nFairview Ambulance (2)",
        "ASHFORD ENG STA #1 FAIRVIEW AMB STA #2",
        "Ashford Enigne to Millbrook Station 1\nFairview\nMedic @ 2",
        "Sta 1: Ashford Engine\nSta 2: Fairview EMS",
        "Station 1:\nAshford Pumper\nStation 2:\nFairview ALS",
        "(1) Ashford Engine\n(2) Fairview Ambulance",
    ],
)
def test_change_of_quarters_has_many_spellings(folder, text):
    card = box(folder, quarters=text)
    assert due(card)[:-1] == ["1 Ashford engine at 1", "1 Fairview ambulance at 2"]


def test_an_entry_that_names_its_apparatus_outranks_the_column(folder):
    card = box(folder, engines="Ashford Tanker\nFairview Quint", ems="Riverton Rescue")
    assert due(card)[:-1] == ["1 Ashford tender", "1 Fairview engine", "1 Riverton ambulance"]


def test_untyped_change_of_quarters_takes_the_type_that_is_left_to_move_up(folder):
    first = level("BOX", quarters="Ashford Chief (1)\nAshford (1)")
    card = read(folder, rows(first, level("2ND", trucks="Ashford", chiefs="Ashford")))
    assert due(card)[:2] == ["1 Ashford chief at 1", "1 Ashford truck at 1"]


def test_a_bare_from_coq_is_the_company_at_the_station(folder):
    first = level("BOX", quarters="Ashford Engine (1)\nFairview Truck (1)")
    card = read(folder, rows(first, level("2ND", engines="From COQ")))
    assert due(card)[-1] == "2 Ashford engine"


@pytest.mark.parametrize(
    ("first", "second", "error"),
    [
        ({"engines": "Juniper"}, {}, "B9: .*Juniper City or Juniper Township"),
        ({"engines": "RIV"}, {}, "B9: .*Riverton or Riverside"),
        ({"engines": "Oakdale\nWestgate"}, {}, "B9: .*Oakdale Westgate, or two, Oakdale and West"),
        ({"trucks": "Ashford or Fairview"}, {}, "D9: .*Ashford or Fairview"),
        ({"engines": "South Haven"}, {}, "B9: 'South Haven' is not on the roster.*North Haven"),
        ({"engines": "Ashford\nSpringfield"}, {}, "B9: 'Springfield' is not on the roster"),
        ({"engines": "Fairview Heights"}, {}, "B9: 'Fairview Heights' is not on the roster"),
        ({"engines": "2 Engines"}, {}, "B9: .*names no department"),
        ({"quarters": "Ashford (1)"}, {}, "I9: .*never moves up.*engine, tender"),
        (
            {"quarters": "Ashford (1)"},
            {"engines": "Ashford", "trucks": "Ashford"},
            "I9: .*engine or truck",
        ),
        (
            {"quarters": "Ashford Engine (1)\nFairview Engine (2)"},
            {"engines": "From COQ"},
            "B10: .*Ashford or Fairview",
        ),
    ],
)
def test_what_stays_ambiguous_names_the_file_the_cell_and_the_choices(folder, first, second, error):
    with pytest.raises(CardError, match=rf"^card\.csv: cell {error}"):
        read(folder, rows(level("BOX", **first), level("2ND", **second)))


def test_pasting_loses_the_line_break_that_would_tell_one_name_from_two(folder):
    pasted = save(folder / "card.txt", rows(level("BOX", engines="Oakdale Westgate")))
    with pytest.raises(CardError, match="put a comma between two"):
        card_in(pasted)


def test_doubt_in_a_still_alarm_does_not_cost_the_card(folder):
    table = rows()
    table[5] = level("STILL", engines="Springfield")
    card = read(folder, table)
    assert notes(card) == ["Still: Springfield"]
    assert "cell B6" in assumed(card)


def test_repeated_and_extra_columns_are_read_by_their_headings(folder):
    table = rows(["BOX", "Ashford", "Fairview", "Riverton", "Oakdale", "Westgate\nGas company"])
    table[7] = [COLUMNS[0], "TANKERS", "ENGNES", "Engine", "BOATS", "NOTIFICATIONS"]
    card = read(folder, table)
    assert due(card) == [
        "1 Ashford tender",
        "1 Fairview engine",
        "1 Riverton engine",
        "1 Oakdale Boats",
    ]
    assert notes(card) == ["Notifications: Westgate; Gas company"]


def test_a_column_for_two_types_needs_each_entry_to_say_which(folder):
    table = rows(["BOX", "Ashford Tender\nFairview"])
    table[7] = [COLUMNS[0], "ENGINES/TENDERS"]
    with pytest.raises(CardError, match="'Fairview' could be engine or tender"):
        read(folder, table)
