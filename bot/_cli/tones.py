"""`boxalarm tones`."""

import argparse
import json
from collections.abc import Iterator
from pathlib import Path

from bot._cli._recordings import (
    add_digital,
    blocks_with_progress,
    config_for_recordings,
)
from bot._cli._shared import add_json, add_profile
from bot._config import Config
from engine.terms import IFERN
from radio.receive import Receiver, Signal, TonePlan, ToneSet


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a recording")
    add_profile(parser)
    add_digital(parser)
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    found = 0
    for tones in _signals(args.file, config_for_recordings(args)):
        if not isinstance(tones, ToneSet):
            continue
        found += 1
        if args.json:
            times = {"t": round(tones.end, 3), "start": round(tones.start, 3)}
            print(json.dumps({"event": "tones", "kind": tones.kind, **times, "hz": tones.hz}))
        else:
            hz = " / ".join(f"{hz:.1f}" for hz in tones.hz)
            print(
                f"{tones.start:9.2f} s  {tones.kind:<5}  {hz} Hz, {tones.end - tones.start:.1f} s"
            )
    if not found and not args.json:
        print("No tones.")


def _signals(path: Path, config: Config) -> Iterator[Signal]:
    tones = config.profile().tones
    receiver = Receiver(TonePlan(tones.page, tones.alert_hz, config.receive[IFERN].digital))
    for block in blocks_with_progress(path):
        yield from receiver.feed(block)
    yield from receiver.flush()
