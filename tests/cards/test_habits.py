"""Habits of real binders: entries on request, calls, shared footnote marks and named stations."""

from datetime import date

import pytest

from cards import CardError
from cards.files import load_binder
from cards.printing import print_cards
from cards.review import check, compare, describe
from tests.cards.support import COLUMNS, card_in, due, level, notes, read, rows, save

SECOND = level("2ND", trucks="Millbrook")


def box(folder, information=(), **cells):
    return read(folder, rows(level("BOX", **cells), SECOND, information=information))


def headed(heading, information=()):
    table = rows(level("BOX", engines="Ashford", ems="Fairview\nRiverton"), information=information)
    table[7][COLUMNS.index("EMS")] = heading
    return table


def asked(card):
    return [entry.slot.company if entry.slot else entry.text for entry in card.on_request]


def doubts(card):
    return " | ".join(said.text for said in card.assumed if said.doubtful)


@pytest.mark.parametrize(
    "heading",
    [
        "EMS (only if Command asks)",
        "BLS AMBULANCE\nper Command only",
        "EMS - UPON REQUEST",
        "Special call ambulances",
        "EMS (on the IC's order)",
        "EMS if there are patients",
        "EMS**",
        "EMS (harvest season)",
        "EMS - Command's call",
        "AMBULANCES (reserved)",
        "EMS (IC decides)",
    ],
)
def test_a_conditional_column_is_on_request(folder, heading):
    card = read(folder, headed(heading, ["** Sent at Command's discretion"]))
    assert due(card) == ["1 Ashford engine"]
    assert asked(card) == ["Fairview ambulance", "Riverton ambulance"]


def test_a_condition_may_stand_in_a_row_under_its_heading(folder):
    table = headed("EMS")
    table.insert(8, level("", ems="(per Command only)"))
    assert due(read(folder, table)) == ["1 Ashford engine"]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (headed("EMS (gold tier)"), "whatever 'gold tier' means"),
        (headed("EMS*", ["* Gold tier"]), "whatever 'Gold tier' means"),
        (headed("EMS*"), "marked *, but no such footnote"),
        (headed("EMS", ["Shaded ones go only on request"]), "cannot tell whom 'Shaded ones"),
    ],
)
def test_words_that_cannot_be_accounted_for_are_a_warning(folder, table, words):
    assert len(read(folder, table).slots) == 3
    findings = check(load_binder(folder), date(2025, 1, 1))
    assert any(f.severity == "warning" and words in f.text for f in findings)


@pytest.mark.parametrize(
    ("cells", "companies", "on_request"),
    [
        ({"engines": "Ashford\nper request"}, [], ["Ashford engine"]),
        (
            {"ems": "Ashford and Fairview if needed"},
            [],
            ["Ashford ambulance", "Fairview ambulance"],
        ),
        (
            {"ems": "Ashford\nOn request:\nFairview"},
            ["1 Ashford ambulance"],
            ["Fairview ambulance"],
        ),
        ({"special": "** ASHFORD\nREHAB UPON\nREQUEST**"}, [], ["Ashford Rehab"]),
        ({"special": "Division 9 Foam if needed"}, [], ["Division 9 Foam if needed"]),
        ({"engines": "Ashford (weekdays only)"}, [], ["Ashford engine"]),
        ({"engines": "Ashford out of service"}, [], []),
    ],
)
def test_an_entry_on_request_is_never_due(folder, cells, companies, on_request):
    card = box(folder, **cells)
    assert (due(card)[:-1], asked(card), card.calls) == (companies, on_request, ())


def test_footnotes_that_share_a_mark_each_go_with_their_own_entry(folder):
    information = [
        "** 2nd alarm - page the officers by text",
        "** Ashford Rehab can be used if rehab is",
        "required by Command **",
        "** The gate code is at the desk",
    ]
    first, second = level("BOX", special="Ashford Rehab**"), level("2ND", chiefs="Fairview**")
    card = read(folder, rows(first, second, information=information))
    assert (due(card), asked(card)) == (["2 Fairview chief"], ["Ashford Rehab"])
    assert notes(card) == ["Fairview: 2nd alarm - page the officers by text", information[-1]]


