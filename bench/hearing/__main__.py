"""How well boxalarm hears: real recordings first, then things that are not speech, then synthetic
traffic. It prints Markdown, and each transmission's words on standard error.

Run `python -m bench.hearing` from the project's root. Tune on `--half tuning` only.
"""

import argparse
import random
import statistics
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from bench.hearing import addresses, busy, real, speed
from bench.hearing.channels import aired, call_ends
from bench.hearing.divisions import divisions
from bench.hearing.listeners import Ours, Result, Stock
from bench.hearing.noises import noises
from bench.hearing.scoring import outcome, situation_of
from bench.hearing.traffic import CHANNELS, MIX, NOISE, VOICES, Line, phrasings, traffic
from bench.hearing.voices import FLITE, say
from radio.simulate import hiss, over_the_air
from rig.audio import read
from speech.models import DEFAULTS, Kind
from speech.settings import HearingSettings

PARTS = (
    "p25",
    "air",
    "recordings",
    "maydays",
    "noise",
    "synthetic",
    "flite",
    "phrasings",
    "addresses",
    "streets",
    "idle",
    "busy",
)
_STOCK_CALLS = 12
_MEMORY_EVERY = 100  # transmissions


class Bench:
    def __init__(self, args: argparse.Namespace) -> None:
        self._args, self._binders = args, divisions()
        self._radio = args.shared / "real-radio"
        sample = self._binders["sample"]
        self._fire = situation_of(sample, sample.cards[0])
        aliases = dict(alias.split("=", 1) for alias in args.alias)
        settings = HearingSettings(args.engine, args.whisper, args.vosk, aliases)
        self._ours = Ours(settings, self._fire)
        self._lines = list(traffic(self._binders, args.half, args.rounds, args.seed))

    @cached_property
    def _stock(self) -> Stock | None:
        return None if self._args.no_stock else Stock("small")

    def p25(self) -> Iterator[str]:
        said = real.transcripts(self._radio, "p25", self._args.half)
        return real.log(self._ours, self._stock, self._fire, said)

    def air(self) -> Iterator[str]:
        said = real.transcripts(self._radio, "air-traffic", self._args.half)
        return real.log(self._ours, self._stock, self._fire, said)

    def recordings(self) -> Iterator[str]:
        files = [self._radio / "idle-channel.mp3", *self._args.shared.glob("recordings/*.wav")]
        yield real.recordings(self._ours, self._fire, sorted(files))

    def maydays(self) -> Iterator[str]:
        files = sorted((self._radio / "mayday").iterdir())
        return real.maydays(self._ours, self._fire, files, self._args.seed, self._args.seeds)

    def noise(self) -> Iterator[str]:
        counts = Counter[str]()
        for kind, sound in noises(self._args.hours, 2 * self._args.seed + self._reporting):
            result = self._ours.listen(sound, self._fire)
            counts[how := outcome(result.commands, self._fire, frozenset())] += 1
            counts["logged"] += len(result.texts)
            if result.texts or how != "right":
                print(kind, how, *result.texts, sep="\t", file=sys.stderr, flush=True)
        yield (
            f"{self._args.hours:g} hours: {counts['wrong']} alerts or actions, "
            f"{counts['asked']} questions, {counts['logged']} lines logged"
        )

    def synthetic(self) -> Iterator[str]:
        _voice, results, sizes = speed.speak_once(), {}, []
        counts: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for number, line in enumerate(self._lines, 1):
            how, results[line] = self._judge(line)
            for row in (line.kind, "all"):
                counts[row, line.channel][how] += 1
            if number % _MEMORY_EVERY == 0:
                sizes.append(self._ours.megabytes)
        table = [_row("", *CHANNELS), _row(*["---"] * (len(CHANNELS) + 1))]
        table += [_row(row, *(_tally(counts[row, c]) for c in CHANNELS)) for row in (*MIX, "all")]
        yield "\n".join(["right / asked / missed / wrong", "", *table, ""])
        yield f"MB in all processes, every {_MEMORY_EVERY} transmissions: {sizes}"
        yield from self._delays(results)

    def _delays(self, results: dict[Line, Result]) -> Iterator[str]:
        calls = [line for line in results if line.spoken.lower().count("mayday") == 3]
        for title, lines in (("in hiss", [n for n in calls if n.channel in NOISE]), ("all", calls)):
            delays = [(results[line].alert_at or np.inf) - call_ends(line) for line in lines]
            soon = sum(delay <= 1.5 for delay in delays)
            yield f"third mayday to the alert, {title}: {soon} within 1.5 s; {speed.spread(delays)}"
        reports = [line for line in results if line.kind == "report" and line.channel in NOISE]
        ours = [results[line].seconds for line in reports]
        yield f"end of a report to its commands: {speed.spread(ours)}"
        if self._stock:
            theirs = [self._stock.listen(aired(line)).seconds for line in reports[:_STOCK_CALLS]]
            share = statistics.median(ours) / statistics.median(theirs)
            yield f"which is {share:.2f} of a stock call: {speed.spread(theirs)}"

    def flite(self) -> Iterator[str]:
        """The same traffic in flite's voices, and half of it through a simulated face piece."""
        dice = random.Random(self._args.seed)
        counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for line in self._lines[::2]:
            channel = dice.choice(["", "face piece "]) + dice.choice(NOISE)
            how, _ = self._judge(replace(line, voice=dice.choice(FLITE), pace=1, channel=channel))
            counts[line.kind][how] += 1
        return (f"{kind}: {_tally(each)}" for kind, each in counts.items())

    def phrasings(self) -> Iterator[str]:
        counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for line in phrasings(self._binders, self._args.half, self._args.seed):
            counts[line.kind][self._judge(line)[0]] += 1
        return (f"{kind}: {_tally(each)}" for kind, each in counts.items())

    def addresses(self) -> Iterator[str]:
        args, binder = self._args, self._binders["sample"]
        for listed in args.lists:
            yield addresses.accuracy(
                self._ours, binder, args.half, args.seed, args.requests, listed
            )

    def streets(self) -> Iterator[str]:
        yield addresses.cost(self._ours, self._binders["sample"], self._args.half, self._args.seed)

    def idle(self) -> Iterator[str]:
        sounds = {"hiss": hiss(120, 10, np.random.default_rng(0))}
        sounds["a real idle feed"] = read(self._radio / "idle-channel.mp3")
        for name, sound in sounds.items():
            yield f"{name}: {speed.idle_percent(self._ours, sound):.1f}% of one core"

    def busy(self) -> Iterator[str]:
        voices = VOICES[self._args.half]
        texts = enumerate(busy.reports(self._fire)[::2])
        speech = [say(text, voices[number % len(voices)], 1.15) for number, text in texts]
        talk = [read(file) for file in real.transcripts(self._radio, "p25", self._args.half)]
        stock_call = None
        if self._stock:
            sounds = (over_the_air(each, 25, np.random.default_rng(0)) for each in speech[:3])
            stock_call = statistics.median(self._stock.listen(each).seconds for each in sounds)
            yield f"a stock call: {stock_call:.1f} s"
            del self._stock  # its memory is not ours
        for count in self._args.firegrounds:
            yield f"fireground channels: {count}"
            yield from busy.working_fire(
                self._ours, self._fire, speech, talk, count, self._args.minutes, stock_call
            )

    @property
    def _reporting(self) -> bool:
        return self._args.half == "reporting"

    def _judge(self, line: Line) -> tuple[str, Result]:
        situation = situation_of(self._binders[line.division], line.alarm)
        result = self._ours.listen(aired(line), situation)
        how = outcome(result.commands, situation, line.facts)
        about = (
            how,
            line.kind,
            line.channel,
            line.voice,
            line.pace,
            f"{result.seconds:.1f} s",
            line.text,
        )
        print(*about, *result.texts, sep="\t", file=sys.stderr, flush=True)
        return how, result


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def _tally(counts: Counter[str]) -> str:
    return " / ".join(str(counts[each]) for each in ("right", "asked", "missed", "wrong"))


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m bench.hearing", description=__doc__)
    add = parser.add_argument
    add("--only", nargs="+", choices=PARTS, default=PARTS, help="run these parts")
    add("--half", choices=("reporting", "tuning"), default="reporting")
    add("--shared", type=Path, default=Path("../shared"), help="holds real-radio and recordings")
    add("--rounds", type=int, default=15, help=f"of {2 * sum(MIX.values())} transmissions each")
    add("--seed", type=int, default=1, help="another gives other traffic and noise")
    add("--requests", type=int, default=60, help="each with an address")
    add("--lists", nargs="+", choices=addresses.LISTS, default=addresses.LISTS, help="of streets")
    add("--hours", type=float, default=5, help="of sounds that are not speech")
    add("--minutes", type=float, default=10, help="of busy channels")
    add("--firegrounds", type=int, nargs="+", default=(1, 3), help="how many are busy, in turn")
    add("--seeds", type=int, default=10, help="of hiss at 10 dB, for each human MAYDAY")
    add("--no-stock", action="store_true", help="leave out stock faster-whisper")
    add("--engine", choices=("whisper", "vosk", "auto"), default="whisper")
    add("--whisper", default=DEFAULTS[Kind.WHISPER], metavar="MODEL", help="a name or folder")
    add("--vosk", metavar="MODEL", help="a name or folder")
    add("--alias", nargs="+", default=(), metavar="WORD=SOUND", help="for Vosk")
    return parser.parse_args()


def main() -> None:
    args = arguments()
    bench = Bench(args)
    for part in args.only:
        print(f"\n## {part}\n")
        for line in getattr(bench, part)():
            print(f"- {line}", flush=True)


if __name__ == "__main__":
    main()
