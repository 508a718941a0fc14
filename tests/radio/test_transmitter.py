"""On real PortAudio over a null sink, keying a real rigctld."""

import queue
import threading
import time
from contextlib import closing

import numpy as np
import pytest

from radio import RadioError
from radio.audio import RATE, tone
from radio.devices import Listener, Speaker
from radio.settings import InputSettings, TransmitSettings
from radio.transmit import Job, Transmitter
from rig.audio import say
from rig.machine import wait_until
from rig.radio_parts import pulse_audio
from tests.radio.support import hear, tone_sets, transmissions

BLIP = [(900, 0.1)]
LONG = [(900, 40)]


@pytest.fixture(scope="module")
def pulse():
    with pulse_audio() as pulse:
        yield pulse


class Station:
    def __init__(self, pulse, rig, time_out=55, **settings):
        self.channel_busy = False
        self.faults = []
        self._outcomes = queue.SimpleQueue()
        brisk = {"device": pulse.tx(), "lead_in": 0.1, "tail": 0.1, "echo": 0.1, "after_tones": 0.3}
        self.transmitter = Transmitter(
            TransmitSettings(ptt=rig.settings(time_out=time_out), **brisk | settings),
            lambda: self.channel_busy,
            self.faults.append,
        )

    def submit(self, **job):
        self.transmitter.submit(Job(on_outcome=self._outcomes.put, **job))

    def outcome(self):
        return self._outcomes.get(timeout=40)

    def send(self, **job):
        self.submit(**job)
        return self.outcome()


@pytest.fixture
def station(pulse, rig):
    made = []

    def station(**settings):
        made.append(Station(pulse, rig, **settings))
        return made[-1]

    yield station
    for each in made:
        each.transmitter.close()


