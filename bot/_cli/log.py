"""`boxalarm log`."""

import argparse
import os
from zoneinfo import ZoneInfo

from bot._cli._records import add_export, add_period, format_of, period_of, write
from bot._cli._shared import add_json, add_profile
from bot._cli._storage import add_database, open_log
from bot._errors import BotError
from bot._reports import archive, export, holds, incidents, traffic
from bot._reports.critique import Critique
from bot._reports.periods import iso, stamp
from bot._reports.search import search
from bot._terminal import print_json, printable
from engine.profile import Profile
from engine.store import Log

_INCIDENT_FORMATS = (*export.FORMATS, "zip")
_PERIOD_FORMATS = {"zip": archive.archive, "csv": archive.table}
_TRANSCRIPTS = "Words from the radio are machine transcripts, and may be wrong."


def arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "incident", nargs="?", type=int, help="an incident's number; without one, list them"
    )
    parser.add_argument(
        "--search", metavar="WORDS", help="find words, an address, a department or a unit number"
    )
    add_period(parser)
    parser.add_argument("--channel", metavar="NAME", help="with --from or --to: only this channel")
    add_export(parser, _INCIDENT_FORMATS)
    holding = parser.add_mutually_exclusive_group()
    holding.add_argument(
        "--hold",
        nargs="?",
        const="",
        metavar="REASON",
        help="keep the incident's or the period's audio past storage.audio_days",
    )
    holding.add_argument("--holds", action="store_true", help="list the holds")
    holding.add_argument("--release", metavar="HOLD", help="end a hold, named as it is listed")
    parser.add_argument(
        "--last", type=int, default=50, metavar="N", help="how many to list (default: 50)"
    )
    add_database(parser)
    add_profile(parser)
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    by_time = args.start is not None or args.end is not None
    _check(args, by_time)
    with open_log(args) as (log, profile):
        if args.holds or args.release is not None or args.hold is not None:
            _holds(log, profile, args)
        elif args.incident is not None:
            _incident(log, profile, args)
        elif args.search is not None:
            _search(log, profile, args)
        elif by_time:
            _by_time(log, profile, args)
        else:
            _list(log, profile, args)


def _check(args: argparse.Namespace, by_time: bool) -> None:
    """A flag that would be ignored is refused, or the answer would pass for what was asked."""
    one_thing = args.incident is not None or (by_time and args.search is None)
    about_holds = args.holds or args.release is not None
    if args.incident is not None and (by_time or args.search is not None):
        raise BotError("give an incident's number, or --search, --from and --to, but not both")
    if about_holds and (one_thing or args.search is not None):
        raise BotError("--holds and --release take no incident, period or search")
    if args.channel is not None and not (one_thing and by_time and args.hold is None):
        raise BotError("--channel goes with --from or --to, and not with --search or --hold")
    if (args.format or args.output) and (not one_thing or args.hold is not None):
        raise BotError(
            "say which incident or period to export, as in `boxalarm log 1 --output report.html`"
        )
    if args.hold is not None and not one_thing:
        raise BotError("say which incident or period to hold, as in `boxalarm log 1 --hold`")


def _list(log: Log, profile: Profile, args: argparse.Namespace) -> None:
    for incident in incidents.recent(log, profile, args.last):
        if args.json:
            print_json(incident.summary())
        else:
            print(printable(incident.line()))
    if not args.json and not log.last_alarm():
        print("No incident has been logged.")


def _incident(log: Log, profile: Profile, args: argparse.Namespace) -> None:
    form = format_of(args, _INCIDENT_FORMATS)
    if not (incident := incidents.load(log, args.incident, profile, audio=form == "html")):
        raise BotError(f"there is no incident {args.incident}; `boxalarm log` lists them")
    if form == "zip":
        write(export.zipped(log, incident), args.output)
    elif form:
        write([export.FORMATS[form](incident)], args.output)
    elif args.json:
        for record in export.records(incident):
            print_json(record)
    else:
        print(printable(incident.line()), export.TRANSCRIPT_NOTICE, sep="\n")
        for row in Critique(incident).log:
            print(f"{row.time}  {printable(row.text)}")


def _search(log: Log, profile: Profile, args: argparse.Namespace) -> None:
    period, zone, found = period_of(args, profile), ZoneInfo(profile.timezone), 0
    for hit in search(log, args.search):
        if not period.start <= hit.at < period.end:
            continue
        found += 1
        if args.json:
            print_json(export.timed_record(hit.event, hit.at, iso(hit.at, zone)))
        else:
            print(printable(hit.line(profile)))
    if not args.json:
        print(f"{found} found. {_TRANSCRIPTS}")


def _by_time(log: Log, profile: Profile, args: argparse.Namespace) -> None:
    period, zone = period_of(args, profile), ZoneInfo(profile.timezone)
    form = format_of(args, _PERIOD_FORMATS)
    traffic.check_channel(log, period, args.channel)
    if form:
        write(_PERIOD_FORMATS[form](log, profile, period, args.channel), args.output)
        return
    found = 0
    for each in traffic.during(log, period, args.channel):
        found += 1
        if args.json:
            print_json(export.timed_record(each.event, each.start, iso(each.start, zone)))
        else:
            print(printable(f"{stamp(each.start, zone)}  {each.source}: {each.text}"))
    if not args.json:
        print(f"{found} on the air from {period.words(zone)}. {_TRANSCRIPTS}")


def _holds(log: Log, profile: Profile, args: argparse.Namespace) -> None:
    zone, who = ZoneInfo(profile.timezone), os.environ.get("USER") or "the terminal"
    if args.holds:
        shown, verb = holds.in_force(log), "Held"
    elif args.release is not None:
        shown, verb = [holds.release(log, args.release, who)], "Released"
    elif args.incident is not None:
        shown, verb = [holds.hold_incident(log, args.incident, args.hold, who)], "Held"
    else:
        shown, verb = [holds.hold_period(log, period_of(args, profile), args.hold, who)], "Held"
    for hold in shown:
        kept, deleted = holds.count_clips(log, hold)
        if args.json:
            print_json({**hold.summary(zone), "clips": kept, "clips_deleted": deleted})
            continue
        clips = "1 clip" if kept == 1 else f"{kept} clips"
        lost = f", and {deleted} already deleted" if deleted else ""
        why = ", ".join(filter(None, (hold.reason, hold.who and f"held by {hold.who}")))
        print(printable(f"{verb} {hold.name}  {hold.subject(zone)}: {clips}{lost} ({why})"))
    if not shown and not args.json:
        print("Nothing is held.")
