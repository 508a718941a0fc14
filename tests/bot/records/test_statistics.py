"""The figures, against nights that were worked through the real rules."""

import csv
import io
import json
import random
from pathlib import Path

import lxml.html
import pytest

from bot._reports.responses import in_effect, responses
from rig.division import TONEOUT

END = ("/strikeout", "/confirm strikeout", "/unit all released")


@pytest.fixture
def stats(boxalarm):
    def rows(center, kind, key, *flags):
        lines = map(json.loads, boxalarm(center, "stats", "--json", *flags).splitlines())
        return {row[key]: row for row in lines if row["kind"] == kind}

    return rows


def some(row, names):
    return [row[name] for name in names.split()]


@pytest.fixture
def spring(idle):
    """Alder has a box in March and a 2nd alarm in May, and Garvey's truck passes on both."""
    for seconds, level in ((60, ""), (200, "/toneout Alder box 46 A-R second alarm")):
        idle.out()
        idle.wait(seconds)
        idle.radio("Dunmore engine responding", "Garvey truck unavailable")
        idle.radio("Linden truck responding", "Ivanhoe engine responding")
        idle.wait(300)
        idle.radio("Dunmore engine on scene")
        if level:
            idle.out(level)
        idle.chat(*END)
        idle.wait(minutes=35 * 24 * 60)
        idle.radio("Radio check")
        idle.wait(minutes=35 * 24 * 60)
    return idle


def test_by_department(spring, stats):
    rows = stats(spring, "department", "department")
    assert some(rows["Alder"], "boxes aid_received aid_given passes") == [2, 6, 0, 0]
    assert some(rows["Garvey"], "boxes due passes aid_given") == [0, 2, 2, 0]
    assert some(rows["Holt"], "due late aid_given arrive_median_s") == [2, 2, 0, None]
    times = "acknowledge_median_s acknowledge_90th_s arrive_median_s arrive_90th_s"
    # Each line that is played takes a second of its own.
    assert some(rows["Dunmore"], f"aid_given {times}") == [2, 61, 201, 363, 503]


def test_by_card_and_month(spring, stats):
    seats = stats(spring, "seat", "seat")
    assert list(seats) == ["Garvey Truck", "Linden Truck"]
    assert some(seats["Garvey Truck"], "level called filled_in dropped_out") == [1, 2, 2, 2]
    assert some(seats["Linden Truck"], "level called filled_in dropped_out") == [2, 1, 1, 0]
    assert some(stats(spring, "card", "card")["Alder Box 46 A-R"], "alarms highest_level") == [2, 2]
    months = stats(spring, "month", "month")
    assert [some(it, "boxes extra_alarms") for it in months.values()] == [
        [1, 0],
        [0, 0],
        [1, 1],
        [0, 0],
    ]


def test_a_period_has_only_its_own_alarms(spring, stats, boxalarm):
    march = stats(spring, "department", "department", "--from", "March 2026", "--to", "2026-03")
    assert (march["Alder"]["boxes"], march["Garvey"]["passes"]) == (1, 1)
    assert boxalarm(spring, "stats", "--to", "2025", "--json") == ""


def test_what_was_undone_does_not_count_and_a_drill_is_only_a_drill(idle, stats):
    idle.out(f"{TONEOUT}, this is a response drill")
    idle.radio("Garvey truck unavailable")
    idle.chat(*END)
    idle.out()
    idle.radio("Holt squad unavailable", "Garvey truck unavailable")
    idle.chat("/undo")
    rows = stats(idle, "department", "department")
    assert some(rows["Alder"], "boxes drills") == [1, 1]
    assert (rows["Holt"]["passes"], rows["Garvey"]["passes"], "Linden" in rows) == (1, 0, False)


def test_an_undo_takes_back_no_mayday_that_came_in_between(fire, stats):
    fire.radio("Garvey truck unavailable")
    fire.chat("/mayday Crew missing", "/ack", "/undo")
    assert stats(fire, "month", "month")["2026-03"]["maydays"] == 1
    assert stats(fire, "department", "department")["Garvey"]["passes"] == 0


def test_what_is_counted_agrees_with_the_board_through_any_reports_and_undos(fire):
    chance = random.Random(29)
    companies = ["Garvey truck", "Linden truck", "Ivanhoe engine", "Dunmore engine", "Juno engine"]
    statuses = ["responding", "on scene", "unavailable", "released"]
    for step in range(120):
        report = f"/unit {chance.choice(companies)} {chance.choice(statuses)}"
        fire.chat(chance.choice([report, report, report, "/undo", "/fill Oxbow truck for Garvey"]))
        if step % 50 == 25:
            fire.out("/upgrade")
        counted = responses(in_effect(list(fire.log.entries(alarms=[1]))))
        latest = {it.rig: it for it in counted}.values()
        on_the_board = {it.rig: it.status for it in fire.desk.board.alarms[1].now.companies}
        assert {it.rig: it.status for it in latest if not it.stood_down_at} == on_the_board
    assert len(fire.events.named("undone")) > 5


def test_two_fires_at_once_are_each_their_own_towns(fire, stats):
    fire.out("/toneout Dunmore box 12")
    fire.radio("Marlow chief responding", "Holt squad responding", "Wenonah chief responding")
    rows = stats(fire, "department", "department")
    assert [some(rows[it], "boxes aid_received") for it in ("Alder", "Dunmore")] == [[1, 2], [1, 1]]
    assert rows["Garvey"]["passes"] == 0


def test_a_company_that_never_answers_has_not_passed(center, stats):
    strict = center("division-131")
    strict.out()
    strict.wait(minutes=9)
    assert some(stats(strict, "department", "department")["Garvey"], "late passes") == [1, 0]
    assert stats(strict, "seat", "seat")["Garvey Truck"]["dropped_out"] == 1


def test_aid_to_another_division_is_given_and_is_no_box_of_ours(idle, stats):
    idle.chat("/interdivisional Division 3 requests two tenders for Northfield")
    idle.radio("Holt tender responding")
    rows = stats(idle, "department", "department")
    assert (rows["Holt"]["aid_given"], sum(it["boxes"] for it in rows.values())) == (1, 0)


def test_the_monthly_tests(idle, boxalarm):
    idle.chat("/test", "/confirm")
    idle.wait(minutes=40 * 24 * 60)
    idle.radio("Radio check")
    rows = map(json.loads, boxalarm(idle, "stats", "--json", "--table", "tests").splitlines())
    results = [(row["month"], row["result"]) for row in rows]
    # The back-up centre's test should have followed the first.
    assert results == [("2026-03", "held"), ("2026-03", "missed"), ("2026-04", "none logged")]


def test_each_form_has_the_same_figures(spring, boxalarm):
    assert "Garvey Truck" in boxalarm(spring, "stats")
    for form in ("csv", "json", "html"):
        boxalarm(spring, "stats", "--output", f"year.{form}")
    rows = csv.DictReader(io.StringIO(Path("year.csv").read_text("utf-8-sig")))
    assert next(row for row in rows if row["department"] == "Garvey")["passes"] == "2"
    departments = json.loads(Path("year.json").read_text())["departments"]
    assert next(row for row in departments if row["department"] == "Garvey")["passes"] == 2
    page = lxml.html.fromstring(Path("year.html").read_text())
    (chart,) = page.xpath("//figure[contains(figcaption, 'Most passes')]/div")
    assert chart.text_content().split() == ["Garvey", "2"]
