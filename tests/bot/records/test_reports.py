"""An incident's exports."""

import csv
import io
import json
import re
from datetime import UTC, datetime

import lxml.html
import pdfplumber
import pytest

from bot._reports import incidents
from bot._reports.export import FORMATS
from engine.commands import Done, Heard, Mayday
from engine.terms import Caller
from radio.audio import tone
from rig.division import TONEOUT

HOSTILE = '=cmd|x!A1 <script>alert(1)</script> <font size="99"> & Żółć'


def export(center, form, number=1):
    return FORMATS[form](incidents.load(center.log, number, center.desk.division.profile))


def page(center):
    return lxml.html.fromstring(export(center, "html").decode())


def section(report, heading):
    return report.xpath(f"//h2[.='{heading}']/following-sibling::*[1]")[0].text_content()


@pytest.fixture
def worked(fire):
    now = fire.player.now
    fire.player.center.hear([Heard("IFERN", HOSTILE, now, now)], tone(440, 1))
    fire.radio("Garvey truck unavailable", "Oxbow truck responding", "Holt squad responding")
    fire.wait(minutes=6)
    fire.chat(f"/note {HOSTILE}", "/update staging at <i>the lot</i>")
    fire.chat("/strikeout by Chief Ames", "/confirm", "/unit all released")
    return fire


def test_the_report_has_what_a_critique_asks(worked):
    report = page(worked)
    assert "9 Mill Road" in section(report, "Request worksheet")
    assert "Chief Ames" in section(report, "Request worksheet")
    assert "Linden Truck due to the scene, for Garvey" in section(
        report, "Deviations from the card"
    )
    assert "Oxbow truck is not due" in section(report, "Deviations from the card")
    assert "Dunmore Engine missed the 5-minute clock" in section(report, "Missed clocks")
    assert "Holt Squad" not in section(report, "Missed clocks")
    assert "dispatcher confirmed the tone-out" in section(report, "Who confirmed what")
    assert len(report.xpath("//div[@class='timeline']/svg[rect]")) == 8
    assert "machine transcripts" in report.text_content()


def test_the_report_is_one_file_with_words_beside_their_audio(worked):
    report = page(worked)
    (audio,) = report.xpath("//audio")
    assert HOSTILE in audio.getparent().text_content()
    assert [link[:15] for *_, link, _ in report.iterlinks()] == ["data:audio/ogg;"]


def test_markup_and_formulas_stay_text(worked):
    assert not page(worked).xpath("//script | //font | //dd/i")
    rows = list(csv.DictReader(io.StringIO(export(worked, "csv").decode("utf-8-sig"))))
    heard = next(row for row in rows if row["event"] == "heard")
    assert (heard["text"], heard["machine_transcript"]) == (f"'{HOSTILE}", "yes")
    assert not [cell for row in rows for cell in row.values() if cell.startswith(("=", "@"))]
    with pdfplumber.open(io.BytesIO(export(worked, "pdf"))) as pdf:
        printed = " ".join(each.extract_text() for each in pdf.pages)
    assert '<script>alert(1)</script> <font size="99">' in printed
    assert "Linden Truck (for Garvey)" in printed


def test_an_undone_status_is_in_the_log_and_not_on_the_timeline(fire):
    fire.radio("Garvey truck on scene")
    fire.chat("/undo")
    report = page(fire)
    assert not report.xpath("//rect[@class='on_scene']")
    assert "undid Garvey truck on scene" in report.text_content()


def test_another_alarms_events_are_left_out(fire):
    fire.out("/toneout Garvey box 12")
    events = json.loads(export(fire, "json"))["events"]
    assert {event.get("stricken") for event in events} <= {"Alder", None}


def test_times_are_right_across_the_night_the_clocks_go_back(center):
    night = center(origin=datetime(2026, 11, 1, 6, 50, tzinfo=UTC).timestamp())
    night.out()
    night.wait(minutes=20)
    night.radio("Garvey truck on scene")
    text = page(night).text_content()
    assert "01:50:01 CDT" in text
    assert "01:10:02 CST" in text
    times = [event["time"] for event in json.loads(export(night, "json"))["events"]]
    assert (times[0], times[-1]) == ("2026-11-01T01:50:01-05:00", "2026-11-01T01:10:02-06:00")


def test_a_typed_mayday_that_was_false_says_so_and_is_no_transcript(fire):
    fire.chat("/mayday Crew missing", "/clear false")
    alerts = section(page(fire), "MAYDAY and emergency traffic")
    assert "MAYDAY, raised by dispatcher: “Crew missing”" in alerts
    assert "cleared as false by dispatcher" in alerts
    assert not any("machine_transcript" in e for e in json.loads(export(fire, "json"))["events"])


