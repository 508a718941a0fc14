"""A period of time, read from what a person typed, in the division's zone."""

import math
import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from dateutil.relativedelta import relativedelta

from bot._errors import BotError

LONGEST_TEXT = 80
# "23:00 to 01:00" runs past midnight. A longer period of that form is taken for a slip.
LONGEST_OVERNIGHT = timedelta(hours=12)
# Four digits that name a year this recent may be meant as that year, and not as a time of day.
RECENT_YEARS = 10

_DAY, _MONTH, _YEAR = relativedelta(days=1), relativedelta(months=1), relativedelta(years=1)
_DATE_FORMS = {
    _DAY: ("%Y %m %d", "%m %d %Y", "%m %d %y", "%b %d %Y", "%d %b %Y", "%d %b %y", "%Y %b %d"),
    _MONTH: ("%Y %m", "%m %Y", "%b %Y"),
    _YEAR: ("%Y",),
}
_DATE_FORMS_WITHOUT_A_YEAR = {_DAY: ("%m %d", "%b %d", "%d %b"), _MONTH: ("%b",)}
_MONTHS = """january february march april may june july august september october november
    december""".split()
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split()
_AGO = re.compile(r"(\d{1,4}) ?(min|minute|h|hr|hour|d|day|week|month|year)s? ago")
_AGO_UNITS = {"min": "minute", "h": "hour", "hr": "hour", "d": "day"}
_ZONE = r"(?: ?(?P<zone>z|utc|gmt|[ecmp]t|[a-z]{1,2}[sd]t|cet|[+-]\d\d(?::?\d\d)?)\b)?"
_CLOCKS = [
    re.compile(rf"(?<![\d/.:-]){pattern}{_ZONE}")
    for pattern in (
        r"(?P<hour>\d\d?)(?:[:.]?(?P<minute>\d\d))?(?::(?P<second>\d\d))? ?(?P<half>[ap])m?\b",
        r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))?(?: ?h(?:ou)?rs\b)?",
        r"(?P<hour>\d\d)(?P<minute>\d\d) ?(?:h|hrs?|hours)\b",
    )
]
_MILITARY = re.compile(rf"(?:^|(?<= ))(?P<hour>\d\d)(?P<minute>\d\d){_ZONE}$")
_US_OFFSETS = {
    "est": -5,
    "edt": -4,
    "cst": -6,
    "cdt": -5,
    "mst": -7,
    "mdt": -6,
    "pst": -8,
    "pdt": -7,
}
_EXAMPLES = "write it like 2026-03-02 14:00, 3/2/2026 2pm, March 2 or yesterday 0230"


@dataclass(frozen=True)
class Period:
    """From `start` up to `end`, in seconds since 1970. An end that was not given is infinite."""

    start: float = -math.inf
    end: float = math.inf

    @property
    def is_bounded(self) -> bool:
        return math.isfinite(self.start) and math.isfinite(self.end)

    def words(self, zone: ZoneInfo) -> str:
        if self == Period():
            return "the whole log"
        start = stamp(self.start, zone) if math.isfinite(self.start) else "the start of the log"
        end = stamp(self.end, zone) if math.isfinite(self.end) else "the end of the log"
        return f"{start} to {end}"


def stamp(at: float, zone: ZoneInfo) -> str:
    """A time as it is shown to people. `read_period` reads it back."""
    return f"{datetime.fromtimestamp(at, zone):%Y-%m-%d %H:%M:%S %Z}"


def iso(at: float, zone: ZoneInfo) -> str:
    return datetime.fromtimestamp(at, zone).isoformat(timespec="seconds")


@dataclass(frozen=True)
class _Typed:
    """The parts of one typed time. A part that was left out is None."""

    text: str
    day: date | None = None
    span: relativedelta = _DAY  # "March 2026" begins on its first day, and lasts a month
    clock: timedelta | None = None  # since midnight
    zone: str | None = None


def read_period(
    start: str | None, end: str | None, zone: ZoneInfo, now: float, *, years: bool = False
) -> Period:
    """Raises BotError for a time that cannot be read, or that could mean two things.

    An end with no time of day includes its whole day, month or year. A time of day with no date
    takes the other end's date, or else is the last time that the clock showed it. With `years`,
    "2025" is the year; otherwise it might be 20:25 too, and is refused.
    """
    local_now = datetime.fromtimestamp(now, zone)
    first, last = (
        _read(text, local_now, years) if text and text.strip() else None for text in (start, end)
    )
    begins, ends, day = -math.inf, math.inf, None
    if first:
        day = first.day or _day_of_the_start(first, last, local_now)
        begins = _instant(first, day, zone)
    if last and last.day and last.clock is None:
        ends = _instant(last, last.day + last.span, zone)
    elif last:
        ends = _instant(last, last.day or _day_of_the_end(last, first, day, local_now), zone)
    if ends <= begins:
        raise BotError(
            f"the end, {stamp(ends, zone)}, is not after the start, {stamp(begins, zone)}"
        )
    return Period(begins, ends)