@pytest.mark.parametrize(
    ("cells", "companies", "calls"),
    [
        ({"chiefs": "Ashford\n908/909\nDIVISION 4*"}, 2, [("Division 4 Chiefs", "Page them")]),
        ({"chiefs": "Div. 20 Safety Officer\nCedar\nRidge"}, 1, [("Div. 20 Safety Officer", "")]),
        (
            {"special": "2 DIVERS FROM\nEACH DIVISION\n4 MEMBER"},
            0,
            [("2 Divers From Each Division 4 Member", "")],
        ),
        (
            {"special": "Division 3\nDive Team\nDivision 5 Sonar\nAshford Boat"},
            1,
            [("Division 3 Dive Team", ""), ("Division 5 Sonar", "")],
        ),
        ({"special": "Hazmat 1100"}, 0, [("Hazmat 1100", "")]),
        ({"special": "Ask Division 3 about foam"}, 0, []),
    ],
)
def test_a_divisions_people_are_calls(folder, cells, companies, calls):
    card = box(folder, ["* Page them"], **cells)
    assert len(card.slots) - 1 == companies
    assert [(call.text, call.footnote) for call in card.calls] == calls


def test_a_call_does_not_swallow_an_unknown_department(folder):
    with pytest.raises(CardError, match="'Quarryville' is not on the roster"):
        box(folder, chiefs="Division 4\nQuarryville")


def test_a_card_of_nothing_but_calls_is_usable(folder):
    levels = level("BOX", special="Division 4 Hazmat Team"), level("2ND", chiefs="Division 5")
    card = read(folder, rows(*levels, box="HAZMAT"))
    assert (card.slots, card.last_level) == ((), 2)
    assert [
        f.text for f in check(load_binder(folder), date(2025, 1, 1)) if "card.csv" in f.text
    ] == []


def test_calls_requests_and_the_review_date_are_shown_printed_and_compared(folder):
    first = level(
        "BOX",
        squads="Riverton\nAir Unit",
        chiefs="Ashford\nDivision 4*",
        special="Fairview Rehab if needed\nTwo technicians from\nevery Division 4 member",
    )
    table = rows(first, information=["* Page by text"])
    table[1].append("REVIEW DATE: 3/1/2026")
    card = read(folder, table)
    shown = "\n".join(describe(card, date(2025, 1, 1)))
    for words in ("Call Division 4 Chiefs (Page by text)", "On request: Fairview", "March 1, 2026"):
        assert words in shown
    (revision,) = compare([read(folder, rows(level("BOX", chiefs="Ashford")))], [card])
    assert "Box alarm: Call Division 4 Chiefs (Page by text) is added" in revision.changes
    assert "Fairview" in revision.affected
    (folder / "card.pdf").write_bytes(print_cards([card], load_binder(folder).roster))
    assert card_in(folder / "card.pdf") == card


@pytest.mark.parametrize(("today", "overdue"), [(date(2026, 3, 1), 0), (date(2026, 3, 2), 1)])
def test_a_review_date_that_has_passed_is_a_warning(folder, today, overdue):
    table = rows()
    table[0].append("REVIEW DATE: 3/1/2026")
    assert read(folder, table).why_not_in_force(today) is None
    assert sum("review date" in f.text for f in check(load_binder(folder), today)) == overdue


@pytest.mark.parametrize(
    ("entry", "line", "station"),
    [
        ("Ashford Engine to\nHarbor Station", "Harbor Station – 10 Quay Street", "Harbor"),
        ("ASHFORD\nENGINE TO OLD\nTOWN", "Old Town Fire Station: 10 Quay Street", "Old Town"),
        ("Ashford - Engine", "Station – 10 Quay Street", "Millbrook"),
        ("Ashford Engine", "Station 3: 10 Quay Street", "3"),
    ],
)
def test_a_change_of_quarters_goes_to_the_named_station_or_the_only_one(
    folder, entry, line, station
):
    table = rows(level("BOX", quarters=entry), level("2ND", engines="Ashford\nfrom\nCQ"))
    card = read(folder, [*table[:-1], [line]])
    assert due(card) == [f"1 Ashford engine at {station}", "2 Ashford engine"]
    assert (card.stations, card.notes) == ({station: "10 Quay Street"}, ())


