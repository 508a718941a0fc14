"""Another division's box that calls our companies."""

import pytest

from cards.model import Apparatus, Destination
from engine import commands as cmd
from engine.duties import standing
from engine.terms import Details, Resource, Status, Which
from rig.division import BINDER

ENGINE, TRUCK = Apparatus.ENGINE, Apparatus.TRUCK
OGDEN = Details("structure fire", "8000 Ogden Avenue")


def announced(*due, town="Far Hills", box="9", level=1, details=OGDEN):
    resources = tuple(Resource(kind, 1, department) for department, kind in due)
    return cmd.NeighboursBox(3, town, box, level, details, resources)


BOX = announced(("Kessler", ENGINE), ("Dunmore", ENGINE), ("Garvey", TRUCK))


def reports(department, apparatus, status, town=None):
    return cmd.Report(department, apparatus, status, Which(town))


def test_the_dispatchers_and_those_chiefs_are_told_who_is_due_where(region):
    events = region.hears(BOX)
    assert events.due == ["Dunmore engine scene", "Garvey truck scene"]
    page = events.pages("dispatchers")
    assert page.splitlines()[:2] == [
        "Far Hills Box 9 (Division 3)",
        "A neighbour's Box Alarm: structure fire, 8000 Ogden Avenue.",
    ]
    assert "Dunmore Engine, Garvey Truck" in page
    assert "Kessler" not in page
    (notice,) = [notice for notice in region.notices if notice.to == "chiefs"]
    assert set(notice.only_for) == {"dunmore", "garvey"}
    assert notice.only_for["garvey"].startswith("Garvey Truck IS DUE at the scene.")
    assert not events.named("dispatched") + events.named("proposal")


def test_a_box_with_none_of_ours_and_a_repeat_change_nothing(region):
    assert not region.hears(announced(("Kessler", ENGINE)))
    region.hears(BOX)
    assert not region.hears(BOX)


def test_their_card_in_our_folder_says_who_is_due_on_each_level(region):
    first = region.hears(announced(town="Ridgeway", box="1300"))
    assert first.due == ["Birch Lake engine scene", "Juno engine quarters"]
    second = region.hears(
        announced(("Holt", Apparatus.SQUAD), town="Ridgeway", box="1300", level=2)
    )
    assert second.due == ["Juno engine scene", "Garvey truck scene", "Holt squad scene"]
    assert len(region.desk.board.open_alarms) == 1


def test_our_next_box_fills_in_for_them_until_they_are_back(region):
    region.hears(BOX)
    region.hears(reports("Dunmore", ENGINE, Status.RESPONDING, "Far Hills"))
    region.hears(cmd.NeighboursStrikeOut(3, Which("Far Hills")))
    region.hears(
        reports("Dunmore", ENGINE, Status.RELEASED), reports("Garvey", TRUCK, Status.RETURNED)
    )
    due = region.out().due
    assert "Juno engine scene Dunmore" in due
    assert "Garvey truck scene" in due
    assert region.hears(reports("Dunmore", ENGINE, Status.RETURNED)).one(
        "closed", stricken="Far Hills"
    )


def test_a_waiting_tone_out_follows_a_neighbours_box(region):
    region.chat("/toneout Alder box 46 A-R at 9 Mill Road")
    assert "Garvey" not in region.hears(BOX).one("proposal")["text"]


def test_a_company_that_cannot_go_is_never_due_in_two_places(region):
    region.out()
    region.orders(cmd.OutOfService("Plover", ENGINE))
    both = announced(("Dunmore", ENGINE), ("Plover", ENGINE))
    events = region.hears(both)
    assert not events.due
    assert "Dunmore Engine is called, and is on Alder Box 46 A-R. Tell Division 3." in events.pages(
        "dispatchers"
    )
    assert "Plover Engine is called, and is out of service." in events.pages("dispatchers")
    assert "neighbours_box" in [duty.event.name for duty in standing(region.desk.board)]
    assert not region.hears(both)


def test_two_neighbours_boxes_at_once_are_kept_apart(region):
    region.hears(BOX)
    other = announced(("Garvey", TRUCK), ("Holt", ENGINE), details=Details(location="2 Pine Court"))
    assert region.hears(other).due == ["Holt engine scene"]
    assert len(region.desk.board.open_alarms) == 2


@pytest.mark.parametrize(
    "command",
    [
        cmd.Retone(),
        cmd.StrikeOut(),
        cmd.Request(Which("Ridgeway", "1300")),
        cmd.Request(Which("Ridgeway", "1300"), 2),
        cmd.Request(Which(number=1), upgrade=True),
    ],
)
def test_nothing_goes_on_the_air_for_their_box(region, command):
    region.hears(announced(town="Ridgeway", box="1300"))
    assert region.orders(command).names == ["refused"]


def test_no_clock_or_fill_in_of_ours_runs_but_we_ask_if_they_are_back(region):
    region.hears(BOX)
    assert region.hears(reports("Garvey", TRUCK, Status.UNAVAILABLE)).names == ["status"]
    assert not region.wait(minutes=119).names
    assert "Still away after 2 hours: Dunmore Engine." in region.wait(minutes=1).pages(
        "dispatchers"
    )
    assert region.press("All are back").one("closed")


def test_a_pass_that_they_did_not_hear_is_for_us_to_tell_them(region):
    region.hears(BOX)
    events = region.orders(reports("Garvey", TRUCK, Status.UNAVAILABLE))
    assert "Tell Division 3 that Garvey Truck cannot come." in events.pages("dispatchers")


def test_their_own_companies_are_not_ours_to_send_back(region):
    region.hears(BOX)
    assert not region.hears(reports("Linden", TRUCK, Status.RESPONDING, "Far Hills"))
    filling_in = region.hears(reports("Plover", ENGINE, Status.RESPONDING, "Far Hills"))
    assert filling_in.statuses == ["Plover engine responding"]
    assert region.desk.board.alarms[1].committed[-1].to is Destination.SCENE


def test_a_bare_strike_out_is_for_our_own_box(region):
    region.hears(BOX)
    region.out()
    assert region.chat("/strikeout").one("proposal")["stricken"] == "Alder"


def test_a_misheard_box_can_be_undone(region):
    region.hears(BOX)
    assert "Garvey Truck is STOOD DOWN" in region.chat("/undo").pages("chiefs")
    assert not region.desk.board.open_alarms
    assert region.hears(BOX).due


def test_with_an_old_roster_the_members_are_those_with_cards(center):
    assert center(binder=BINDER).hears(BOX).due == ["Dunmore engine scene", "Garvey truck scene"]


def test_the_town_that_has_the_box_does_not_fill_in_for_us(region):
    region.hears(announced(("Garvey", TRUCK), town="Linden"))
    assert "Oxbow truck scene Garvey" in region.out().due
