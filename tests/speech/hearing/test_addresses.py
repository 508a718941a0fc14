"""What else an address could be. No audio is involved."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from cards.model import Streets
from speech.diction import spoken
from speech.hearing._meaning import Meanings
from speech.hearing._whisper.addresses import number_before, numbers_like, with_its_address
from speech.hearing._whisper.model import Scored
from speech.understanding import streets_in, streets_named, streets_near, understand
from tests.speech.hearing.support import IDLE

TOWN = ("N Tampa Dr", "Crow Berry Cir", "Pine St", "Coal Ave SW", "Timrod Rd", "Pinot Ct")


@pytest.mark.parametrize(
    ("number", "others"),
    [("15", {"50"}), ("1250", {"1215"}), ("1936", {"9036"}), ("398", {"3098"}), ("8", set())],
)
def test_a_house_number_is_near_those_that_are_said_alike(number, others):
    assert set(numbers_like(number)) == others


@pytest.mark.parametrize(
    ("heard", "street"),
    [
        ("tempered drive", "Tampa Drive"),
        ("North Tamper Drive", "North Tampa Drive"),
        ("Pro Berry Pickle", "Crow Berry Circle"),
        ("pine trees", "Pine Street"),
        ("Cole Avenue Southwest", "Coal Avenue Southwest"),
    ],
)
def test_a_misheard_street_is_the_nearest_and_as_it_would_be_said(heard, street):
    assert next(iter(streets_near((heard,), TOWN, 2))) == street


@pytest.mark.parametrize(
    ("readings", "street"),
    [
        (("Petty Drive",), "Teddy Drive"),
        (("White Capway",), "White Cap Way"),
        (("Westmove Clovercourt",), "West Mauve Clover Court"),
        (("Mapel",), "Maple Street"),
        (("Barney Street", "Bonnie Street", "Bonnie Street"), "Bonny Street"),
    ],
)
def test_streets_are_near_by_their_sound_in_every_reading(readings, street):
    town = (
        *("Peters Dr", "Teddy Dr", "White St", "White Cap Way", "W Mauve Clover Ct"),
        *("Westhill Ct", "Maple St", "May Way", "Birney St", "Bonny St"),
    )
    assert next(iter(streets_near(readings, town, 1))) == street


@pytest.mark.parametrize("heard", ["Constitution Boulevard", "", "Улица ☃"])
def test_a_street_like_none_in_the_town_is_offered_none(heard):
    assert streets_near((heard,), TOWN, 4) == streets_near((heard,), (), 4) == {}


@pytest.mark.parametrize(
    ("heard", "street", "number"),
    [
        ("30 Gate Milford Road", " Milford Road", "38"),
        ("23 aching cameras crossing", " Camryns Crossing", "2318"),
        ("410 Mable Street", " Maple Street", "410"),
    ],
)
def test_the_number_is_what_the_right_street_leaves_of_the_sound(heard, street, number):
    assert number_before(street, heard) == number


def test_a_street_said_in_part_stands_for_each_that_fits():
    town = ("N Main St", "S Main St", "Main Ct", "Elm St", "W Elm St")
    assert streets_named("Main Street", town) == ["North Main Street", "South Main Street"]
    assert streets_named("Elm Street", town) == ["Elm Street"]
    assert streets_named("East Main Street", town) == []


@pytest.mark.parametrize("number", ["W148 N9748", "W148N9748", "25W123", "N4410", "410 1/2", "12B"])
def test_a_grid_number_or_a_half_is_no_part_of_the_street(number):
    location = f"{number} Valley View Drive, Island Lake"
    assert [location[a:b] for a, b in streets_in(location)] == ["Valley View Drive"]


def test_a_listed_street_with_odd_punctuation_is_offered_as_it_stands():
    assert [*streets_near(("Old Mill Road",), ("Old Mill (Rd)",), 1)] == ["Old Mill (Rd)"]


@pytest.mark.parametrize(
    ("heard", "other", "location"),
    [
        ("67 steep at Chase Drive", "", "67 Steeplechase Drive"),
        ("90 by a bird", "", "90 Via Verde"),
        ("7345529 Palm Highway", "", "73455 Twentynine Palms Highway"),
        ("Pine Street", "78 Pine Street", "78 Pine Street"),
        ("410 Pine Street at Coal Avenue", "", "410 Pine Street at Coal Avenue"),
    ],
)
def test_an_address_is_parted_as_the_towns_streets_suggest(heard, other, location):
    streets = Streets(shared=(*TOWN, "Steeplechase Dr", "Via Verde", "Twentynine Palms Hwy"))
    situation = replace(IDLE, binder=replace(IDLE.binder, streets=streets))
    words = "Millbrook requesting box 21 at {}"

    def scores_with(_, texts):
        """The audio has no view, except that it began with a number."""
        return [Scored(-20 * text.startswith("Pine"), 1, ((-1,),) * 9) for text in texts]

    passes = SimpleNamespace(
        readings=[words.format(other or heard)],
        in_words=lambda _: "",
        scores_with=scores_with,
        reword=lambda *_: None,
    )
    (request,) = understand(words.format(heard), situation)
    settled = with_its_address(request, passes, Meanings(situation, "IFERN"))
    assert settled.details.location == location
    assert settled.doubtful or location == heard


def settle(heard, streets, scores, readings=(), fit=lambda _: -0.8):
    """A location scores the sum of the `scores` of its parts."""
    situation = replace(IDLE, binder=replace(IDLE.binder, streets=Streets(shared=streets)))
    words = "Millbrook requesting box 21 at {}"

    def score(text):
        return sum(s for part, s in scores.items() if part in text)

    passes = SimpleNamespace(
        readings=[words.format(each) for each in (heard, *readings)],
        in_words=lambda _: "",
        scores_with=lambda _, texts: [Scored(score(t), 1, ((fit(t),),) * 9) for t in texts],
        reword=lambda *_: None,
    )
    (request,) = understand(words.format(heard), situation)
    return with_its_address(request, passes, Meanings(situation, "IFERN"))


@pytest.mark.parametrize(
    ("heard", "listed", "worse", "shown", "marked"),
    [
        ("Call Avenue", "Coal Avenue", 2.5, "Coal Avenue", False),
        ("Call Avenue", "Coal Avenue", 8, "Coal Avenue", True),
        ("Delaware Avenue", "Clare Avenue", 2.5, "Clare Avenue", True),
        ("Delaware Avenue", "Clare Avenue", 13, "Delaware Avenue", True),
    ],
)
def test_the_lists_street_is_shown_only_if_it_fits_about_as_well_as_what_was_heard(
    heard, listed, worse, shown, marked
):
    request = settle(f"1122 {heard}", (listed,), {listed: -worse})
    assert (request.details.location, bool(request.doubtful)) == (f"1122 {shown}", marked)
    assert not marked or {f"1122 {heard}", f"1122 {listed}"} == {f"1122 {shown}", *request.likely}


@pytest.mark.parametrize(("heard", "rival", "marked"), [("1215", "1250", 0), ("1250", "1215", 1)])
def test_a_teen_that_was_heard_needs_less_of_a_lead_than_a_ty(heard, rival, marked):
    scores = {rival: -3, spoken(rival): -3}
    assert len(settle(f"{heard} Pine Street", TOWN, scores).doubtful) == marked


@pytest.mark.parametrize(("other", "marked"), [("11", 0), ("1123", 1)])
def test_a_reading_that_has_lost_part_of_the_number_does_not_disagree_with_it(other, marked):
    scores = {f"{other} Pine": -9, f"{spoken(other)} Pine": -9}
    request = settle("1122 Pine Street", TOWN, scores, [f"{other} Pine Street"])
    assert len(request.doubtful) == marked


@pytest.mark.parametrize(("good", "marked"), [("11-22", 0), ("none", 1)])
def test_a_number_is_a_guess_only_if_it_fits_badly_however_it_is_written(good, marked):
    request = settle("1122 Pine Street", TOWN, {}, fit=lambda text: -0.1 if good in text else -3)
    assert len(request.doubtful) == marked


def test_the_address_that_is_shown_is_not_on_a_button_too():
    request = settle("1122 9th Street South", ("S 9th St", "9th St S"), {})
    assert request.doubtful
    assert request.details.location not in request.likely
