"""An action needs the words about it accounted for. The phrasings are model-written."""

import pytest


def cases(table):
    return [(line.strip(), key) for key, text in table.items() for line in text.strip().split("\n")]


def heard(fire, words):
    return fire.radio(*words.split(" || "))


@pytest.fixture
def rolling(fire):
    """Dunmore Engine 301 is on its way, and nobody else has answered."""
    fire.radio("Division 4, Dunmore Engine 301 responding")
    fire.wait(31)
    return fire


SHOWN = {
    "another subject": """
        301 to Command, hydrant's out of service
        Dunmore 301, the Red Cross is in staging
        Dunmore 301, one patient treated and released
        Garvey truck, our crew is on the way to the station
        Command to Division 4, we're waiting on Garvey to get on scene
        Command to Division 4, our second engine is en route
        Command to Division 4, I'd like Garvey on scene""",
    "another errand": """
        Garvey truck is returning with another load
        Garvey truck is on scene at the nursing home
        Garvey truck responding to a fall on Oak Street
        Garvey truck responding, 12 Oak Street, lift assist
        Dunmore 301, we can't make it down Elm
        Dunmore 301 is tied up with a patient
        Sugar Grove Command, Garvey truck is in staging""",
    "a catch": """
        Garvey copies, our truck is at the dealer
        Garvey responding, no wait, scratch that""",
    "no request": """
        Division 4, put Garvey down as going to the Alder box
        Command to Division 4, too early to strike the box
        Command to Division 4, I was going to ask for a second alarm
        Command to Division 4, get the second alarm ready
        Command to Division 4, upgrade PD, we have a crowd
        Command to Division 4, upgrade to a thirds alarm
        Command to Division 4, second alarm, negative
        Command to Division 4, Batavia struck out their box
        Command to Division 4, I need more engines, two should do it
        Command to Division 4, two more engines just pulled in
        Command to Division 4, everybody stays except Garvey, they're released
        Command to Division 4, the police want an ambulance moved
        Command to Division 4, I want the next engine to grab the hydrant""",
    "no new detail": """
        Command to Division 4, staging has two engines left
        Command to Division 4, staging at the school is no good
        Command to Division 4, police are staging on Elm
        Command to Division 4, we might move staging to the library
        Command to Division 4, the owner's address is 12 Oak Street
        Command to Division 4, have ComEd come non-emergency""",
}


@pytest.mark.parametrize(("words", "why"), cases(SHOWN))
def test_what_is_not_accounted_for_is_shown_and_not_acted_on(rolling, words, why):
    assert [event["event"] for event in heard(rolling, words)] == ["heard", "unread"], why


@pytest.mark.parametrize(
    "words",
    [
        "Division 4 to all locals, Alder Box 46 A R has not been struck out",
        "Division 4 to all locals, disregard the strikeout, Alder Box 46 A R is still active",
        "Division 4 to all locals, correction on the last strike out, Box 46 A R stays open",
        "Division 4 to all locals, today's MABAS tone test is cancelled",
        "Division 4 to all locals, Garvey's Box 12 has been updated",
        "Division 4 to Command, I can get you an extra engine from Juno",
        "Division 13 to Garvey || Garvey, go ahead || we can't send the truck",
        "Division 4 to all locals, Alder has cancelled the second alarm on Box 46 A R",
        "Division 4 to Garvey, are you responding? || Yeah, hang on, let me find out",
        "Juno engine responding, chest pain",
        "Command to Division 4, Lieutenant Garvey is on scene",
        "Command to Division 4, we haven't had a Mayday",
        "For this incident any Mayday will stay on your own channel",
        "Mayday traffic will stay on the fireground",
        "Thursday's Mayday and bailout drill has been moved",
        "Garvey, please acknowledge",
        "Command, I need a ladder to the rear",
    ],
)
def test_what_only_sounds_like_news_changes_nothing(rolling, words):
    assert heard(rolling, words).names == []


