"""MAYDAY, emergency traffic and the alert tone."""

import random
from itertools import pairwise

import pytest

from bot._pages.notice import Priority
from cards.model import Apparatus
from engine.commands import Emergency, Heard, Keying, Mayday, PossibleMayday, Tick
from engine.terms import Crew
from rig.dispatch import ORIGIN, Events

CALL = "mayday mayday mayday, Garvey truck, trapped on the second floor"


def call(words=CALL, **known):
    """Garvey's truck calls, whatever the words."""
    return Mayday("Red", words, crews=(Crew("Garvey", Apparatus.TRUCK),), **known)


def test_a_mayday_pages_everyone_and_offers_the_next_level(fire):
    events = fire.fireground(CALL)
    assert "trapped" in events.pages("chiefs")
    assert "accountability report" in events.pages("dispatchers")
    assert "2nd Alarm" in events.one("proposal")["text"]
    assert not events.named("dispatched")


def test_a_mayday_needs_no_alarm(idle):
    assert "MAYDAY" in idle.radio(CALL).pages("chiefs")


def test_it_repeats_and_widens_until_taken(fire):
    fire.fireground(CALL)
    assert not any(notice.escalate for notice in fire.notices)
    assert len(fire.wait(95).named("page", to="chiefs")) == 3
    assert any(notice.escalate for notice in fire.notices)
    assert "dispatcher has taken the MAYDAY" in fire.chat("/ack").pages("chiefs")
    assert not fire.wait(minutes=3).named("alert_repeat")


def test_a_relay_and_the_same_units_later_call_join_it(fire):
    fire.fireground(CALL)
    fire.wait(50)
    assert fire.fireground(CALL).names == ["alert_update"]
    fire.wait(61)
    assert not fire.radio("Command to Division 4, we have a mayday").named("mayday")
    assert fire.fireground(CALL).names == ["alert_update"]


def test_a_forgotten_alert_does_not_swallow_a_new_mention(idle):
    idle.radio(CALL)
    idle.chat("/ack")
    idle.wait(minutes=31)
    assert idle.radio("we have a mayday").named("mayday")


def test_with_two_alarms_the_company_named_tells_which(fire):
    fire.out("/toneout Garvey box 12")
    assert fire.fireground("mayday mayday mayday Oxbow ambulance").one("proposal")["box"] == "12"


def test_with_two_alarms_and_no_name_the_dispatcher_chooses(fire):
    fire.out("/toneout Garvey box 12")
    assert not fire.fireground("mayday mayday mayday").named("proposal")
    assert fire.press("Upgrade Garvey").one("proposal")["box"] == "12"


def test_at_the_top_of_the_card_it_offers_other_divisions(fire):
    fire.out("/upgrade 4")
    assert fire.fireground(CALL).one("interdivisional")["choices"] == (3, 5, 101)


def test_the_alert_tone_and_its_words_are_one_emergency(fire):
    fire.tones("alert")
    fire.fireground("emergency traffic, all personnel evacuate the building")
    fire.tones("alert")
    fire.wait(20)
    assert "evacuate" in fire.events.one("emergency")["text"]


def test_the_alert_tone_alone_is_an_emergency(idle):
    idle.tones("alert")
    assert "1500 Hz" in idle.wait(10).pages("chiefs")


def test_a_mayday_during_emergency_traffic_is_its_own_alert(fire):
    fire.fireground("emergency emergency emergency")
    assert fire.fireground("we have a mayday").named("mayday")


def test_a_cut_off_instance_repeats_a_mayday_for_a_while_and_runs_no_other_clock(fire):
    fire.fireground(CALL)
    before = len(fire.events)
    for _ in range(40):
        fire.player.now += 10
        fire.desk.handle([Tick(adrift=True)])
    assert Events(fire.events[before:]).names == ["alert_repeat"] * 4


def test_a_call_that_names_another_fire_is_its_own_mayday(fire):
    fire.out("/toneout Garvey box 12")
    fire.fireground("mayday mayday mayday Oxbow ambulance")
    assert (
        fire.fireground("mayday mayday mayday Dunmore engine").one("mayday")["stricken"] == "Alder"
    )


def test_a_dispatcher_raises_one_from_chat(fire):
    fire.out("/toneout Garvey box 12")
    events = fire.chat("/mayday Oxbow ambulance crew is missing")
    assert events.one("mayday", who="dispatcher", channel="chat")["stricken"] == "Garvey"
    assert "missing”\nRaised by dispatcher" in events.pages("chiefs")
    assert fire.chat("/mayday", role="chief").names == ["refused"]


