"""Traffic that leans on what went before, or is not ours. The phrasings are model-written."""

from dataclasses import replace

import pytest

from engine.duties import standing
from speech.understanding import understand

CALL = "Division 4, Dunmore Engine 301"


@pytest.mark.parametrize(
    ("talk", "status"),
    [
        ((CALL, "301, go ahead", "We're en route"), "Dunmore engine responding"),
        ((CALL, "Division 4, Garvey truck", "301 go", "on scene"), "Dunmore engine on_scene"),
        (("Division 4 to Garvey, are you responding?", "Affirmative"), "Garvey truck responding"),
        ((f"{CALL} responding", "3-0-1's level two"), "Dunmore engine staged"),
        ((f"{CALL} on scene", "Correction, in staging"), "Dunmore engine staged"),
        (("Division 4 to Linden, Garvey has passed, you're due",), "Garvey truck unavailable"),
    ],
)
def test_a_report_is_read_in_its_conversation(fire, talk, status):
    assert fire.radio(*talk).statuses[-1] == status


def test_a_conversation_ends_in_half_a_minute_and_ignores_marks(fire):
    fire.radio("Division 4, Garvey(?) truck [unintelligible]")
    situation = replace(fire.desk.situation(), now=fire.player.now)
    assert situation.talking("IFERN") == ("Garvey truck",)
    assert fire.radio("we're en route").statuses == ["Garvey truck responding"]
    fire.radio(CALL)
    fire.wait(31)
    assert fire.radio("we're en route").names == []


ENGINE = ("Dunmore", "Engine 301")


@pytest.mark.parametrize(
    ("speaker", "talk", "statuses"),
    [
        (ENGINE, ["we're en route"], ["Dunmore engine responding"]),
        (ENGINE, ["Division 4, on the scene"], ["Dunmore engine on_scene"]),
        (ENGINE, ["Division 4, engine responding"], ["Dunmore engine responding"]),
        (ENGINE, ["Division 4, message received"], ["Dunmore engine acknowledged"]),
        (("Garvey", None), ["our truck is out of service"], ["Garvey truck unavailable"]),
        (ENGINE, ["Garvey truck responding"], ["Garvey truck responding"]),
        (ENGINE, ["Division 4, Garvey truck", "we're en route"], ["Dunmore engine responding"]),
        (ENGINE, ["Dunmore, are you responding?", "Affirmative"], ["Dunmore engine responding"]),
        (ENGINE, ["Division 4"], []),
        (ENGINE, ["10-4"], []),
        (ENGINE, ["are you en route?"], []),
        (ENGINE, ["the ambulance is on scene"], []),
        (ENGINE, ["Northbrook engine responding"], []),
        (ENGINE, ["Division 3, we're en route"], []),
    ],
)
def test_a_radios_id_settles_a_report_that_names_nobody(fire, speaker, talk, statuses):
    for words in talk[:-1]:
        fire.radio(words)
    situation = replace(fire.desk.situation(), speaker=speaker)
    assert fire.hears(*understand(talk[-1], situation)).statuses == statuses


def test_a_correction_replaces_the_request(fire):
    fire.radio("Command to Division 4, give me a second alarm", "Correction, make that a third")
    assert fire.chat("/confirm").one("dispatched")["level"] == 3


def test_an_announcement_in_three_transmissions_is_one(idle):
    parts = ("Division 4 to all locals", "Dunmore is requesting box 12", "to the second alarm")
    assert idle.radio(*parts).one("dispatched")["level"] == 2


FORMULA = "The Dunmore Fire Department is requesting Box Number 12 to the second alarm level"


@pytest.mark.parametrize(
    "talk",
    [
        ("This is MABAS Division 4 to Oloquils.", FORMULA),
        ("This is Mavis, the vision for tall loafers.", FORMULA),
        (f"This is MABAS Division 4, tall loafers. {FORMULA}",),
    ],
)
def test_an_announcement_whose_opening_is_misheard_is_asked_about(idle, talk):
    heard = idle.radio(*talk)
    assert "proposal" not in heard.names
    follow, _ = heard.one("unsure")["readings"]
    assert idle.chat(follow["command"]).one("dispatched")["level"] == 2


@pytest.mark.parametrize(
    "talk",
    [
        (FORMULA,),
        ("Radio check", f"Division 4, {FORMULA}"),
        ("Dunmore to Division 4", "Dunmore, go ahead", FORMULA),
    ],
)
def test_a_request_may_use_an_announcements_words(idle, talk):
    assert "proposal" in idle.radio(*talk).names


def test_the_middle_of_a_strike_out_announcement_proposes_nothing(fire):
    talk = ("This is MABAS Division 4 to Oloquils.", "The Alder Fire Department has struck out")
    heard = fire.radio(talk[0], f"{talk[1]} Box Number 46 A R")
    assert "proposal" not in heard.names
    assert "Alder" in heard.one("unsure")["readings"][0]["command"]


