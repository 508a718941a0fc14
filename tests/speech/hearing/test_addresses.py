"""What else an address could be. No audio is involved."""

import pytest

from speech.hearing._whisper.addresses import numbers_like
from speech.understanding import streets_like, streets_named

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
def test_a_misheard_street_is_among_the_likest_and_as_it_would_be_said(heard, street):
    assert street in streets_like(heard, TOWN, limit=2)


def test_a_street_said_in_part_stands_for_each_that_fits():
    town = ("N Main St", "S Main St", "Main Ct", "Elm St", "W Elm St")
    assert streets_named("Main Street", town) == ["North Main Street", "South Main Street"]
    assert streets_named("Elm Street", town) == ["Elm Street"]
    assert streets_named("East Main Street", town) == []


def test_a_listed_street_with_odd_punctuation_is_offered_as_it_stands():
    assert streets_like("Old Mill Road", ("Old Mill (Pvt Rd)",)) == ("Old Mill (Pvt Rd)",)
