"""What a note puts a condition on is on request, and what cannot be placed is put to a person.

The notes are model-written.
"""

import pytest

from cards.files import load_binder
from cards.printing import print_cards
from tests.cards.support import COLUMNS, SHARED, card_in, due, level, needs_shared, read, rows

AMBULANCES = ["1 Riverton ambulance", "1 Oakdale ambulance", "2 Westgate ambulance"]
TENDERS = ["1 Cedar Ridge tender"]


def table(*information, **cells):
    first = {
        "engines": "Ashford\nFairview",
        "tenders": "Cedar Ridge",
        "ems": "Riverton\nOakdale",
        "chiefs": "Ashford\nDivision 4",
        "special": "Fairview Air Unit",
        "quarters": "Pine Hollow Engine (1)",
    }
    second = level("2ND", engines="Pine Hollow", trucks="Riverton", ems="Westgate")
    return rows(level("BOX", **first | cells), second, information=information)


def held(card):
    return [f"{e.level} {e.slot.company if e.slot else e.text}" for e in card.on_request]


def shown(card):
    return [note.text for note in card.unplaced_conditions(0, card.last_level)]


HOLDING = {
    "EMS Box 21 goes out ONLY if Command says so.": AMBULANCES,
    "**AMBULANCES ARE RESERVED FOR THE INCIDENT COMMANDER**": AMBULANCES,
    "The EMS column is not automatic": AMBULANCES,
    "Command decides on the ambulances": AMBULANCES,
    "Check with the IC before sending any ambulance": AMBULANCES,
    "Contact Command before sending ambulances": AMBULANCES,
    "Ambulances need the OK of Command": AMBULANCES,
    "Ambulances by order of the Ashford chief": AMBULANCES,
    "Ambulances go only if the first engine finds patients": AMBULANCES,
    "Ambulances on request, and report to staging": AMBULANCES,
    "If there are patients, send the ambulances": AMBULANCES,
    "The ambulances are listed for planning. Ask first.": AMBULANCES,
    "Do not dispatch EMS without approval": AMBULANCES,
    "2nd alarm: ambulances at the chief's discretion": AMBULANCES[2:],
    "Ambulances on the 2nd alarm and above must be requested": AMBULANCES[2:],
    "Hold the ambulances until the 2nd alarm": AMBULANCES[:2],
    "All ambulances except Oakdale are on request": AMBULANCES[::2],
    "Ask Command if tenders are needed": TENDERS,
    "Tankers for non-hydrant areas only": TENDERS,
    "Use the tender only when the wells are dry": TENDERS,
    "Riverton goes only on request": ["1 Riverton ambulance", "2 Riverton truck"],
    "Riverton truck: weekdays": ["2 Riverton truck"],
    "The ambulance from Oakdale is available should the IC need it": ["1 Oakdale ambulance"],
    "Send Fairview's engine only if Ashford is unavailable": ["1 Fairview engine"],
    "Ashford engine and all tenders wait for Command": ["1 Ashford engine", *TENDERS],
    "The air truck may be used if Command wants it": ["1 Fairview Air Unit"],
    "Special equipment is optional": ["1 Fairview Air Unit"],
    "Change of quarters only when Command approves": ["1 Pine Hollow engine"],
}
# Each may be a condition, but not one that says which companies stay behind.
UNPLACED = [
    "Highlighted companies go only on Command's order",
    "The second ambulance goes only if there are patients",
    "Additional engines on request",
    "If Ashford is unavailable, send Riverton",
    "If the fire is in the plant, engines stage at Gate 3",
    "Send engines to the north lot if the road is flooded",
    "Trucks use the north entrance only",
    "Engines are RIT unless Command says otherwise",
    "Ashford and Westgate are available upon request for boats",
    "Ashford is available upon request for BLS ambulance transports",
    "If Command requests a command van, contact Ashford PD",
    "Notify the Ashford chief if the school is involved",
    "Ashford Road is closed when it floods",
    "Tenders belong to the gold tier",
    "Quarryville engine only on request",
    "Engine 12 is held on weekends",
    "Tenders fill at the pond if it is not frozen",
    "Ambulances transport to Mercy Hospital only",
    "ALS ambulances only",
    "No trucks over ten tons",
]
PLAIN = [
    "When dispatched, all engines report to staging",
    "Chiefs should report to the command post",
    "Engines respond with 4 personnel",
    "Page Ashford by text",
    "Ambulances report to Command",
    "Use the alert system for Division 4 chiefs",
    "The gate code is at the desk",
    "Call back off duty Ashford chiefs",
]


