"""What else a reading could be. No audio is involved."""

import pytest

from speech.hearing._vocabulary import vocabulary_of
from speech.hearing._whisper.prompts import PLAIN, roster_prompt
from speech.hearing._whisper.rivals import lexicon_of, respelled
from tests.speech.hearing.support import FIRE, IDLE

LEXICON = lexicon_of(vocabulary_of(FIRE))


@pytest.mark.parametrize(
    ("heard", "rival"),
    [
        ("Upper Falls tanker responding.", "Copper Falls tanker responding."),
        ("Juniper tender is unavailable.", "Juniper tender is available."),
        ("Juniper tender can respond.", "Juniper tender cannot respond."),
        ("Westgate chief 12 on team.", "Westgate chief 12 on scene."),
        ("Requesting box 35, second alarm.", "Requesting box 35, third alarm."),
        ("Medi, medi, medi, we are lost.", "Mayday, mayday, mayday, we are lost."),
        ("Mayday, mayday, go ahead.", "Medic, medic, go ahead."),
    ],
)
def test_a_sound_alike_is_tried(heard, rival):
    assert rival in LEXICON.rivals(heard, understood=False)


def test_a_word_in_the_middle_of_other_talk_is_never_tried_as_mayday():
    rivals = LEXICON.rivals("I think they made it out, maybe by Monday.", understood=False)
    assert not any("mayday" in rival.lower() for rival in rivals)


def test_a_phrase_of_ours_gives_way_only_to_its_own_kind():
    rivals = list(LEXICON.rivals("Division 4, Juniper tender responding.", understood=True))
    assert rivals
    assert all(rival.startswith("Division 4, ") for rival in rivals)


def test_no_prompt_can_suggest_a_mayday_and_the_logs_names_nobody():
    assert "Juniper tender" in roster_prompt(FIRE)
    assert "mayday" not in f"{PLAIN} {roster_prompt(FIRE)} {roster_prompt(IDLE)}".lower()
    assert LEXICON.phrases_in(PLAIN) == []


def test_another_box_keeps_the_word_number_so_that_only_the_box_is_scored():
    rivals = LEXICON.rivals("Millbrook requesting box number 21", understood=True)
    assert "box number" in next(rival for rival in rivals if "21" not in rival)


def test_barks_is_box_only_where_a_box_is_named():
    assert respelled("Barks 21, bark alarm, a dog barks") == "box 21, box alarm, a dog barks"
    assert respelled("BARC 15, BARC's alarm") == "box 15, box alarm"
    assert respelled("Alder requests Sparks-14 at Sparks 9") == "Alder requests box 14 at Sparks 9"


def test_a_round_box_number_is_parted_from_the_level_that_ran_into_it():
    assert respelled("box 53rd alarm, Box number 102nd Alarm") == (
        "box 50, 3rd alarm, Box number 100, 2nd Alarm"
    )
    assert respelled("box 2nd alarm on 53rd Street") == "box 2nd alarm on 53rd Street"


def test_a_quadrant_is_one_word():
    assert respelled("Elm Avenue, North East.") == "Elm Avenue, Northeast."
    assert respelled("9 North West Street") == "9 North West Street"


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("Millbrook has truck out box 21.", "Millbrook has struck out box 21."),
        ("Millbrook has truck out of service.", None),
        ("Division 4, Juniper Tender Respondent.", "Division 4, Juniper Tender responding."),
        ("Ashford engine 12 responded.", "Ashford engine 12 responding."),
        ("Has Ashford engine responded.", None),
        ("Ashford engine responded?", None),
        ("Ashford engine responded to another call.", None),
    ],
)
def test_a_lost_sound_is_put_back_only_where_nothing_else_could_be_meant(written, meant):
    assert respelled(written) == (meant or written)


@pytest.mark.parametrize("written", ["Strikeout", "Strike out", "Strike-out"])
def test_a_strike_out_meets_its_denial_however_it_was_written(written):
    rivals = LEXICON.rivals(respelled(f"Millbrook Command. {written} box 21."), understood=True)
    assert "Millbrook Command. Not strike out box 21." in rivals
