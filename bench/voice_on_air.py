"""Kokoro on the real transmitter: two fires are proposed, one address is corrected, and both go.

    python bench/voice_on_air.py [--wait SECONDS] [--busy CORES]

It gives the time to key-up, the longest silence among the words, and the phrases that Piper had to
say. `--wait` is how long the dispatcher takes to confirm. `--busy` starts that many processes which
stand for hearing, and reports how much of the processor they keep.
"""

import argparse
import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from bot._center import Center, Endpoints, pronunciations
from bot._directory import Role, User
from bot._live.air import LiveAir, keep_ready, stock_phrases
from cards.files import load_binder
from cards.sample import SAMPLE_DIVISION
from engine.division import Division
from engine.profile import load_profile
from engine.store import Database, Log
from radio.audio import RATE
from radio.devices import Listener
from radio.settings import InputSettings, TransmitSettings
from radio.transmit import Transmitter
from rig.machine import wait_until
from rig.models import kokoro, use_the_benchmarks_models
from rig.radio_parts import pulse_audio, rigctld
from speech.diction import phrases
from speech.voice import Voice

PROPOSALS = (
    "/toneout Millbrook box 21 for a house fire at 410 Maple Street, staging at the school",
    "/toneout Riverton box 14 for a barn fire at 7280 Quarry Road, staging at the church",
)
CORRECTION = "/update Millbrook at 1551 N. Milwaukee Ave."
DISPATCHER = User("Dispatcher", Role.DISPATCHER)
SPINNER = """
import signal, sys, time
began = time.monotonic()
share = lambda: time.process_time() / (time.monotonic() - began)
signal.signal(signal.SIGTERM, lambda *_: sys.exit(print(share())))
while True: pass
"""


def stocked_voice(division):
    use_the_benchmarks_models()
    voice = Voice(kokoro())
    voice.load()
    keep_ready(voice, division)
    names = pronunciations(division.binder)
    wanted = [phrase.words for text in stock_phrases(division) for phrase in phrases(text, names)]
    wait_until(lambda: all(voice.phrasebook.get(each) is not None for each in wanted), 3600)
    voice.phrasebook.worker.close()  # as it is after two idle minutes
    return voice


def longest_silence(audio, after):
    """Between two sounds, from this many seconds after the first."""
    loud = np.flatnonzero(np.abs(audio) > 0.01)
    return np.diff(loud[loud > loud[0] + after * RATE]).max() / RATE


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wait", type=float, default=0, metavar="SECONDS")
    parser.add_argument("--busy", type=int, default=0, metavar="CORES")
    args = parser.parse_args()
    division = Division(load_profile("division-4"), load_binder(SAMPLE_DIVISION), transmitting=True)
    voice, by_piper, blocks, keyed_after = stocked_voice(division), [], [], []
    missed = voice.phrasebook.missed
    voice.phrasebook.missed = lambda phrase: (by_piper.append(phrase), missed(phrase))
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        pulse, rig = stack.enter_context(pulse_audio()), stack.enter_context(rigctld())
        settings = TransmitSettings(ptt=rig.settings(time_out=180), device=pulse.tx())
        transmitter = Transmitter(settings, lambda: False, print)
        listener = Listener(
            {"air": InputSettings(device=pulse.rx())}, lambda _, it: blocks.append(it), print
        )
        database = Database(Path(folder, "log.db"))
        database.migrate()
        air = LiveAir(transmitter, lambda: voice, lambda: True, keyed_after.append)
        center = Center(division, Log(database, "bench"), Endpoints(time.time, air, lambda: voice))
        center.desk.watchers.append(lambda _: air.prepare(center))
        for part in (voice, database, center, transmitter, listener):
            stack.callback(part.close)
        listener.start()
        spin = [sys.executable, "-c", SPINNER]
        spinners = [subprocess.Popen(spin, stdout=subprocess.PIPE) for _ in range(args.busy)]
        for each in spinners:
            stack.callback(each.kill)

        for command in PROPOSALS:
            center.chat.handle(DISPATCHER, command)
        time.sleep(args.wait)
        center.chat.handle(DISPATCHER, CORRECTION)
        for town in ("Millbrook", "Riverton"):
            center.chat.handle(DISPATCHER, f"/confirm {town}")
        queued = [airing.queued for airing in center.desk.board.airings.values()]
        assert ["Milwaukee" in each.text for each in queued] == [True, False]
        for each in queued:
            blocks.clear()
            wait_until(lambda each=each: each.number not in center.desk.board.airings, 300)
            tones = sum(seconds for _, seconds in center.tones(each.tones))
            gap = longest_silence(np.concatenate(blocks), tones - 0.5)
            print(f"longest silence {gap:.2f} s ({settings.after_tones} s follows the tones)")
        for each in spinners:
            each.terminate()
            print(f"a busy process kept {float(each.stdout.read()):.0%} of a core")
    count = sum(len(phrases(each.text)) for each in queued)
    print(f"confirm to the first key-up's record: {1000 * keyed_after[0]:.0f} ms")
    print(f"Piper said {len(by_piper)} of {count} phrases: {by_piper}")


if __name__ == "__main__":
    main()
