"""Division-wide cards, and the teams, chiefs and musters that a card calls."""

import pytest

from cards.model import Apparatus
from engine import commands as cmd
from engine.terms import Details, Status, Which

RESPONDING = Status.RESPONDING


def answers(department, team, status=RESPONDING, people=None):
    return cmd.Report(department, None, status, team=team, people=people)


def dispatched(center, town, box):
    center.hears(cmd.Request(Which(town, box), details=Details(location=f"1 {town} Road")))
    return center.chat("/confirm toneout")


def board(center):
    center.chat("/status")
    return center.reply.text


@pytest.fixture
def dive(region):
    dispatched(region, "Alder", "DIVERS")
    return region


@pytest.fixture
def hazmat(region):
    dispatched(region, "Garvey", "HAZMAT")
    return region


def test_any_member_may_ask_for_the_divisions_card_and_no_neighbour(region):
    events = dispatched(region, "Garvey", "HAZMAT")
    assert (
        "2 Hazmat Techs From Each Div 4 Dept" in events.one("transmit", stricken="Garvey")["text"]
    )
    assert "Garvey Box HAZMAT: hazardous materials, 1 Garvey Road" in events.pages("chiefs")
    assert region.orders(cmd.Request(Which("Kessler", "HAZMAT"))).names == ["refused"]


def test_a_team_and_a_chief_that_answer_are_followed_and_released(dive):
    events = dive.hears(
        answers("Oxbow", "dive team"), cmd.Report("Wenonah", Apparatus.CHIEF, RESPONDING)
    )
    assert events.names == ["status", "status"]
    assert "Division 3 Dive Team. Oxbow dive team responding." in board(dive)
    assert dive.hears(answers("Oxbow", "divers", Status.ON_SCENE)).statuses == [
        "Oxbow special on_scene"
    ]
    released = dive.hears(cmd.Report(None, None, Status.RELEASED, everyone=True))
    assert len(released.named("status", status="released")) == 3


def test_those_whom_no_call_is_for_are_still_not_due(dive):
    assert dive.hears(cmd.Report("Kessler", Apparatus.CHIEF, RESPONDING)).names == ["not_due"]
    assert dive.hears(cmd.Report("Plover", Apparatus.ENGINE, RESPONDING)).names == ["not_due"]
    assert dive.hears(answers("Plover", "hazmat team")).names == ["not_due"]


def test_each_call_has_its_own_clock_from_its_own_level(dive):
    dive.hears(cmd.Report("Wenonah", Apparatus.CHIEF, RESPONDING))
    dive.wait(minutes=6)
    assert "(Swiftwater & Underwater Rescue)" in dive.out("/upgrade").one("transmit")["text"]
    late = dive.wait(minutes=4)
    assert late.one("team_overdue")["call"]["text"] == "Division 3 Dive Team"
    assert dive.press("Dive Team responding").one("status", status="responding")
    assert "Swiftwater" in dive.wait(minutes=7).one("team_overdue")["call"]["text"]


def test_a_chief_who_came_for_the_call_takes_their_seat_on_a_later_level(dive):
    dive.hears(cmd.Report("Marlow", Apparatus.CHIEF, RESPONDING))
    events = dive.out("/upgrade")
    assert events.due == ["Juno engine scene"]
    assert not events.named("shortfall")


def test_a_muster_is_counted_by_department(hazmat):
    hazmat.hears(answers("Plover", "hazmat techs", people=2), answers("Juno", None, people=3))
    hazmat.hears(answers("Plover", "hazmat techs", people=2), answers(None, "hazmat 4400"))
    hazmat.hears(answers("Marlow", "hazmat techs", Status.UNAVAILABLE))
    shown = board(hazmat)
    assert "5 coming: Plover 2, Juno 3. Not heard from: Alder, Dunmore, Holt," in shown
    assert "Call Hazmat 4400. Responding." in shown
    silent = shown.partition("Not heard from")[2].splitlines()[0]
    assert not {"Marlow", "Kessler", "Garvey"} & set(silent.replace(",", " ").split())


def test_a_higher_level_musters_more_from_the_same_department(hazmat):
    hazmat.hears(answers("Plover", "hazmat techs", Status.ON_SCENE, people=2))
    hazmat.out("/upgrade")
    hazmat.hears(answers("Plover", "hazmat tech", people=1))
    assert "2 coming: Plover 2." in board(hazmat)
    assert "1 coming: Plover 1." in board(hazmat)


def test_a_unit_with_no_department_speaks_only_for_itself(hazmat):
    hazmat.hears(answers("Plover", "hazmat techs", people=2), answers(None, "hazmat 4400"))
    for status in (Status.ON_SCENE, Status.RELEASED):
        assert hazmat.hears(answers(None, "hazmat 4400", status)).statuses == [
            f"Hazmat 4400 special {status}"
        ]


def test_with_two_hazmat_boxes_an_answer_is_a_question(hazmat):
    dispatched(hazmat, "Dunmore", "HAZMAT")
    assert hazmat.hears(answers("Plover", "hazmat techs", people=2)).names == ["unsure"]
    assert hazmat.press("Dunmore").one("status")["stricken"] == "Dunmore"


def test_two_divisions_teams_of_one_kind_are_kept_apart(dive):
    dive.out("/upgrade")
    for call in dive.desk.board.alarms[1].calls[1:]:
        assert dive.hears(answers(None, call.text)).one("status")["department"] == call.text


def test_an_acknowledgement_is_not_counted_as_someone_coming(hazmat):
    hazmat.hears(cmd.Report("Plover", None, Status.ACKNOWLEDGED))
    assert "Nobody is coming yet." in board(hazmat)
    hazmat.hears(cmd.Report("Plover", None, RESPONDING))
    assert "At least 1 coming: Plover ?." in board(hazmat)
