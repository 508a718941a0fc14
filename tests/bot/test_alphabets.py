"""An address reaches people whole, through outputs that lack some of its characters."""

import io
import re

import pdfplumber
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from bot._pages import alpha
from bot._reports import incidents
from bot._reports.export import FORMATS
from cards._formats.sheet import tidy
from cards.model import Apparatus, Card, Note, Roster, Slot
from cards.printing import print_cards
from cards.typeface import printable
from engine.commands import Heard
from speech.diction import spoken


@pytest.mark.parametrize(
    ("written", "sent"),
    [
        ("410½ Maple", "410 1/2 Maple"),
        ("410 ½ Maple", "410 1/2 Maple"),
        ("100\N{NON-BREAKING HYPHEN}104", "100-104"),
        ("100\N{MINUS SIGN}104", "100-104"),
        ("100\N{SOFT HYPHEN}104", "100-104"),
        ("Sørensen, Łódź, Straße", "Sorensen, Lodz, Strasse"),
        ("улица Мира ４１０", "ulitsa Mira 410"),
        ("9🔥10 Elm 🔥", "9 10 Elm"),
    ],
)
def test_an_sms_spells_what_it_cannot_carry(written, sent):
    assert alpha.plain(written) == sent


def test_an_sms_is_never_cut_inside_a_house_number():
    cuts = {alpha.fitted("Fire at 410½ Maple Street", most) for most in range(10, 26)}
    assert cuts == {"Fire at...", "Fire at 410 1/2...", "Fire at 410 1/2 Maple..."}


@settings(derandomize=True, deadline=None, database=None, max_examples=400)
@given(st.text(st.characters(exclude_categories=["Nd", "Cs"]), min_size=1, max_size=2))
@example("\N{ZERO WIDTH SPACE}")
@example("\x00")
@example("²")
@example("_")
@example("\N{VARIATION SELECTOR-16}")
def test_no_character_between_two_digits_vanishes(between):
    text = f"20{between}4"
    for written in (alpha.plain(text), printable(text)):
        assert re.fullmatch(r"20\D(.*\D)?4", written, re.S)
    assert tidy(text, "cell A1") != "204"
    assert re.fullmatch(r"twenty\b.*\bfour(th)?", spoken(text))
    assert spoken(text) not in ("twenty four", "twenty-four")


def test_a_printed_card_embeds_its_font_and_keeps_its_letters():
    note = "410½ Łódź Lane, 100\N{NON-BREAKING HYPHEN}104 Волга, Οδός, Nguyễn"
    card = Card("Alder", "1", slots=(Slot(1, "Birch", Apparatus.ENGINE),), notes=(Note(note),))
    made = print_cards([card], Roster())
    with pdfplumber.open(io.BytesIO(made)) as pdf:
        assert note in pdf.pages[0].extract_text()
    assert made.count(b"/FontFile2") == made.count(b"/BaseFont") == 2


def test_the_alarm_log_keeps_its_letters_and_spells_out_the_rest(idle):
    idle.out("/toneout Alder box 46 A-R for a fire at 410⅓ Żółć Road")
    now = idle.player.now
    idle.hears(
        Heard(
            "IFERN",
            "Волга 北京 100\N{NON-BREAKING HYPHEN}104 " + "and on " * 2000 + "over",
            now,
            now,
        )
    )
    made = FORMATS["pdf"](incidents.load(idle.log, 1, idle.desk.division.profile))
    with pdfplumber.open(io.BytesIO(made)) as pdf:
        printed = " ".join(" ".join(page.extract_text() for page in pdf.pages).split())
    for words in ("410⅓ Żółć Road", "Волга BeiJing 100\N{NON-BREAKING HYPHEN}104", "on over"):
        assert words in printed
    assert made.count(b"/FontFile2") == made.count(b"/BaseFont") == 2
