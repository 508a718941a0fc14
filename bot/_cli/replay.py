"""`boxalarm replay`."""

import argparse
import contextlib
import sys
import tempfile
import time
from pathlib import Path

from bot._cli._recordings import (
    add_digital,
    blocks_with_progress,
    config_for_recordings,
    warn,
)
from bot._cli._shared import add_json, add_profile
from bot._config import Config
from bot._errors import BotError
from bot._replay.calls import Calls
from bot._replay.player import Player
from bot._replay.script import read_script
from bot._terminal import elapsed
from bot._terminal.views import JsonLines, Readable
from cards import CardError
from cards.files import load_binder
from cards.model import Binder
from engine.store import Database, Log
from radio.recordings import AudioFile
from speech.understanding import wording_mistakes


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="audio, a .txt script, or a Trunk Recorder folder",
    )
    add_profile(parser)
    parser.add_argument("--cards", type=Path, metavar="DIR", help="the folder of box cards")
    parser.add_argument("--division", type=int, metavar="N", help="the division's number")
    parser.add_argument("--save", type=Path, metavar="FILE", help="keep the log in this new file")
    parser.add_argument(
        "--talkgroup", type=int, metavar="N", help="which of a folder's talk groups is IFERN"
    )
    add_digital(parser)
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    config = config_for_recordings(args, cards=args.cards, number=args.division)
    profile, binder = config.profile(), _binder(config)
    for mistake in wording_mistakes(profile, binder):
        warn(mistake)
    # Every file is opened first, so that a bad one is found before a long one is played.
    scripts = {path: read_script(path) for path in args.files if path.suffix.lower() == ".txt"}
    folders = {
        path: Calls(path, config.receive, args.talkgroup, warn)
        for path in args.files
        if path.is_dir()
    }
    for path in args.files:
        if path not in scripts and path not in folders:
            AudioFile(path)
    if args.save and args.save.exists():
        raise BotError(f"{args.save}: already exists; a replay never adds to a log")

    origin = float(int(time.time()))
    view = JsonLines(origin) if args.json else Readable(profile, lambda at: elapsed(at - origin))
    with contextlib.ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "replay.db"
        database = Database(args.save or scratch, scratch=True)
        stack.callback(database.close)
        database.migrate()
        log = Log(database, config.log_name(profile))
        player = Player(config, binder, log, origin, view.outcome, view.reply, blocks_with_progress)
        stack.callback(player.close)
        for path in args.files:
            if path in scripts:
                player.run(scripts[path])
            elif path in folders:
                folders[path].play(player)
            else:
                player.play(blocks_with_progress(path))
                player.play_out()
        if args.files[-1] not in scripts or scripts[args.files[-1]][-1].speaker != "end":
            player.finish()
    if not binder.cards:
        warn("no box cards were loaded; give --cards DIR, or a configuration that names them")


def _binder(config: Config) -> Binder:
    if not config.division.cards:
        return Binder()
    binder = load_binder(config.division.cards, config.division.roster)
    if not binder.cards:
        raise CardError(next(iter(binder.problems), f"{config.division.cards}: holds no cards"))
    for problem in binder.problems:
        print(f"boxalarm: skipped {problem}", file=sys.stderr)
    return binder