def _day_of_the_start(first: _Typed, last: _Typed | None, now: datetime) -> date:
    if last and last.day:
        return last.day - _DAY if _is_overnight(first, last) else last.day
    return _latest_day_with(first, now)


def _day_of_the_end(last: _Typed, first: _Typed | None, day: date | None, now: datetime) -> date:
    if first and day:
        return day + _DAY if _is_overnight(first, last) else day
    return _latest_day_with(last, now)


def _latest_day_with(typed: _Typed, now: datetime) -> date:
    still_to_come = (typed.clock or timedelta()) > _since_midnight(now)
    return now.date() - _DAY if still_to_come else now.date()


def _is_overnight(first: _Typed, last: _Typed) -> bool:
    if last.clock == timedelta():  # "until midnight" is the end of the day
        return True
    if first.clock is None or last.clock is None:
        return False
    if last.zone and last.zone != first.zone:  # 01:30 CDT comes before 01:10 CST
        return False
    return last.clock + timedelta(days=1) - first.clock <= LONGEST_OVERNIGHT


def _since_midnight(moment: datetime) -> timedelta:
    return moment.replace(tzinfo=None) - datetime.combine(moment.date(), time())


def _read(text: str, now: datetime, years: bool) -> _Typed:
    text = " ".join(text.split())
    if len(text) > LONGEST_TEXT:
        raise BotError(f"{text[:20]}…: that is too long to be a time; {_EXAMPLES}")
    words = re.sub(r"(?<=\d)t(?=\d)|,|\b(?:at|on|the|of)\b", " ", text.lower())
    words = re.sub(r"(?<![a-z])([ap])\.m\.?", r"\1m", " ".join(words.split()))
    words = words.replace("noon", "12:00").replace("midnight", "00:00")
    words = re.sub(r"^(\d{4})(\d\d)(\d\d)\b", r"\1-\2-\3", words)
    if moment := _relative(words, now):
        moment = moment.astimezone(now.tzinfo)
        return _Typed(text, moment.date(), clock=_since_midnight(moment), zone=f"{moment:%z}")
    _refuse_bare_numbers(words, now, years, text)
    found = _find_clock(words, now, years)
    rest = f"{words[: found.start()]} {words[found.end() :]}".strip() if found else words
    if found and not rest:
        if (found["zone"] or "").startswith("-"):
            raise BotError(f"{text}: give the start and the end of a period apart")
        return _Typed(text, clock=_clock(found, text), zone=found["zone"])
    day, span = _date(rest, now.date(), text)
    if not found:
        return _Typed(text, day, span)
    if span != _DAY:
        raise BotError(f"{text}: it has a time and no day; {_EXAMPLES}")
    return _Typed(text, day, span, _clock(found, text), found["zone"])


def _refuse_bare_numbers(words: str, now: datetime, years: bool, text: str) -> None:
    found = re.fullmatch(r"(?:(?P<date>.+) )?(?P<hour>[1-9]|1[0-2])(?: o'?clock)?", words)
    # After a whole date, the number is an hour. In "March 2", it is the day.
    if found and (not found["date"] or _is_a_day(found["date"], now.date())):
        raise BotError(f"{text}: that could be {found['hour']} am or {found['hour']} pm; say which")
    if not years and _is_recent_year(words, now):
        clock = f"{words[:2]}:{words[2:]}"
        raise BotError(f"{text}: that could be a year or a time; write {words}-01-01 or {clock}")


def _is_a_day(words: str, today: date) -> bool:
    try:
        return bool(_date(words, today, words)[1] == _DAY)
    except BotError:
        return False


def _relative(words: str, now: datetime) -> datetime | None:
    if words == "now":
        return now.astimezone(UTC)
    if ago := _AGO.fullmatch(words):
        unit = _AGO_UNITS.get(ago[2], ago[2])
        count = min(int(ago[1]), 50) if unit == "year" else int(ago[1])
        return now.astimezone(UTC) - relativedelta(**{f"{unit}s": count})  # type: ignore[no-any-return]
    return None


def _is_recent_year(digits: str, now: datetime) -> bool:
    return bool(re.fullmatch(r"\d{4}", digits)) and -1 <= now.year - int(digits) <= RECENT_YEARS


def _find_clock(words: str, now: datetime, years: bool) -> re.Match[str] | None:
    if found := next(filter(None, (clock.search(words) for clock in _CLOCKS)), None):
        return found
    if not (found := _MILITARY.search(words)):
        return None
    before, digits = words[: found.start()], found["hour"] + found["minute"]
    if not before:
        return None if years or found["zone"] not in (None, "z") else found  # 2026-03 is a month
    # "March 2 2025" ends in a year, and "March 2 1430" and "3/2/25 2025" in a time.
    lacks_a_year = any(it in before for it in (month[:3] for month in _MONTHS)) and not re.search(
        r"\d{4}|\d+\D+\d+", before
    )
    is_year = lacks_a_year and (_is_recent_year(digits, now) or not re.search(r"\d", before))
    return None if is_year else found


