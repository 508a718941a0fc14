"""Requests, levels and special calls."""

from dataclasses import replace

import pytest

from rig.division import BINDER, CARDS, TONEOUT, card


def test_a_heard_request_waits_for_a_dispatcher(idle):
    heard = idle.radio("Alder Command requesting box 46 A R for a house fire at 9 Mill Road")
    assert heard.names == ["requested", "proposal"]
    assert not heard.pages("chiefs")
    assert idle.chat("/confirm").one("transmit")["text"] == heard.one("proposal")["text"]


def test_the_box_level_is_due_and_the_still_is_not(idle):
    assert idle.out().due == [
        "Birch Lake engine scene",
        "Dunmore engine scene",
        "Garvey truck scene",
        "Holt squad scene",
        "Holt Harbor ambulance scene",
        "Wenonah chief scene",
        "Ivanhoe engine quarters",
    ]


def test_what_is_missing_is_asked_for_without_holding_the_tone_out(idle):
    events = idle.radio("Alder requesting box 46 A R")
    assert events.one("requested")["missing"] == ("nature", "location", "staging", "level")
    assert "Ask Command for the nature" in events.pages("dispatchers")
    assert idle.chat("/confirm").one("dispatched")["level"] == 1


def test_details_that_follow_a_request_go_into_its_announcement(idle):
    idle.radio("Alder requesting box 46 A R for a house fire at 9 Mill Road")
    idle.radio("Alder Command to Division 4, staging is at the ball park")
    text = idle.chat("/confirm").one("transmit")["text"]
    assert "Staging is at the ball park" in text
    assert "9 Mill Road" in text


def test_an_answer_completes_the_request_that_raised_the_question(idle):
    idle.radio("Division 4, requesting box twelve for a house fire at 410 Maple Street")
    requested = idle.press("Dunmore 12").one("requested")
    assert (requested["stricken"], requested["location"]) == ("Dunmore", "410 Maple Street")


@pytest.mark.parametrize(
    ("asked", "answer"),
    [
        ("requesting box twelve", "this is Dunmore"),
        ("Dunmore requesting a box alarm", "box twelve"),
    ],
)
def test_the_answer_may_come_by_radio(idle, asked, answer):
    idle.radio(f"Division 4, {asked} at 5 Oak Street")
    requested = idle.radio(answer).one("requested")
    assert (requested["stricken"], requested["location"]) == ("Dunmore", "5 Oak Street")


def test_a_request_raised_before_it_is_confirmed_keeps_its_details(idle):
    idle.chat(TONEOUT)
    idle.radio("Alder Command, make that a second alarm")
    sent = idle.chat("/confirm")
    assert sent.one("dispatched")["level"] == 2
    assert "9 Mill Road" in sent.one("transmit")["text"]


def test_a_repeated_request_leaves_the_confirm_button_working(idle):
    idle.radio(*["Alder requesting box 46 A R at 9 Mill Road"] * 2)
    assert idle.chat("/confirm 1").named("dispatched")


@pytest.mark.parametrize(("box", "why"), [("7", "draft"), ("8", "2099"), ("9", "no card")])
def test_only_a_card_in_force_is_dispatched(idle, box, why):
    assert why in idle.chat(f"/toneout Juno box {box}").one("refused")["reason"]


def test_a_system_wide_box_belongs_to_whoever_asks(idle):
    events = idle.out("/toneout Holt box 888 for a bus crash at Route 9")
    assert events.one("dispatched")["stricken"] == "Holt"
    assert events.due == ["Linden ambulance scene", "Kessler squad scene"]


def test_a_skip_alarm_sends_a_change_of_quarters_straight_to_the_scene(idle):
    due = idle.out("/toneout Alder box 46 A-R to the 3rd alarm").due
    assert [each for each in due if "Ivanhoe" in each] == ["Ivanhoe engine scene"]
    assert len(due) == 16


def test_an_upgrade_revises_only_the_level_and_shows_that_levels_note(fire):
    events = fire.out("/upgrade")
    assert "at 9 Mill Road, to the 2nd Alarm level" in events.one("transmit")["text"]
    assert "Birch Lake" not in events.one("transmit")["text"]
    assert "Call the gas company" in events.pages("dispatchers")


def test_any_number_of_levels(center):
    levels = [f"Town{n} engine" for n in range(12)]
    long = center(binder=replace(BINDER, cards=(card("Alder", "1", *levels),)))
    assert len(long.out("/toneout Alder box 1 to the eleventh alarm").due) == 11


