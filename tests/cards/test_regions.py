"""What a division's whole work needs of its binder: whom to telephone, teams and musters."""

import pytest

from cards import CardError
from cards.files import load_binder, read_roster, roster_as_csv
from cards.model import Card, Department
from cards.printing import print_cards
from tests.cards.support import card_in, due, level, read, rows, save


def roster(tmp_path, text):
    (tmp_path / "departments.csv").write_text(text, encoding="utf-8")
    return read_roster(tmp_path / "departments.csv")


@pytest.mark.parametrize(
    "text",
    [
        "name,division,dispatch,telephone\nAshford,12,Prairie,8475550112",
        "Phone #;Dispatched By;MABAS Div.;Department\n8475550112.0; Prairie ;Div. 12;Ashford",
        "Name,Phone,Div #,Dispatcher,Dispatch (phone)\nAshford,555-0199,XII,Prairie,8475550112",
        "name,Division No.,PSAP,Tel.\nAshford,MABAS Division #012,Prairie,8475550112",
        "name,division,dispatch centre,telephone (24 h)\nAshford,12.0,Prairie,8475550112",
    ],
)
def test_the_roster_says_whom_to_telephone(tmp_path, text):
    assert roster(tmp_path, text).departments == (
        Department("Ashford", division=12, dispatch="Prairie", telephone="8475550112"),
    )


def test_a_centre_is_spelt_one_way_and_its_number_is_shared(tmp_path):
    read_in = roster(
        tmp_path,
        "name,division,dispatch,telephone\nAshford,4,Central,\nFairview,,CENTRAL,+1 555-0104 x2\n"
        "Oakdale,N/A,-,none\nRiverton,5,North,555-0105\nWestgate,5,North,555-0106\n",
    )
    assert [(d.division, d.dispatch, d.telephone) for d in read_in.departments] == [
        (4, "Central", "+1 555-0104 x2"),
        (None, "Central", "+1 555-0104 x2"),
        (None, None, None),
        (5, "North", "555-0105"),
        (5, "North", "555-0106"),
    ]
    assert roster(tmp_path, roster_as_csv(read_in)) == read_in


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("north,Central,555-0104", "B2: Ashford's division, 'north', is not one division's number"),
        ("4/5,Central,555-0104", "'4/5', is not one division's number"),
        ("-4,Central,555-0104", "'-4', is not one division's number"),
        ("0,Central,555-0104", "'0', is not one division's number"),
        ("4,555-0104,Central", "D2: Ashford's telephone, 'Central', is not a telephone number"),
        ("4,Central,8.48E+09", "changed by a spreadsheet"),
    ],
)
def test_a_malformed_roster_names_the_cause(tmp_path, row, cause):
    with pytest.raises(CardError, match=cause):
        roster(tmp_path, f"name,division,dispatch,telephone\nAshford,{row}\n")


@pytest.mark.parametrize(
    ("text", "division", "from_each"),
    [
        ("2 HAZMAT TECHS FROM\nEACH DIV 4 DEPT", 4, 2),
        ("ONE ADDITIONAL\nHAZMAT MEMBER\nFROM EA. DIVISION 4\nDEPARTMENT", 4, 1),
        ("1 INVESTIGATOR\nFROM EACH TOWN", None, 1),
        ("TWO (2) CERTIFIED\nSWIMMERS\nFROM EACH\nTOWN", None, 2),
        ("(3) DIVERS PER\nDEPARTMENT", None, 3),
        ("FOAM FROM\nEACH TOWN", None, 1),
        ("FOAM FROM EACH TOWN\n(25 GALLONS)", None, 1),
        ("SEND 2 TECHS FROM\nEACH TOWN", None, 2),
        ("REQUEST\n2 TECHS FROM\nEACH TOWN", None, 2),
        ("ALL AVAILABLE DIVERS\nFROM EACH TOWN", None, 1),
        ("DIVISION 12 -\n2 TECHS EACH DEPT", 12, 2),
        ("DIVISION 12\n(Swiftwater & Underwater\nRescue)", 12, None),
        ("DIVISION 12 DIVE TEAM\n(Fairview boat,\nSonar)", 12, None),
        ("MABAS 20 HAZMAT\nTEAM & DECON UNIT", 20, None),
    ],
)
@pytest.mark.parametrize("around", ["{}", "Ashford Rehab\n{}\nRiverton Canteen"])
def test_a_call_is_kept_whole(folder, text, division, from_each, around):
    card = read(folder, rows(level("BOX", special=around.format(text))))
    (call,) = card.calls
    assert call.text.upper() == " ".join(text.upper().split())
    assert (call.division, call.from_each, card.notes) == (division, from_each, ())
    assert due(card) == ([] if around == "{}" else ["1 Ashford Rehab", "1 Riverton Canteen"])
    (folder / "card.pdf").write_bytes(print_cards([card], load_binder(folder).roster))
    assert card_in(folder / "card.pdf") == card


def test_a_muster_is_told_from_the_calls_beside_it(folder):
    cell = "DIVISION 4 CHIEFS\n2 DIVERS FROM\nEACH TOWN\n1 BOAT FROM EACH TOWN\nDIVISION 5 (Sonar)"
    assert [call.text for call in read(folder, rows(level("BOX", special=cell))).calls] == [
        "Division 4 Chiefs",
        "2 Divers From Each Town",
        "1 Boat From Each Town",
        "Division 5 (Sonar)",
    ]


def test_a_muster_adds_nobody_to_a_drafted_roster(tmp_path):
    table = rows(level("BOX", engines="Ashford\nONE PUMP\nOPERATOR FROM\nEACH TOWN"))
    binder = load_binder(save(tmp_path / "card.csv", table))
    assert [department.name for department in binder.roster.departments] == ["Ashford", "Millbrook"]
    assert [call.from_each for call in binder.cards[0].calls] == [1]


@pytest.mark.parametrize(
    ("department", "kind", "wide"),
    [
        ("Division 4", "HAZMAT", True),
        ("MABAS Div. 4 TRT", "TECHNICAL RESCUE", True),
        ("MABAS 4", "FOAM", True),
        ("All Departments", "FOAM", True),
        ("Division 4", "INTERDIVISIONAL TENDERS", False),
        ("Divernon", "HAZMAT", False),
    ],
)
def test_which_cards_any_member_may_ask_for(department, kind, wide):
    assert Card(department, "1", kind).division_wide is wide


def test_a_roster_with_a_phone_column_of_its_own_reads_as_it_did(tmp_path):
    read_in = roster(tmp_path, "name,Phone\nAshford,ask the chief\nFairview,555-0199\n")
    assert read_in.departments == (Department("Ashford"), Department("Fairview"))
