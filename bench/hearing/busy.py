"""A working fire in real time: real talk on the fireground, and reports on IFERN.

The machine should be otherwise idle.
"""

import itertools
import statistics
import time
from collections.abc import Iterator, Sequence

import numpy as np

from bench.hearing.listeners import Ours
from bench.hearing.speed import spread
from bot._listening import Listening
from engine.commands import Command, Heard, Mayday, Report
from engine.terms import IFERN
from radio.audio import RATE, Samples
from radio.receive import TonePlan
from radio.simulate import hiss, over_the_air
from rig.audio import say
from speech.understanding import Situation

_BLOCK = RATE // 50
_BUSY = 0.7
_REPORT_EVERY = 15  # seconds
_NOISE_DB = 25
_STATUSES = ("is responding", "en route", "is on scene", "is in staging")


def reports(fire: Situation) -> list[str]:
    rigs = [company.rig for company in fire.companies(None, None)]
    pairs = itertools.product(_STATUSES, rigs)
    return [f"Division 4, {rig.department} {rig.apparatus} {status}." for status, rig in pairs]


def working_fire(
    ours: Ours,
    fire: Situation,
    speech: list[Samples],
    talk: list[Samples],
    firegrounds: int,
    minutes: float,
    stock_call: float | None,
) -> Iterator[str]:
    """IFERN hisses, so the end of a report is known only by the pause after it."""
    rng, seconds = np.random.default_rng(0), minutes * 60
    ifern, ends = _ifern(speech, seconds, rng)
    sounds = {f"Fireground {n + 1}": _fireground(talk, seconds, rng) for n in range(firegrounds)}
    call = say("Mayday, mayday, mayday", "rms")
    rest = say("firefighter down in the basement", "rms")
    third_word = len(sounds["Fireground 1"]) / RATE + 2 + len(call) / RATE
    mayday = over_the_air(np.concatenate([call, np.zeros(RATE // 5, np.float32), rest]), 20, rng)
    sounds["Fireground 1"] = np.concatenate([sounds["Fireground 1"], _quiet(2, rng), mayday])
    sounds[IFERN] = ifern
    talk_ends = max(map(len, sounds.values())) / RATE
    deliveries: list[tuple[float, Sequence[Command]]] = []
    sizes, began = [], time.monotonic()

    def deliver(commands: Sequence[Command], *_: object) -> None:
        deliveries.append((time.monotonic() - began, commands))

    listening = Listening(ours.ears, TonePlan(), lambda: fire, deliver, print, threaded=True)
    channels = {name: listening.open(name) for name in sounds}
    for at in range(0, round((talk_ends + 2) * RATE), _BLOCK):
        time.sleep(max(0.0, began + (at + _BLOCK) / RATE - time.monotonic()))
        for name, channel in channels.items():
            block = sounds[name][at : at + _BLOCK]
            channel.feed(np.pad(block, (0, _BLOCK - len(block))))
        if at % (60 * RATE) == 0:
            sizes.append(ours.megabytes)
    listening.drain()

    def in_calls(wait: float) -> str:
        return f" ({wait / stock_call:.2f} of a stock call)" if stock_call else ""

    heard = [(at, first, rest) for at, (first, *rest) in deliveries if isinstance(first, Heard)]
    ours_only = [(at, first, rest) for at, first, rest in heard if first.channel == IFERN]
    waits = [at - min(ends, key=lambda end: abs(end - first.end)) for at, first, _ in ours_only]
    acted_on = sum(any(isinstance(each, Report) for each in rest) for *_, rest in ours_only)
    yield (
        f"end of a report to its event: {spread(waits)}; median{in_calls(statistics.median(waits))}"
        f", worst{in_calls(max(waits))}; {acted_on} of {len(ends)} acted on"
    )
    alerts = [at for at, commands in deliveries if any(isinstance(c, Mayday) for c in commands)]
    wait = min(alerts, default=np.inf) - third_word
    yield f"third word of the MAYDAY to the alert: {wait:.2f} s{in_calls(wait)}"
    others = [at - first.end for at, first, _ in heard if first.channel != IFERN]
    yield f"fireground talk to the log: {spread(others)}"
    yield f"the log was whole {heard[-1][0] - talk_ends:.1f} s after the talk stopped"
    yield f"MB in all processes, each minute: {sizes}"


def _ifern(
    speech: list[Samples], seconds: float, rng: np.random.Generator
) -> tuple[Samples, list[float]]:
    """The audio, and when each report ends."""
    pieces, ends = [], []
    for at, words in zip(range(0, int(seconds), _REPORT_EVERY), itertools.cycle(speech)):
        lead = _REPORT_EVERY - 3 - len(words) / RATE
        pieces += [hiss(lead, _NOISE_DB, rng), over_the_air(words, _NOISE_DB, rng)]
        pieces.append(hiss(3, _NOISE_DB, rng))
        ends.append(at + _REPORT_EVERY - 3.0)
    return np.concatenate(pieces), ends


def _fireground(talk: list[Samples], seconds: float, rng: np.random.Generator) -> Samples:
    pieces: list[Samples] = []
    while sum(map(len, pieces)) < seconds * RATE:
        for at in rng.permutation(len(talk)):
            pieces += [talk[at], _quiet(len(talk[at]) / RATE * (1 - _BUSY) / _BUSY, rng)]
    return np.concatenate(pieces)[: round(seconds * RATE)]


def _quiet(seconds: float, rng: np.random.Generator) -> Samples:
    return hiss(seconds, 70, rng)
