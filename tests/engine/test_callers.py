"""Two calls for help at once: each caller has an alert, and words join one only on evidence."""

import pytest

from engine.commands import Emergency, Mayday, PossibleMayday
from rig.division import TONEOUT

GARVEY = "mayday mayday mayday, Garvey truck, trapped on the second floor"
HOLT = "mayday mayday mayday, Holt squad, floor collapse, two in the basement"
NAMELESS = "mayday mayday mayday, I am lost and low on air"


def paged(events):
    return [page["text"] for page in events.named("page", to="chiefs")]


@pytest.mark.parametrize("taken", [False, True])
@pytest.mark.parametrize(
    "words",
    [
        HOLT,
        "mayday, Holt squad, I am trapped",
        "mayday mayday mayday, Garvey ambulance, I am trapped",
        "Alder Command to Division 4, we have a mayday from Holt squad",
        "Alder Command to Division 4, we have a second mayday",
    ],
)
def test_another_unit_is_another_alert_at_once(fire, words, taken):
    fire.fireground(GARVEY)
    if taken:
        fire.chat("/ack")
    events = fire.fireground(words)
    assert events.one("mayday")["number"] == 2
    (page,) = paged(events)
    assert page.startswith(f"MAYDAY 2 at Alder Box 46 A-R: “{words}”")
    assert fire.desk.board.alerts[1].text == GARVEY
    assert [e["number"] for e in fire.wait(30).named("alert_repeat")] == ([2] if taken else [1, 2])


def test_another_radio_is_another_alert_even_from_the_same_unit(idle):
    for radio in ("radio 1", "radio 2", "radio 1"):
        idle.hears(Mayday("Red", GARVEY, speaker=radio))
    assert idle.events.names == ["mayday", "mayday", "alert_update"]
    assert idle.events.one("alert_update")["number"] == 1


def test_a_typed_mayday_is_always_its_own(fire):
    fire.fireground(GARVEY)
    assert len(fire.chat("/mayday Garvey truck", "/mayday Garvey truck").named("mayday")) == 2


@pytest.mark.parametrize(
    "words",
    [
        GARVEY,
        "mayday, Garvey truck, Charlie side",
        "Command copies the mayday, RIT is coming",
        "Alder Command to Division 4, we have a mayday",
        "Command to Garvey truck, go ahead with your mayday",
    ],
)
def test_a_repeat_or_a_relay_pages_nobody_again(fire, words):
    fire.fireground(GARVEY)
    fire.chat("/ack")
    fire.wait(minutes=2)
    events = fire.fireground(words)
    assert events.names == ["alert_update"]
    assert not paged(events)


def test_a_relay_goes_to_the_alert_of_the_unit_that_it_names(fire):
    fire.fireground(GARVEY)
    fire.fireground(HOLT)
    update = fire.fireground("Command copies the mayday from Garvey truck").one("alert_update")
    assert (update["number"], update["doubtful"]) == (1, False)
    assert fire.fireground("Command copies the mayday").one("alert_update")["doubtful"]


def test_a_call_that_cannot_be_placed_sounds_and_is_another_in_30_seconds(fire):
    fire.fireground(GARVEY)
    fire.chat("/ack")
    events = fire.fireground(NAMELESS)
    assert events.names == ["unsure"]
    assert "the same as alert 1, or another?" in events.pages("dispatchers")
    assert not fire.wait(29).named("mayday")
    later = fire.wait(1)
    assert later.one("mayday")["text"] == NAMELESS
    assert NAMELESS in later.pages("chiefs")


@pytest.mark.parametrize(("answer", "alerts"), [("Same as alert 1", 1), ("Another MAYDAY", 2)])
def test_a_dispatcher_places_it_once(fire, answer, alerts):
    fire.fireground(GARVEY)
    fire.fireground(NAMELESS)
    fire.press(answer)
    assert fire.press("Same as").names == fire.press("Another").names == ["refused"]
    fire.wait(60)
    assert len(fire.events.named("mayday")) == alerts
    assert NAMELESS in [words.text for words in fire.desk.board.alerts[alerts].words]
    assert fire.desk.board.alerts[1].text == GARVEY


def test_two_calls_that_cannot_be_placed_are_asked_about_apart(fire):
    fire.fireground(GARVEY)
    asked = [fire.fireground(words) for words in (NAMELESS, "mayday mayday mayday, help me")]
    assert all(events.pages("dispatchers") for events in asked)
    assert len(fire.wait(31).named("mayday")) == 2


@pytest.mark.parametrize(("radio", "alerts"), [("radio 1", 1), ("radio 2", 2), (None, 2)])
def test_the_rest_of_a_transmission_settles_what_its_first_words_could_not(idle, radio, alerts):
    idle.hears(Mayday("Red", GARVEY, speaker="radio 1", transmission=1.0))
    assert idle.hears(Mayday("Red", "Mayday, mayday", transmission=2.0), audio=None).named("unsure")
    idle.wait(6)
    idle.hears(Mayday("Red", NAMELESS, speaker=radio, transmission=2.0))
    idle.wait(60)
    assert len(idle.events.named("mayday")) == alerts
    assert len([p for p in idle.events.named("page") if "or another?" in p["text"]]) == 1
    last = idle.desk.board.alerts[alerts].words[-1]
    assert (last.text, bool(last.clip)) == (NAMELESS, True)


