"""MDC1200: IDs read in noise, IDs invented, and what the search costs.

python -m bench.radio_ids [--hours 5] [FOLDER ...]

The folders hold real speech with no MDC in it. Every other sound here is synthetic.
"""

import argparse
import io
import json
import time
from collections import Counter
from pathlib import Path

import numpy as np

from bench.hearing.channels import coded
from bench.hearing.noises import noises
from radio.audio import RATE, silence
from radio.receive import Receiver, TonePlan, Transmission
from radio.receive._mdc import PacketReader
from radio.receive._spectrum import HOP, OVERHANG, power_spectra
from radio.receive._tape import Tape
from radio.recordings import decode
from radio.simulate import hiss, over_the_air
from rig.audio import mdc, read, say
from rig.recorders import encoded

TRIALS = 200


def de_emphasised(audio):
    """6 dB an octave, as when a burst sent flat is taken from a loudspeaker's output."""
    hz = np.fft.rfftfreq(len(audio), 1 / RATE)
    shaped = np.fft.irfft(np.fft.rfft(audio) / (1 + 1j * hz / 300), len(audio))
    return (shaped * audio.std() / shaped.std()).astype(np.float32)


def uploaded(audio):
    return decode(io.BytesIO(encoded(audio, "mp3")), "audio", 60)


def named(snr_db, shape=np.copy, codec=np.copy):
    """Whole transmissions, half with the ID before the words and half with it after."""
    rng, outcomes = np.random.default_rng(1), Counter(right=0, wrong=0, missed=0)
    for trial in range(TRIALS):
        unit, leading = int(rng.integers(1, 0xFFFF)), trial % 2
        words = say("Engine responding", str(rng.choice(["slt", "rms", "awb", "kal16"])))
        level, clock = rng.choice([-0.14, 0.14]), rng.uniform(0.9995, 1.0005)
        burst = shape(np.pad(mdc(unit, 0x01, 0x80 * leading, level, clock), 80))
        turn = [words, silence(rng.uniform(0, 0.5)), burst][:: -1 if leading else 1]
        audio = over_the_air(np.concatenate([silence(1), *turn, silence(0.5)]), snr_db, rng)
        receiver = Receiver(TonePlan())
        signals = receiver.feed(codec(audio)) + receiver.flush()
        radios = {each.radio for each in signals if isinstance(each, Transmission)} - {None}
        outcomes["right" if radios == {f"{unit:04X}"} else "wrong" if radios else "missed"] += 1
    return outcomes


def search(audio, batch=RATE):
    """Every packet, whether or not words go with it, and the CPU time of finding them."""
    tape, packets, seconds = Tape(len(audio) // RATE + 1), [], 0.0
    tape.write(audio)
    reader = PacketReader(tape)
    for at in range(0, len(audio), batch):
        spectra = power_spectra(tape.read(at - OVERHANG, at + batch + OVERHANG))
        began = time.process_time()
        packets += reader.follow(at // HOP, spectra)
        seconds += time.process_time() - began
    return packets, seconds


def invented(recordings):
    found = [(len(audio), len(search(audio)[0])) for audio in recordings]
    samples, packets = map(sum, zip(*found, strict=True))
    return {"minutes": round(samples / RATE / 60, 1), "packets": packets}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=5)
    parser.add_argument("folders", nargs="*", type=Path)
    args = parser.parse_args()

    def show(name, result):
        print(json.dumps({name: result}), flush=True)

    for snr_db in (10, 6, 3):
        show(f"{snr_db} dB", named(snr_db))
    show("10 dB, de-emphasised", named(10, de_emphasised))
    show("10 dB, 32 kbit/s MP3", named(10, codec=uploaded))
    show("10 dB, 8 kbit/s MP3", named(10, codec=lambda audio: coded(audio, "MP3")))
    idle = hiss(120, 20, np.random.default_rng(0))
    show("idle, % of a core", round(100 * search(idle, 4 * HOP)[1] / 120, 3))
    if args.hours:
        show("noise", invented(audio for _, audio in noises(args.hours, 1)))
    kinds = (".wav", ".mp3", ".flac", ".ogg", ".m4a")
    if paths := [p for folder in args.folders for p in folder.rglob("*") if p.suffix in kinds]:
        show("real speech", invented(map(read, paths)))


if __name__ == "__main__":
    main()
