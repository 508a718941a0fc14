"""Requests, announcements and alerts, in many phrasings. The phrasings are model-written."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.terms import RADIO
from rig.division import BINDER, ROSTER, card
from speech.understanding import understand
from speech.understanding._language import language
from speech.understanding._words.tokens import as_said, split

WHOLE = {"stricken": "Alder", "box": "46 A-R", "level": 1}


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (
            "MABAS Division 4, Alder Command is requesting box forty six A R to the box alarm "
            "level for a structure fire at fifteen fifty one North Linden Avenue, staging at the "
            "high school",
            {
                "nature": "structure fire",
                "location": "1551 North Linden Avenue",
                "staging": "the high school",
            },
        ),
        (
            "division four alder command uh we have a working house fire at four ten maple street "
            "give me box forty six adam robert staging will be at the church",
            {
                "nature": "working house fire",
                "location": "410 maple street",
                "staging": "the church",
            },
        ),
        (
            "Staging is at Main and 2nd. Barn fire, 700 Ash Street. Alder needs box 46AR.",
            {"nature": "Barn fire", "location": "700 Ash Street", "staging": "Main and 2nd"},
        ),
        (
            "Alder 8th Street Command to MABAS Division 4...Alder Fire 8th Street Command is "
            "requesting Box 46 A-R for a structure fire at 716 8th Street to the Box Alarm Level. "
            "Staging is at the Scene.",
            {"location": "716 8th Street", "staging": "the Scene"},
        ),
        (
            "Division 4, requesting box 46 alpha romeo for Alder at Mercy Hospital, 801 S. Juno "
            "Ave., for a hazmat incident",
            {"location": "Mercy Hospital, 801 S. Juno Ave", "nature": "hazmat incident"},
        ),
        ("Division 4 from Alder, can I get box 46 A R to the third alarm", {"level": 3}),
        ("Alder Command, strike a second alarm on box 46 A R", {"level": 2}),
        ("Alder requesting box 46 A R second alarm, correction, third alarm", {"level": 3}),
        ("Alder requesting box 12, correction, box 46 A R", {}),
        (
            "Alder requesting box 46 A R at 410 Maple, correction, 414 Maple",
            {"location": "414 Maple"},
        ),
        ("Division 4, requesting box forty six A R", {}),
        ("Alder requesting box 46 A R, worker caught in a drill press at 5 Elm", {"drill": False}),
        (
            "Alder requesting box 46 A R at the Tool and Drill Company",
            {"drill": False, "location": "the Tool and Drill Company"},
        ),
        (
            "Alder requesting box 46 A R, house fire, Hawley and Main",
            {"location": "Hawley and Main"},
        ),
        ("Alder requesting box 46 A R for a fire at Six Flags", {"location": "Six Flags"}),
        (
            "Alder dispatch to Division 4, box 46 A R please, barn fire, 15 North Juno",
            {"location": "15 North Juno"},
        ),
        (
            "Older Command requesting box 46 A R at nine hundred Oak Lane",
            {"location": "900 Oak Lane"},
        ),
        ("Alder wants box 46 A R, talk group Tac 3, at 5 Elm", {"talk_group": "Tac 3"}),
        (
            "Alder requesting box 46 A R at twelve oh five Second Street",
            {"location": "1205 Second Street"},
        ),
        ("Alder requesting a response drill for box 46 A R", {"drill": True, "nature": None}),
        ("Alder requesting box 46 A R, this is not a drill", {"drill": False}),
        ("Garvey requesting box sixty three dash two", {"stricken": "Garvey", "box": "63-2"}),
        ("Garvey Command, box twelve, first alarm assignment", {"stricken": "Garvey", "box": "12"}),
        (
            "Holt requesting box eight eighty eight for a bus crash",
            {"stricken": "Holt", "box": "888"},
        ),
        (
            "Dispatch, start box 46 A R for Alder at the box alarm, staging at the high school.",
            {"staging": "the high school", "location": None},
        ),
        ("Alder Command, let's open box 46 A R for a barn fire", {"nature": "barn fire"}),
        ("Alder Command caller says smoke showing requesting box 46 A R", {}),
        ("Alder Command, unknown if occupied, requesting box 46 A R", {}),
        ("Alder requesting box 46 A R at Ruby Tuesday", {"location": "Ruby Tuesday"}),
        ("Holt requesting box triple eight", {"stricken": "Holt", "box": "888"}),
    ],
)
def test_a_request_is_read(idle, words, expected):
    wanted = WHOLE | expected
    requested = idle.radio(words).one("requested")
    assert {field: requested[field] for field in wanted} == wanted


@pytest.mark.parametrize(
    ("words", "level"),
    [
        ("Alder Command to Division 4, upgrade to a second alarm", 2),
        ("Division 4, upgrade the box alarm to the third", 3),
        ("Alder Command, give me the next alarm", 2),
        ("Alder Command when you get a chance give me a second alarm", 2),
        ("Alder Command no water on the north side give me a second alarm", 2),
        ("Alder Command I don't need a second alarm I need a third alarm", 3),
        ("Alder Command, skip the second and go straight to the fourth alarm", 4),
        ("Alder Command, make it a three alarm fire", 3),
        ("Garvey truck on scene, and Command wants a second alarm", 2),
        ("Alder Command, take this to a third alarm", 3),
        ("Alder Command to Division 4, second alarm", 2),
        ("Mill Road Command requesting the 2nd alarm", 2),
        ("Alder Command, could you upgrade us to a 4th alarm please?", 4),
        ("Alder Command, we're going to need a second alarm", 2),
        ("Alder Command, we don't need a third alarm, just give me a second alarm", 2),
        ("Alder Command, if you can, give me a second alarm", 2),
        ("Alder Command, give me a second alarm as soon as possible", 2),
        ("Alder Command, give me a second alarm if you haven't already", 2),
        ("Alder Command, when we arrived it was through the roof, give me a second alarm", 2),
        ("Alder Command, if this spreads we are in trouble, give me a second alarm", 2),
        (
            "Alder Command, give me a second alarm, when they arrive have them stage at the school",
            2,
        ),
        ("Alder Command, give me a second alarm and let me know when they are due", 2),
        ("Alder Command, sounds like we need a second alarm", 2),
        ("Alder Command, possible entrapment, requesting a second alarm", 2),
        ("Alder Command, neighbors say people are inside, give me a second alarm", 2),
        ("Alder Command is requesting a second alarm, please confirm", 2),
        ("Alder Command, start the second alarm", 2),
    ],
)
def test_an_upgrade_is_read(fire, words, level):
    assert fire.radio(words).one("requested")["level"] == level


@pytest.mark.parametrize(
    "words",
    [
        "Division 4, requesting box twelve to the box alarm level",
        "Division 4, Alder requesting a box alarm for a house fire",
        "Division 4, Alder requesting box 46",
        "Division 4, Alder requesting box 99",
        "Division 4, Northbrook Command requesting box 46 A R",
        "Division 4, Garvey requesting box twelve fifty",
        "Division 4, requesting box 888",
        "Division 4, Alder requesting a radio drill for box 46 A R",
    ],
)
def test_a_request_that_names_no_one_card_is_a_question(idle, words):
    assert idle.radio(words).names == ["unsure"]


@pytest.mark.parametrize("lead", [" at", ", house fire at", ", house fire,", ","])
def test_an_address_is_whole_however_it_is_written(idle, lead):
    situation = idle.desk.situation()
    for written, meant in {
        "9.15 Heath Drive": "915 Heath Drive",
        "9:15 Heath Drive": "915 Heath Drive",
        "152.67 Hesperian Boulevard": "15267 Hesperian Boulevard",
        "185 O5 Onyx Avenue": "18505 Onyx Avenue",
        "two twenty-seven, oh nine Elm Street": "22709 Elm Street",
        "11-11 Coal Avenue": "1111 Coal Avenue",
        "12, 34 Main Street": "1234 Main Street",
        "12 34 North Main": "1234 North Main",
        "1,234 Main Street": "1234 Main Street",
        "410 Maple Street": "410 Maple Street",
        "41 Maple Street": "41 Maple Street",
        "1734 Tamarack Street, Northwest": "1734 Tamarack Street Northwest",
        "17.30 to 27th Avenue": "1732 27th Avenue",
        "1364 to pre-drive": "1364 to pre-drive",
        "3400 Martin Drive Northeast": "3400 Martin Drive Northeast",
    }.items():
        words = f"Garvey requesting box 12{lead} {written}, staging at the school"
        request = understand(words, situation)[0]
        assert (request.which.box, request.details.location) == ("12", meant)


@pytest.mark.parametrize(
    ("words", "location"),
    [
        (" at 3466 Elm Avenue to the second align", "3466 Elm Avenue"),
        (" at 1720 D Street Northeast to the 2nd floor", "1720 D Street Northeast"),
        (", second alarm, five little deer roads for a house fire", "5 little deer roads"),
        (", second alarm 39, painting a drive for a house fire", "39 painting a drive"),
        (". Second alarm, 4104. Spring Meadow Drive.", "4104 Spring Meadow Drive"),
        (", second alarm, two more engines for a house fire", None),
        (", second alarm, three people trapped for a house fire", None),
    ],
)
def test_a_garbled_address_is_bounded_by_the_level_and_the_nature(idle, words, location):
    request = understand(f"Garvey requesting box 12{words}", idle.desk.situation())[0]
    assert request.details.location == location


def test_a_box_number_ends_where_the_next_words_begin(center):
    cards = (card("Alder", "100", "Holt engine"), card("Alder", "100-A", "Juno engine"))
    division = center(binder=replace(BINDER, cards=cards))
    for words in (
        "one hundred, a house fire",
        "one hundred a house fire",
        "100 2 story house fire",
    ):
        assert division.radio(f"Alder requesting box {words}").one("requested")["box"] == "100"
    assert (
        division.radio("Alder requesting box 100 A for a fire").one("requested")["box"] == "100-A"
    )


@pytest.mark.parametrize(
    ("words", "due"),
    [
        ("give me a truck off the second alarm", ["Linden truck scene"]),
        ("I need one engine from the third alarm", ["Juno engine scene"]),
        (
            "move Ivanhoe engine up to the scene",
            ["Ivanhoe engine scene", "Juno engine quarters Ivanhoe"],
        ),
    ],
)
def test_one_company_is_not_a_whole_level(fire, words, due):
    fire.radio(f"Alder Command, {words}")
    assert fire.chat("/confirm").due == due


def test_a_cards_type_is_no_extra_company(idle):
    idle.radio("Garvey requesting ambulance box 12")
    assert idle.chat("/confirm").due == [*["Oxbow ambulance scene"] * 2, "Oxbow chief scene"]


def test_a_strike_out_may_say_who_stays(fire):
    events = fire.radio("strike the box hold dunmore and birch lake the rest can go home")
    assert events.one("proposal")["stricken"] == "Alder"
    released = {event["department"] for event in events.named("status", status="released")}
    assert released == {"Garvey", "Holt", "Holt Harbor", "Wenonah", "Ivanhoe"}


def test_a_level_and_extra_companies_in_one_breath(fire):
    fire.radio("Alder Command, second alarm, and an extra truck")
    assert {"Linden truck scene", "Oxbow truck scene"} < set(fire.chat("/confirm").due)


def test_command_may_ask_for_other_divisions_by_name(fire):
    events = fire.radio("Alder Command requesting an interdivisional box for five engines")
    assert events.one("interdivisional")["choices"] == (3, 5, 101)


def test_a_strike_out_taken_back_is_brought_to_the_dispatcher(fire):
    fire.radio("Alder Command, strike out the box", "Alder Command, do not strike out the box")
    assert fire.press("Cancel the Alder strike-out").named("cancelled")


def test_command_may_ask_for_a_level_on_the_fireground_channel(fire):
    assert fire.fireground("Command to Division 4, give me a second alarm").named("proposal")


def test_another_divisions_request_is_only_logged(fire):
    assert fire.radio("Division 3, Northbrook Command requesting a second alarm").names == []


@pytest.mark.parametrize(
    ("words", "commander"),
    [
        ("Division 4 from Alder Command, strike out box 46 A R per my orders", "Alder Command"),
        ("Division 4, you can strike the box out by authority of Chief Okafor", "Chief Okafor"),
        (
            "this is chief van dyke, fire is under control, strike out the box at Alder",
            "Chief Van Dyke",
        ),
        ("Alder Command, go ahead and strike out box 46", "Alder Command"),
        ("Alder Command, the box is struck out, please confirm", "Alder Command"),
        ("Alder Command, we'll strike out the box, crews here another two hours", "Alder Command"),
    ],
)
def test_a_strike_out_records_the_commander(fire, words, commander):
    fire.radio(words)
    assert fire.chat("/confirm strikeout").one("struck_out")["commander"] == commander


@pytest.mark.parametrize("profile", ["division-4", "division-131", "division-5", "lake-county"])
def test_a_listening_centre_understands_each_announcement_of_a_transmitting_one(center, profile):
    sender, listener = center(profile), center(profile)

    def relay(*commands):
        return listener.radio(sender.chat(*commands).one("transmit")["text"])

    first = relay(
        "/toneout Alder box 46 A-R for a barn fire at 9 Mill Road, staging at the lot", "/confirm"
    )
    assert first.due == sender.events.due
    assert "barn fire, 9 Mill Road\nStaging: the lot" in first.pages("chiefs")
    assert relay("/retone", "/confirm").names == []
    assert relay("/upgrade 3", "/confirm").one("dispatched")["level"] == 3
    assert relay("/strikeout", "/confirm").names == ["struck_out"]
    assert relay("/test", "/confirm").one("test")["backup"] is False
    assert not listener.events.named("status") + listener.events.named("unsure")


@pytest.mark.parametrize(
    ("words", "event"),
    [
        ("may day may day may day", "mayday"),
        ("made a made a made a, we're stuck in the basement", "mayday"),
        ("Command to Division 4, we have a mayday", "mayday"),
        ("no, no! Mayday!", "mayday"),
        ("firefighter down on the C side", "mayday"),
        ("emergency, emergency, emergency", "emergency"),
        ("all units stand by for emergency traffic", "emergency"),
        ("all companies evacuate the building", "emergency"),
        ("we made a good stop on it", None),
        ("there is no mayday", None),
        ("the mayday has been cleared", None),
        ("respond non-emergency, traffic is heavy", None),
        ("take the patient to the emergency room", None),
    ],
)
def test_danger_is_heard_on_any_channel(idle, words, event):
    assert idle.fireground(words).names == ([event] if event else [])


@pytest.mark.parametrize(
    ("spoken", "written"),
    [
        ("one seventy six", "176"),
        ("four thousand", "4000"),
        ("twenty two hundred", "2200"),
        ("one hundred and five", "105"),
        ("two thousand three hundred ten", "2310"),
        ("twenty first street", "21st street"),
        ("two ten Third Street", "210 Third Street"),
        ("six, uh, seven", "67"),
    ],
)
def test_spoken_numbers_become_digits(spoken, written):
    words = split(spoken)
    assert as_said(spoken, words, 0, len(words)) == written


_WORDS = sorted(word for word in language().grammar.bits if word.isalnum())
_WORDS += [d.name for d in ROSTER.departments] * 3 + "box 46 12 , . ? # second and ² ٣".split() * 9
_VERBS = """toneout upgrade unit fill strikeout interdivisional update card subscribe neighbour out
    in called""".split()


def test_a_recogniser_that_is_stuck_hides_no_call_for_help(fire):
    assert fire.radio(f"{'Holt squad and ' * 60} mayday, mayday, mayday").named("mayday")


def test_no_string_of_words_breaks_the_parser_or_reaches_the_air(fire):
    before = len(fire.events.named("transmit"))

    @settings(max_examples=400, derandomize=True, deadline=None)
    @given(st.lists(st.sampled_from(_WORDS) | st.text(max_size=6), max_size=14).map(" ".join))
    def check(words):
        fire.desk.handle(understand(words, fire.desk.situation()), RADIO)
        for verb in _VERBS:
            fire.chat(f"/{verb} {words}")
        assert len(fire.events.named("transmit")) == before

    check()