def test_a_doubtful_call_from_nobody_known_is_not_taken_for_the_open_one(fire):
    fire.fireground(GARVEY)
    assert fire.hears(PossibleMayday("Red", "I can't get out")).names == ["unsure"]
    assert fire.press("Raise MAYDAY").one("mayday")["number"] == 2


def test_a_call_after_the_mayday_was_said_to_be_over_is_new(fire):
    fire.fireground(GARVEY)
    fire.radio("Alder Command to Division 4, the mayday is cleared")
    assert fire.fireground(GARVEY).one("mayday")["number"] == 2


def test_an_evacuation_during_a_mayday_is_its_own_alert_and_its_repeat_is_not(fire):
    fire.fireground(GARVEY)
    fire.tones("alert")
    assert not fire.wait(11).named("emergency")
    for _ in range(2):
        fire.tones("alert")
        fire.fireground("emergency traffic, all personnel evacuate the building")
    fire.wait(45)
    assert "evacuate" in fire.events.one("emergency")["text"]


def test_a_second_hazard_is_not_taken_for_the_first(idle):
    idle.hears(Emergency("Red", "emergency traffic, wires down on the Charlie side", triple=False))
    idle.fireground("All units, emergency traffic, evacuate the building")
    idle.wait(30)
    assert "evacuate" in idle.events.named("emergency")[1]["text"]


def test_one_command_takes_one_alert(fire):
    fire.fireground(GARVEY)
    fire.fireground(HOLT)
    refusal = fire.chat("/ack").one("refused")["reason"]
    assert GARVEY in refusal
    assert HOLT in refusal
    assert fire.press("Acknowledge MAYDAY 2").one("alert_taken")["number"] == 2
    assert [alert.number for alert in fire.desk.board.untaken] == [1]


def test_a_false_alarm_names_its_call_and_leaves_the_other_its_help(fire):
    fire.fireground(GARVEY)
    fire.fireground(HOLT)
    (page,) = paged(fire.chat("/clear 1 false"))
    assert "STILL OPEN: MAYDAY 2" in page
    assert GARVEY in page
    assert fire.desk.board.proposals
    assert fire.desk.board.alarms[1].par
    assert fire.chat("/clear false").one("lapsed")["reason"] == "the MAYDAY was false"
    assert not fire.desk.board.alarms[1].par


def test_a_level_that_command_asked_for_outlasts_a_false_mayday(fire):
    fire.fireground(GARVEY)
    fire.radio("Alder Command to Division 4, give me a second alarm")
    assert not fire.chat("/clear false").named("lapsed")


def test_a_special_call_that_waits_does_not_keep_a_mayday_from_its_offer(fire):
    fire.radio("Alder Command to Division 4, I need an ambulance")
    assert "2nd Alarm" in fire.fireground(GARVEY).one("proposal")["text"]
    assert len(fire.desk.board.proposals) == 2


@pytest.fixture
def drill(idle):
    idle.out(TONEOUT + ", response drill")
    idle.chat("/unit Holt Harbor ambulance unavailable")
    return idle


@pytest.mark.parametrize(
    "real",
    [
        lambda it: it.fireground(GARVEY),
        lambda it: it.chat("/mayday"),
        lambda it: it.chat("/update this is not a drill"),
        lambda it: it.radio("Alder Command to Division 4, this is no longer a drill"),
    ],
)
def test_a_mayday_or_saying_so_ends_a_drill_and_all_that_waits_follows(drill, real):
    assert "REAL INCIDENT" in real(drill).pages("chiefs")
    waiting = drill.desk.board.proposals.values()
    assert waiting
    assert not [proposal for proposal in waiting if "DRILL" in proposal.text]


def test_a_mayday_that_says_it_is_practice_leaves_the_drill_on_until_a_real_one(drill):
    drill.hears(Mayday("Red", "Mayday, mayday", transmission=1.0), audio=None)
    drill.hears(Mayday("Red", "mayday, this is a drill", practice=True, transmission=1.0))
    assert "RESPONSE DRILL" in drill.events.named("proposal", kind="toneout")[-1]["text"]
    assert "PRACTICE MAYDAY" in drill.wait(30).pages("chiefs")
    events = drill.fireground(NAMELESS)
    assert events.named("mayday")
    assert "DRILL" not in events.one("proposal", kind="toneout")["text"]


def test_help_for_a_mayday_at_no_known_fire_is_not_announced_as_a_drill(drill):
    drill.out("/toneout Garvey box 63-2")
    drill.fireground(NAMELESS)
    assert "DRILL" not in drill.press("Upgrade Alder").one("proposal", kind="toneout")["text"]
