"""`boxalarm log`."""

import argparse
import sys
from pathlib import Path

from bot._cli._shared import add_json, add_profile
from bot._cli._storage import add_database, open_log
from bot._errors import BotError
from bot._live.private_files import write_private
from bot._reports import incidents
from bot._reports.critique import Critique
from bot._reports.export import FORMATS, TRANSCRIPT_NOTICE, records
from bot._reports.incidents import Incident
from bot._reports.published import record
from bot._terminal import print_json, printable
from engine.profile import Profile
from engine.store import Log


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "incident", nargs="?", type=int, help="an incident's number; without one, list them"
    )
    parser.add_argument("--search", metavar="WORDS", help="find these words in the transcripts")
    parser.add_argument(
        "--format", choices=FORMATS, type=str.lower, help="export the incident as this"
    )
    parser.add_argument(
        "--output",
        "-o",
        type=Path,
        metavar="FILE",
        help="export to this file; its ending gives the format",
    )
    parser.add_argument(
        "--last", type=int, default=50, metavar="N", help="how many to list (default: 50)"
    )
    add_database(parser)
    add_profile(parser)
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    if (args.format or args.output) and args.incident is None:
        raise BotError("say which incident to export, as in `boxalarm log 1 --output report.html`")
    with open_log(args) as (log, profile):
        if args.incident is not None:
            if not (incident := incidents.load(log, args.incident, profile)):
                raise BotError(f"there is no incident {args.incident}; `boxalarm log` lists them")
            if args.format or args.output:
                _export(incident, args.format, args.output)
            else:
                _show(incident, args.json)
        elif args.search is not None:
            _search(log, profile, args.search, args.json)
        else:
            _list(log, profile, args.last, args.json)


def _list(log: Log, profile: Profile, last: int, as_json: bool) -> None:
    for incident in incidents.recent(log, profile, last):
        if as_json:
            print_json(incident.summary())
        else:
            print(printable(incident.line()))
    if not as_json and not log.last_alarm():
        print("No incident has been logged.")


def _search(log: Log, profile: Profile, words: str, as_json: bool) -> None:
    found = 0
    for at, heard in incidents.search(log, words):
        found += 1
        if as_json:
            print_json({"t": at, **record(heard), "machine_transcript": True})
        else:
            print(printable(incidents.heard_line(at, heard, profile)))
    if not as_json:
        print(f"{found} found. These are machine transcripts, and may be wrong.")


def _show(incident: Incident, as_json: bool) -> None:
    if as_json:
        for each in records(incident):
            print_json(each)
        return
    print(printable(incident.line()), TRANSCRIPT_NOTICE, sep="\n")
    for row in Critique(incident).log:
        print(f"{row.time}  {printable(row.text)}")


def _export(incident: Incident, form: str | None, output: Path | None) -> None:
    form = form or (output.suffix.lower().lstrip(".") if output else "")
    if form not in FORMATS:
        raise BotError(f"{output}: end the name in one of {', '.join(FORMATS)}, or give --format")
    content = FORMATS[form](incident)
    if output:
        write_private(output, content)
        print(f"Wrote {output}", file=sys.stderr)
    elif form == "pdf" and sys.stdout.isatty():
        raise BotError("a PDF cannot be shown on a terminal; give --output FILE")
    else:
        sys.stdout.buffer.write(content)
