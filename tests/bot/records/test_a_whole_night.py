"""A night in a region: a neighbour's box, a fire with a life-safety box, and a hazmat call."""

import contextlib
import io
import json

import lxml.html
import pdfplumber
import pytest

from bot._reports import holds, incidents
from bot._reports.export import FORMATS
from bot._reports.periods import Period
from bot._reports.search import search
from bot._reports.statistics import tables
from bot._reports.statistics.counting import Statistics
from cards.model import Apparatus
from engine import commands as cmd
from engine.terms import Details, Resource, Status, Which
from rig.dispatch import ORIGIN, Dispatch
from rig.division import REGION

ENGINE, AMBULANCE = Apparatus.ENGINE, Apparatus.AMBULANCE


def work_a_neighbours_box(it):
    due = (Resource(ENGINE, 1, "Quincy"), Resource(Apparatus.TRUCK, 1, "Garvey"))
    it.hears(cmd.NeighboursBox(3, "Far Hills", "9", 2, Details(location="8 Ogden Avenue"), due))
    for status in (Status.RESPONDING, Status.ON_SCENE, Status.RETURNED):
        it.wait(minutes=5)
        it.hears(cmd.Report("Quincy", ENGINE, status))


def work_a_fire_with_many_injured(it):
    it.out()
    it.hears(cmd.Request(Which("Alder", "47")))
    it.chat("/confirm toneout")
    it.orders(cmd.Amend(Details(cad="26-1234"), Which(number=2)))
    trips = [(Status.TRANSPORTING, "Mercy"), (Status.AT_HOSPITAL, None), (Status.ON_SCENE, None)]
    for status, hospital in [(Status.ON_SCENE, None), *trips, (Status.AT_HOSPITAL, "St. Ann's")]:
        it.wait(minutes=5)
        it.hears(cmd.Report("Marlow", AMBULANCE, status, hospital=hospital))
    it.orders(cmd.Close(Which(number=2)))
    it.wait(minutes=5)
    it.fireground("mayday mayday mayday")
    it.chat("/clear")
    it.orders(cmd.Close(Which(number=3)))


def work_a_hazmat_call(it):
    it.hears(cmd.Request(Which("Garvey", "HAZMAT"), details=Details(location="1 Rail Road")))
    it.chat("/confirm toneout")
    it.wait(minutes=2)
    for department, people in (("Plover", 2), ("Juno", 3)):
        it.hears(
            cmd.Report(department, None, Status.RESPONDING, team="hazmat techs", people=people)
        )
    it.hears(cmd.Report("Marlow", None, Status.UNAVAILABLE, team="hazmat techs"))
    it.wait(minutes=10)
    it.hears(cmd.Report(None, None, Status.RESPONDING, team="hazmat 4400"))


@pytest.fixture(scope="module")
def night(tmp_path_factory):
    path = tmp_path_factory.mktemp("night") / "log.db"
    with contextlib.closing(Dispatch(path, binder=REGION)) as it:
        it.orders(cmd.OutOfService("Garvey", Apparatus.TRUCK, ORIGIN + 3 * 3600))
        it.orders(cmd.OutOfService("Holt", Apparatus.SQUAD))
        it.chat("/undo")
        for work in (work_a_neighbours_box, work_a_fire_with_many_injured, work_a_hazmat_call):
            it.wait(minutes=60)
            work(it)
        assert not it.events.named("refused")
        it.profile = it.desk.division.profile
        yield it


def report(night, number):
    return lxml.html.fromstring(FORMATS["html"](incidents.load(night.log, number, night.profile)))


def under(page, heading):
    (part,) = page.xpath(f"//h2[.='{heading}']/following-sibling::*[1]")
    rows = part.xpath("tr | li | div")
    return [" | ".join(cell.text_content().strip() for cell in row) for row in rows]


def test_the_linked_alarms_are_one_incident_in_the_list(night):
    listed = list(incidents.recent(night.log, night.profile, 3))
    assert [it.alarm.number for it in listed] == [1, 2, 4]
    assert "Far Hills Box 9 (Division 3): 2nd Alarm, 8 Ogden Avenue" in listed[0].line()
    assert "Alder Box 46 A-R and Alder Box 47: " in listed[1].line()
    assert listed[1].line().endswith("9 Mill Road, CAD 26-1234")


def test_a_neighbours_box(night):
    page = report(night, 1)
    assert "Toned by | Division 3" in under(page, "Request worksheet")
    assert "Quincy Engine2nd Alarm" in page.text_content()
    assert "to Far Hills Box 9, 2nd Alarm; Garvey Truck is out of service" in page.text_content()


def test_either_number_gives_the_one_report(night):
    page = report(night, 3)
    assert lxml.html.tostring(page) == lxml.html.tostring(report(night, 2))
    assert "CAD number | 26-1234" in under(page, "Request worksheet: Alder Box 47")
    companies = [cell.text_content() for cell in page.xpath("(//table)[1]/tr/td[1]")]
    assert "Holt Harbor AmbulanceBox Alarm, Box 46 A-R" in companies
    assert "Plover AmbulanceBox Alarm, Box 47, for Holt Harbor" in companies
    first, *_ = under(page, "Deviations from the card")
    assert first.endswith("Garvey Truck was out of service, since 2026-03-02 09:00")
    assert "Holt Squad was out" not in page.text_content()


def test_each_trip_to_a_hospital_is_listed(night):
    trips = [row.split(" | ") for row in under(report(night, 2), "Transports")]
    assert [(*row[:2], row[2][:5], row[3][:5]) for row in trips] == [
        ("Marlow Ambulance", "Mercy", "11:25", "11:30"),
        ("Marlow Ambulance", "St. Ann's", "", "11:40"),
    ]
    assert [hit.event.name for hit in search(night.log, "mercy")] == ["status"]
    assert {hit.event.alarm for hit in search(night.log, "26-1234")} == {2, 3}


def test_a_mayday_on_the_second_card_holds_the_whole_incident(night):
    assert [hold.name for hold in holds.in_force(night.log)] == ["incident-2"]


def test_a_muster_is_counted_and_a_late_team_is_named(night):
    page = report(night, 4)
    muster, unit = under(page, "Teams, chiefs and musters")
    assert muster.endswith("5: Plover 2, Juno 3. Unavailable: Marlow")
    assert unit.startswith("Hazmat 4400 | Box Alarm")
    assert any("Hazmat 4400: no answer in 10" in row for row in under(page, "Missed clocks"))
    pdf = FORMATS["pdf"](incidents.load(night.log, 4, night.profile))
    with pdfplumber.open(io.BytesIO(pdf)) as opened:
        assert "5: Plover 2, Juno 3" in opened.pages[0].extract_text()


def test_the_statistics(night):
    figures = Statistics(night.log, night.profile, Period())
    rows = json.loads(tables.as_json(figures, tables.named(figures, None)))
    by_name = {row["department"]: row for row in rows["departments"]}
    counted = {
        name: [by_name[name][it] for it in ("boxes", "aid_given", "aid_received", "passes")]
        for name in ("Alder", "Garvey", "Marlow", "Quincy")
    }
    assert counted == {
        "Alder": [2, 0, 1, 0],
        "Garvey": [1, 0, 2, 1],
        "Marlow": [0, 1, 0, 1],
        "Quincy": [0, 1, 0, 0],
    }
    assert not {"Far Hills", "Hazmat 4400"} & set(by_name)
    assert rows["absences"] == [{"company": "Garvey Truck", "times": 1, "hours": 3}]
    assert [(it["boxes"], it["outside"], it["maydays"]) for it in rows["months"]] == [(3, 1, 1)]