@pytest.mark.parametrize("words", ["false", "1 false", "False alarm, #1", "false mayday 1"])
def test_everyone_who_was_paged_is_told_that_it_was_false(idle, words):
    idle.chat("/mayday")
    idle.wait(31)
    assert idle.chat(f"/clear {words}").one("alert_cleared")["false"]
    told = [notice for notice in idle.notices if notice.notifies and "FALSE" in notice.text]
    assert [(n.to, n.escalate) for n in told] == [("chiefs", True), ("dispatchers", False)]
    assert not idle.wait(60)


def test_choosing_among_alerts_keeps_the_word_false(idle):
    idle.radio(CALL, "emergency emergency emergency")
    idle.chat("/clear false")
    assert idle.press("Clear EMERGENCY").one("alert_cleared", number=2)["false"]
    assert not idle.chat("/clear").one("alert_cleared")["false"]


def test_a_possible_mayday_is_the_dispatchers_to_raise(fire):
    fire.notices.clear()
    events = fire.hears(PossibleMayday("Red", "mayday(?) second(?) floor", doubled=True))
    assert events.names == ["unsure"]
    assert "two stations at once: listen" in events.pages("dispatchers")
    assert {(n.to, n.priority) for n in fire.notices} == {("dispatchers", Priority.ALERT)}
    clip = fire.notices[-1].clip
    raised = fire.press("Raise MAYDAY").one("mayday", channel="Red", clip=clip)
    assert clip
    assert raised["text"] == "mayday(?) second(?) floor"
    assert fire.press("Raise MAYDAY").names == ["refused"]


def test_a_possible_mayday_leaves_an_inquiry_open(idle):
    idle.radio("Division 4, Alder is requesting a box alarm for a structure fire")
    inquiry = idle.desk.board.inquiry
    idle.hears(PossibleMayday("Red", "made a"))
    assert inquiry
    assert idle.desk.board.inquiry == inquiry


def test_a_run_of_doubts_notifies_twice_a_minute_and_the_last_is_not_forgotten(idle):
    for number in range(100):
        idle.hears(PossibleMayday("Red", f"call {number}"))
        idle.wait(2)
    idle.wait(60)
    pages = idle.events.named("page")
    assert len(idle.events.named("unsure")) == 100
    assert all(b["t"] - a["t"] >= 30 for a, b in pairwise(pages))
    assert "call 99" in pages[-1]["text"]


def test_a_doubt_from_the_same_radio_is_more_words_for_the_dispatchers(idle):
    idle.hears(call(speaker="radio 7"))
    idle.chat("/ack")
    idle.notices.clear()
    assert idle.hears(PossibleMayday("Red", "low on air", speaker="radio 7")).names == [
        "alert_update"
    ]
    assert {notice.to for notice in idle.notices} == {"dispatchers"}
    assert idle.radio("Command copies the mayday, we have him").named("alert_update")
    assert not [n for n in idle.notices if n.to == "chiefs" and "low on air" in n.text]


def test_the_full_words_and_clip_follow_an_early_alert_without_a_sound(idle):
    idle.hears(Mayday("Red", "Mayday, mayday", transmission=1.0), audio=None)
    idle.wait(8)
    idle.notices.clear()
    assert not idle.hears(Mayday("Red", CALL, transmission=1.0)).named("page")
    edit, voice = (notice for notice in idle.notices if notice.to == "chiefs")
    assert (edit.name, CALL in edit.text, bool(voice.clip)) == ("alert-1:chiefs", True, True)


@pytest.mark.parametrize("words", ["[unintelligible]", "[unintelligible](?) ... [unintelligible]."])
def test_chiefs_are_never_disturbed_for_what_was_not_understood(idle, words):
    idle.hears(call())
    idle.chat("/ack")
    idle.notices.clear()
    for _ in range(10):
        idle.wait(40)
        idle.hears(call(words))
    assert not [n for n in idle.notices if n.to == "chiefs" and (n.notifies or n.clip)]


