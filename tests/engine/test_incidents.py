"""One incident with several boxes, and its ambulances."""

import pytest

from cards.model import Apparatus
from engine import commands as cmd
from engine.terms import Details, Resource, Status, Which

AMBULANCE = Apparatus.AMBULANCE
LIFE_SAFETY = cmd.Request(Which("Alder", "47"))


@pytest.fixture
def both(region):
    region.out()
    region.hears(LIFE_SAFETY)
    region.chat("/confirm")
    return region


def incidents(center):
    return [alarm.incident for alarm in center.desk.board.open_alarms]


def test_a_life_safety_box_takes_the_address_and_counts_no_company_twice(region):
    region.out()
    asked = region.hears(LIFE_SAFETY)
    assert "Box Number 47 at 9 Mill Road" in asked.one("proposal")["text"]
    assert "One incident with #1 Alder Box 46 A-R" in asked.pages("dispatchers")
    assert "location" not in asked.one("requested")["missing"]
    assert "Plover ambulance scene Holt Harbor" in region.chat("/confirm").due
    assert incidents(region) == [1, 1]


def test_two_boxes_asked_for_together_become_one_incident(region):
    region.hears(cmd.Request(Which("Alder", "46 A-R"), details=Details(location="9 Mill Road")))
    region.hears(LIFE_SAFETY)
    assert "Box Number 47 at 9 Mill Road" in region.chat("/confirm 1").one("proposal")["text"]
    region.chat("/confirm")
    assert incidents(region) == [1, 1]


def test_another_box_is_another_incident_without_evidence(region):
    region.out()
    assert (
        "Mill Road" not in region.hears(cmd.Request(Which("Alder", "48"))).one("proposal")["text"]
    )
    assert "Mill Road" in region.press("Same incident as #1").one("proposal")["text"]
    assert "Mill Road" not in region.press("It is a separate incident").one("proposal")["text"]
    region.chat("/confirm")
    region.hears(cmd.Request(Which("Alder", "47"), details=Details(location="2 Pine Court")))
    region.chat("/confirm")
    assert incidents(region) == [1, 2, 3]


def test_a_correction_reaches_every_box_and_the_one_that_waits(region):
    region.out()
    region.hears(LIFE_SAFETY)
    moved = cmd.Amend(Details(location="19 Mill Road", cad="26-1234"))
    assert "at 19 Mill Road" in region.orders(moved).one("proposal")["text"]
    region.chat("/confirm")
    events = region.orders(cmd.Amend(Details(location="29 Mill Road"), Which("Alder", "47")))
    assert len(events.named("amended")) == 2
    assert "Box 46 A-R and Alder Box 47: 29 Mill Road" in events.one("page", to="chiefs")["text"]
    alarms = region.desk.board.open_alarms
    assert {(it.details.location, it.details.cad) for it in alarms} == {("29 Mill Road", "26-1234")}
    region.chat("/undo")
    assert {it.details.location for it in region.desk.board.open_alarms} == {"19 Mill Road"}


def test_the_levels_are_separate_and_command_is_asked_for_progress_once(both):
    assert both.chat("/upgrade").names == ["refused"]
    both.press("Box 47")
    both.chat("/confirm")
    assert [alarm.now.level for alarm in both.desk.board.open_alarms] == [1, 2]
    assert both.wait(minutes=31).one("benchmark")["alarm"] == 1


def test_words_that_name_no_box_are_for_the_incident(both):
    more = cmd.Request(resources=(Resource(AMBULANCE),))
    assert both.hears(more).one("proposal")["box"] == "47"
    assert both.fireground("mayday mayday mayday").one("mayday")["alarm"] == 1
    released = both.hears(cmd.Report(None, None, Status.RELEASED, everyone=True))
    assert {event["alarm"] for event in released.named("status")} == {1, 2}


def test_ambulances_are_counted_through_a_round_trip(both):
    def after(*reports):
        both.hears(*reports)
        both.chat("/status")
        return both.reply.text

    there = (cmd.Report(it, AMBULANCE, Status.ON_SCENE) for it in ("Holt Harbor", "Marlow"))
    assert "2 free at the scene, 2 on the way, 0 with patients" in after(*there)
    shown = after(cmd.Report("Marlow", None, Status.TRANSPORTING, hospital="Mercy"))
    assert "1 free at the scene, 2 on the way, 1 with patients" in shown
    assert "TRANSPORTING: Marlow Ambulance (Mercy)" in shown
    shown = after(cmd.Report("Marlow", AMBULANCE, Status.AT_HOSPITAL))
    assert "AT HOSPITAL: Marlow Ambulance (Mercy)" in shown
    shown = after(cmd.Report("Marlow", AMBULANCE, Status.ON_SCENE))
    assert "2 free at the scene" in shown
    assert "Mercy" not in shown


def test_an_engine_does_not_transport(both):
    assert both.hears(cmd.Report("Dunmore", Apparatus.ENGINE, Status.TRANSPORTING)).names == [
        "unsure"
    ]


def test_a_box_that_is_asked_for_during_a_drill_is_real_unless_it_says_so(region):
    region.out("/toneout Alder box 46 A-R at 9 Mill Road, response drill")
    assert "DRILL" not in region.hears(LIFE_SAFETY).one("proposal")["text"]
