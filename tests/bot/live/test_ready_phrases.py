"""What the voice is given to make ahead of need."""

from types import SimpleNamespace

import pytest

from bot._live.air import LiveAir, stock_phrases
from engine.profile import built_in_profiles
from rig.division import TONEOUT
from speech.diction import phrases


def words(*texts):
    return {phrase.words for text in texts for phrase in phrases(text)}


@pytest.mark.parametrize("profile", built_in_profiles())
def test_a_tone_out_needs_only_its_own_details_made(center, profile):
    fire = center(profile)
    queued = fire.out(f"{TONEOUT}, talk group Red").one("queued")
    unready = words(queued["text"]) - words(*stock_phrases(fire.desk.division))
    details = (
        "Alder",
        "forty-six",
        "Mill Road",
        "structure fire",
        "the school",
        "Red",
        "Box Alarm",
    )
    assert unready
    assert [each for each in unready if not any(detail in each for detail in details)] == []


def test_the_voice_works_on_what_would_go_first_and_drops_corrected_words(idle):
    expected, waiting = [], idle.desk
    voice = SimpleNamespace(expect=lambda texts, _: expected.append(texts))
    air = LiveAir(object(), lambda: voice, lambda: True)
    waiting.watchers.append(lambda _: air.prepare(idle.player.center))

    idle.chat("/say Radio check", TONEOUT)
    assert ["9 Mill Road" in text for text in expected[-1]] == [True, False]
    idle.chat("/update at 19 Mill Road")
    assert ["19 Mill Road" in text for text in expected[-1]] == [True, False]
    assert set(expected[-1]) == {each.text for each in waiting.board.proposals.values()}
    idle.chat("/cancel toneout", "/cancel")
    assert expected[-1] == []