@pytest.mark.parametrize("gaps", [[1, 5, 9], [1] * 15 + [61]])
@pytest.mark.parametrize("taken", [True, False])
def test_half_an_hour_of_one_callers_maydays_is_one_page(idle, gaps, taken):
    chance, start = random.Random(1), idle.player.now
    while idle.player.now < start + 1800:
        raised = idle.hears(call(f"{CALL} {'help ' * chance.randrange(300)}"))
        if taken and raised.named("mayday"):
            idle.chat("/ack")
        idle.wait(chance.choice(gaps))
    chiefs = [n for n in idle.notices if n.to == "chiefs" and "has taken" not in n.text]
    repeats = [notice for notice in chiefs if "NOT ACKNOWLEDGED" in notice.text]
    assert len(idle.events.named("alert_update")) > 250
    assert len(repeats) == 0 if taken else 59 <= len(repeats) <= 62
    assert sum(notice.notifies for notice in chiefs) - len(repeats) == 1
    assert sum(bool(notice.clip) for notice in chiefs) <= 31
    assert max(len(notice.text) for notice in idle.notices) < 3000


def test_the_dispatchers_are_told_that_we_are_still_keyed_and_can_stop(idle):
    idle.desk.watchers.pop()  # its transmitter never answers
    idle.out()
    idle.desk.handle([Keying(1)])
    events = idle.fireground(CALL)
    assert "WE ARE STILL KEYED, sending the tone-out" in events.pages("dispatchers")
    assert "KEYED" not in events.pages("chiefs")
    alert = next(n for n in idle.notices if "KEYED" in n.text)
    assert "/stop" in [button.command for button in alert.buttons]


@pytest.mark.parametrize("answer", ["/ack", "/clear false"])
def test_what_was_queued_before_an_alert_waits_for_it_to_be_taken(idle, answer):
    idle.desk.watchers.pop()
    idle.chat("/say before", "/confirm")
    assert "Held until this is acknowledged" in idle.fireground(CALL).pages("dispatchers")
    idle.chat("/say after", "/confirm")
    assert [e["number"] for e in idle.hears(Keying(1), Keying(2)).named("keyed")] == [2]
    idle.chat(answer)
    assert idle.hears(Keying(1)).names == ["keyed"]


@pytest.mark.parametrize(("answers", "sent"), [([], False), (["/ack"], True)])
def test_nothing_goes_out_by_itself_over_an_untaken_alert(center, answers, sent):
    fire = center(automatic=True)
    fire.out()
    fire.fireground(CALL)
    for answer in answers:
        fire.chat(answer)
    events = fire.radio("Division 4, Dunmore engine is unavailable")
    assert events.named("proposal", kind="fill_in")
    assert bool(events.named("transmit")) == sent


def test_an_alert_and_the_transcript_say_who_keyed_up(idle):
    events = idle.hears(
        Heard("Red", CALL, ORIGIN - 1, ORIGIN, "4401", "Garvey Truck 1"),
        Mayday("Red", CALL, speaker="Garvey Truck 1"),
    )
    assert events.one("mayday")["speaker"] == "Garvey Truck 1"
    for to in ("chiefs", "dispatchers"):
        assert "Heard on Red (Garvey Truck 1), 09:00" in events.pages(to)
    idle.hears(Heard("Red", "radio check", ORIGIN - 201, ORIGIN - 200, "77", late=200))
    assert [notice.text for notice in idle.notices if notice.to == "transcript"] == [
        f"09:00:00 Red (Garvey Truck 1): {CALL}",
        "08:56:40 Red (radio 77, 3 minutes late): radio check",
    ]


def test_an_id_that_follows_the_call_names_it(idle):
    idle.hears(Mayday("Red", CALL, transmission=1.0))
    idle.hears(Mayday("Red", CALL, speaker="radio 77", transmission=1.0))
    assert "Heard on Red (radio 77)" in idle.wait(30).pages("chiefs")


def test_a_second_radios_emergency_button_is_not_taken_for_the_first(idle):
    for speaker in ("Holt Squad 2", "radio 77"):
        idle.hears(Emergency("Red", "The button was pressed.", speaker=speaker))
    first, second = (page["text"] for page in idle.events.named("page", to="chiefs"))
    assert "Heard on Red (Holt Squad 2)" in first
    assert "Heard on Red (radio 77)" in second


@pytest.mark.parametrize("during_another", [False, True])
def test_a_late_mayday_goes_to_the_dispatchers_who_may_raise_it(idle, during_another):
    if during_another:
        idle.chat("/mayday Holt is missing", "/ack")
        idle.wait(minutes=5)
    events = idle.hears(PossibleMayday("Red", CALL, speaker="Garvey Truck 1", late=250))
    where = "Red (Garvey Truck 1, 4 minutes late)"
    assert events.pages("dispatchers").startswith(f"Delayed MAYDAY on {where}")
    assert not events.pages("chiefs")
    assert f"Raised by dispatcher from {where}" in idle.press("Raise MAYDAY").pages("chiefs")
