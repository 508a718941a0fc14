"""What listening costs: delay, CPU and memory."""

import statistics

from bench.hearing.listeners import Ours
from radio.audio import RATE, Samples
from speech.voice import Voice

_BLOCK = RATE // 50


def spread(values: list[float]) -> str:
    return f"median {statistics.median(values):.2f} s, worst {max(values):.2f} s, of {len(values)}"


def idle_percent(ours: Ours, audio: Samples) -> float:
    """Of one core, in every process, fed 20 ms at a time."""
    channel, began = ours.listening.open(), ours.cpu_seconds
    for at in range(0, len(audio), _BLOCK):
        channel.feed(audio[at : at + _BLOCK])
    return (ours.cpu_seconds - began) / len(audio) * RATE * 100


def speak_once() -> Voice:
    """Puts the voice in memory, as it is on the air."""
    voice = Voice()
    list(voice.speak("This is MABAS Division 4 to all locals, with a test of the receivers."))
    return voice