def _clock(found: re.Match[str], text: str) -> timedelta:
    parts = found.groupdict()
    hour, minute = int(parts["hour"]), int(parts["minute"] or 0)
    second, half = float(parts.get("second") or 0), parts.get("half")
    if half and 1 <= hour <= 12:
        hour = hour % 12 + (12 if half == "p" else 0)
    clock = timedelta(hours=hour, minutes=minute, seconds=second)
    if minute > 59 or second >= 60 or clock > timedelta(days=1) or (half == "a" and hour > 12):
        raise BotError(f"{text}: there is no such time of day")
    return clock


def _date(words: str, today: date, text: str) -> tuple[date, relativedelta]:
    this_month, this_year = today.replace(day=1), today.replace(month=1, day=1)
    named = {
        "today": (today, _DAY),
        "yesterday": (today - _DAY, _DAY),
        "this month": (this_month, _MONTH),
        "last month": (this_month - _MONTH, _MONTH),
        "this year": (this_year, _YEAR),
        "last year": (this_year - _YEAR, _YEAR),
    }
    if words in named:
        return named[words]
    parts = re.findall(r"[^\W\d]+|\d+", re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", words))
    weekday = next((n for part in parts[:2] if (n := _place_in(_WEEKDAYS, part))), None)
    if weekday and parts[:-1] in ([], ["last"]):
        days_back = (today.isoweekday() - weekday) % 7 or (7 if parts[:-1] else 0)
        return today - timedelta(days=days_back), _DAY
    parts = [part[:3] if _place_in(_MONTHS, part) else part for part in parts[bool(weekday) :]]
    if not (found := _calendar(" ".join(parts), today)):
        raise BotError(f"{text}: that is not a time or a date that exists; {_EXAMPLES}")
    if weekday and found[0].isoweekday() != weekday:
        raise BotError(f"{text}: {found[0]} is a {found[0]:%A}")
    return found


def _place_in(names: list[str], word: str) -> int | None:
    """Counting from 1. Three letters of a name are enough."""
    return next((n for n, name in enumerate(names, 1) if word[2:] and name.startswith(word)), None)


def _calendar(words: str, today: date) -> tuple[date, relativedelta] | None:
    """The month comes before the day. A date with no year is the latest that has come."""
    for span, forms in _DATE_FORMS.items():
        for form in forms:
            if day := _parsed(words, form):
                return day, span
    for span, forms in _DATE_FORMS_WITHOUT_A_YEAR.items():
        for form in forms:
            for year in (today.year, today.year - 1):
                if (day := _parsed(f"{words} {year}", f"{form} %Y")) and day <= today:
                    return day, span
    return None


def _parsed(words: str, form: str) -> date | None:
    try:
        day = datetime.strptime(words, form).replace(tzinfo=UTC).date()
    except ValueError:
        return None
    return day if 1900 <= day.year < 3000 else None


def _instant(typed: _Typed, day: date, zone: ZoneInfo) -> float:
    wall = datetime.combine(day, time()) + (typed.clock or timedelta())
    if fixed := _fixed_zone(typed):
        return wall.replace(tzinfo=fixed).timestamp()
    readings = [wall.replace(tzinfo=zone, fold=fold) for fold in (0, 1)]
    earlier, later = (reading.timestamp() for reading in readings)
    names = [(reading.tzname() or "").lower() for reading in readings]
    if typed.zone in names and earlier <= later:
        return readings[names.index(typed.zone or "")].timestamp()
    # "CT" is the division's own time, whatever the season. "EST" is another zone's.
    if typed.zone in _US_OFFSETS and typed.zone[0] != names[0][0]:
        return wall.replace(tzinfo=timezone(timedelta(hours=_US_OFFSETS[typed.zone]))).timestamp()
    if typed.zone not in (None, f"{names[0][0]}t", *names):
        raise BotError(
            f"{typed.text}: the division's time is then {names[0].upper()}; leave the zone out, "
            "or give an offset such as -05:00"
        )
    if earlier > later:
        raise BotError(
            f"{typed.text}: there was no such time in {zone}, as the clocks went forward"
        )
    if earlier < later:
        raise BotError(
            f"{typed.text} is ambiguous: it came twice, as the clocks went back. Add "
            f"{names[0].upper()} for the first or {names[1].upper()} for the second"
        )
    return earlier


def _fixed_zone(typed: _Typed) -> tzinfo | None:
    if typed.zone in ("z", "utc", "gmt"):
        return UTC
    if not (found := re.fullmatch(r"([+-])(\d\d):?(\d\d)?", typed.zone or "")):
        return None
    offset = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
    if offset > timedelta(hours=14):
        raise BotError(f"{typed.text}: {typed.zone} is not an offset from UTC")
    return timezone(-offset if found[1] == "-" else offset)
