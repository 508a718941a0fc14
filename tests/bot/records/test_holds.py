"""Holds keep audio past its days. A clip here holds the words that were said."""

import asyncio
import json
import math

import pytest

from bot._live import housekeeping
from bot._reports import holds, traffic
from bot._reports.periods import Period
from engine.commands import Heard
from engine.store import _log


@pytest.fixture(autouse=True)
def _no_pauses(monkeypatch):
    monkeypatch.setattr(housekeeping, "PAUSE_SECONDS", 0)


def says(center, text):
    now = center.player.now
    center.hears(Heard("IFERN", text, now - 1, now), audio=text.encode())


def after_pruning(center):
    asyncio.run(housekeeping.delete_old_audio(center.log, math.inf))
    clips = (center.log.clip(it.clip) for it in traffic.during(center.log, Period()) if it.clip)
    return [clip.decode() for clip in clips if clip]


def work(center, name, *commands):
    says(center, f"{name} asked")
    center.out()
    center.wait(minutes=2)
    for command in commands:
        center.chat(command)
    says(center, f"{name} worked")
    center.chat("/strikeout", "/confirm strikeout", "/unit all released")
    center.wait(minutes=10)
    says(center, f"after {name}")
    center.wait(minutes=10)


def test_an_incident_with_a_mayday_is_held_until_it_is_released(idle, boxalarm):
    work(idle, "first")
    work(idle, "second", "/mayday Crew missing", "/clear")
    assert after_pruning(idle) == ["second asked", "second worked"]
    assert "incident-2  Incident 2: 2 clips (MAYDAY)" in boxalarm(idle, "log", "--holds")
    boxalarm(idle, "log", "--release", "2")
    assert boxalarm(idle, "log", "--holds") == "Nothing is held.\n"
    assert after_pruning(idle) == []


def test_a_release_does_not_reach_a_later_mayday(fire):
    fire.chat("/mayday Crew missing", "/clear false")
    holds.release(fire.log, "incident-1", "Pat")
    fire.chat("/mayday Garvey truck is trapped")
    assert [hold.name for hold in holds.in_force(fire.log)] == ["incident-1"]


def test_a_mayday_at_one_of_two_fires_holds_both_and_the_hours_around_it(idle):
    work(idle, "earlier")
    idle.wait(minutes=60)
    idle.out()
    idle.out("/toneout Garvey box 12")
    assert "alarm" not in idle.fireground("mayday mayday mayday").one("mayday")
    says(idle, "the rescue")
    assert {it.name for it in holds.in_force(idle.log)} == {"incident-2", "incident-3", "mayday-1"}
    assert after_pruning(idle) == ["the rescue"]


def test_two_holds_that_overlap_are_each_their_own(idle, boxalarm):
    work(idle, "first")
    work(idle, "second")
    boxalarm(idle, "log", 1, "--hold", "inquiry")
    placed = boxalarm(idle, "log", "--from", "3/2/2026 9:01", "--to", "9:15", "--hold", "--json")
    assert after_pruning(idle) == ["first asked", "first worked", "after first"]
    boxalarm(idle, "log", "--release", json.loads(placed)["hold"])
    assert after_pruning(idle) == ["first asked", "first worked"]
    assert "0 clips, and 2 already deleted" in boxalarm(idle, "log", 2, "--hold")


def test_a_hold_that_is_placed_while_audio_is_being_deleted_is_honoured(idle, monkeypatch):
    work(idle, "first")
    work(idle, "second")
    monkeypatch.setattr(_log, "_LOT_BYTES", 1)
    drop = idle.log.drop_clips

    def drop_and_hold(names):
        drop(names)
        holds.hold_incident(idle.log, 2, "", "Pat")

    monkeypatch.setattr(idle.log, "drop_clips", drop_and_hold)
    assert after_pruning(idle) == ["second asked", "second worked"]


@pytest.mark.parametrize(
    ("words", "why"),
    [
        (["7", "--hold"], "no incident 7"),
        (["--hold"], "which incident or period to hold"),
        (["--from", "today", "--hold"], "both the start and the end"),
        (["1", "--hold", "x" * 201], "at most 200"),
        (["--release", "1"], "no such hold"),
    ],
)
def test_a_hold_that_makes_no_sense_is_refused(fire, boxalarm, words, why):
    assert why in boxalarm(fire, "log", *words, status=1)
    assert not holds.in_force(fire.log)
