"""What the rules are given besides the board: the division's profile, cards and choices."""

import calendar
import re
from dataclasses import dataclass
from datetime import date, datetime, time
from zoneinfo import ZoneInfo

from cards.model import Binder
from engine.profile import Profile

_WEEKS = {"first": 0, "second": 1, "third": 2, "fourth": 3, "last": -1}
_WEEKS |= {"1st": 0, "2nd": 1, "3rd": 2, "4th": 3}
_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


@dataclass(frozen=True)
class Monthly:
    """A day of every month and a local time, such as "first Tuesday 10:00"."""

    week: int
    weekday: int
    at: time

    @classmethod
    def parse(cls, words: str) -> "Monthly":
        pattern = r"(\w+)\s+(\w{3})\w*,?\s+(?:at\s+)?(\d\d?)[:.]?(\d\d)\s*([ap]m)?"
        found = re.fullmatch(pattern, words.strip().lower())
        if not found or found[1] not in _WEEKS or found[2] not in _DAYS:
            raise ValueError(f'{words!r} is not a schedule like "first Tuesday 10:00"')
        hour = int(found[3]) % 12 + 12 * (found[5] == "pm") if found[5] else int(found[3])
        return cls(_WEEKS[found[1]], _DAYS.index(found[2]), time(hour, int(found[4])))

    def after(self, moment: float, zone: ZoneInfo) -> float:
        local = datetime.fromtimestamp(moment, zone)
        months = local.year * 12 + local.month - 1
        while True:
            year, month = divmod(months, 12)
            weeks = calendar.Calendar().monthdayscalendar(year, month + 1)
            day = [week[self.weekday] for week in weeks if week[self.weekday]][self.week]
            due = datetime.combine(date(year, month + 1, day), self.at, zone).timestamp()
            if due > moment:
                return due
            months += 1


@dataclass(frozen=True)
class Division:
    profile: Profile
    binder: Binder
    transmitting: bool = False
    automatic: bool = False  # re-tones and fill-ins on a confirmed alarm go out unasked
    monthly_test: Monthly | None = None
    call_sign: str = ""

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.profile.timezone)

    def is_neighbour(self, department: str) -> bool:
        """Whether the roster puts it in another division, and has members of ours too."""
        listed, ours = self.binder.roster.named(department), self.profile.division
        if not listed or listed.division in (None, ours):
            return False
        return any(each.division in (None, ours) for each in self.binder.roster.departments)

    def is_member(self, department: str) -> bool:
        """By the roster. Where that gives no divisions, the members are those who have a card."""
        roster, ours = self.binder.roster, self.profile.division
        if any(each.division is not None for each in roster.departments):
            return bool(roster.named(department)) and not self.is_neighbour(department)
        cards = self.binder.cards
        return any(it.department == department and it.division in (None, ours) for it in cards)

    def signed(self, text: str) -> str:
        """The words with the station's call sign, unless they have it already."""
        return text if self.call_sign in text else f"{text} {self.call_sign}."

    def local(self, moment: float) -> datetime:
        return datetime.fromtimestamp(moment, self.zone)
