import subprocess
import sys
from collections import defaultdict
from contextlib import ExitStack, closing, contextmanager

import numpy as np
import pytest

from radio import RadioError
from radio.audio import RATE, pcm16, silence, tone
from radio.devices import Listener, Speaker, device_names, measure_level
from radio.devices._level_meter import Meter
from radio.faults import Faults
from radio.settings import InputSettings
from rig.machine import wait_until
from rig.radio_parts import pulse_audio
from tests.radio.support import hear


@pytest.fixture(scope="module")
def pulse():
    with pulse_audio("ifern", "fireground", channels=2) as pulse:
        yield pulse


@contextmanager
def listening(**channels):
    blocks, faults = defaultdict(list), []
    listener = Listener(channels, lambda name, block: blocks[name].append(block), faults.append)
    with closing(listener):
        listener.start()
        wait_until(lambda: len(blocks) == len(channels))
        yield blocks, faults


@contextmanager
def playing(device, hz, seconds, side=None):
    with closing(Speaker(device, side)) as speaker:
        speaker.play(tone(hz, seconds, speaker.rate))
        yield speaker


def pitches(blocks):
    return {round(each.hz[0]) for each in hear(silence(0.1), *blocks)}


def test_channels_come_from_separate_devices_and_from_the_sides_of_one(pulse):
    with (
        listening(
            ifern=InputSettings(device="IFERN_R", rate=8000),
            red=InputSettings(device=pulse.rx("fireground"), side="left"),
            blue=InputSettings(device=pulse.rx("fireground"), side="right"),
        ) as (blocks, faults),
        playing(pulse.tx("ifern"), 600, 1),
        playing(pulse.tx("fireground"), 900, 1, "left"),
        playing(pulse.tx("fireground"), 1200, 1, "right") as last,
    ):
        wait_until(lambda: not last.backlog() and all(map(pitches, blocks.values())))
    assert {name: pitches(heard) for name, heard in blocks.items()} == {
        "ifern": {600},
        "red": {900},
        "blue": {1200},
    }
    assert faults == []


def test_devices_are_listed_and_a_wrong_name_shows_the_right_ones(pulse):
    assert {"ifern_rx", "fireground_tx"} <= set(device_names())
    with pytest.raises(RadioError, match=r"^USB: no such input.*'ifern_rx'"):
        measure_level(InputSettings(device="USB"))
    with pytest.raises(RadioError, match=r"^_rx: more than one input matches"):
        measure_level(InputSettings(device="_rx"))


def test_a_level_can_be_read(pulse):
    with playing(pulse.tx("ifern"), 900, 30) as speaker:
        wait_until(lambda: speaker.backlog() < 29.9)
        level = measure_level(InputSettings(device=pulse.rx("ifern")), 0.5)
    assert level.peak_db == pytest.approx(-6, abs=1)
    assert -13 < level.rms_db < -8.5


def test_two_channels_cannot_be_the_same_input():
    with pytest.raises(RadioError, match="red and blue share it, so they need a side each"):
        Listener({"red": InputSettings(), "blue": InputSettings()}, print, print)


def test_a_device_that_vanishes_is_reported_once_and_reopened(pulse):
    with listening(ifern=InputSettings(device=pulse.rx("ifern"))) as (blocks, faults):
        pulse.stop()
        try:
            wait_until(lambda: faults)
            # Silence goes on arriving, for long enough that a reopening has failed.
            count = sum(map(len, blocks["ifern"]))
            wait_until(lambda: sum(map(len, blocks["ifern"])) > count + 2.5 * RATE)
        finally:
            pulse.start()
        wait_until(lambda: faults[-1].cleared)
        with playing(pulse.tx("ifern"), 900, 1):
            wait_until(lambda: pitches(blocks["ifern"]) == {900})
    assert [(fault.source, fault.kind, fault.cleared) for fault in faults] == [
        ("ifern", "lost", False),
        ("ifern", "lost", True),
    ]


def test_a_device_that_hangs_is_reported(pulse):
    with listening(ifern=InputSettings(device=pulse.rx("ifern"))) as (_, faults), pulse.frozen():
        wait_until(lambda: faults)
    assert faults[0].text == "ifern: ifern_rx: the sound device stopped giving audio"


def test_standard_input_is_heard_though_it_stops_while_the_squelch_is_closed():
    program = """
import time
from radio.devices import Listener
from radio.receive import Receiver, TonePlan
from radio.settings import InputSettings
receiver = Receiver(TonePlan())
def on_audio(_, block):
    for signal in receiver.feed(block):
        print(signal.kind, round(signal.hz[0]), round(signal.end - signal.start))
Listener({"sdr": InputSettings(device="-", rate=24000)}, on_audio, lambda f: print(f.text)).start()
time.sleep(60)
"""
    command = [sys.executable, "-u", "-c", program]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            audio = pcm16(tone(1500, 3, 24_000))
            for piece in (audio[:101], audio[101:]):
                process.stdin.write(piece)
                process.stdin.flush()
            assert process.stdout.readline() == b"alert 1500 3\n"
            process.stdin.close()
            assert process.stdout.readline() == b"sdr: standard input has ended\n"
        finally:
            process.kill()


def test_a_stalled_pipe_is_a_fault_unless_it_is_squelched_and_its_end_is_always_one():
    program = """
import sys, time
from radio.devices import Listener, _listener
from radio.settings import InputSettings
_listener._STALLED_PIPE_SECONDS = 2
settings = InputSettings(device="-", rate=16000, squelched=sys.argv[1] == "True")
Listener({"sdr": settings}, lambda *_: None, lambda f: print(f.kind, f.cleared)).start()
print("listening")
time.sleep(60)
"""
    with ExitStack() as stack:

        def start(squelched):
            command = [sys.executable, "-u", "-c", program, str(squelched)]
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
            process = stack.enter_context(subprocess.Popen(command, **pipes))
            stack.callback(process.kill)
            assert process.stdout.readline() == b"listening\n"
            return process

        squelched, stalled = start(True), start(False)
        assert stalled.stdout.readline() == b"lost False\n"
        stalled.stdin.write(pcm16(silence(1)))
        assert stalled.stdout.readline() == b"lost True\n"
        for process in (squelched, stalled):
            process.stdin.close()
            assert process.stdout.readline() == b"ended False\n"


def metered(dead_after, *pieces):
    faults = []
    Meter(dead_after, Faults("ifern", faults.append)).measure(np.concatenate(pieces), RATE)
    return [(fault.kind, fault.cleared) for fault in faults]


def test_only_a_long_silence_is_dead():
    hum = tone(60, 100, level=0.001) + 0.2
    assert metered(60, silence(59), tone(900, 1), silence(59)) == []
    assert metered(0, silence(100)) == []
    assert metered(60, hum) == [("dead", False)]
    assert metered(60, hum, tone(900, 1)) == [("dead", False), ("dead", True)]


def test_clipping_is_reported_once_and_a_loud_squelch_tail_is_not_clipping():
    clipped = tone(900, 5, level=2).clip(-1, 1)
    assert metered(0, *[tone(900, 3.9), clipped[: RATE // 10]] * 9) == []
    assert metered(0, clipped, silence(60), clipped) == [("clipping", False)]
    assert metered(0, clipped, tone(900, 10)) == [("clipping", False), ("clipping", True)]
