"""Times as people type them."""

import contextlib
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from bot._errors import BotError
from bot._reports.periods import iso, read_period, stamp

ZONE = ZoneInfo("America/Chicago")
NOW = datetime(2026, 11, 12, 9, 30, tzinfo=ZONE).timestamp()  # a Thursday


def read(start, end=None, **options):
    period = read_period(start, end, ZONE, NOW, **options)
    return [stamp(at, ZONE) for at, given in ((period.start, start), (period.end, end)) if given]


@pytest.mark.parametrize(
    "text",
    """2026-03-02 14:00; 2026-03-02T14:00:00; 2026-03-02T14:00-06:00; 2026-03-02T20:00:00Z;
    2026-03-02 20:00 UTC; 2026-03-02T20:00:00.000+00:00; 2026-03-02 14:00:00 CST; 2026/3/2 1400;
    3/2/2026 2pm; 03/02/26 2:00 PM; 3-2-2026 2 p.m.; 3/2 1400; March 2, 2026 at 2:00pm;
    Mar 2 1400 hours; 2 March 2026 14:00; 2pm on March 2nd; Monday, March 2, 2026 2:00:00 PM;
    14:00 2026-03-02; 02-Mar-2026 14:00; 3/2/2026\u00a02:00\u202fPM; 20260302 1400;
    the 2nd of March at 2.00pm; 2026-03-02 14:00 CT; 2026-03-02 15:00 EST""".split(";"),
)
def test_one_time_in_many_hands(text):
    assert read(text) == ["2026-03-02 14:00:00 CST"]


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        ("2026-03-02", "2026-03-02", "2026-03-02 00:00:00 CST, 2026-03-03 00:00:00 CST"),
        ("Feb 2026", "march", "2026-02-01 00:00:00 CST, 2026-04-01 00:00:00 CDT"),
        ("last year", "2026-01", "2025-01-01 00:00:00 CST, 2026-02-01 00:00:00 CST"),
        ("0200", "0300", "2026-11-12 02:00:00 CST, 2026-11-12 03:00:00 CST"),
        ("2pm", "3pm", "2026-11-11 14:00:00 CST, 2026-11-11 15:00:00 CST"),
        ("yesterday 23:00", "1am", "2026-11-11 23:00:00 CST, 2026-11-12 01:00:00 CST"),
        ("11pm", "3/2/2026 1:00", "2026-03-01 23:00:00 CST, 2026-03-02 01:00:00 CST"),
        ("tuesday 6am", "midnight", "2026-11-10 06:00:00 CST, 2026-11-11 00:00:00 CST"),
        ("last thursday noon", "2400", "2026-11-05 12:00:00 CST, 2026-11-06 00:00:00 CST"),
        ("Dec 25 12am", "12:30 pm", "2025-12-25 00:00:00 CST, 2025-12-25 12:30:00 CST"),
        ("90 minutes ago", "now", "2026-11-12 08:00:00 CST, 2026-11-12 09:30:00 CST"),
        ("15 hours ago", "7pm", "2026-11-11 18:30:00 CST, 2026-11-11 19:00:00 CST"),
        ("Sept 2 2025", "9/2/25 2025", "2025-09-02 00:00:00 CDT, 2025-09-02 20:25:00 CDT"),
        ("11/1 1:30 CDT", "1:10 cst", "2026-11-01 01:30:00 CDT, 2026-11-01 01:10:00 CST"),
    ],
)
def test_two_ends(start, end, expected):
    assert ", ".join(read(start, end)) == expected


def test_the_statistics_take_a_year():
    assert read("2025", "2025", years=True) == [
        "2025-01-01 00:00:00 CST",
        "2026-01-01 00:00:00 CST",
    ]


@pytest.mark.parametrize(
    ("start", "end", "why"),
    [
        ("2026-11-01 01:30", None, "ambiguous.*CDT for the first or CST for the second"),
        ("2026-11-01 00:30", "1:30", "1:30 is ambiguous"),
        ("2026-03-08 02:30", None, "no such time.*went forward"),
        ("2", "3", "2 am or 2 pm"),
        ("yesterday at 2", None, "2 am or 2 pm"),
        ("3/2 10", None, "10 am or 10 pm"),
        ("02:00-03:00", None, "the start and the end of a period apart"),
        ("2025", None, "a year or a time"),
        ("2026-07-04 14:00 CST", None, "is then CDT"),
        ("Tuesday 2026-03-02", None, "is a Monday"),
        ("2026-02-30", None, "2026-02-30: that is not"),
        ("25:00", None, "no such time of day"),
        ("2026-03-02 15:00", "14:00", "not after the start"),
        ("2026-03-02", "2026-03-01 23:00", "not after the start"),
        ("teatime", None, "teatime: that is not"),
        ("1" * 10_000, None, "too long"),
    ],
)
def test_what_is_doubtful_or_wrong_is_named(start, end, why):
    with pytest.raises(BotError, match=why):
        read(start, end)


@settings(derandomize=True, deadline=None)
@given(st.integers(0, 4 * 10**9))
@example(1793514600)  # 01:30, the first time that night
@example(1793518200)
def test_a_time_that_we_print_reads_back(at):
    for zone in (ZONE, ZoneInfo("America/Sao_Paulo"), ZoneInfo("Europe/Paris")):
        for written in (stamp, iso):
            assert read_period(written(at, zone), None, zone, NOW).start == at


PIECES = "2026 3 02 12 9999 0000 / - : + . am pm t z cst march last ago years hours ² ٣".split()
TEXTS = st.lists(st.sampled_from([*PIECES, " "]), max_size=8).map("".join)


@settings(derandomize=True, deadline=None, max_examples=400)
@given(TEXTS, TEXTS)
def test_any_text_is_a_period_or_a_clear_error(start, end):
    with contextlib.suppress(BotError):
        period = read_period(start, end, ZONE, NOW)
        assert period.start < period.end