@pytest.fixture
def air(pulse):
    """Returns all that has been heard on the channel, once it has fallen silent."""
    blocks = []

    def heard():
        count = sum(map(len, blocks))
        wait_until(lambda: sum(map(len, blocks)) > count + RATE // 2 and not blocks[-1].any())
        return np.concatenate(blocks)

    channels = {"air": InputSettings(device=pulse.rx())}
    with closing(Listener(channels, lambda _, block: blocks.append(block), print)) as listener:
        listener.start()
        wait_until(lambda: blocks)
        yield heard


def measure(audio, hz):
    """A tone's frequency and length, by other means than the receiver's."""
    turned = audio * np.exp(-2j * np.pi * hz * np.arange(len(audio)) / RATE)
    envelope = np.abs(np.convolve(turned, np.hanning(RATE // 50), "same"))
    (on,) = np.nonzero(envelope > envelope.max() / 2)
    spectrum = np.abs(np.fft.rfft(audio[on[0] : on[-1]], 20 * RATE))
    return spectrum.argmax() / 20, (on[-1] - on[0]) / RATE


def test_a_page_goes_out_true_while_its_voice_is_still_being_made(station, rig, air):
    words = say("Strike out the box") / 4

    def voice():
        wait_until(rig.is_keyed)
        yield words

    with rig.watch() as key:
        outcome = station(ctcss_hz=210.7).send(
            tones=[(1082, 1.5), (701, 3.5)], voice=voice(), repeat=1
        )
    assert outcome.sent
    audio = air()
    for hz, seconds in [(1082, 1.5), (701, 3.5)]:
        assert measure(audio, hz) == (
            pytest.approx(hz, rel=0.001),
            pytest.approx(seconds, abs=0.02),
        )
    on_air = measure(audio, 210.7)[1]
    assert on_air == pytest.approx(5.8 + 2 * len(words) / RATE, abs=0.05)
    assert [keyed for _, keyed in key] == [True, False]
    assert key[1][0] - key[0][0] > on_air
    assert [each.kind for each in tone_sets(hear(audio))] == ["page"]
    assert len(transmissions(hear(audio))) == 1


def test_jobs_wait_for_a_clear_channel_and_go_by_priority(station, rig):
    here, order = station(), []
    here.channel_busy = True
    for name, priority in [("first", 0), ("second", 0), ("urgent", 5)]:
        here.submit(tones=BLIP, priority=priority, before_key=lambda n=name: not order.append(n))
    assert here.send(tones=BLIP, priority=-1, regardless=True).sent
    assert order == []
    here.channel_busy = False
    assert [here.outcome().result for _ in range(3)] == ["sent"] * 3
    assert order == ["urgent", "first", "second"]


def test_a_channel_that_stays_busy_is_never_keyed(station, rig):
    here = station(busy_wait=0.3)
    here.channel_busy = True
    with rig.watch() as key:
        outcome = here.send(tones=BLIP)
    assert (outcome.result, outcome.keyed, key) == ("busy", False, [])
    assert outcome.reason == "the channel was busy for 0.3 s"


def test_a_veto_or_a_failed_check_keeps_the_key_up(station, rig):
    here = station()
    with rig.watch() as key:
        outcomes = [here.send(tones=BLIP, before_key=veto) for veto in (lambda: False, {}.popitem)]
    assert [(each.result, each.keyed) for each in outcomes] == [("vetoed", False)] * 2
    assert key == []


def test_a_stop_just_before_key_up_wins(station):
    here = station()
    outcome = here.send(tones=BLIP, before_key=lambda: here.transmitter.stop() == 1)
    assert (outcome.result, outcome.keyed) == ("stopped", False)


def test_stop_unkeys_at_once_silences_and_empties_the_queue(station, rig, air):
    here = station()
    here.submit(tones=LONG)
    here.submit(tones=BLIP)
    wait_until(rig.is_keyed)
    assert here.transmitter.stop() == 2
    assert not rig.is_keyed()
    outcomes = here.outcome(), here.outcome()
    assert [(each.result, each.keyed) for each in outcomes] == [
        ("stopped", True),
        ("stopped", False),
    ]
    assert np.count_nonzero(air()) < 10 * RATE
    assert here.send(tones=BLIP).sent
    assert here.faults == []


def test_close_unkeys_and_refuses_more(station, rig):
    here = station()
    here.submit(tones=LONG)
    wait_until(rig.is_keyed)
    here.transmitter.close()
    assert not rig.is_keyed()
    assert [here.outcome().result, here.send(tones=BLIP).result] == ["stopped"] * 2


@pytest.mark.parametrize("broken", ["voice", "device"])
def test_the_key_is_released_after_an_exception(station, rig, broken):
    def voice():
        wait_until(rig.is_keyed)
        if broken == "voice":
            raise MemoryError("no room")
        yield "not audio"

    here = station()
    outcome = here.send(tones=BLIP, voice=voice())
    assert (outcome.result, outcome.keyed) == (broken, True)
    assert not rig.is_keyed()
    here.transmitter.submit(Job(tones=BLIP, on_outcome={}.pop))
    assert here.send(tones=BLIP).sent


def test_the_key_is_released_when_the_sound_device_hangs(station, rig, pulse):
    here = station()
    here.submit(tones=LONG)
    wait_until(rig.is_keyed)
    with pulse.frozen():
        outcome = here.outcome()
        assert not rig.is_keyed()
    assert (outcome.result, outcome.keyed) == ("device", True)
    assert here.send(tones=BLIP).sent
    assert [(fault.kind, fault.cleared) for fault in here.faults] == [
        ("lost", False),
        ("lost", True),
    ]


def test_the_time_out_releases_the_key_when_the_transmitters_thread_hangs(
    station, rig, monkeypatch
):
    thaw = threading.Event()
    monkeypatch.setattr(Speaker, "play", lambda *_: thaw.wait(30))
    here = station(time_out=2.2)
    here.submit(tones=BLIP)
    wait_until(rig.is_keyed)
    wait_until(lambda: not rig.is_keyed() and not here.transmitter.ready)
    thaw.set()
    assert here.outcome().result == "time_out"


def test_a_missing_device_is_never_keyed_into(station, rig):
    here = station(device="no such card")
    with rig.watch() as key:
        outcome = here.send(tones=BLIP)
    assert (outcome.result, key) == ("device", [])
    assert "no such card: no such output" in outcome.reason
    assert len(here.faults) == 1


def test_a_key_that_fails_before_or_during_the_audio_is_not_sent(station, rig):
    def voice():
        wait_until(rig.is_keyed)
        time.sleep(0.2)
        rig.stop()
        yield tone(900, 0.1)

    here = station()
    assert here.send(voice=voice()).result == "keying"
    outcome = here.send(tones=BLIP)
    assert (outcome.result, outcome.keyed) == ("keying", False)


def test_a_key_that_someone_else_releases_midway_is_not_sent(station, rig):
    def voice():
        wait_until(lambda: rig.is_keyed() and here.transmitter.ptt.is_still_held())
        rig.key(down=False)
        yield tone(900, 0.1)

    here = station()
    assert here.send(voice=voice()).reason == "the key was released before the audio ended"


@pytest.mark.parametrize("device", ["radio_tx", "pulse"])
def test_audio_that_pulseaudio_moves_to_another_output_is_not_sent(rig, device):
    def voice():
        wait_until(rig.is_keyed)
        pulse.unplug("radio")
        yield tone(900, 0.1)

    with pulse_audio("radio", "desk") as pulse:
        here = Station(pulse, rig, device=device)
        with closing(here.transmitter):
            moved = here.send(voice=voice())
            assert (moved.result, rig.is_keyed()) == ("device", False)
            assert "PulseAudio moved our audio off radio" in moved.reason
            after = here.send(tones=BLIP)
            assert (after.result, after.keyed) == ("device", False)
            assert [fault.cleared for fault in here.faults] == [False]


def test_an_output_that_vanishes_while_idle_is_reported_and_so_is_its_return(rig):
    with pulse_audio("radio", "desk") as pulse:
        here = Station(pulse, rig, device=pulse.tx("radio"))
        with closing(here.transmitter):
            wait_until(lambda: here.transmitter.ready)
            pulse.unplug("radio")
            wait_until(lambda: here.faults)
            pulse.plug("radio")
            wait_until(lambda: here.faults[-1].cleared)
            assert here.send(tones=BLIP).sent


def test_pulseaudio_is_refused_where_a_move_could_not_be_seen(pulse, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(RadioError, match="install pulseaudio-utils"):
        Speaker(pulse.tx())


def test_a_long_announcement_goes_in_parts_and_we_are_on_air_for_each(station, rig):
    here = station(time_out=3, echo=1.5)
    assert not here.transmitter.on_air
    with rig.watch() as key:
        here.submit(voice=[tone(900, 1)] * 2)
        wait_until(rig.is_keyed)
        assert here.transmitter.on_air
        assert here.outcome().sent
        assert here.transmitter.on_air
    assert [keyed for _, keyed in key] == [True, False] * 2
    wait_until(lambda: not here.transmitter.on_air)


def test_a_held_job_is_passed_and_its_wait_is_not_laid_to_a_busy_channel(station):
    radio, held, order = station(busy_wait=1), threading.Event(), []

    def hold_at_the_last_moment():
        order.append("held" if not order else "freed")
        if order == ["held"]:
            held.set()
        return not held.is_set()

    radio.submit(tones=BLIP, held=held.is_set, before_key=hold_at_the_last_moment)
    wait_until(held.is_set)
    assert radio.send(tones=BLIP, before_key=lambda: not order.append("other")).sent
    radio.channel_busy = True
    time.sleep(1.5)
    assert radio.transmitter.pending == 1
    radio.channel_busy = False
    held.clear()
    assert radio.outcome().sent
    assert order == ["held", "other", "freed"]


def test_a_sentence_given_as_a_function_is_chosen_only_when_its_turn_comes(station, air):
    best = []

    def choose():
        return tone(best[0] if best else 600, 0.5)

    sender = station()
    sender.submit(tones=[(900, 3)], voice=[choose])
    wait_until(lambda: sender.transmitter.on_air)
    best.append(1300)
    assert sender.outcome().sent
    assert measure(air(), 1300) == pytest.approx((1300, 0.5), abs=0.1)
