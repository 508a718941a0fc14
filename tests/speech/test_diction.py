import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from speech.diction import phrases, spoken

ADDRESSES = {
    "20097 Elm St.": "two zero zero nine seven Elm Street.",
    "20197 Elm St.": "two oh one ninety-seven Elm Street.",
    "1551 N. Milwaukee Ave.": "fifteen fifty-one North Milwaukee Avenue.",
    "1551 N Milwaukee Ave, staging": "fifteen fifty-one North Milwaukee Avenue, staging",
    "at 1551 N. MILWAUKEE AVE": "at fifteen fifty-one North milwaukee Avenue",
    "AT 5 OAK ST IN THE OLD MILL": "at five oak Street in the old mill",
    "405 S. Oak Ln. at the rear": "four oh five South Oak Lane at the rear",
    "1200 W 22nd St": "twelve hundred West twenty-second Street",
    "2000 E. 103rd Pl.": "two thousand East one hundred third Place.",
    "34120 Hwy. 45": "three forty-one twenty Highway forty-five",
    "Rte. 176 & I-94 NB": "Route one seventy-six and I ninety-four northbound",
    "N6789 CTH N": "N sixty-seven eighty-nine County Highway N",
    "County Rd. E at Hwy K": "County Road E at Highway K",
    "12 St. Marys Rd.": "twelve Saint Marys Road.",
    "9 N. St. James St.": "nine North Saint James Street.",
    "staging at St. Joseph's": "staging at Saint Joseph's",
    "The St. Francis Fire Department": "The Saint Francis Fire Department",
    "Main St. and 5th St.": "Main Street and fifth Street.",
    "on Main St. Staging at the school": "on Main Street. Staging at the school",
    "on main st and st marys rd": "on main Street and Saint marys Road",
    "100 Dr. Martin Luther King Dr.": "one hundred Doctor Martin Luther King Drive.",
    "Ft. Sheridan, 500 ft. north": "Fort Sheridan, five hundred feet north",
    "Mt. Pleasant Twp. FD": "Mount Pleasant Township Fire Department",
    "7 Elm Ct. NW, Apt. #3B": "seven Elm Court Northwest, Apartment number three B",
    "12 1/2 Lake St/Park Ave": "twelve and a half Lake Street and Park Avenue",
    "410½ Elm St": "four ten and a half Elm Street",
    "410⅓ Elm St": "four ten and a third Elm Street",
    "410-1/4 Elm St": "four ten and a quarter Elm Street",
    "410² Elm St": "four ten, two Elm Street",
    "20\N{NON-BREAKING HYPHEN}4 Elm St": "twenty, four Elm Street",
    "20\N{SOFT HYPHEN}4 Elm St": "twenty, four Elm Street",
    "20\N{ZERO WIDTH SPACE}4 Elm St": "twenty, four Elm Street",
    "20/4 Elm St": "twenty slash four Elm Street",
    "20 1st St": "twenty, first Street",
    "9 Sørensen Rd at Волга Ln": "nine Sørensen Road at Volga Lane",
    "1200 S St NW": "twelve hundred S Street Northwest",
    "at S St. NW, staging at N St": "at S Street Northwest, staging at N Street",
    "9 E St SE and W Ave": "nine E Street Southeast and W Avenue",
    "9 N. E St": "nine North E Street",
    "9 Avenue N": "nine Avenue N",
    "9 Elm Ave N": "nine Elm Avenue North",
    "9 S Court St": "nine South Court Street",
    "9 N Hwy 12": "nine North Highway twelve",
    "300 12 St NW": "three hundred, twelve Street Northwest",
}
RADIO = {
    "Box 46 A-R": "Box forty-six eigh R",
    "box #46AR to the 2nd alarm": "box forty-six eigh R to the second alarm",
    "Box Number 46 A-R at Main": "Box Number forty-six eigh R at Main",
    "box 12 S Libertyville": "box twelve S Libertyville",
    "box 63-2": "box sixty-three, two",
    "box 4-01, the 3rd, 12th or 20th": "box four, zero one, the third, twelfth or twentieth",
    "MABAS Division 131 on IFERN2": "may-bus Division one thirty-one on eye-fern two",
    "From Ea. Division 4 Dept": "From each Division four Department",
    "Clear, KSG250": "Clear, K S G two five zero",
    "Clear, WPU1595": "Clear, W P U one five nine five",
    "Test 1-2-3-4-5; 5-4-3-2-1": "Test one, two, three, four, five; five, four, three, two, one",
    "A CO alarm, send an ALS unit and RIT": "A C O alarm, send an eigh L S unit and rit",
    "Tac 3 on 154.265": "Tac three on one fifty-four point two six five",
    "call 911 or 555-0142": "call nine one one or five five five, zero one four two",
    "a 3,500 gallon tender": "a three thousand five hundred gallon tender",
    "ALL UNITS STAND BY, DO NOT GO IN": "all units stand by, do not go in",
    "Engine 1\r\nTruck 2": "Engine one, Truck two",
}
TIMES = {
    "at 14:05.": "at fourteen oh five.",
    "at 10:00 hours": "at ten hundred hours",
    "at 0930 hrs": "at zero nine thirty hours",
    "at 2000 hours": "at twenty hundred hours",
    "at 00:15": "at zero fifteen",
    "at 9:00 a.m. today": "at nine eigh M today",
}


@pytest.mark.parametrize(("written", "said"), (ADDRESSES | RADIO | TIMES).items())
def test_text_is_read_as_a_dispatcher_would(written, said):
    assert spoken(written) == said


def test_the_longest_name_in_the_roster_wins():
    names = {"Mentor": "menner", "Mentor on the Lake": "men-ner lake", "menner": "twice"}
    said = spoken("MENTOR, Mentor-on-the-Lake, Mentor's tormentor", names)
    assert said == "menner, men-ner lake, menner's tormentor"


def test_a_respelled_name_is_still_a_name_and_may_replace_our_own():
    names = {"Cudahy": "cud uh hay", "MABAS": "mah-bus"}
    assert spoken("MABAS at 5 S. Cudahy St.", names) == "mah-bus at five South cud uh hay Street."


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(
    st.lists(
        st.text(max_size=5)
        | st.from_regex(r"[0-9:.,/#\[\]-]{1,9}", fullmatch=True)
        | st.sampled_from(["St.", "N.", "Dr", "A-R", "MABAS", "hrs", "th", " ", " "])
    ).map("".join)
)
def test_any_text_comes_out_as_words_with_no_markup_or_digits(text):
    assert not re.search(r"[\[\]<>\x00-\x1f\d]", spoken(text))


def test_phrases_are_cut_at_pauses_and_before_the_address_but_not_inside_a_number():
    text = "The Alder Fire Department is requesting Box 63-2 at 20 1st St; Elm Truck, Oak Squad. Go"
    assert phrases(text) == [
        ("The Alder Fire Department is requesting Box sixty-three, two", False),
        ("at twenty, first Street", False),
        ("Elm Truck", False),
        ("Oak Squad", True),
        ("Go", True),
    ]


TOKENS = "at for with St. N 12 46-A 1st Elm, box; fire. the 14:05 ... 🔥 & IFERN go on".split()


@settings(max_examples=50, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(TOKENS), max_size=80).map(" ".join))
def test_phrases_hold_every_word_in_order_and_none_is_long(text):
    cut = [phrase.words for phrase in phrases(text)]
    assert re.findall(r"\w+", " ".join(cut)) == re.findall(r"\w+", spoken(text))
    assert all(len(each.split()) <= 18 for each in cut)
