"""`boxalarm run`."""

import argparse
import asyncio
import os
import sys
import time
from datetime import datetime
from functools import partial
from zoneinfo import ZoneInfo

from bot._cli._shared import add_json
from bot._config import find_config
from bot._errors import BotError
from bot._live.config_file import ConfigFile
from bot._live.lifecycle import serve
from bot._live.log_redaction import log_through
from bot._live.run_lock import announce
from bot._live.service import Service
from bot._live.terminal import read_commands
from bot._terminal.background import Background
from bot._terminal.views import JsonLines, Readable, ring
from radio.settings import STANDARD_INPUT

# A page passes between threads many times, and each time waits for Python's global lock while
# another thread computes, as a year's statistics do. Python's own limit on that wait is 5 ms.
SWITCH_SECONDS = 0.0005


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--console", action="store_true", help="add a chat on this terminal")
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    path = find_config(args.config)
    file = ConfigFile(path)
    config = file.config
    if args.console and any(each.device == STANDARD_INPUT for each in config.receive.values()):
        raise BotError("standard input carries the radio's audio, so there can be no --console")

    profile = config.profile()
    zone = ZoneInfo(profile.timezone)
    view: JsonLines | Readable = JsonLines(time.time())
    if not args.json:
        view = Readable(profile, lambda at: f"{datetime.fromtimestamp(at, zone):%H:%M:%S}")
    bell = partial(ring, [sys.stderr] if args.json else [sys.stderr, sys.stdout])
    announce(path)
    sys.setswitchinterval(SWITCH_SECONDS)
    with Background() as errors, Background() as printer:
        watchers = [printer.wrap(view.outcome), errors.wrap(bell)]
        service = Service(file, watchers)
        complain = errors.wrap(lambda line: print(line, file=sys.stderr, flush=True))
        urls = [os.environ.get(each.url_env, "") for each in config.notify]
        log_through(complain, [*service.tokens.values(), *urls, config.health.heartbeat_url or ""])

        def ready() -> None:
            if args.console:
                read_commands(service, printer.wrap(view.reply))
            elif not (config.services or config.notify):
                complain(
                    "Nobody is paged: add [telegram], [discord] or [[notify]], or use --console."
                )

        asyncio.run(serve(service, ready))
        if ended := service.station.ended:
            complain(f"boxalarm: {ended}; stopping, to be started again")
    # All is saved and the key is released. An ordinary exit would wait on a dead database link,
    # or abort under a sentence that Piper is still making.
    os._exit(1 if ended else 0)
