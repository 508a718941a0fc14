"""`boxalarm explain`."""

import argparse
import contextlib
import sys
import tempfile
import time
from pathlib import Path

from bot._cli._recordings import config_for_recordings
from bot._cli._shared import add_profile
from bot._errors import BotError
from bot._replay.player import Player
from bot._replay.script import Line
from cards.files import load_binder
from cards.model import Binder
from engine.store import Database, Log
from engine.terms import IFERN
from speech.understanding import explain, wording_mistakes


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("text", metavar="TEXT", help="the words of one transmission")
    add_profile(parser)
    parser.add_argument("--cards", type=Path, metavar="DIR", help="the folder of box cards")
    parser.add_argument("--division", type=int, metavar="N", help="the division's number")
    parser.add_argument("--during", metavar="REQUEST", help='an open alarm, as "Millbrook box 21"')
    parser.add_argument("--channel", default=IFERN, metavar="NAME", help="where it is heard")
    parser.set_defaults(digital=False)


def run(args: argparse.Namespace) -> None:
    config = config_for_recordings(args, cards=args.cards, number=args.division)
    division = config.division
    binder = load_binder(division.cards, division.roster) if division.cards else Binder()
    with contextlib.ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "explain.db"
        database = stack.enter_context(contextlib.closing(Database(scratch, scratch=True)))
        database.migrate()
        log, replies = Log(database, config.log_name(config.profile())), []
        player = Player(
            config, binder, log, time.time(), lambda _: None, lambda *said: replies.append(said[-1])
        )
        stack.callback(player.close)
        if args.during:
            player.run([Line(1, "dispatcher", f"/follow {args.during}")])
            if replies[-1].refused:
                raise BotError(f"--during: {replies[-1].text}")
        situation = player.center.desk.situation()
    for mistake in wording_mistakes(situation.profile, binder):
        print(f"boxalarm: warning: {mistake}", file=sys.stderr)
    print(*explain(args.text, situation, args.channel), sep="\n")
    if not args.during:
        print("No alarm is open. To hear it during one, give --during.")
