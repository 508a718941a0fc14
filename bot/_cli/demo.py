"""`boxalarm demo`."""

import argparse
import asyncio
import contextlib
import time
from pathlib import Path

from bot._config import Config
from bot._live.private_files import write_private
from bot._replay.demo import SNR_DB, Demo
from bot._reports import incidents
from bot._reports.export import FORMATS
from bot._terminal import elapsed
from bot._terminal.views import Readable
from cards.files import load_binder
from cards.sample import SAMPLE_DIVISION
from engine.profile import Profile
from engine.store import Database, Log
from speech.models import DEFAULTS, find_model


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


def run(args: argparse.Namespace) -> None:
    for kind in DEFAULTS:
        find_model(kind)  # any download comes before the story, not in the middle of it
    folder, config = Path(args.output), Config()
    folder.mkdir(parents=True, exist_ok=True)
    for ending in ("", "-wal", "-shm"):
        (folder / f"demo.db{ending}").unlink(missing_ok=True)
    profile = config.profile()
    with contextlib.closing(Database(folder / "demo.db")) as database:
        database.migrate()
        log = Log(database, config.log_name(profile))
        if args.web:
            _on_the_console(log, args.port)
        else:
            _on_the_terminal(log, profile, folder)


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) < 2**16):
        raise argparse.ArgumentTypeError("a port is a number up to 65535")
    return int(text)


def _on_the_console(log: Log, port: int) -> None:
    from bot._replay.web_demo import WebDemo

    def invite(address: str, key: str) -> None:
        print("The demo begins when you sign in, and Ctrl-C ends it.")
        print(f"Open {address} and give this key: {key}", flush=True)

    with contextlib.closing(WebDemo(load_binder(SAMPLE_DIVISION), log)) as demo:
        asyncio.run(demo.serve(port, invite))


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
