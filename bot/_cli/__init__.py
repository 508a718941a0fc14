"""The `boxalarm` command. Each subcommand is a module with `arguments(parser)` and `run(args)`."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from bot._errors import BotError
from cards import CardError
from engine import EngineError
from radio import RadioError
from speech import SpeechError

_SUBCOMMANDS = {
    "demo": "watch a sample incident, from radio audio to pages and the log",
    "init": "write a starter configuration and sample cards",
    "doctor": "check every part of an installation",
    "run": "run the live service",
    "users": "give, list and take away keys to the console",
    "replay": "run recordings or a script through the pipeline, on a virtual clock",
    "explain": "show how the words of a transmission are understood",
    "tones": "list the tones in a recording",
    "cards": "check, show, print or compare box cards",
    "log": "list, search, export and hold incidents and radio traffic",
    "stats": "count boxes, aid, passes and fill-ins, by department and by card",
    "models": "install a speech model or a voice",
    "unkey": "release push-to-talk",
    "backup": "copy a division's log and audio into one file",
    "restore": "load a backup into an empty database",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run `boxalarm` with these arguments (default: the process's) and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a terminal that lacks a character is no error
    try:
        args = _parse(words)
    except SystemExit as done:
        return int(done.code or 0)
    try:
        return int(args.run(args) or 0)
    except (BotError, CardError, EngineError, RadioError, SpeechError) as error:
        return _fail(str(error))
    except BrokenPipeError:
        # The reader left, as `head` does; keep Python from complaining when it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except KeyboardInterrupt:
        return 130


def _parse(words: list[str]) -> argparse.Namespace:
    # Taken out first, so that --config may stand anywhere on the line.
    common = _Parser(prog="boxalarm", add_help=False, allow_abbrev=False)
    common.add_argument("--config", type=Path, metavar="FILE", help="the configuration file")
    args, rest = common.parse_known_args(words)

    parser = _Parser(prog="boxalarm", parents=[common], description="A MABAS dispatcher's aide.")
    parser.add_argument("--version", action="store_true", help="print the version")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, job in _SUBCOMMANDS.items():
        subparser = subparsers.add_parser(name, help=job, description=job, parents=[common])
        if rest[:1] == [name]:
            # Imported on demand: `tones` must not pay for the speech models' libraries.
            module = importlib.import_module(f"{__name__}.{name}")
            module.arguments(subparser)
            subparser.set_defaults(run=module.run)
    parsed = parser.parse_args(rest)
    if parsed.version:
        from importlib.metadata import version

        print(f"boxalarm {version('boxalarm')}")
        parser.exit()
    if "run" not in parsed:
        parser.print_help(sys.stderr)
        parser.exit(2)
    parsed.config = args.config
    return parsed


def _fail(cause: str) -> int:
    print(f"boxalarm: {' '.join(cause.splitlines())}", file=sys.stderr)
    return 1
