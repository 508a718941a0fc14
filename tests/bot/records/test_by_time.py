"""What was said during a period, on the terminal and in the zip. The log begins at 09:00."""

import csv
import hashlib
import io
import json
import re
import zipfile
from pathlib import Path

import lxml.html
import pytest

from bot._reports import traffic
from bot._reports.periods import Period
from engine import events as ev
from engine.commands import Heard
from engine.store import Batch, Log, StoreError
from engine.terms import Kind
from rig.dispatch import ORIGIN

HOSTILE = '=cmd|x!A1 <script>alert(1)</script> <!-- items --> "Żółć"'
HOUR = ("--from", "2026-03-02 09:00", "--to", "10:00")


def says(center, text, channel="IFERN", seconds=4, ago=0, **more):
    end = center.player.now - ago
    center.hears(Heard(channel, text, end - seconds, end, **more), audio=text.encode())


@pytest.fixture
def morning(idle):
    idle.wait(seconds=2)
    says(idle, "across the start")
    idle.wait(minutes=10)
    says(idle, "short", "Red")
    idle.wait(seconds=5)
    says(idle, "long, and begun first", seconds=20)
    idle.wait(minutes=10)
    says(idle, HOSTILE, "../<b>Żółć</b>:?", speaker="@Engine <i>1</i>")
    idle.wait(minutes=45)
    says(idle, "after the end")
    idle.wait(minutes=3 * 24 * 60)
    ago = idle.player.now - ORIGIN - 300
    says(idle, "uploaded days later", ago=ago, late=ago)
    return idle


IN_ORDER = ["across the start", "uploaded days later", "long, and begun first", "short", HOSTILE]


def texts(lines):
    return [json.loads(line)["text"] for line in lines.splitlines()]


def test_it_is_in_the_order_spoken_with_no_alarm_open(morning, boxalarm):
    assert texts(boxalarm(morning, "log", *HOUR, "--json")) == IN_ORDER
    shown = boxalarm(morning, "log", *HOUR)
    assert "2026-03-02 09:09:58 CST  Red: short" in shown
    assert "5 on the air from 2026-03-02 09:00:00 CST to 2026-03-02 10:00:00 CST" in shown


@pytest.mark.parametrize("window", [7, 600, 86400])
def test_the_order_holds_however_the_log_is_read_in_parts(morning, monkeypatch, window):
    monkeypatch.setattr(traffic, "WINDOW_SECONDS", window)
    assert [it.text for it in traffic.during(morning.log, Period())] == [*IN_ORDER, "after the end"]


def test_what_we_sent_is_there_too(fire, boxalarm):
    assert "(sent by this centre): This is MABAS Division 4" in boxalarm(fire, "log", *HOUR)


def test_what_we_sent_is_listed_from_its_key_up(idle):
    sent = [(10, ev.Keyed(1)), (20, ev.Heard("Red", "during", 15, 20))]
    sent.append((70, ev.Transmit(1, Kind.SAY, "ours", 0)))
    idle.log.write([Batch(1, [ev.Entry(*each) for each in sent])])
    assert [(it.start, it.text) for it in traffic.during(idle.log, Period(18, 30))] == [
        (10, "ours"),
        (15, "during"),
    ]


def test_a_channel_is_chosen_and_a_misspelt_one_is_named(morning, boxalarm):
    assert texts(boxalarm(morning, "log", *HOUR, "--channel", "red", "--json")) == ["short"]
    assert "Rde: the log has no such" in boxalarm(morning, "log", *HOUR, "--channel=Rde", status=1)


def test_an_empty_period_prints_nothing_as_json(morning, boxalarm):
    quiet = ("--from", "2026-03-03", "--to", "2026-03-03", "--channel", "Red")
    assert boxalarm(morning, "log", *quiet, "--json") == ""
    boxalarm(morning, "log", *quiet, "--output", "none.zip")
    assert zipfile.ZipFile("none.zip").namelist() == [
        "index.html",
        "transmissions.csv",
        "SHA256SUMS",
    ]


@pytest.fixture
def exported(morning, boxalarm):
    short = next(it for it in traffic.during(morning.log, Period(), "Red"))
    morning.log.drop_clips([short.clip])
    boxalarm(morning, "log", *HOUR, "--output", "request.ZIP")
    with zipfile.ZipFile("request.ZIP") as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def rows_of(files):
    return list(csv.DictReader(io.StringIO(files["transmissions.csv"].decode("utf-8-sig"))))


def test_the_zip_has_the_clips_as_stored_and_a_checksum_of_every_file(exported):
    assert Path("request.ZIP").stat().st_mode & 0o777 == 0o600
    sums = dict(line.split("  ")[::-1] for line in exported.pop("SHA256SUMS").decode().splitlines())
    assert sums == {name: hashlib.sha256(it).hexdigest() for name, it in exported.items()}
    clips = sorted(name for name in exported if name.endswith(".ogg"))
    assert [exported[name].decode() for name in clips] == [it for it in IN_ORDER if it != "short"]
    assert [row["file"] for row in rows_of(exported) if row["file"]] == clips
    page = lxml.html.fromstring(exported["index.html"].decode())
    assert page.xpath("//a/@href") == clips


def test_audio_that_is_gone_is_said_to_be(exported):
    assert [row["text"] for row in rows_of(exported) if row["remark"]] == ["short"]
    assert b"The audio of 1 had been deleted" in exported["index.html"]


def test_names_and_transcripts_stay_text(exported):
    assert all(re.fullmatch(r"(clips/)?[\w-]+(\.\w+)?", name, re.ASCII) for name in exported)
    last = rows_of(exported)[-1]
    assert (last["text"], last["speaker"]) == (f"'{HOSTILE}", "'@Engine <i>1</i>")
    page = lxml.html.fromstring(exported["index.html"].decode())
    assert not page.xpath("//body//script | //li//i | //b/b")
    assert HOSTILE in page.xpath("//li")[-1].text_content()


def test_an_export_that_fails_leaves_the_earlier_one(morning, boxalarm, monkeypatch):
    def broken(*_):
        raise StoreError("the link is down")

    Path("request.zip").write_text("earlier")
    monkeypatch.setattr(Log, "clip", broken)
    assert "link is down" in boxalarm(morning, "log", *HOUR, "-o", "request.zip", status=1)
    assert Path("request.zip").read_text() == "earlier"
    assert not list(Path().glob(".boxalarm-*"))


def test_an_incidents_zip_has_its_alarm_log_too(fire, boxalarm):
    says(fire, "on scene", seconds=1)
    boxalarm(fire, "log", 1, "--output", "1.zip")
    names = zipfile.ZipFile("1.zip").namelist()
    assert {"alarm-log.pdf", "events.json"} < set(names)
    assert sum(name.endswith(".ogg") for name in names) == 1


@pytest.mark.parametrize(
    ("words", "why"),
    [
        (["1", "--from", "today"], "not both"),
        (["--channel", "Red"], "--channel goes with"),
        (["--search", "x", "-o", "a.csv"], "which incident or period"),
        ([*HOUR, "-o", "a.pdf"], "can be exported as zip, csv"),
        ([*HOUR, "-o", "missing/a.zip"], "missing/a.zip: No such file"),
        (["--from", " "], "no time is given"),
    ],
)
def test_what_cannot_be_done_is_refused(idle, boxalarm, words, why):
    assert why in boxalarm(idle, "log", *words, status=1)
