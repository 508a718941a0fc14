"""Each division's clocks, the watch on tones, and the monthly test."""

from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from engine import commands as cmd
from engine.division import Monthly
from engine.events import Filled
from engine.rules import _clocks
from rig.dispatch import ORIGIN

CHICAGO = ZoneInfo("America/Chicago")


def test_division_4_gives_five_minutes_to_respond(fire):
    fire.radio("Garvey truck responding", "Holt squad acknowledges")
    assert not fire.wait(298).named("overdue")
    late = fire.wait(1).companies("overdue", "action")
    assert len(late) == 6
    assert "Holt squad notify" in late
    assert not fire.wait(minutes=20).named("overdue")


def test_a_fill_ins_clock_starts_when_it_is_assigned(fire):
    fire.wait(minutes=4)
    assigned = fire.radio("Garvey truck unavailable").one("due")["t"]
    assert fire.wait(minutes=9).one("overdue", department="Linden")["t"] == assigned + 300


def test_division_131_retones_at_three_minutes_and_replaces_at_eight(center):
    sauk = center("division-131")
    sauk.out("/toneout Dunmore box 12")
    sauk.radio("Birch Lake engine responding", "Garvey acknowledges")
    third = sauk.wait(minutes=3)
    assert third.companies("overdue", "action") == ["Marlow chief retone"]
    assert "Still due to respond: Marlow Chief." in third.one("proposal", kind="retone")["text"]
    eighth = sauk.wait(minutes=5)
    assert eighth.due == ["Kessler truck scene Garvey"]
    assert eighth.one("shortfall")["apparatus"] == "chief"


@pytest.mark.parametrize(
    ("profile", "minutes"),
    [("division-4", [30, 60, 90]), ("division-131", [10, 20, 30, 60, 90]), ("lake-county", [])],
)
def test_benchmarks_count_from_the_first_dispatch(center, profile, minutes):
    division = center(profile)
    began = division.out().one("dispatched")["t"]
    division.wait(minutes=7)
    division.out("/upgrade")
    marks = division.wait(minutes=90).named("benchmark")
    assert [(mark["minutes"], mark["t"] - began) for mark in marks] == [
        (m, m * 60) for m in minutes
    ]


def test_deadlines_that_passed_while_down_fire_once(center, tmp_path):
    center(path=tmp_path / "log.db").out()
    for overdue, benchmarks in ((7, [90]), (0, [])):
        restarted = center(path=tmp_path / "log.db", origin=ORIGIN + 100 * 60)
        events = restarted.wait(1)
        assert len(events.named("overdue")) == overdue
        assert [mark["minutes"] for mark in events.named("benchmark")] == benchmarks


def test_page_tones_with_no_announcement_go_to_the_dispatchers(idle):
    idle.tones()
    idle.radio("and then, uh, the other one")
    assert idle.wait(28).names == []
    assert "no announcement" in idle.wait(2).one("unsure")["text"]


def test_tones_are_not_reported_while_the_announcement_is_still_going(idle):
    idle.tones()
    idle.player.now += 45
    assert not idle.desk.handle([cmd.Tick(mid_transmission=True)]).events


def test_another_divisions_announcement_explains_its_tones(idle):
    idle.tones()
    idle.radio("MABAS Division 3 to all locals, Dunmore is requesting box 12")
    idle.wait(minutes=5)
    assert idle.events.names == ["tones", "tones_explained"]


def test_the_monthly_test_is_prompted_primary_then_backup(center):
    division = center(monthly_test=Monthly.parse("First Tuesday 10:00"))
    division.desk.handle([cmd.Start("here")])
    due = division.wait(minutes=25 * 60).one("test_due")
    assert (
        datetime.fromtimestamp(ORIGIN + due["t"], CHICAGO).isoformat()
        == "2026-03-03T10:00:00-06:00"
    )
    division.press("Propose the test")
    assert division.chat("/confirm").one("transmit")["text"] == (
        "CenCom testing Division 4 Mutual Aid Box Alarm Alerting Receivers, Test 1-2-3-4-5; "
        "5-4-3-2-1 at 10:00 hours; reset all receivers for the Countryside Back-up test. "
        "CenCom Clear, KSG250."
    )
    assert "two minutes" in division.chat("/test").one("refused")["reason"]
    assert division.wait(120).one("test_due")["backup"]
    heard = division.radio("Countryside Back-up testing Division 4 alerting receivers")
    assert heard.one("test")["by"] == "radio"
    assert division.wait(minutes=600).names == []
    assert not division.events.pages("chiefs")


def test_a_test_that_is_not_heard_is_reported(idle):
    idle.radio("CenCom testing Division 4 Mutual Aid Box Alarm Alerting Receivers")
    assert idle.wait(minutes=30).one("test_missed")["center"] == "Countryside Back-up"


def test_a_reminder_in_the_hour_that_repeats_comes_once():
    schedule = Monthly.parse("first sunday 1:30")
    first = schedule.after(datetime(2026, 10, 31, tzinfo=CHICAGO).timestamp(), CHICAGO)
    assert datetime.fromtimestamp(schedule.after(first, CHICAGO), CHICAGO).month == 12


def test_a_deadline_that_the_board_does_not_record_is_an_error_and_not_a_hang(fire, monkeypatch):
    monkeypatch.setattr(_clocks, "_benchmark", lambda number, minutes, turn: turn.emit(Filled()))
    with pytest.raises(RuntimeError, match="still due after it has acted"):
        fire.wait(minutes=31)
