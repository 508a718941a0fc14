"""`boxalarm doctor`."""

import argparse
import dataclasses

from bot._cli._shared import add_json
from bot._config import find_config, load_config
from bot._doctor import Doctor
from bot._errors import BotError
from bot._live.run_lock import is_running
from bot._terminal import print_json, printable


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--key", action="store_true", help="key the radio for one second")
    parser.add_argument(
        "--listen", type=float, default=2.0, metavar="SECONDS", help="how long to meter each input"
    )
    parser.add_argument(
        "--notify", action="store_true", help="send a test to each [[notify]] entry"
    )
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    failed, path = [], find_config(args.config)
    doctor = Doctor(
        load_config(path),
        running=is_running(path),
        key=args.key,
        listen=args.listen,
        notify=args.notify,
        file=path,
    )
    for finding in doctor.examine():
        if finding.verdict == "failed":
            failed.append(finding.part)
        if args.json:
            print_json(dataclasses.asdict(finding))
        else:
            print(f"{finding.verdict:<8}{finding.part:<14}{printable(finding.text)}", flush=True)
    if failed:
        raise BotError(f"to be mended: {', '.join(dict.fromkeys(failed))}")
