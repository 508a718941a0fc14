from itertools import groupby

import numpy as np
import pytest

from radio import RadioError
from radio.audio import RATE, active_power, band_limit, silence, tone
from radio.receive import TonePlan
from radio.settings import PttSettings, TransmitSettings
from radio.transmit import render
from radio.transmit._programme import Programme
from rig.audio import say
from tests.radio.support import hear, tone_sets, transmissions

PAGE = TonePlan().page


def parts(voice, time_out, tones=(), repeat=0):
    settings = TransmitSettings(ptt=PttSettings(method="rts", port="loop://", time_out=time_out))
    cues = Programme(settings, RATE).cues(tones, voice, RATE, repeat)
    return [
        np.concatenate(list(part)) for rest, part in groupby(cues, lambda c: c is None) if not rest
    ]


def test_an_announcement_is_lead_in_tones_voice_repeat_and_tail():
    words = say("Strike out the box")
    audio = render(PAGE * 2, [words], repeat=1)
    heard = hear(audio)
    assert [each.start for each in tone_sets(heard)] == pytest.approx([0.5, 5.5], abs=0.03)
    assert transmissions(heard)[0].start == pytest.approx(11.5, abs=0.15)
    shaped = render((), [words])[RATE // 2 :][: len(words)]
    assert np.corrcoef(shaped, words)[0, 1] > 0.95
    for start in (round(11.5 * RATE), round(11.8 * RATE) + len(words)):
        assert np.array_equal(audio[start : start + len(words)], shaped)
    assert len(audio) == round(12.1 * RATE) + 2 * len(words)


@pytest.mark.parametrize("gain", [0.3, 3])
def test_the_voice_is_nearly_as_loud_as_the_tones_however_it_was_made(gain):
    words = say("Strike out the box") * gain
    voice = render((), [words + tone(120, len(words) / RATE, level=0.2)])
    assert 4 < 10 * np.log10(active_power(render(PAGE)) / active_power(band_limit(voice))) < 8
    assert np.abs(voice).max() <= 0.5


def test_the_voice_keeps_its_pitch_and_length_at_any_rate():
    bare = TransmitSettings(lead_in=0, tail=0)
    (heard,) = hear(render((), [tone(900, 2, 22_050)], 22_050, settings=bare))
    assert (heard.hz[0], heard.end) == pytest.approx((900, 2), abs=0.2)


def test_ctcss_runs_unbroken_from_key_up_to_the_tail_within_the_level():
    settings = TransmitSettings(level=0.4, tone_level=1, ctcss_hz=210.7)
    audio = render(PAGE, [tone(900, 0.777, level=3), tone(211, 1)] * 2, settings=settings)
    turned = audio * np.exp(-2j * np.pi * 210.7 * np.arange(len(audio)) / RATE)
    pieces = np.array([piece.mean() * 2j for piece in np.array_split(turned, 30)])
    assert pieces == pytest.approx(np.full(30, 0.4 * 0.15), abs=0.003)
    assert 0.39 < np.abs(audio).max() <= 0.4001


def test_a_vox_is_tripped_before_the_page_begins():
    audio = render(PAGE, settings=TransmitSettings(ptt=PttSettings(method="vox")))
    assert audio[: RATE // 20].std() > 0.1
    assert tone_sets(hear(audio))[-1].kind == "page"


def test_a_long_announcement_is_split_between_sentences():
    sentences = [np.concatenate([tone(hz, 3), silence(1)]) for hz in (600, 700, 800, 900)]
    made = parts(sentences, 20, PAGE, repeat=1)
    assert max(map(len, made)) <= 19 * RATE
    heard = [[round(each.hz[0]) for each in tone_sets(hear(part))] for part in made]
    assert heard == [[1082, 600, 700, 800], [900, 600, 700, 800], [900]]


def test_a_sentence_too_long_for_the_time_out_is_cut_between_words():
    word = np.concatenate([tone(900, 0.5), silence(0.2)])
    made = parts([np.tile(word, 30)], 10)
    assert max(map(len, made)) <= 9 * RATE
    energies = np.array([np.square(part).sum() for part in made])
    words = energies * 30 / energies.sum()
    assert words == pytest.approx(words.round(), abs=0.01)
    assert sum(map(len, made)) == 30 * len(word) + len(made) * 0.8 * RATE


def test_tones_are_never_split():
    with pytest.raises(RadioError, match="the tones last 10 s, too long"):
        parts([], 10, PAGE * 2)


def test_a_weak_high_consonant_is_lifted_towards_the_vowel_and_a_pause_stays_quiet():
    vowel, consonant = tone(500, 0.5, level=0.5), tone(2500, 0.5, level=0.025)  # 26 dB apart
    settings = TransmitSettings(lead_in=0, tail=0)
    sent = render((), [np.concatenate([vowel, consonant, np.zeros(RATE // 2)])], settings=settings)
    loud, weak, pause = (third[RATE // 10 : -RATE // 10].std() for third in np.split(sent, 3))
    assert 7 < 20 * np.log10(loud / weak) < 11
    assert pause < loud / 300
