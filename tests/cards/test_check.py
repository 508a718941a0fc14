from datetime import date

import pytest

from cards.files import load_binder
from cards.model import Binder, Department, Roster
from cards.review import check, summarised
from cards.sample import SAMPLE_DIVISION
from tests.cards.support import LIST_ROWS, due, level, rows, save

TODAY = date(2025, 6, 1)


def findings(folder, *tables):
    for name, table in zip("abc", tables, strict=False):
        save(folder / f"{name}.csv", table)
    found = check(load_binder(folder), TODAY)
    lines = [f"{finding.severity}: {finding.text}" for finding in found]
    return [
        line
        for line in lines
        if "roster: " not in line and not line.startswith("note: a.csv: cell")
    ]


def changed(row, column, text):
    table = rows()
    table[row][column] = text
    return table


def test_a_card_that_follows_the_practice_has_no_findings(folder):
    assert findings(folder, rows()) == []
    assert findings(folder, rows(box="999", kind="WMD")) == []


@pytest.mark.parametrize(
    ("table", "severity", "words"),
    [
        (rows(kind=""), "error", "no BOX ALARM TYPE"),
        (changed(0, 2, ""), "error", "no EFFECTIVE DATE"),
        (changed(0, 3, "MABAS DIVISION:"), "error", "no MABAS DIVISION"),
        (changed(1, 1, ""), "error", "no LOCATION OR AREA"),
        (rows(box="888"), "error", "reserved across MABAS for transportation"),
        (changed(1, 2, ""), "warning", "no AUTHORIZED SIGNATURE"),
        (changed(8, 3, "FAIR"), "warning", "cell D9: read 'FAIR' as Fairview; spell the name out"),
        (changed(8, 3, "MVFD"), "warning", "spell the name out"),
        (changed(8, 8, "Riverton Engine (2)"), "warning", "station 2 has no address"),
        (changed(12, 0, "(1) = Millbrook Station 1"), "warning", "station 1 has no address"),
        (
            [*changed(8, 8, "Riverton Engine"), ["Station 2: 9 Elm St"]],
            "warning",
            "to no named station",
        ),
        (changed(10, 3, ""), "warning", "names 2 of the 3 choices"),
        (changed(10, 3, "3RD CHOICE Division 4"), "warning", "own division"),
        (rows(information=["Call (847) 555-0100"]), "warning", "telephone number (847) 555-0100"),
        (rows(kind="TEMPORARY - FAIR"), "warning", "no end date"),
        (rows(level("2ND", engines="Ashford")), "warning", "the Box alarm sends nobody"),
        (LIST_ROWS, "warning", "station 1 has no address"),
        (rows(effective="DRAFT"), "note", "is a draft, so it is not dispatched"),
        (rows(effective="1/1/2030"), "note", "does not take effect until 2030-01-01"),
        (rows(effective="1/1/2024 to 1/9/2024"), "note", "expired on 2024-01-09"),
    ],
)
def test_each_departure_from_the_practice_is_one_finding(folder, table, severity, words):
    (line,) = findings(folder, table)
    assert line.startswith(f"{severity}: a.csv: ")
    assert words in line


def test_unit_numbers_and_postcodes_are_not_telephone_numbers(folder):
    assert findings(folder, rows(information=["Notify 2708-2709 at 53406-1234"])) == []


def test_a_number_that_two_departments_use_is_a_duplicate(folder):
    other = rows(level("BOX", engines="Fairview"))
    other[0][0] = "DEPARTMENT NAME: ASHFORD"
    (line,) = findings(folder, rows(), other)
    assert "box 21 is a duplicate number, also used by Ashford (b.csv)" in line


def test_a_superseded_card_is_noted(folder):
    newer = rows(level("BOX", engines="Fairview"), effective="1/1/2025")
    (line,) = findings(folder, rows(), newer)
    assert line.endswith("gives way to the newer card in b.csv")


@pytest.mark.parametrize(
    ("one", "other", "alike"),
    [
        (Department("Dalton"), Department("Delton"), True),
        (Department("Barrington"), Department("Harrington"), True),
        (Department("Cary"), Department("Gary"), True),
        (Department("Ashford"), Department("Ashford Hills"), True),
        (Department("Cairo", pronounced="care oh"), Department("Caro"), True),
        (Department("Lake Villa"), Department("Lake Forest"), False),
        (Department("Riverton"), Department("Fairview"), False),
    ],
)
def test_names_that_sound_alike_are_pointed_out(one, other, alike):
    found = check(Binder(roster=Roster((one, other))), TODAY)
    assert ["sound alike" in finding.text for finding in found] == ([True] if alike else [])


def test_the_sample_division_is_clean_and_marked_as_invented():
    binder = load_binder(SAMPLE_DIVISION)
    assert check(binder, TODAY) == []
    assert all("Invented" in card.notes[-1].text for card in binder.cards)
    (millbrook,) = (card for card in binder.cards if card.title == "Millbrook box 21")
    assert [company for company in due(millbrook) if company.startswith("1")] == [
        "1 Ashford engine",
        "1 Cedar Ridge engine",
        "1 Fairview truck",
        "1 Pine Hollow ambulance",
    ]


def test_what_would_change_a_dispatch_leads_and_each_other_kind_is_counted(folder):
    notes = ["Call 847-555-0100 or 847-555-0101", "Shaded companies wait for Command"]
    for box in "123":
        table = rows(level("BOX", engines="Fiarview" if box == "3" else "Ashford"), box=box)
        table[1].append("REVIEW DATE: 3/1/2023")
        save(folder / f"{box}.csv", [*table, *([note] for note in notes)])
    (folder / "4.csv").write_text("")
    lines = [finding.text for finding in summarised(check(load_binder(folder), TODAY))]
    starts = [
        "4.csv: is empty",
        "1.csv: the notes: cannot tell whom 'Shaded",
        "3.csv: cell B9: read 'Fiarview' as Fairview",
        "6 telephone numbers on cards, such as 1.csv: the telephone number 847-555-0100",
        "3 review dates that have passed",
        "3 pairs of names that sound alike",
    ]
    assert [line[: len(start)] for line, start in zip(lines, starts, strict=True)] == starts
    assert lines[1].endswith("(also in 2.csv, 3.csv)")


def test_an_edition_that_only_its_review_date_marks_as_older_is_pointed_out(folder):
    old, new = rows(), rows(level("BOX", engines="Fairview"))
    old[1].append("REVIEW DATE: 3/1/2026")
    new[1].append("REVIEW DATE: 3/1/2029")
    (line,) = findings(folder, old, new)
    assert line.startswith("warning: a.csv: Millbrook box 21 has the same effective date as")
