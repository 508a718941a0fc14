import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from radio.audio import RATE, band_limit, sequence, silence, tone
from radio.receive import Receiver, Speech, TonePlan, Transmission
from radio.simulate import hiss, over_the_air
from rig.audio import read, say
from tests.radio.support import RECORDINGS, hear, tone_sets, transmissions

GAP = silence(1)
REPORT = "Mundelein engine responding"
MAYDAY = "Mayday, mayday, mayday, firefighter down"


def aired(rng, snr_db, *pieces):
    return over_the_air(np.concatenate([GAP, *pieces, GAP]), snr_db, rng)


def seconds(samples):
    return len(samples) / RATE


def energy(samples):
    return np.square(samples).sum()


def share_at(samples, hz):
    power = np.abs(np.fft.rfft(samples)) ** 2
    return power[np.abs(np.fft.rfftfreq(len(samples), 1 / RATE) - hz) < 5].sum() / power.sum()


def data_burst(rng):
    hz = np.repeat(rng.choice([1200, 1800], 240), RATE // 1200)
    return (0.3 * np.sin(np.cumsum(hz) * 2 * np.pi / RATE)).astype(np.float32)


@pytest.mark.parametrize("voice", ["slt", "rms", "kal16", "awb"])
@pytest.mark.parametrize("channel", ["squelched", "hiss"])
@pytest.mark.parametrize(("pause", "count"), [(1.0, 1), (1.5, 2)])
def test_a_pause_does_not_split_but_a_change_of_unit_does(rng, voice, channel, pause, count):
    first, second = say(REPORT, voice), say("Gurnee truck on scene", voice)
    if channel == "hiss":
        heard = hear(aired(rng, 10, first, silence(pause), second))
    else:
        heard = hear(over_the_air(first, 15, rng), silence(pause), over_the_air(second, 15, rng))
    assert len(transmissions(heard)) == count


def test_a_data_burst_ends_a_turn_even_in_constant_hiss(rng):
    assert len(transmissions(hear(aired(rng, 25, say(REPORT), data_burst(rng), say(REPORT))))) == 2


@pytest.mark.parametrize(("sweeps", "middle"), [(1, 1100), (2, 1200), (3, 1100), (5, 1200)])
def test_a_siren_in_a_pause_is_no_data_burst(rng, sweeps, middle):
    words = np.concatenate([say(REPORT), silence(1), say(REPORT)])
    hz = middle + 450 * np.sin(2 * np.pi * sweeps * np.arange(len(words)) / RATE)
    siren = np.sin(2 * np.pi * np.cumsum(hz) / RATE) * words.std() / 2
    assert len(transmissions(hear(aired(rng, 25, (words + siren).astype(np.float32))))) == 1


def test_a_squelch_tail_ends_a_turn_however_soon_the_next_begins(rng):
    turn = over_the_air(say(REPORT), 20, rng, squelch_tail=0.15)
    assert len(transmissions(hear(*[turn, silence(0.5)] * 3))) == 3


@pytest.mark.parametrize("snr_db", [40, 10])
def test_the_first_and_last_syllables_are_kept(rng, snr_db):
    words = say("Six chiefs at staging")
    audio = aired(rng, snr_db, words)
    (turn,) = transmissions(hear(audio))
    first = round((turn.start - 0.6) * RATE)
    assert np.array_equal(turn.samples, audio[first : first + len(turn.samples)])
    assert first <= len(GAP)
    assert first + len(turn.samples) >= len(GAP) + len(words)
    assert (turn.start, turn.end) == pytest.approx((1, 1 + seconds(words)), abs=0.25)


def test_a_first_word_too_soft_to_open_a_turn_is_still_in_it(rng):
    soft = say("East")[: RATE * 45 // 100] / 100
    (turn,) = transmissions(hear(aired(rng, 10, np.concatenate([soft, say(REPORT)]))))
    assert turn.start > (len(GAP) + len(soft) - RATE // 10) / RATE
    assert len(turn.samples) / RATE - 0.3 >= turn.end - len(GAP) / RATE


@pytest.mark.parametrize("snr_db", [25, 10])
@pytest.mark.parametrize("voice", ["slt", "rms", "kal16", "awb"])
def test_the_hiss_of_a_squelch_that_has_just_opened_is_not_cut_from_the_words(rng, voice, snr_db):
    keyed = over_the_air(np.pad(say(MAYDAY, voice), (RATE * 7 // 10, 0)), snr_db, rng)
    (turn,) = transmissions(hear(hiss(2, 70, rng), keyed, hiss(0.12, -3, rng), hiss(2, 70, rng)))
    assert np.array_equal(turn.samples[: 2 * RATE], turn.clip[: 2 * RATE])


def test_the_last_stations_squelch_tail_is_not_taken_for_the_next_ones_hiss(rng):
    turn = over_the_air(say(REPORT), 20, rng, squelch_tail=0.15)
    _, second = transmissions(hear(turn, silence(0.4), turn, GAP))
    assert np.abs(second.samples[: RATE // 10]).max() < 0.05


@pytest.mark.skipif(not RECORDINGS.is_dir(), reason="needs the shared recordings")
@pytest.mark.parametrize(("name", "first_word"), [("mob", 1.1), ("standard", 0.8)])
def test_a_persons_first_word_in_heavy_hiss_is_never_cut(name, first_word):
    call = read(RECORDINGS.parent / "real-radio" / "mayday" / f"{name}.m4a")[: 6 * RATE]
    for seed in range(10):
        (turn,) = transmissions(hear(aired(np.random.default_rng(seed), 10, call)))
        assert turn.end + 0.8 - seconds(turn.clip) < seconds(GAP) + first_word


@pytest.mark.parametrize("gain", [0.01, 8])
def test_a_very_quiet_or_overdriven_radio_is_heard(rng, gain):
    assert len(transmissions(hear((aired(rng, 20, say(REPORT)) * gain).clip(-1, 1)))) == 1


def test_speech_from_the_first_sample_to_the_last_is_heard():
    (turn,) = transmissions(hear(say(REPORT)))
    assert energy(turn.samples) == pytest.approx(energy(say(REPORT)), rel=0.01)


def test_noises_alone_are_nothing(rng):
    clicks = silence(10)
    clicks[rng.integers(len(clicks), size=30)] = 0.9
    buzz = (np.arange(10 * RATE) * 60 / RATE % 1 / 10).astype(np.float32)
    noises = [
        hiss(120, 10, rng),
        np.concatenate([hiss(3, 10, rng), hiss(0.15, -3, rng)]),
        hiss(0.2, -3, rng),
        np.cumsum(hiss(0.3, 15, rng)),
        band_limit(clicks),
        buzz,
        data_burst(rng),
        np.full(RATE, np.nan, np.float32),
    ]
    for noise in noises:
        assert hear(GAP, noise, GAP) == []


@pytest.mark.parametrize("snr_db", [30, 10])
def test_tones_are_kept_from_the_voice_that_follows_at_once(rng, snr_db):
    heard = hear(aired(rng, snr_db, sequence(TonePlan().page, level=0.2), say(REPORT)))
    (turn,) = transmissions(heard)
    assert turn.start == pytest.approx(6, abs=0.15)
    lead = RATE // 5
    assert energy(turn.samples[:lead]) < energy(turn.clip[:lead]) / 8


def test_tones_and_voice_may_come_in_separate_transmissions(rng):
    page, words = (
        over_the_air(audio, 20, rng, squelch_tail=0.1)
        for audio in (sequence(TonePlan().page), say(REPORT))
    )
    heard = hear(page, silence(3), words)
    assert [each.kind for each in tone_sets(heard)] == ["page"]
    assert [turn.start for turn in transmissions(heard)] == pytest.approx([8.1], abs=0.15)


def test_a_voice_under_a_tone_is_heard_without_it(rng):
    both = tone(1500, 7, level=0.15)
    both[RATE : RATE + len(say(MAYDAY))] += say(MAYDAY)
    heard = hear(aired(rng, 25, both))
    (turn,) = transmissions(heard)
    assert (turn.start, turn.end) == pytest.approx((2, 2 + seconds(say(MAYDAY))), abs=0.3)
    assert share_at(turn.samples, 1500) < share_at(turn.clip, 1500) / 5
    assert [each.kind for each in tone_sets(heard)] == ["alert"]


@pytest.mark.parametrize("hz", [701, 1500])
def test_a_voice_far_under_a_tone_is_heard_whole(rng, hz):
    both = tone(hz, 7, level=0.15)
    both[RATE : RATE + len(say(MAYDAY))] += say(MAYDAY) / 6
    (turn,) = transmissions(hear(aired(rng, 30, both)))
    assert (turn.start, turn.end) == pytest.approx((2, 2 + seconds(say(MAYDAY))), abs=0.3)


@pytest.mark.parametrize("burst", [data_burst, lambda rng: hiss(0.2, -3, rng)])
def test_data_and_squelch_tails_stay_in_the_clip_only(rng, burst):
    words = over_the_air(say(REPORT), 25, rng)
    (turn,) = transmissions(hear(words, burst(rng), GAP))
    assert energy(turn.samples[len(words) :]) < energy(turn.clip[len(words) :]) / 20
    assert energy(turn.samples) == pytest.approx(energy(words), rel=0.05)


def test_speech_is_released_while_the_speaker_is_still_talking(rng):
    audio = aired(rng, 15, say(MAYDAY), GAP)
    receiver, pieces, behind = Receiver(TonePlan()), [], []
    for block in np.array_split(audio, len(audio) // 320):
        for signal in receiver.feed(block):
            if isinstance(signal, Transmission):
                turn = signal
            else:
                pieces.append(signal.samples)
                behind.append(receiver.now - sum(map(seconds, pieces)))
    assert np.array_equal(np.concatenate(pieces)[: len(turn.samples)], turn.samples)
    assert max(behind) - (turn.start - 0.6) < 0.45


def test_the_whole_of_a_transmission_is_offered_before_the_pause_has_ended_it(rng):
    *pieces, turn = hear(aired(rng, 15, say(REPORT), GAP))
    (last,) = [at for at, piece in enumerate(pieces) if piece.likely_rest is not None]
    so_far = [piece.samples for piece in pieces[: last + 1]]
    assert np.array_equal(np.concatenate([*so_far, pieces[last].likely_rest]), turn.samples)
    assert sum(seconds(piece.samples) for piece in pieces[last + 1 :]) > 0.8
    assert pieces[last].last_word == pieces[-1].last_word == turn.end


def test_a_long_announcement_is_whole_and_an_endless_one_is_split_at_pauses(rng):
    sentence = np.concatenate([say(MAYDAY), silence(0.6)])
    assert len(transmissions(hear(aired(rng, 15, *[sentence] * int(40 / seconds(sentence)))))) == 1
    audio = aired(rng, 40, *[sentence] * int(130 / seconds(sentence)))
    turns = transmissions(hear(audio))
    assert len(turns) == 3
    assert max(seconds(turn.clip) for turn in turns) <= 60
    assert sum(energy(turn.samples) for turn in turns) == pytest.approx(energy(audio), rel=0.002)


def facts(signals):
    return [
        {name: np.asarray(value).tobytes() for name, value in vars(signal).items()}
        for signal in signals
    ]


@settings(max_examples=8, derandomize=True, deadline=None, database=None)
@given(block=st.integers(200, 3 * RATE), seed=st.integers(0, 99), snr_db=st.integers(3, 40))
def test_the_block_size_makes_no_difference(block, seed, snr_db):
    rng = np.random.default_rng(seed)
    pieces = [say(REPORT), say(MAYDAY, "rms"), data_burst(rng), hiss(0.2, -3, rng), GAP, GAP]
    pieces += [sequence([(1082, 1), (701, 2)], level=0.2), sequence([(800, 0.2), (0, 0.1)] * 4)]
    audio = aired(rng, snr_db, *(pieces[at] for at in rng.permutation(len(pieces))))
    whole = hear(audio)
    assert any(isinstance(signal, Speech) for signal in whole)
    assert facts(hear(audio, block=block)) == facts(whole)


def test_time_runs_on_after_a_flush():
    receiver = Receiver(TonePlan(), start=10)
    assert receiver.flush() == []
    receiver.feed(silence(2.5))
    receiver.flush()
    (alert,) = receiver.feed(tone(1500, 3)) + receiver.flush()
    assert (alert.start, alert.end) == pytest.approx((12.5, 15.5), abs=0.03)


def test_recent_audio_can_be_recalled(rng):
    audio = hiss(200, 10, rng)
    receiver = Receiver(TonePlan(), start=5)
    receiver.feed(audio)
    assert np.array_equal(receiver.recall(175, 195), audio[170 * RATE : 190 * RATE])
    assert np.array_equal(receiver.recall(0, 999), audio[110 * RATE :])


def test_the_channel_is_busy_for_a_voice_a_tone_or_a_carrier_but_not_for_constant_hiss(rng):
    receiver = Receiver(TonePlan())

    def busy_after(audio):
        receiver.feed(audio)
        return receiver.busy

    assert not busy_after(silence(2))
    assert busy_after(hiss(0.2, 20, rng))
    assert not busy_after(hiss(5, 10, rng))
    assert busy_after(over_the_air(say(REPORT), 10, rng))
    assert busy_after(hiss(1, 10, rng))
    assert not busy_after(hiss(1, 10, rng))
    assert busy_after(over_the_air(tone(900, 6), 10, rng))
    assert not busy_after(hiss(1.5, 10, rng))


def test_memory_stays_flat(rng):
    traffic = aired(rng, 15, sequence(TonePlan().page), say(REPORT), silence(10))
    receiver, held = Receiver(TonePlan()), []
    tracemalloc.start()
    for _ in range(20):
        receiver.feed(traffic)
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[-1] - held[4] < 100_000