def test_the_log_says_who_keyed_up_and_what_came_late(fire):
    now, whose = fire.player.now, "Garvey Truck 7, radio 4401"
    heard = Heard("IFERN", "Mayday", now - 300, now - 298, "4401", "Garvey Truck 7", 298)
    fire.hears(heard, Mayday("IFERN", "Mayday", speaker=whose))
    report = page(fire)
    assert "IFERN (Garvey Truck 7, 5 minutes late): “Mayday”" in report.text_content()
    assert f"MAYDAY on IFERN ({whose})" in section(report, "MAYDAY and emergency traffic")
    rows = csv.DictReader(io.StringIO(export(fire, "csv").decode("utf-8-sig")))
    row = next(row for row in rows if row["event"] == "heard")
    assert (row["radio"], row["speaker"], row["late"]) == ("4401", "Garvey Truck 7", "298.0")


def log_lines(center):
    return [
        " ".join(it.text_content().split()) for it in page(center).xpath("(//ol)[last()]/li/span")
    ]


def company_rows(center, name):
    rows = page(center).xpath(f"//tr[starts-with(td, '{name}')]")
    return [[cell.text_content().removeprefix(name) for cell in row] for row in rows]


def test_it_is_in_the_order_spoken_and_not_the_order_transcribed(fire):
    fire.wait(60)
    now = fire.player.now
    fire.hears(Heard("IFERN", "third", now - 5, now))
    fire.chat("/note fourth")
    fire.hears(Heard("Red", "second", now - 9, now - 1))
    fire.chat("/close")
    fire.wait(600)
    fire.hears(Heard("Red", "first", now - 30, now - 28, late=628))
    said = [line for line in log_lines(fire) if line.startswith(("IFERN", "Red", "Note"))]
    assert [line.split()[-1].strip("“”") for line in said] == ["first", "second", "third", "fourth"]
    times = [event["t"] for event in json.loads(export(fire, "json"))["events"]]
    assert times == sorted(times)


def test_refused_commands_and_the_desks_own_business_are_only_in_the_data(fire):
    fire.chat("/confrim", "/retone", "/cancel")
    fire.chat("/close", role="stranger")
    fire.wait(minutes=40)
    text = "\n".join(log_lines(fire))
    assert "dispatcher cancelled the re-tone" in text
    assert not re.search(r"(?i)refused|stranger|proposal|notify|nobody marked", text)
    assert export(fire, "csv").count(b"was refused") == 2
    assert b"nobody marked it done in 30 minutes" in export(fire, "csv")


def test_a_change_of_quarters_keeps_its_own_level_when_it_moves_up(fire):
    fire.wait(60)
    fire.radio("Ivanhoe engine responding")
    fire.wait(60)
    fire.out("/toneout Alder box 46 A-R third alarm")
    fire.wait(60)
    fire.radio("Ivanhoe engine responding")
    covering, moved = company_rows(fire, "Ivanhoe Engine")
    assert covering[0].startswith("Box Alarm, change of quarters, moved up 09:02")
    assert moved[0] == "3rd Alarm"
    assert [[row[1][:5], row[3][:5]] for row in (covering, moved)] == [
        ["09:00", "09:01"],
        ["09:02", "09:03"],
    ]
    assert company_rows(fire, "Plover Engine")[0][0] == "3rd Alarm, change of quarters"


def test_two_maydays_are_told_apart_in_words(fire):
    fire.fireground("mayday mayday mayday, Holt squad, trapped")
    fire.wait(40)
    fire.fireground("mayday mayday mayday, lost in the basement")
    fire.press("Same as")
    fire.chat("/mayday Garvey truck has fallen", "/ack 2", "/clear 1")
    alerts = section(page(fire), "MAYDAY and emergency traffic")
    assert "The call that was in question is part of the first MAYDAY" in alerts
    assert "dispatcher acknowledged the second MAYDAY" in alerts
    assert "FIRST MAYDAY cleared by dispatcher" in alerts


def test_a_drill_that_turns_real_a_duty_done_and_a_step_of_the_clock(idle):
    idle.out(f"{TONEOUT}, this is a response drill")
    idle.chat("/update this is not a drill")
    duty = next(it for it in idle.desk.board.duties if it.event.name == "drill_ended")
    idle.desk.handle([Done(duty.id)], Caller("Pat"))
    idle.wait(120)
    idle.chat("/note before")
    idle.step_the_clock(-90)
    idle.chat("/note after")
    real = "Alder Box 46 A-R is no longer a drill, but a real incident (by dispatcher)"
    assert [line for line in log_lines(idle) if re.search("longer|clock|Note", line)] == [
        real,
        f"Dispatcher's follow-up ({real}): it was marked done by Pat",
        "Note by dispatcher: before",
        "This machine's clock was set back by 0:01:30",
        "Note by dispatcher: after",
    ]
