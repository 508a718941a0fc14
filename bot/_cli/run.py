"""`boxalarm run`."""

import argparse
import asyncio
import logging
import os
import time
from datetime import datetime
from zoneinfo import ZoneInfo

from bot._cli._shared import add_json
from bot._config import load_config
from bot._errors import BotError
from bot._live.console import start_console
from bot._live.running import serve
from bot._live.secrets import log_to_stderr
from bot._live.service import Service
from bot._terminal import Background, JsonLines, Readable
from radio._settings import STANDARD_INPUT


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--console", action="store_true", help="add a chat on this terminal")
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    config = load_config(args.config)
    if args.console and any(each.device == STANDARD_INPUT for each in config.receive.values()):
        raise BotError("standard input carries the radio's audio, so there can be no --console")

    profile = config.profile()
    zone = ZoneInfo(profile.timezone)
    view: JsonLines | Readable = JsonLines(time.time())
    if not args.json:
        view = Readable(profile, lambda at: f"{datetime.fromtimestamp(at, zone):%H:%M:%S}")
    with Background() as printer:
        service = Service(config, [printer.wrap(view.outcome)])
        log_to_stderr([*service.tokens.values(), config.health.heartbeat_url or ""])
        if not (config.services or args.console):
            logging.getLogger(__name__).warning("nobody is paged: add [telegram] or [discord]")

        def ready() -> None:
            if args.console:
                start_console(service, printer.wrap(view.reply))

        asyncio.run(serve(service, ready))
    # All is saved and the key is released. An ordinary exit would wait on a dead database link,
    # or abort under a sentence that Piper is still making.
    logging.shutdown()
    os._exit(0)