def test_from_coq_may_come_before_the_name(folder):
    first = level("BOX", quarters="Ashford Engine (1)\nFairview Engine (1)")
    card = read(folder, rows(first, level("2ND", engines="From COQ\nAshford")))
    assert due(card)[2:] == ["2 Ashford engine"]


def test_the_last_change_of_quarters_is_like_the_rest_of_its_column(folder):
    second = level("2ND", trucks="Ashford", quarters="Fairview (1)")
    card = read(folder, rows(level("BOX", quarters="Ashford (1)"), second))
    assert due(card)[-1] == "2 Fairview truck at 1"
    assert "like the rest of its column" in doubts(card)


@pytest.mark.parametrize(
    ("cells", "companies", "noted"),
    [
        ({"trucks": "Ashford\nAIR UNIT"}, ["1 Ashford Air Unit"], []),
        (
            {"chiefs": "Off duty Millbrook\n&\nAshford 500"},
            ["1 Ashford chief"],
            ["Off duty Millbrook"],
        ),
        ({"chiefs": "All off-duty\nMillbrook"}, [], ["All off-duty Millbrook"]),
        ({"chiefs": "Millbrook (off duty)"}, [], ["Chiefs: Millbrook (off duty)"]),
        ({"engines": "INTER-\nDIVISIONAL"}, [], ["INTER-DIVISIONAL"]),
        ({"engines": "Go to Interdivisional"}, [], ["Go to Interdivisional"]),
    ],
)
def test_wrapped_kinds_recalls_and_interdivisional_cells(folder, cells, companies, noted):
    card = box(folder, **cells)
    assert (due(card)[:-1], notes(card)) == (companies, noted)


@pytest.mark.parametrize("note", ["Page the day staff", "Rehab"])
def test_a_note_for_the_box_level_starts_no_second_card(folder, note):
    save(folder / "two.csv", rows(information=[f"Box: {note}"]), rows(box="22"))
    binder = load_binder(folder)
    assert ([card.box for card in binder.cards], binder.problems) == (["21", "22"], ())
    assert notes(binder.cards[0]) == [note]


def test_a_lone_word_of_equipment_under_a_name_is_a_warning(folder):
    assert "as Rehab" in doubts(box(folder, engines="Ashford\nRehab"))
    assert doubts(box(folder, engines="Ashford\nAir Unit")) == ""


def test_named_choices_and_two_calls_in_a_cell_read_back_from_print(folder):
    table = rows(level("BOX", special="Division 4 Dive Team; 1111 TRT Truck"))
    table[9][1] = "1ST CHOICE Division 3 - Northcom"
    card = read(folder, table)
    (folder / "card.pdf").write_bytes(print_cards([card], load_binder(folder).roster))
    assert (len(card.calls), card.choices) == (2, (3, 5, 101))
    assert card_in(folder / "card.pdf") == card


def test_a_department_under_no_heading_is_an_error(folder):
    with pytest.raises(CardError, match="J9: 'Fairview Boat' has no column heading"):
        read(folder, rows([*level("BOX", engines="Ashford"), "Fairview Boat"]))


def test_a_drafted_roster_takes_no_instruction_for_a_town(tmp_path):
    first = level(
        "BOX",
        engines="Three Rivers\nfrom\nCQ",
        chiefs="Off duty Ashford\nDivision 4",
        special="ASK WHETHER A\nLIGHT TOWER IS\nWANTED (SEE\nNOTES\nBELOW)",
        quarters="Ashford Engine to\nHarbor Station",
    )
    second = level("2ND", engines="INTER-DIVISIONAL", special="2 ADDITIONAL DIVERS")
    roster = load_binder(save(tmp_path / "card.csv", rows(first, second))).roster
    assert [d.name for d in roster.departments] == ["Ashford", "Millbrook", "Three Rivers"]
