"""An incident's exports."""

import csv
import io
import json
from datetime import UTC, datetime

import lxml.html
import pdfplumber
import pytest

from bot._reports import incidents
from bot._reports.export import FORMATS
from engine.commands import Heard, Mayday
from radio.audio import tone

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
    assert "dispatcher confirmed proposal 1" in section(report, "Who confirmed what")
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
