"""When something ends, as a dispatcher types it: "for 3 days", "until Monday 08:00"."""

import re
from datetime import UTC, datetime, timedelta

from dateutil import parser, tz
from dateutil.relativedelta import relativedelta

from speech.understanding._words.tokens import as_said, split

LONGEST = timedelta(days=366)
_MINUTES = {"mo": 30 * 24 * 60, "w": 7 * 24 * 60, "d": 24 * 60, "h": 60, "m": 1}
_AMOUNT = re.compile(
    r"(\d{1,9}(?:\.\d{1,9})?|an?) ?(months?|w(?:ee)?ks?|w|days?|d|h(?:ou)?rs?|h|min(?:ute)?s?|m)"
    r"(?![a-z])[ ,]*(?:and )?"
)
_DAYS_AHEAD = {"yesterday": -1, "today": 0, "tonight": 0, "tomorrow": 1}
_MONTH = re.compile(r"\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)")
_WEEKDAY = re.compile(r"\b(?:mon|tue|wed|thu|fri|sat|sun)")
_DATE = re.compile(r"\d[-/]\d")
_CLOCK = re.compile(r"\d:\d|\d ?[ap]\.?m\b")
_FOUR_DIGITS = re.compile(r"(?<![-/\d:])(\d\d)(\d\d)(?![-/\d:])")


class TimeError(ValueError):
    pass


def after(duration: str, now: datetime) -> datetime:
    words = split(duration)
    text = as_said(duration, words, 0, len(words)).lower() if words else ""
    amounts = _AMOUNT.findall(text)
    if not amounts or _AMOUNT.sub("", text) or duration.lstrip().startswith("-"):
        raise TimeError(f"“{duration}” is not a length of time, such as 4 hours or 3 days.")
    minutes = sum(
        (1 if count.isalpha() else float(count)) * (_MINUTES.get(unit[:2]) or _MINUTES[unit[0]])
        for count, unit in amounts
    )
    if not 1 <= minutes <= LONGEST / timedelta(minutes=1):
        raise TimeError(f"“{duration}” must be at least a minute, and at most a year.")
    return now.astimezone(UTC) + timedelta(minutes=minutes)


def next_time(words: str, now: datetime) -> datetime:
    """In the zone of `now`. A time alone is the next such, and a day alone is its start."""
    text = words.lower().replace("noon", "12:00").replace("midnight", "00:00")
    day = next((word for word in _DAYS_AHEAD if word in text), None)
    text = text.replace(day, "") if day else text
    text = _FOUR_DIGITS.sub(_clock_or_year, text)
    dated = _DATE.search(text) or _MONTH.search(text)
    days_ahead = _DAYS_AHEAD[day] if day else 0
    if day and "midnight" in words.lower():
        days_ahead += 1  # it ends that day
    midnight = now.replace(hour=0, minute=0, second=0, microsecond=0) + timedelta(days=days_ahead)
    try:
        if (text.strip() or not day) and not (
            dated or _CLOCK.search(text) or _WEEKDAY.search(text)
        ):
            raise ValueError(text)  # "until 6" may be morning, evening or the sixth
        then = parser.parse(text, default=midnight, ignoretz=True) if text.strip() else midnight
    except (ValueError, OverflowError):
        raise TimeError(
            f"“{words}” is not a time, such as 18:00, tomorrow 8 am, Monday or {now:%Y-%m-%d}."
        ) from None
    then = then.replace(tzinfo=now.tzinfo)
    if then <= now and not (day or dated):
        then += timedelta(days=7 if _WEEKDAY.search(text) else 1)
    elif dated and then.year == now.year and str(now.year) not in text and now - then > LONGEST / 2:
        then += relativedelta(years=1)  # "January 5", said in December
    return _checked(then, words, now)


def _clock_or_year(found: re.Match[str]) -> str:
    """After a month, "2027" is a year and "2030" half past eight."""
    year = found[1] in ("19", "20") and found[2] not in ("00", "30") and _MONTH.search(found.string)
    return found[0] if year else f"{found[1]}:{found[2]}"


def _checked(then: datetime, words: str, now: datetime) -> datetime:
    if then <= now:
        raise TimeError(f"“{words}” has already passed.")
    if then - now > LONGEST:
        raise TimeError(f"“{words}” is more than a year away.")
    if not tz.datetime_exists(then):
        raise TimeError(f"“{words}” never comes: the clocks go forward past it.")
    return then
