"""A detail is read or asked for, and never made of other words. The phrasings are model-written."""

import shutil

import pytest

from cards.files import load_binder
from cards.sample import SAMPLE_DIVISION

ASKS = "Division 4, Alder Command requesting box 46 A-R, brush fire at 62 Norris Road"
UPGRADE = "Division 4, Alder Command, give me a second alarm, "


@pytest.fixture
def staged(fire):
    fire.chat("/update staging at the high school")
    return fire


@pytest.mark.parametrize(
    ("words", "nature", "location"),
    [
        ("correction on that address it's 26 Norris Road", "brush fire", "26 Norris Road"),
        ("Correction, that's 26 Norris Road", "brush fire", "26 Norris Road"),
        ("Correction, 26", "brush fire", "26 Norris Road"),
        ("Correction, it's Morris Road", "brush fire", "Morris Road"),
        ("Correction, it's a barn fire", "barn fire", "62 Norris Road"),
    ],
)
def test_a_correction_finds_its_detail(idle, words, nature, location):
    idle.radio(ASKS)
    assert idle.radio(words).one("requested", nature=nature)["location"] == location


@pytest.mark.parametrize(
    "words",
    [
        "Correction on that address, stand by",
        "Correction, I read that wrong",
        "Correction, not Norris, Morris Road",
    ],
)
def test_a_correction_that_cannot_be_read_is_a_question(idle, words):
    idle.radio(ASKS)
    assert idle.radio(words).names == ["unsure"]


@pytest.mark.parametrize("tail", ["it's fully involved", "there is a man inside", "grass fire"])
def test_an_address_ends_with_no_pause(idle, tail):
    events = idle.radio(f"alder command requesting box 46 a r at 62 norris road {tail}")
    assert events.one("requested")["location"] == "62 norris road"


@pytest.mark.parametrize(
    ("words", "staging"),
    [
        ("and put them in the Walgreens lot for staging", "the Walgreens lot"),
        ("the church will be our staging area", "the church"),
        ("staging for the second alarm will be at the church", "the church"),
        ("stage the incoming companies on Third", "Third"),
        ("staging is moving over to the bank instead", "the bank"),
        ("same staging", "the high school"),
        ("staging stays where it is", "the high school"),
    ],
)
def test_staging_beside_an_upgrade(staged, words, staging):
    assert staged.radio(UPGRADE + words).one("requested")["staging"] == staging


@pytest.mark.parametrize(
    "words",
    [
        "send them to the Walgreens lot",
        "don't use the school for staging",
        "staging is wherever you can",
        "stage the tenders at the bank",
        "the address we gave you was wrong",
    ],
)
def test_the_old_detail_does_not_go_out_in_place_of_one_that_was_not_read(staged, words):
    assert staged.radio(UPGRADE + words).names == ["unsure"]
    assert staged.press("Take it").one("requested")["level"] == 2


@pytest.mark.parametrize(
    "words",
    [
        "the address has been corrected, it's 418 Maple Street, four one eight",
        "the address is 4 1 8 Maple Street",
        "amend the location to 418 Maple Street",
    ],
)
def test_a_new_address_is_only_the_address(fire, words):
    events = fire.radio(f"Division 4, Alder Command, {words}")
    assert events.one("amended")["details"] == {"location": "418 Maple Street"}


@pytest.mark.parametrize(
    "words",
    [
        "the address is the one next door",
        "stage the Garvey truck",
        "same address, 30 foot flames",
        "actually 11 Mill is evacuated",
        "the police are using the bank for staging",
        "the address is correct, 2 handlines stretched",
    ],
)
def test_what_is_no_place_changes_nothing(fire, words):
    assert not fire.radio(f"Division 4, Alder Command, {words}").named("amended")


def test_an_ordinal_in_words_is_found_in_the_list_of_streets(center, tmp_path):
    folder = shutil.copytree(SAMPLE_DIVISION, tmp_path / "cards")
    (folder / "streets.csv").write_text("street\n3rd St\nMaple St\n")
    town = center(binder=load_binder(folder))
    asked = town.radio("Millbrook Command requesting box 21 at 410 Third Street").one("requested")
    assert (asked["location"], asked["doubtful"]) == ("410 Third Street", ())


def test_a_commanders_name_ends_with_no_pause(fire):
    fire.radio("Division 4, Alder Command, per Chief Brandt you can strike Box 46 A-R")
    assert fire.chat("/confirm").one("struck_out")["commander"] == "Chief Brandt"


def test_to_strike_a_box_to_a_level_is_no_strike_out(fire):
    events = fire.radio("Division 4, Alder Command, strike box 46 A-R to the second alarm")
    assert events.one("requested")["level"] == 2
    assert not events.named("proposal", kind="strikeout")


@pytest.mark.parametrize(
    ("words", "statuses"),
    [
        ("garvey passes on the alder box", ["Garvey truck unavailable"]),
        ("Garvey is passing on the message", []),
        ("Division 4, Garvey advises no crew for the truck", ["Garvey truck unavailable"]),
        ("Division 4, Garvey truck, we can't make Alder", ["Garvey truck unavailable"]),
        ("garvey truck is rolling about a ten minute eta", ["Garvey truck responding"]),
        ("Garvey truck on scene, correction, responding to Alder", ["Garvey truck responding"]),
        ("division four two on board garvey truck is responding", ["Garvey truck responding"]),
    ],
)
def test_the_words_after_a_status(fire, words, statuses):
    assert fire.radio(words).statuses == statuses


@pytest.mark.parametrize(
    ("words", "location"),
    [
        ("second alarm 1709, Sailfish Drive for a house fire", "1709 Sailfish Drive"),
        ("second alarm, 1907, 18th Avenue South for a house fire", "1907 18th Avenue South"),
        ("second alarm, 36-52, East Blue Stone Drive", "3652 East Blue Stone Drive"),
        ("house fire, 1907, North Elm", "1907 North Elm"),
        ("at 2329 West, 130th Place", "2329 West 130th Place"),
        ("second alarm for 2223 Edgewood Street for a house fire", "2223 Edgewood Street"),
        ("second alarm, 2570 Manor Lane at house fire", "2570 Manor Lane"),
        ("second alarm, 2570 Manor Lane at Mercy Hospital", "2570 Manor Lane"),
        ("second alarm, 4922 College Street for House Fife", "4922 College Street"),
        ("Engine 12, Elm Street", "Elm Street"),
        ("at the Center for the Arts", "the Center for the Arts"),
    ],
)
def test_a_house_number_stays_with_its_street_however_it_is_punctuated(idle, words, location):
    events = idle.radio(f"Alder Command requesting box 46 A-R, {words}.")
    assert events.one("requested")["location"] == location
