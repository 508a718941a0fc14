"""What a view of the records is given, and what it may give back."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from bot._reports.periods import Period, read_period
from bot._web.keys import Account
from engine.profile import Profile
from engine.store import Log

TYPES = {
    "html": "text/html; charset=utf-8",
    "pdf": "application/pdf",
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "zip": "application/zip",
    "css": "text/css; charset=utf-8",
    "js": "text/javascript; charset=utf-8",
}


@dataclass(frozen=True)
class Visit:
    """One request, by someone who may read the records. Its view runs off the event loop."""

    log: Log
    profile: Profile
    account: Account
    fields: Mapping[str, str]  # from the address and the form

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.profile.timezone)

    def field(self, name: str) -> str:
        return self.fields.get(name, "").strip()

    def number(self, name: str) -> int | None:
        text = self.field(name)
        return int(text) if text.isascii() and text.isdecimal() and len(text) < 10 else None

    def period(self, *, years: bool = False) -> Period:
        start, end = self.field("from"), self.field("to")
        return read_period(start, end, self.zone, time.time(), years=years)


@dataclass(frozen=True)
class Download:
    name: str
    pieces: Iterator[bytes]

    @property
    def headers(self) -> dict[str, str]:
        return {
            "Content-Type": TYPES[self.name.rpartition(".")[2]],
            "Content-Disposition": f"attachment; filename={self.name}",
        }