REPORTS = {
    "Garvey truck responding": """
        Garvey truck en route, following Engine 301 in
        Garvey truck responding, the ambulance is right behind us
        Garvey truck en route to 9 Mill Road, staging at the school
        Garvey truck en route, Command wants us in staging
        Garvey truck en route, we were tied up but we're clear now
        Garvey truck was just released from Batavia and is responding to Alder
        Garvey truck 1 is out of service so Garvey truck 2 is responding
        garvey truck on ifern responding
        Garvey truck is going to the scene
        division for garvey is responding
        Garvey ladder going to Alder
        Division 4, Garvey truck || Holt, stand by, Garvey go ahead || we're responding""",
    "Garvey truck staged": "Garvey truck arriving at the school",
    "Garvey truck acknowledged": """
        Garvey copies, crew's coming back from training
        Garvey copies box 46 A R, staging at the school""",
    "Garvey truck released": """
        Command to Division 4, return Garvey's truck but keep Holt and Dunmore coming
        garvey truck is released dunmore's still working
        Command to Division 4, the truck is free to go""",
    "Garvey truck unavailable": """
        Garvey's ladder is down for pump repairs
        Garvey couldn't get a crew together
        Garvey has no truck today""",
    "Garvey truck unavailable; Holt squad responding": """
        Division 4, Garvey's a no on the truck, Holt is responding with the squad""",
    "Dunmore engine on_scene; Holt Harbor ambulance staged": """
        301's on scene and Holt Harbor Medic 22's in staging""",
    "Dunmore engine on_scene": "Dunmore 301 on scene and committed",
}


@pytest.mark.parametrize(("words", "meant"), cases(REPORTS))
def test_a_status_is_only_of_the_company_that_it_is_said_of(rolling, words, meant):
    events = heard(rolling, words)
    assert events.statuses == meant.split("; ")
    assert not {"unsure", "not_due", "amended"} & set(events.names)


@pytest.mark.parametrize(
    "words",
    [
        "Command to Division 4, upgrade to a second alarm, put the third alarm on standby",
        "Command to Division 4, send one more engine, and maybe scare up a tender",
        "Division 4, Dunmore Engine 301, give me a second alarm",
        "Division 4, Dunmore Engine 302 on scene",
        "Garvey truck responding, in staging",
    ],
)
def test_words_that_tell_two_stories_are_a_question(rolling, words):
    assert heard(rolling, words).names == ["unsure"]


@pytest.mark.parametrize(
    ("words", "label", "due"),
    [
        ("Command, a second alarm please, put the third alarm on standby", "2nd", "Linden truck"),
        ("Command, send a truck, and maybe scare up a tender", "Take the rest", "Linden truck"),
        ("Division 4, Dunmore Engine 301, we need a truck", "Take the request", "Linden truck"),
    ],
)
def test_a_doubtful_request_is_one_press_away(rolling, words, label, due):
    rolling.radio(words)
    assert rolling.press(label).one("requested")["stricken"] == "Alder"
    assert due in rolling.chat("/confirm").companies("due")


@pytest.mark.parametrize(
    ("words", "level"),
    [
        ("give me a second alarm instead of a third", 2),
        ("give me a third alarm, no, a second alarm", 2),
        ("we can't hold this at the box level, go to the second", 2),
        ("better send the second alarm companies", 2),
        ("take it up one more level", 2),
        ("Garvey's a long way out, third alarm", 3),
    ],
)
def test_the_level_is_the_one_asked_for(fire, words, level):
    assert fire.radio(f"Command to Division 4, {words}").one("requested")["level"] == level


@pytest.mark.parametrize(
    ("words", "due"),
    [
        ("I don't need a second alarm, just one more truck", ["Linden truck"]),
        ("hold at the box level but add a truck", ["Linden truck"]),
        ("give me the second alarm truck", ["Linden truck"]),
        ("I'll take another truck", ["Linden truck"]),
        ("add one engine, one truck", ["Juno engine", "Linden truck"]),
        ("I need one engine, make that two", ["Juno engine", "Kessler engine"]),
    ],
)
def test_the_companies_are_those_asked_for(fire, words, due):
    fire.radio(f"Command to Division 4, {words}")
    assert fire.chat("/confirm").companies("due") == due


