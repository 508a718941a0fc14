"""Search, from chat and the terminal."""

import json

import pytest

from bot._reports.search import search
from engine.commands import Heard


@pytest.fixture
def worked(fire):
    now = fire.player.now
    fire.radio("Dunmore engine three oh one responding", "Garvey truck 1301 responding")
    fire.radio("Holt squad 1 responding")
    fire.hears(Heard("Red", "Water on the fire, at Żółć Café", now, now, "4401", "Battalion 9"))
    fire.chat("/note Owner is O’Brien, 50% lost", "/update the address is 88 Oak Avenue")
    fire.chat("/mayday Crew missing")
    return fire


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("301", "status"),
        ("ENGINE 301", "status"),
        ("1301", "heard status"),
        ("o'brien", "noted"),
        ("50%", "noted"),
        ("9 mill rd", ""),
        ("9 Mill Road", "requested opened amended"),
        ("88 oak ave.", "amended"),
        ("wenonah", "due"),
        ("ŻÓŁĆ café", "heard"),
        ("4401", "heard"),
        ("battalion", "heard"),
        ('"fire at"', "heard"),
        ('"fire water"', ""),
        ("mayday crew", "mayday"),
        ("channel", ""),
        ("_", ""),
    ],
)
def test_what_is_found(worked, query, found):
    assert [hit.event.name for hit in search(worked.log, query)] == found.split()


def test_a_number_that_is_no_incident_is_a_unit(worked):
    worked.chat("/log 301", role="chief")
    assert "Dunmore Engine 301 responding (incident 1)" in worked.reply.text
    worked.chat("/log 302")
    assert worked.reply.text == "There is no incident 302."


def test_a_number_that_is_both_gives_both(worked):
    worked.chat("/log 1")
    assert worked.reply.file.name == "incident-1.html"
    assert "Holt Squad 1 responding" in worked.reply.text
    worked.press("Search for 1")
    assert ("Holt Squad 1 responding" in worked.reply.text, worked.reply.file) == (True, None)
    worked.chat("/log #1")
    assert "Holt" not in worked.reply.text


def test_a_search_can_be_kept_to_a_period(worked, boxalarm):
    words = ("log", "--search", "brien", "--json", "--from")
    assert json.loads(boxalarm(worked, *words, "2026-03-02"))["event"] == "noted"
    assert boxalarm(worked, *words, "2026-03-03") == ""