def test_trucks_to_the_third_are_not_called_twice(idle):
    due = idle.out("/toneout Alder box 46 A-R, first alarm and trucks to the 3rd").due
    assert [each for each in due if "truck" in each] == [
        f"{name} truck scene" for name in ("Garvey", "Linden", "Oxbow")
    ]
    assert not [each for each in idle.out("/upgrade").due if "truck" in each]


def test_single_resources_come_from_higher_levels_and_are_made_good(fire):
    fire.radio("Alder Command to Division 4, requesting two more engines")
    events = fire.chat("/confirm")
    assert events.due == ["Juno engine scene", "Kessler engine scene"]
    assert not events.named("dispatched")
    assert events.pages("chiefs").startswith("SPECIAL CALL Alder Box 46 A-R")
    assert "Ivanhoe engine scene Juno" in fire.out("/upgrade").due


def test_special_equipment_comes_from_the_card(fire):
    fire.radio("Alder Command to Division 4, I need an air unit")
    assert fire.chat("/confirm").due == ["Norwood special scene"]
    assert fire.radio("air unit responding").statuses == ["Norwood special responding"]


def test_a_special_team_with_no_box_is_a_documented_response(idle):
    idle.radio("Division 4, Holt Command requesting the dive team at 1 Harbor Drive")
    assert (
        "A special call for Holt at 1 Harbor Drive" in idle.chat("/confirm").one("transmit")["text"]
    )
    assert idle.chat("/unit dive team responding").named("filled")
    assert idle.chat("/unit dive team released").named("closed")


def test_non_emergency_is_announced_at_once_or_when_it_is_learnt(center):
    assert (
        "respond non-emergency" in center().out(TONEOUT + ", non-emergency").one("transmit")["text"]
    )
    later = center()
    later.out()
    offer = later.radio("Alder Command to Division 4, have all units come in non-emergency")
    assert "respond non-emergency" in offer.one("proposal")["text"]


def test_a_drill_says_so_in_everything(idle):
    idle.out(TONEOUT + ", response drill")
    idle.chat("/unit Garvey truck unavailable", "/confirm", "/retone", "/confirm")
    idle.out("/upgrade")
    idle.chat("/strikeout", "/confirm")
    sent = idle.events.named("transmit") + idle.events.named("page", to="chiefs")
    assert len(sent) == 9
    assert all("RESPONSE DRILL" in each["text"] for each in sent)


def test_a_second_fire_on_the_same_box_is_its_own_alarm(fire):
    fire.radio("Alder requesting box 46 A R for a garage fire at 77 Quarry Lane")
    fire.press("Second incident at 77 Quarry Lane")
    events = fire.chat("/confirm")
    assert events.one("dispatched")["alarm"] == 2
    assert not {"Birch Lake", "Garvey"} & {due["department"] for due in events.named("due")}
    assert "#1" in fire.chat("/upgrade").one("refused")["reason"]


def test_a_box_that_has_just_closed_may_go_out_again_as_a_skip_alarm(fire):
    fire.chat("/strikeout", "/confirm")
    assert fire.chat("/toneout Alder box 46 A-R second alarm").names == ["refused"]
    fire.chat("/close")
    assert fire.out("/toneout Alder box 46 A-R second alarm").one("dispatched")["alarm"] == 2


def test_past_the_card_the_choices_are_offered_in_turn(fire):
    events = fire.chat("/upgrade 5")
    assert events.one("interdivisional")["choices"] == (3, 5, 101)
    assert fire.chat("/confirm").one("dispatched")["level"] == 4
    assert fire.press("Division 3 declines").one("interdivisional")["choices"] == (5, 101)
    sent = fire.chat("/interdivisional Division 5 sends Cary engine and Fox River Grove truck")
    assert sent.due == ["Cary engine scene", "Fox River Grove truck scene"]
    assert fire.radio("Fox River Grove truck responding").statuses


def test_an_open_alarm_keeps_the_card_it_began_with(fire):
    fire.player.center.reload(
        replace(BINDER, cards=(card("Alder", "46 A-R", "Holt engine"), *CARDS[1:]))
    )
    assert "Juno engine scene" in fire.out("/upgrade").due


def test_a_mistyped_department_does_not_fall_through_to_the_open_alarm(fire):
    for command in ("/upgrade Zebulon", "/strikeout Zebulon", "/close Zebulon", "/upgrade Holt"):
        assert fire.chat(command).names == ["refused"]


@pytest.mark.parametrize(
    "words", ["3", "3rd", "Alder 3", "46 3", "Alder 46 A-R third alarm", "#1 level 3"]
)
def test_an_upgrade_may_be_typed_many_ways(fire, words):
    assert fire.chat(f"/upgrade {words}").one("requested")["level"] == 3
