import numpy as np
import pytest

from radio.audio import RATE, silence
from radio.receive import EmergencyButton, Speech
from radio.simulate import hiss, over_the_air
from rig.audio import mdc, read, say
from tests.radio.support import RECORDINGS, hear, transmissions

GAP, BREATH = silence(2), silence(0.3)
WORDS = "Mundelein engine responding"


def aired(rng, *pieces, snr_db=10):
    return over_the_air(np.concatenate([GAP, *pieces, GAP]), snr_db, rng)


def radios(signals):
    return [turn.radio for turn in transmissions(signals)]


def trailing(unit):
    return mdc(unit, argument=0)


def buttons(signals):
    return [signal.radio for signal in signals if isinstance(signal, EmergencyButton)]


@pytest.mark.skipif(not RECORDINGS.is_dir(), reason="the real recordings are not here")
def test_a_real_recording_gives_its_ids():
    assert radios(hear(read(RECORDINGS / "mdc_example.wav"))) == [*["1828"] * 3, None]


@pytest.mark.parametrize(("level", "clock"), [(0.14, 1), (-0.14, 1.001), (0.14, 0.999)])
def test_ids_are_read_in_noise_either_way_up_and_off_their_clock(rng, level, clock):
    units = rng.integers(1, 0xFFFF, 10).tolist()
    bursts = (mdc(unit, 0x00, 0x81, level, clock) for unit in units)
    pieces = (each for burst in bursts for each in (burst, silence(rng.uniform(0, 0.3))))
    heard = hear(aired(rng, *pieces))
    assert buttons(heard) == [f"{unit:04X}" for unit in units]
    assert transmissions(heard) == []


@pytest.mark.parametrize("argument", [0x00, 0x01, 0x80, 0x81])
def test_opcode_00_is_an_emergency_whatever_its_argument(rng, argument):
    assert buttons(hear(aired(rng, mdc(0x1A2B, 0x00, argument), snr_db=20))) == ["1A2B"]


def test_an_id_before_or_after_the_words_names_them_and_no_others(rng):
    words = say(WORDS)
    audio = aired(rng, mdc(0x1A2B), BREATH, words, GAP, words, GAP, words, trailing(0x301), words)
    heard = hear(audio)
    assert radios(heard) == ["1A2B", None, "0301", None]
    assert next(signal for signal in heard if isinstance(signal, Speech)).radio == "1A2B"
    assert radios(hear(audio, block=333)) == radios(heard)


def test_a_quick_answer_is_its_own_radios(rng):
    audio = aired(rng, mdc(0x11), say(WORDS), BREATH, mdc(0x22), say(WORDS, "rms"))
    assert radios(hear(audio)) == ["0011", "0022"]


def test_nobody_is_named_in_doubt(rng):
    words = say(WORDS)
    run_together = mdc(0x11), words, BREATH, words, trailing(0x22)
    long_after = mdc(0x11), silence(3), words
    radio_check = mdc(0x11, 0x63, 0x85), words  # its ID is that of the radio that is called
    acknowledgement = mdc(0x11, 0x20, 0x00), words
    for pieces in (run_together, long_after, radio_check, acknowledgement):
        heard = hear(aired(rng, *pieces, snr_db=20))
        assert (radios(heard), buttons(heard)) == ([None], [])
    let_go = over_the_air(np.concatenate([mdc(0x11), BREATH]), 25, rng, squelch_tail=0.15)
    assert radios(hear(GAP, let_go, BREATH, over_the_air(words, 25, rng))) == [None]


def test_a_burst_in_noise_is_kept_from_the_recogniser(rng):
    burst = mdc(0x11)
    (turn,) = transmissions(hear(aired(rng, burst, say(WORDS))))
    end = np.flatnonzero(turn.samples[: round(0.7 * RATE)] == 0)[-1]
    before = slice(end - len(burst) + RATE // 50, end)
    assert turn.clip[before].std() > 0.07
    assert not turn.samples[before].any()


def test_a_burst_with_its_body_lost_gives_nothing(rng):
    burst = mdc(0x11, 0x00, 0x81)
    spoiled = (np.concatenate([burst[: len(burst) // 2], hiss(0.2, 0, rng)]) for _ in range(20))
    assert buttons(hear(aired(rng, *spoiled))) == []
