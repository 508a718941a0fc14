"""What a card holds besides companies that are due: calls, entries on request, names and dates."""

from datetime import date

import pytest

from cards.model import Apparatus, Binder, Call, Card, Destination, OnRequest, Slot
from engine import commands as cmd
from rig.division import ROSTER, card
from speech.diction import spoken

COVER = Slot(2, "Plover", Apparatus.ENGINE, Destination.QUARTERS, "Morton Park")
CARDS = (
    card(
        "Alder",
        "12",
        "Holt engine, Garvey squad: Air Unit",
        "Juno engine, Linden squad: Air Unit",
        calls=(Call(1, "Division 4 Chiefs", "Page them."), Call(2, "Division 9 Safety Officer")),
        on_request=(
            OnRequest(1, "per Command", Slot(1, "Marlow", Apparatus.AMBULANCE)),
            OnRequest(1, "per Command", Slot(1, "Oxbow", Apparatus.AMBULANCE)),
            OnRequest(2, "Division 9 Dive Team"),
            OnRequest(2, "if needed", COVER),
        ),
    ),
    Card("Alder", "HAZMAT", calls=(Call(1, "Division 9 Hazmat Team", "Call RED Center."),)),
    *(
        card("Alder", box, "Kessler engine", type="Other")
        for box in ("DIVERS", "MCI", "AMBULANCE", "FOAM", "300", "300-E", "300-W")
    ),
    card("Dunmore", "14", "Norwood ambulance", type="Ambulance"),
)


@pytest.fixture
def alder(center):
    return center(binder=Binder(CARDS, ROSTER))


@pytest.fixture
def twelve(alder):
    alder.out("/toneout Alder box 12")
    return alder


def status(center):
    center.chat("/status")
    return center.reply.text


def test_an_entry_on_request_is_due_only_by_its_button(twelve):
    assert twelve.events.due == ["Holt engine scene", "Garvey squad scene"]
    twelve.press("Add Marlow ambulance")
    twelve.press("Add Oxbow ambulance")
    twelve.press("Add Oxbow ambulance")
    assert twelve.chat("/confirm").due == ["Marlow ambulance scene", "Oxbow ambulance scene"]
    assert twelve.press("Add Oxbow ambulance").names == ["refused"]
    assert twelve.chat("/add 9").names == ["refused"]


def test_command_asks_for_what_is_on_request(twelve):
    twelve.radio("Alder Command to Division 4, I need an ambulance")
    assert twelve.chat("/confirm").due == ["Marlow ambulance scene"]


def test_a_team_on_request_becomes_a_call_and_a_named_station_keeps_its_name(twelve):
    twelve.out("/upgrade")
    assert "Dive Team" not in status(twelve)
    twelve.press("Add Division 9 Dive Team")
    assert "☎ Call Division 9 Dive Team." in status(twelve)
    proposal = twelve.press("Add Plover engine").one("proposal")
    assert "Plover Engine to Morton Park station" in proposal["text"]


def test_calls_are_toned_out_once_and_stand_on_the_board(twelve):
    assert "Garvey Air Unit, Division 4 Chiefs." in twelve.events.one("proposal")["text"]
    second = twelve.out("/upgrade").one("proposal")["text"]
    assert "Safety Officer" in second
    assert "Chiefs" not in second
    assert status(twelve).endswith(
        "☎ Call Division 4 Chiefs. Page them. No answer, answer by 09:10.\n"
        "☎ Call Division 9 Safety Officer. No answer, answer by 09:10."
    )


def test_a_card_of_nothing_but_calls(alder):
    events = alder.out("/toneout Alder box hazmat")
    assert "respond: Division 9 Hazmat Team." in events.one("proposal")["text"]
    assert events.pages("chiefs").splitlines()[0] == "BOX ALARM Alder Box HAZMAT"
    assert not alder.wait(minutes=15).named("overdue")
    alder.chat("/card")
    assert "Call Division 9 Hazmat Team. Call RED Center." in alder.reply.text


def test_a_squad_that_is_an_air_unit_answers_to_that(twelve):
    assert twelve.radio("Garvey air unit responding").statuses == ["Garvey squad responding"]
    twelve.radio("Alder Command to Division 4, I need another air unit")
    assert twelve.chat("/confirm").due == ["Linden squad scene"]


@pytest.mark.parametrize(
    ("words", "box"),
    [
        ("the divers box to the box alarm level for a person in the water", "DIVERS"),
        ("the divers box alarm at 40 Pier Road", "DIVERS"),
        ("box divers 40 Pier Road", "DIVERS"),
        ("our dive box", "DIVERS"),
        ("the M C I box", "MCI"),
        ("box number MCI to the box alarm level", "MCI"),
        ("an ambulance box for a bus crash", "AMBULANCE"),
        ("the haz mat box", "HAZMAT"),
        ("box three hundred east to the box alarm level", "300-E"),
        ("box 300 west at Quay Street", "300-W"),
        ("the three hundred west box", "300-W"),
        ("box 300 East Main Street", "300"),
        ("MCI box 12", "12"),
    ],
)
def test_a_box_is_asked_for_by_its_name(alder, words, box):
    events = alder.radio(f"MABAS Division 4, Alder Command is requesting {words}")
    proposal = events.one("proposal")
    assert proposal["box"] == box
    assert not alder.desk.board.proposals[proposal["number"]].request.resources


@pytest.mark.parametrize("words", ["divers", "box DIVERS, level 1", "divers box for a drowning"])
def test_a_box_is_typed_by_its_name(alder, words):
    events = alder.out(f"/toneout Alder {words}")
    assert (events.one("dispatched")["box"], events.due) == ("DIVERS", ["Kessler engine scene"])
    assert "Box divers" in spoken(events.one("proposal")["text"])


def test_a_name_is_not_always_a_box(twelve):
    for words in ("Alder Command to Division 4, I need foam", "Division 4, Alder ambulance"):
        assert not twelve.radio(words).named("requested")
    asked = twelve.radio("Division 4, Dunmore Command requesting our ambulance box")
    assert asked.one("proposal")["box"] == "14"


def test_the_dispatchers_hear_once_of_a_card_that_begins_or_ends(center):
    days = {"effective": date(2026, 3, 3), "expires": date(2026, 3, 4)}
    cards = card("Alder", "12", "Holt engine"), card("Alder", "12", "Juno engine", **days)
    alder = center(binder=Binder(cards, ROSTER))
    alder.desk.handle([cmd.Start("here")])
    assert not alder.wait(minutes=14 * 60 + 59)
    assert "Now in force: the card for Alder box 12" in alder.wait(minutes=1).pages("dispatchers")
    alder.desk.handle([cmd.Start("here")])
    later = alder.wait(minutes=10 * 24 * 60).one("cards_changed")
    assert later["expired"] == later["in_force"] == ("Alder box 12",)