@pytest.mark.parametrize(
    ("words", "field", "value"),
    [
        ("don't stage at the school, stage at the library", "staging", "the library"),
        (
            "burch lake's engine will be the staging officer",
            "staging_supervisor",
            "Birch Lake Engine",
        ),
        ("switching from fireground red to fireground white", "talk_group", "Fireground White"),
    ],
)
def test_a_detail_is_the_one_that_was_meant(fire, words, field, value):
    assert fire.radio(f"Command to Division 4, {words}").one("amended")["details"][field] == value


def test_an_address_outranks_a_vague_place(idle):
    words = "Garvey Command, I'm at the station, need box 12 for a crash at 55 Bliss Road"
    assert idle.radio(words).one("requested")["location"] == "55 Bliss Road"


def test_the_half_that_was_not_read_is_shown(fire):
    events = fire.radio("Division 4, Garvey can't but Holt squad is on the way")
    assert (events.statuses, len(events.named("unread"))) == (["Holt squad responding"], 1)
    assert fire.press("Garvey truck unavailable").statuses == ["Garvey truck unavailable"]


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        ("my regulator failed", ["unsure", "page"]),
        ("something fell on Jimmy", ["unread"]),
        ("everybody's out of the house", []),
        ("charge the line", []),
    ],
)
def test_worrying_words_on_the_fireground_are_at_least_shown(fire, words, shown):
    assert [event["event"] for event in fire.fireground(words)] == ["heard", *shown]


def test_their_box_is_struck_out_though_it_is_written_there(fire):
    words = "Division 4 to all locals, Alder has struck out there box number 46 A R"
    assert fire.radio(words).named("struck_out")


@pytest.mark.parametrize(
    ("words", "level"), [("I'll have an address in a second", 1), ("and call in a second", 2)]
)
def test_a_second_may_be_a_moment(idle, words, level):
    assert (
        idle.radio(f"Alder Command requesting box 46 A R {words}").one("requested")["level"]
        == level
    )


def test_a_service_drop_that_comes_down_is_a_wire(fire):
    assert fire.radio("the service drop just came down across the ladder").named("unsure")


@pytest.mark.parametrize("words", ["My leg's pinned", "I can't get myself out"])
def test_a_firefighter_who_is_held_fast_is_brought_to_the_dispatchers(fire, words):
    assert fire.radio(words).named("unsure")


def test_an_upgrade_for_one_kind_of_company_raises_no_level(fire):
    asked = fire.radio("Command to Division 4, upgrade to the third alarm for engines only")
    assert (asked.one("requested")["level"], asked.one("requested")["special_call"]) == (1, True)


def test_a_strike_out_may_be_announced_as_a_noun(fire):
    words = "Attention all locals, Division 4 announcing the strikeout of Alder's box 46 A R"
    assert fire.radio(words).named("struck_out")


@pytest.mark.parametrize(
    ("words", "struck"),
    [
        ("searches are negative strike out the box", True),
        ("it was a dryer vent, disregard the box alarm", True),
        ("cancel the box alarm upgrade", False),
        ("what about the strikeout of the box?", False),
    ],
)
def test_command_ends_the_box_only_when_it_means_to(fire, words, struck):
    proposals = fire.radio(f"Command to Division 4, {words}").named("proposal")
    assert [each["kind"] for each in proposals] == ["strikeout"] * struck


def test_news_for_the_companies_that_are_due_is_news_for_all(fire):
    words = "Attention companies due to Alder from Division 4, staging has moved to the library"
    assert fire.radio(words).one("amended")["details"]["staging"] == "the library"


def test_an_order_off_any_part_of_the_building_is_brought_to_the_dispatchers(fire):
    assert fire.fireground("everybody off the porch").named("unsure")
