"""A period's traffic as a zip: the clips, a CSV, a page that plays them in order, and checksums.

It is made a piece at a time, so that neither its audio nor its rows are ever all in memory.
"""

import hashlib
import re
import time
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime
from functools import partial
from tempfile import TemporaryFile
from typing import IO
from zoneinfo import ZoneInfo

from anyascii import anyascii

from bot._reports import spreadsheet, templating, traffic
from bot._reports.periods import Period, iso, stamp
from bot._reports.traffic import Transmission
from engine import events as ev
from engine.profile import Profile
from engine.store import Log

PIECE_BYTES = 2**16
LONGEST_CHANNEL = 32  # characters of a channel's name in a file's

_COLUMNS = (
    *("time", "seconds", "event", "channel", "radio", "speaker", "text", "machine_transcript"),
    "late",
)
_AUDIO_COLUMNS = ("file", "sha256", "remark")
_DELETED = "audio no longer kept"


def table(log: Log, profile: Profile, period: Period, channel: str | None) -> Iterator[bytes]:
    """The CSV alone, without the columns about audio files."""
    zone = ZoneInfo(profile.timezone)
    rows = (_cells(each, zone) for each in traffic.during(log, period, channel))
    return spreadsheet.table(_COLUMNS, rows)


def archive(
    log: Log,
    profile: Profile,
    period: Period,
    channel: str | None = None,
    enclosures: Mapping[str, bytes] | None = None,
) -> Iterator[bytes]:
    """`enclosures` are further files for it, by name."""
    zone = ZoneInfo(profile.timezone)
    with TemporaryFile() as rows, TemporaryFile() as items, TemporaryFile() as sums:
        out, item = _Zip(sums, zone), templating.template("transmission.html").module.item  # type: ignore[attr-defined]
        rows.write(spreadsheet.MARK + spreadsheet.line((*_COLUMNS, *_AUDIO_COLUMNS)))
        count = deleted = 0
        for count, each in enumerate(traffic.during(log, period, channel), 1):
            name = checksum = remark = None
            if each.clip and (audio := log.clip(each.clip)):
                name, checksum = _file_name(count, each, zone), hashlib.sha256(audio).hexdigest()
                yield from out.add(name, [audio], each.start)
            elif each.clip:
                remark, deleted = _DELETED, deleted + 1
            rows.write(spreadsheet.line((*_cells(each, zone), name, checksum, remark)))
            items.write(item(each, stamp(each.start, zone), name, remark).encode())

        now = time.time()
        about = {"division": profile.name, "period": period.words(zone), "channel": channel}
        about |= {"made": stamp(now, zone)}
        page = templating.template("archive.html").render(about, count=count, deleted=deleted)
        top, _, bottom = page.rpartition("<!-- items -->")
        yield from out.add("index.html", _between(top.encode(), items, bottom.encode()), now)
        yield from out.add("transmissions.csv", _pieces(rows), now)
        for name, content in (enclosures or {}).items():
            yield from out.add(name, [content], now)
        yield from out.finish(now)


class _Pipe:
    """What the zip is written to. It holds the bytes only until they are taken."""

    def __init__(self) -> None:
        self._held = bytearray()

    def write(self, data: bytes) -> int:
        self._held += data
        return len(data)

    def flush(self) -> None:
        """`zipfile` asks for this."""

    def close(self) -> None:
        """And for this."""

    def take(self, at_least: int = PIECE_BYTES) -> Iterator[bytes]:
        if len(self._held) >= at_least:
            piece, self._held = bytes(self._held), bytearray()
            yield piece


class _Zip:
    """Each method gives the pieces of the zip that have become ready."""

    def __init__(self, sums: IO[bytes], zone: ZoneInfo) -> None:
        self._sums, self._zone, self._pipe = sums, zone, _Pipe()
        self._file = zipfile.ZipFile(self._pipe, "w")

    def add(self, name: str, pieces: Iterable[bytes], at: float) -> Iterator[bytes]:
        checksum = hashlib.sha256()
        with self._open(name, at) as member:
            for piece in pieces:
                checksum.update(piece)
                member.write(piece)
                yield from self._pipe.take()
        self._sums.write(f"{checksum.hexdigest()}  {name}\n".encode())

    def finish(self, at: float) -> Iterator[bytes]:
        with self._open("SHA256SUMS", at) as member:
            for piece in _pieces(self._sums):
                member.write(piece)
                yield from self._pipe.take()
        self._file.close()
        yield from self._pipe.take(1)

    def _open(self, name: str, at: float) -> IO[bytes]:
        # A zip has no date before 1980, and a machine with no clock may have logged one.
        dated = datetime.fromtimestamp(max(at, _EARLIEST), self._zone).timetuple()[:6]
        info = zipfile.ZipInfo(name, dated)
        # Audio does not shrink, but some programs read a streamed zip only if it is deflated.
        info.compress_type = zipfile.ZIP_DEFLATED
        return self._file.open(info, "w")


_EARLIEST = datetime(1980, 1, 2, tzinfo=UTC).timestamp()


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    return iter(partial(file.read, PIECE_BYTES), b"")


def _between(top: bytes, middle: IO[bytes], bottom: bytes) -> Iterator[bytes]:
    yield top
    yield from _pieces(middle)
    yield bottom


def _file_name(number: int, each: Transmission, zone: ZoneInfo) -> str:
    """Only letters and digits of the channel's name are used, so it is safe on any system."""
    channel = "-".join(re.findall(r"[A-Za-z0-9]+", anyascii(each.channel)))[:LONGEST_CHANNEL]
    began = f"{datetime.fromtimestamp(each.start, zone):%Y-%m-%d_%H%M%S}"
    return f"clips/{number:05}_{began}_{channel or 'channel'}.ogg"


def _cells(each: Transmission, zone: ZoneInfo) -> tuple[object, ...]:
    began, event = iso(each.start, zone), each.event
    if not isinstance(event, ev.Heard):
        return began, None, event.name, each.channel, None, None, each.text, None, None
    seconds, late = round(each.end - each.start, 1), round(event.late) or None
    whose = (event.channel, event.radio, event.speaker)
    return began, seconds, event.name, *whose, event.text, "yes", late
