"""`boxalarm demo`."""

import argparse
import asyncio
import contextlib
import dataclasses
import random
import time
from collections.abc import Iterator
from pathlib import Path

import filelock

from bot._center import division_of
from bot._cli._recordings import config_for_recordings, warn
from bot._cli._shared import add_profile
from bot._config import Config
from bot._errors import BotError
from bot._live.private_files import write_private
from bot._replay.callers import SNR_DB
from bot._replay.demo import Demo
from bot._reports import incidents
from bot._reports.export import FORMATS
from bot._terminal import elapsed
from bot._terminal.views import Readable
from cards.files import load_binder
from cards.sample import SAMPLE_DIVISION
from engine.division import Division
from engine.profile import Profile, built_in_profiles, load_profile
from engine.store import Database, Log
from speech.models import Kind, find_model, find_nominator
from speech.understanding import Net


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--output",
        "-o",
        type=Path,
        default=Path("boxalarm-demo"),
        metavar="DIR",
        help="where to leave the log and audio (default: boxalarm-demo)",
    )
    parser.add_argument(
        "--web", action="store_true", help="play it on the console, with you as the dispatcher"
    )
    parser.add_argument("--port", type=_port, default=0, help="for --web (default: a free one)")
    parser.add_argument(
        "--cards",
        type=Path,
        metavar="DIR",
        help="for --web: practise on a new incident from these cards, and be timed",
    )
    parser.add_argument("--seed", type=int, metavar="N", help="for --cards: repeat an incident")
    add_profile(parser)
    parser.set_defaults(digital=False)


def run(args: argparse.Namespace) -> None:
    if args.cards and not args.web:
        raise BotError("practice is on the console: add --web to --cards")
    if args.cards:
        _practise(args)
        return
    if args.seed is not None or args.profile:
        raise BotError("--seed and --profile are for practice: add --web --cards DIR")
    # Any download comes before the story, not in the middle of it.
    if whisper := find_model(Kind.WHISPER):
        find_nominator(whisper)
    find_model(Kind.VOICE)
    Net(trouble=lambda _: None).load()  # without it, the story goes on and tells of the fault
    profile = Config().profile()
    with _new_log(args.output, profile) as log:
        if args.web:
            _on_the_console(log, args.port)
        else:
            _on_the_terminal(log, profile, args.output)


@contextlib.contextmanager
def _new_log(folder: Path, profile: Profile) -> Iterator[Log]:
    """A log of the demo's own, in place of the last demo's."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        held = filelock.FileLock(folder / ".lock").acquire(timeout=0)
    except filelock.Timeout:
        raise BotError(f"{folder}: another demo is running there; give --output DIR") from None
    with held:
        for ending in ("", "-wal", "-shm"):
            (folder / f"demo.db{ending}").unlink(missing_ok=True)
        with contextlib.closing(Database(folder / "demo.db")) as database:
            database.migrate()
            yield Log(database, Config().log_name(profile))


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) < 2**16):
        raise argparse.ArgumentTypeError("a port is a number up to 65535")
    return int(text)


def _invite(address: str, key: str) -> None:
    print("It begins when you sign in, and Ctrl-C ends it.")
    print(f"Open {address} and give this key: {key}", flush=True)


def _on_the_console(log: Log, port: int) -> None:
    from bot._replay.web_demo import WebDemo

    with contextlib.closing(WebDemo(load_binder(SAMPLE_DIVISION), log)) as demo:
        asyncio.run(demo.serve(port, _invite))


def _practise(args: argparse.Namespace) -> None:
    from bot._replay.practice.plot import Plot
    from bot._replay.practice.web import WebPractice

    def report(lines: list[str]) -> None:
        print("", *lines, sep="\n", flush=True)
        (args.output / "practice.txt").write_text("\n".join([*lines, ""]), encoding="utf-8")

    division = _division(args)
    seed = random.randrange(1_000_000) if args.seed is None else args.seed
    plot = Plot(division, division.local(time.time()).date(), seed)
    find_model(Kind.VOICE)
    print(f"Practice by the rules of {division.profile.name}. --seed {seed} repeats this incident.")
    with (
        _new_log(args.output, division.profile) as log,
        contextlib.closing(WebPractice(plot, division, log, report)) as practice,
    ):
        asyncio.run(practice.serve(args.port, _invite))


def _division(args: argparse.Namespace) -> Division:
    """Of a configuration, only what describes the division is used: no log, radio or chat."""
    config = config_for_recordings(args)
    cards = config.division.cards
    its_own = cards and Path(cards).resolve() == args.cards.resolve()
    binder = load_binder(args.cards, config.division.roster if its_own else None)
    for problem in binder.problems:
        warn(problem)
    division = division_of(config, binder)
    if args.profile or its_own:
        return division
    # With nothing else to go by, the cards say whose they are.
    numbers = {card.division for card in binder.cards}
    named = (it for it in map(load_profile, built_in_profiles()) if numbers == {it.division})
    return dataclasses.replace(division, profile=next(named, division.profile))


def _on_the_terminal(log: Log, profile: Profile, folder: Path) -> None:
    origin = float(int(time.time()) - 1800)
    view = Readable(profile, lambda at: elapsed(at - origin), boards=True)
    view.console.print(
        "The division is invented and the audio is synthetic: a computer voice on a simulated "
        f"radio channel, {SNR_DB} dB over the noise.\nThe bot gets only that audio and what the "
        "dispatcher types. Nothing is transmitted or sent."
    )
    demo = Demo(load_binder(SAMPLE_DIVISION), log, origin, view, folder)
    with contextlib.closing(demo.player):
        demo.run()
    if incident := incidents.load(log, 1, profile):
        write_private(folder / "report.html", FORMATS["html"](incident))
    print(
        f"\n{folder / 'report.html'}  the incident's report, with each transmission's audio\n"
        f"{folder / 'toneout.wav'}  the tone-out, as it would go on the air\n"
        f"{folder / 'radio.wav'}    everything that the bot heard\n"
        f"{folder / 'demo.db'}      the log: boxalarm log 1 --database {folder / 'demo.db'}"
    )
