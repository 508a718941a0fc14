"""Duties are a function of the board: they follow a correction, and leave when they are over."""

import pytest

from bot._web import prompts
from rig.division import TONEOUT


@pytest.fixture
def watched(center):
    def make(profile="division-4", **options):
        made = center(profile, **options)
        made.out()
        return made

    return make


def waiting(center, kind=None):
    found = prompts.waiting(center.desk.moment())
    return [prompt for prompt in found if kind in (None, prompt.kind)]


def texts(center, kind=None):
    return [prompt.text for prompt in waiting(center, kind)]


def edits(center, words):
    """Each version of the dispatchers' message that first had these words."""
    name = next(n.name for n in center.notices if words in n.text and n.to == "dispatchers")
    return [notice for notice in center.notices if name and notice.name == name]


def test_each_company_that_a_clock_replaces_is_told_of(watched):
    fire = watched("division-131")
    replaced = fire.wait(minutes=8).named("overdue", action="replace")
    assert len(replaced) > 1
    assert sum("is replaced" in text for text in texts(fire, "overdue")) == len(replaced)


def test_a_later_benchmark_takes_the_place_of_the_last_and_the_strike_out_ends_it(watched):
    fire = watched("division-131")
    last = fire.wait(minutes=25).named("benchmark")
    assert len(last) > 1
    (text,) = texts(fire, "benchmark")
    assert f"{last[-1]['minutes']} minutes" in text
    fire.chat("/strikeout", "/confirm strikeout")
    assert not texts(fire, "benchmark")


def test_closing_an_alarm_ends_its_duties_and_scripts_and_no_other_alarms(watched):
    fire = watched(transmitting=False)
    fire.out("/toneout Garvey box 63-2")
    fire.wait(minutes=6)
    fire.radio("Ridgeway engine responding to Alder")
    assert {"read_out", "overdue", "not_due"} <= {p.kind for p in waiting(fire) if p.alarm == 1}
    fire.chat("/strikeout Alder", "/confirm")
    assert [p.kind for p in waiting(fire) if p.alarm == 1] == ["struck_out", "read_out"]
    fire.chat("/close Alder")
    assert {prompt.alarm for prompt in waiting(fire)} == {2}


def test_a_strike_out_that_closes_its_alarm_is_still_to_be_read(watched):
    fire = watched(transmitting=False)
    fire.chat("/unit all released", "/strikeout", "/confirm")
    assert not fire.desk.board.open_alarms
    (script,) = texts(fire)
    assert "has struck out Box" in script


def test_a_script_follows_a_correction_on_the_console_and_in_chat(watched):
    fire = watched(transmitting=False)
    fire.chat("/update the address is 88 Oak Avenue, staging at the church")
    for script in (*texts(fire, "read_out"), edits(fire, "Transmitting is off")[-1].text):
        assert "88 Oak Avenue" in script
        assert "the church" in script
        assert "Mill Road" not in script


def test_a_message_of_duties_loses_each_as_it_is_met(watched):
    fire = watched()
    fire.wait(minutes=6)
    fire.radio("Garvey truck responding")
    message = edits(fire, "has not responded")[-1]
    assert message.edits
    assert "Holt Squad has not" in message.text
    assert "Garvey" not in message.text + str(message.buttons)
    fire.chat("/unit all responding")
    message = edits(fire, "has not responded")[-1]
    assert (message.text.split("\n")[0], message.buttons) == ("Nothing more to do.", ())
    assert not texts(fire, "overdue")
    assert not [key for key in fire.desk.memos if key.startswith("duties")]


def test_undo_brings_back_the_duty_that_a_wrong_report_ended(watched):
    fire = watched()
    fire.wait(minutes=6)
    before = texts(fire)
    fire.radio("Garvey truck responding")
    assert texts(fire) != before
    fire.chat("/undo")
    assert texts(fire) == before


def test_a_question_ends_with_an_event_that_says_why(idle):
    for town in ("Dunmore", "Garvey", "Alder"):
        idle.radio(f"Division 4, {town} requesting box 99 at 1 {town} Road")
    alder, garvey, _ = waiting(idle, "unsure")
    assert idle.chat(alder.done.command).one("duty_ended")["reason"] == "it was dismissed"
    assert idle.chat(alder.done.command).names == ["refused"]
    assert idle.chat(garvey.buttons[0].command).one("requested")["location"] == "1 Garvey Road"
    assert ["Dunmore" in text for text in texts(idle, "unsure")] == [True]
    assert "30 minutes" in idle.wait(minutes=30).named("duty_ended")[0]["reason"]
    assert not waiting(idle, "unsure")


def test_duties_outlive_a_restart_and_so_does_done(center, tmp_path):
    first = center(path=tmp_path / "log.db", transmitting=False)
    first.out(TONEOUT)
    first.wait(minutes=6)
    first.chat(waiting(first, "read_out")[0].done.command)
    second = center(path=tmp_path / "log.db", origin=first.player.now)
    assert waiting(second) == waiting(first)
    assert {prompt.kind for prompt in waiting(second)} >= {"overdue"}
    assert not waiting(second, "read_out")
