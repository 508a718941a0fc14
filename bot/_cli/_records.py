"""What `boxalarm log` and `boxalarm stats` share: the period, and where an export goes."""

import argparse
import sys
import tempfile
import time
from collections.abc import Collection, Iterable
from pathlib import Path
from zoneinfo import ZoneInfo

from bot._errors import BotError
from bot._reports.periods import Period, read_period
from engine.profile import Profile


def add_period(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--from", dest="start", metavar="TIME", help="such as '2026-03-02 14:00' or 'yesterday 2pm'"
    )
    parser.add_argument("--to", dest="end", metavar="TIME", help="a date includes its whole day")


def period_of(args: argparse.Namespace, profile: Profile, *, years: bool = False) -> Period:
    for flag, text in (("--from", args.start), ("--to", args.end)):
        if text is not None and not text.strip():
            raise BotError(f"{flag}: no time is given")
    return read_period(args.start, args.end, ZoneInfo(profile.timezone), time.time(), years=years)


def add_export(parser: argparse.ArgumentParser, formats: Collection[str]) -> None:
    parser.add_argument("--format", choices=formats, type=str.lower, help="export as this")
    parser.add_argument(
        "--output",
        "-o",
        type=Path,
        metavar="FILE",
        help="export to this file; its ending gives the format",
    )


def format_of(args: argparse.Namespace, formats: Collection[str]) -> str | None:
    """None if no export was asked for."""
    if not (args.format or args.output):
        return None
    form: str = args.format or args.output.suffix.lower().lstrip(".")
    if form not in formats:
        asked = f"--format {form}" if args.format else args.output
        raise BotError(f"{asked}: this can be exported as {', '.join(formats)}")
    if form in ("pdf", "zip") and not args.output and sys.stdout.isatty():
        raise BotError(f"a {form} cannot be shown on a terminal; give --output FILE")
    return form


def write(pieces: Iterable[bytes], output: Path | None) -> None:
    """To standard output, or to a file that only its owner can read.

    The file takes its name only once it is whole, so a failed export leaves an earlier one alone.
    """
    if not output:
        sys.stdout.buffer.writelines(pieces)
        return
    if output.exists() and not output.is_file():  # such as /dev/stdout
        with output.open("wb") as device:
            device.writelines(pieces)
        return
    target = output.resolve()
    try:
        with tempfile.TemporaryDirectory(prefix=".boxalarm-", dir=target.parent) as folder:
            (draft := Path(folder) / "draft").touch(0o600)
            with draft.open("wb") as file:
                file.writelines(pieces)
            draft.replace(target)
    except OSError as error:
        raise BotError(f"{output}: {error.strerror}") from None
    print(f"Wrote {output}", file=sys.stderr)