@pytest.mark.parametrize(("note", "companies"), HOLDING.items())
def test_what_a_note_puts_a_condition_on_is_on_request(folder, note, companies):
    card = read(folder, table(note))
    assert sorted(held(card)) == sorted(companies)
    assert len(card.slots) == 11 - len(companies)
    assert all(entry.text in note for entry in card.on_request)


@pytest.mark.parametrize("note", UNPLACED)
def test_a_condition_that_cannot_be_placed_is_shown_and_holds_nobody(folder, note):
    card = read(folder, table(note))
    assert (held(card), shown(card)) == ([], [note])


@pytest.mark.parametrize("note", PLAIN)
def test_a_plain_note_is_only_a_note(folder, note):
    card = read(folder, table(note))
    assert (held(card), shown(card), card.notes[-1].text) == ([], [], note)


@pytest.mark.parametrize(
    "words",
    [
        "available should the IC need it. Ask first.",
        "weekdays in term",
        "if there is a working fire",
        "Command's call",
        "only if Oakdale is unavailable",
        "confirm with Command",
    ],
)
@pytest.mark.parametrize("entry", ["Cedar Ridge*", "* Cedar Ridge *", "Cedar Ridge ({})"])
def test_an_entrys_own_condition_holds_it_alone(folder, entry, words):
    footnote = [f"* {words}"] if "*" in entry else []
    card = read(folder, table(*footnote, tenders=entry.format(words), trucks="Cedar Ridge"))
    assert (held(card), shown(card)) == (TENDERS, [])


@pytest.mark.parametrize(
    ("words", "unplaced"),
    [
        ("3000 gallons", 0),
        ("Bring a drop tank", 0),
        ("Gold tier", 1),
        ("Bring foam if it is oil", 1),
    ],
)
def test_a_footnote_with_no_condition_on_sending_leaves_its_company_due(folder, words, unplaced):
    card = read(folder, table(f"* {words}", tenders="Cedar Ridge*"))
    assert (held(card), len(shown(card))) == ([], unplaced)


def test_a_note_counts_wherever_it_stands_and_however_it_wraps(folder):
    note = "TENDERS GO OUT ONLY IF COMMAND SAYS SO"
    for each in (
        [[note], *table()],
        table(special=note),
        table("TENDERS GO OUT", "ONLY IF COMMAND SAYS SO"),
        table("Tenders go out only if", "Command says so"),
    ):
        assert held(read(folder, each)) == TENDERS


def test_a_note_that_names_one_of_two_like_columns_holds_that_one(folder):
    card = table("EMS Box 40 is Command's call", squads="North Haven")
    card[7][COLUMNS.index("SQUADS")] = "EMS 40"
    assert held(read(folder, card)) == ["1 North Haven ambulance"]


def test_a_note_holds_back_a_call_too(folder):
    card = read(folder, table("Division 4 chiefs only with Command's approval"))
    assert (card.calls, len(card.slots), len(card.on_request)) == ((), 11, 1)


def test_a_levels_condition_is_shown_with_that_level_and_the_cards_with_each(folder):
    card = read(folder, table("2nd alarm: Hold half for Command", "Red ones are optional"))
    counts = [len(card.unplaced_conditions(*step)) for step in ((0, 1), (1, 2), (0, 2), (2, 3))]
    assert counts == [1, 2, 2, 1]


def test_several_conditions_at_once_read_back_from_print(folder):
    notes = "Ambulances are reserved", "Tenders: weekdays", "Division 4 chiefs wait for Command"
    card = read(folder, table(*notes, *UNPLACED[:4], "* Gold tier", engines="Ashford*"))
    assert (len(card.on_request), len(shown(card))) == (5, 5)
    (folder / "card.pdf").write_bytes(print_cards([card], load_binder(folder).roster))
    assert card_in(folder / "card.pdf") == card


@needs_shared
def test_the_shared_card_with_its_conditions_in_the_notes():
    card = card_in(SHARED / "faults" / "cards" / "conditional-in-the-notes.csv")
    assert due(card) == ["1 Birchmont engine"]
    assert held(card) == ["1 Corvale ambulance", "1 Dunlow ambulance", "1 Dunlow Air Unit"]


def test_the_proposal_offers_what_is_held_back_and_shows_what_cannot_be_placed(folder, center):
    information = ["Trucks go out only if Command says so", "Shaded companies wait for Command"]
    read(folder, rows(information=information))
    desk = center(binder=load_binder(folder))
    desk.chat("/toneout Millbrook box 21 for a structure fire at 410 Maple Street")
    shown = "\n".join(notice.text for notice in desk.notices)
    assert "On request, and not due: Fairview truck" in shown
    assert "Check the card before you confirm: Shaded companies wait for Command" in shown
    assert not any("Fairview" in company for company in desk.chat("/confirm").due)