@pytest.mark.parametrize("box", ["46 A R", "12"])
def test_a_strike_out_whose_verb_is_misheard_is_asked_about_and_dispatches_nothing(fire, box):
    heard = fire.radio(
        f"Division 4 to all locals. The Alder Fire Department has kept Box Number {box} "
        "by authority of the Incident Commander."
    )
    assert "dispatched" not in heard.names
    (reading,) = heard.one("unsure")["readings"]
    assert '["StrikeOut",{"which":{"stricken":"Alder"' in reading["command"]


def test_our_dispatchers_special_request_is_followed_once(fire):
    words = "Division 4 to all locals, special request for Alder, Marlow is due with an ambulance"
    assert fire.radio(words, words).due == ["Marlow ambulance scene"]


@pytest.mark.parametrize(
    "words",
    [
        "Dunmore engine en route to Wheaton",
        "RED Center from Glenview Command, give me a second alarm",
        "Division 3 to all locals, Glenview has a mayday in progress",
        "Staging from Command, send me the Garvey truck",
        "Garvey truck, you're responding to 9 Mill Road",
        "the mayday channel will be fireground white",
        "stay out of the collapse zone, one civilian trapped",
    ],
)
def test_what_is_not_ours_changes_nothing(fire, words):
    assert fire.radio(words).names == []


@pytest.mark.parametrize(
    ("words", "due"),
    [
        ("a third alarm for tenders only", ["Juno tender scene"]),
        ("the next two engines off the card", ["Juno engine scene", "Kessler engine scene"]),
        ("an ambulance for rehab", ["Marlow ambulance scene"]),
        ("a truck to cover our station", ["Linden truck quarters"]),
    ],
)
def test_the_trades_requests(fire, words, due):
    fire.radio(f"Command to Division 4, give me {words}")
    assert fire.chat("/confirm").due == due


@pytest.mark.parametrize(
    ("words", "alert"),
    [("I can't find my way out", "mayday"), ("the roof's coming in, everybody out", "emergency")],
)
def test_distress_without_the_keyword_goes_to_the_dispatchers(fire, words, alert):
    events = fire.fireground(words)
    assert (events.names, events.pages("chiefs")) == (["unsure"], "")
    assert fire.press("Raise").named(alert)


def test_what_yields_nothing_is_shown_without_a_sound(fire):
    events = fire.radio("Division 4, Garvey truck, we're a bit behind the eight ball")
    assert [event["event"] for event in events] == ["heard", "unread"]
    assert fire.press("Garvey truck unavailable").statuses == ["Garvey truck unavailable"]


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        ("Division 4 for Minitoba, you need bugs 15 to bugs alarm for a fire", True),
        ("Division 4, Minitoba, we will not need a box", False),
        ("Division 4, Garvey truck, we need fuel", False),
        ("Engine 5, I need you to reset the alarm", False),
    ],
)
def test_with_no_alarm_open_only_a_garbled_request_is_shown(idle, words, shown):
    assert [event["event"] for event in idle.radio(words)] == ["heard", *["unread"] * shown]


def test_only_command_changes_the_address_and_it_is_shown(fire):
    fire.radio("Mayday mayday mayday, we're at 2 Charlie side")
    assert not fire.radio("Division 4, Garvey truck, the address is 5 Elm Street").named("amended")
    changed = fire.radio("Command to Division 4, the address is 19 Mill Road")
    assert "19 Mill Road, not 9 Mill Road" in changed.pages("chiefs")
    assert "at 19 Mill Road" in fire.chat("/confirm").one("transmit")["text"]


def test_free_text_is_cleaned(idle):
    typed = idle.chat("/toneout dunmore 12 house fire 410 maple").one("requested")
    assert (typed["nature"], typed["location"]) == ("house fire", "410 maple")
    words = "Garvey requesting box 12, we've got a working fire, we're looking at 25 patients"
    heard = idle.radio(words).one("requested")
    assert (heard["nature"], heard["location"]) == ("working fire", None)


def questions(fire):
    kinds = [duty.event.name for duty in standing(fire.desk.board)]
    return [kind for kind in kinds if kind in ("unsure", "unread")]


@pytest.mark.parametrize(
    ("garbled", "repeated", "event"),
    [
        ("Division 4, Garvey truck is in fruit", "Garvey truck, you're en route", "status"),
        ("Division 4, truck responding", "Received, Garvey truck, you're en route", "status"),
        ("Command to Division 4, give me the sickened", "Received, second alarm", "requested"),
        ("Command to Division 4, have them staid there", "Copy, staging at the bank", "amended"),
    ],
)
def test_a_read_back_settles_a_doubt_and_withdraws_its_question(fire, garbled, repeated, event):
    fire.radio(garbled)
    assert questions(fire)
    assert fire.radio(repeated).named(event)
    assert not questions(fire)


def test_a_read_back_that_contradicts_us_is_a_question(fire):
    fire.radio("Division 4, Garvey truck responding")
    heard = fire.radio("Received, Holt squad, you're en route")
    assert heard.names == ["unsure"]
    assert fire.press("Holt squad responding").statuses == ["Holt squad responding"]


def test_a_read_back_of_nothing_is_only_an_order(fire):
    assert not fire.radio("Garvey truck, you're en route").names
