"""Synthetic speech, as a radio passes it."""

import subprocess
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from radio.audio import RATE, band_limit, resample, silence
from radio.recordings import AudioFile
from radio.simulate import over_the_air
from rig.machine import need
from speech.voice import Voice


def read(path):
    return np.concatenate(list(AudioFile(path).blocks()))


@cache
def say(text, voice="slt"):
    """Synthetic speech from flite, as a radio passes it, with no silence at either end."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "speech.wav"
        subprocess.run([need("flite"), "-voice", voice, "-t", text, "-o", path], check=True)
        samples = band_limit(read(path))
    loud = np.flatnonzero(np.abs(samples) > np.abs(samples).max() / 40)
    return samples[loud[0] : loud[-1]] * (0.1 / samples.std())


@cache
def spoken(words, other_voice=None):
    """Synthetic speech on a clear radio channel, in our own voice or in one of flite's."""
    if other_voice:
        speech = say(words, other_voice)
    else:
        voice = Voice(repeatable=True)
        speech = resample(np.concatenate(list(voice.speak(words))), voice.rate)
    return np.concatenate(
        [silence(0.5), over_the_air(speech, 30, np.random.default_rng(1)), silence(2)]
    )


def mdc(unit, opcode=0x01, argument=0x80, level=0.14, clock=1.0):
    """A synthetic MDC1200 burst, by default a radio's ID as it keys up."""
    data = bytes([opcode, argument, *unit.to_bytes(2)])
    crc = 0
    for bit in np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little"):
        crc = (crc >> 1) ^ (0x8408 if (crc ^ int(bit)) & 1 else 0)
    data += (crc ^ 0xFFFF).to_bytes(2, "little") + bytes(1)
    bits = np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little")
    parity = np.convolve(bits, [1, 0, 1, 0, 0, 1, 1])[: len(bits)] % 2
    opening = np.unpackbits(np.frombuffer(bytes.fromhex("55" * 7 + "07092A446F"), np.uint8))
    sent = [*opening, *np.concatenate([bits, parity]).reshape(16, 7).T.flat, 0, 0, 0, 0]
    cycles = np.cumsum([0, *np.where(np.diff(sent, prepend=0), 1.5, 1)])
    times = np.arange(0, len(sent), 1200 * clock / RATE)
    phase = 2 * np.pi * np.interp(times, np.arange(len(cycles)), cycles)
    return (level * np.sin(phase)).astype(np.float32)
