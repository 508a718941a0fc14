"""The statistics as tables, and those as JSON, CSV or a page with charts."""

import json
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass

from bot._reports import spreadsheet, templating
from bot._reports.periods import iso
from bot._reports.statistics import charts
from bot._reports.statistics.counting import Department, Statistics, percentile
from cards.model import Destination

Cell = str | int | None
Row = dict[str, Cell]


@dataclass(frozen=True)
class Table:
    kind: str  # what one row is about
    title: str
    about: str
    headings: dict[str, str]  # by column
    rows: Sequence[Row]

    def shown(self, row: Row, column: str) -> str:
        """A cell for people, who read 250 seconds as 4:10."""
        value = row[column]
        if isinstance(value, int) and column.endswith("_s"):
            return charts.minutes(value)
        return "" if value is None else str(value)

    def numbers(self) -> set[str]:
        """The columns that hold no text."""
        return {
            it for it in self.headings if not any(isinstance(row[it], str) for row in self.rows)
        }


def named(figures: Statistics, name: str | None) -> list[Table]:
    """The table that has one of the `NAMES`, or with None all of the tables."""
    return [make(figures) for each, make in _MAKERS.items() if name in (None, each)]


def records(chosen: Sequence[Table]) -> Iterator[Row]:
    return ({"kind": table.kind, **row} for table in chosen for row in table.rows)


def as_csv(figures: Statistics, chosen: Sequence[Table]) -> bytes:
    """Several tables share one header, and the first column says which a row is from."""
    columns = ["kind", *dict.fromkeys(column for table in chosen for column in table.headings)]
    return b"".join(spreadsheet.table(columns, (map(it.get, columns) for it in records(chosen))))


def as_json(figures: Statistics, chosen: Sequence[Table]) -> bytes:
    period, zone = figures.period, figures.zone
    ends = {"from": period.start, "to": period.end}
    whole = {
        "division": figures.profile.name,
        **{name: iso(at, zone) if math.isfinite(at) else None for name, at in ends.items()},
        **{f"{table.kind}s": table.rows for table in chosen},
    }
    return json.dumps(whole, ensure_ascii=False, indent=1).encode() + b"\n"


def as_html(figures: Statistics, chosen: Sequence[Table]) -> bytes:
    return templating.template("statistics.html").render(page_values(figures, chosen)).encode()


def page_values(figures: Statistics, chosen: Sequence[Table]) -> dict[str, object]:
    return {
        "division": figures.profile.name,
        "period": figures.period.words(figures.zone),
        "tables": [(table, charts.of(table.kind, table.rows)) for table in chosen],
    }


def _departments(figures: Statistics) -> Table:
    def row(it: Department) -> Row:
        return {
            **{name: value for name, value in vars(it).items() if not isinstance(value, list)},
            "acknowledge_median_s": percentile(it.to_acknowledge, 0.5),
            "acknowledge_90th_s": percentile(it.to_acknowledge, 0.9),
            "arrive_median_s": percentile(it.to_arrive, 0.5),
            "arrive_90th_s": percentile(it.to_arrive, 0.9),
        }

    headings = {
        "department": "Department",
        "boxes": "Boxes",
        "special_calls": "Special calls",
        "drills": "Drills",
        "aid_received": "Aid received",
        "aid_given": "Aid given",
        "due": "Times due",
        "passes": "Passes",
        "late": "Late",
        "acknowledge_median_s": "Ack., median",
        "acknowledge_90th_s": "Ack., 90%",
        "arrive_median_s": "Arrive, median",
        "arrive_90th_s": "Arrive, 90%",
    }
    about = (
        "Aid is counted in companies that set out. Times to acknowledge and to arrive are in "
        "minutes and seconds from the dispatch."
    )
    rows = [row(it) for _, it in sorted(figures.departments.items())]
    return Table("department", "Departments", about, headings, rows)


def _cards(figures: Statistics) -> Table:
    rows: list[Row] = [
        {
            "card": f"{use.owner} Box {use.box}",
            "type": use.type,
            "alarms": use.alarms,
            "highest_level": use.highest_level,
            "called": sum(seat.called for seat in use.seats.values()),
            "filled_in": sum(seat.filled_in for seat in use.seats.values()),
            "short": sum(seat.short for seat in use.seats.values()),
        }
        for use in sorted(figures.cards.values(), key=lambda it: (-it.alarms, it.owner, it.box))
    ]
    headings = {
        "card": "Card",
        "type": "Type",
        "alarms": "Alarms",
        "highest_level": "Highest level",
    }
    headings |= {"called": "Seats called", "filled_in": "Filled in", "short": "Left short"}
    return Table("card", "Cards", "A seat is one company's place on a card.", headings, rows)


def _seats(figures: Statistics) -> Table:
    troubled = [
        (use, seat)
        for use in figures.cards.values()
        for seat in use.seats.values()
        if seat.filled_in or seat.short or seat.dropped_out
    ]
    troubled.sort(key=lambda it: (-it[1].filled_in, -it[1].short, it[0].owner, it[1].level))
    rows: list[Row] = [
        {
            "card": f"{use.owner} Box {use.box}",
            "level": seat.level,
            "seat": seat.company + (" (quarters)" if seat.to is Destination.QUARTERS else ""),
            "called": seat.called,
            "filled_in": seat.filled_in,
            "dropped_out": seat.dropped_out,
            "short": seat.short,
        }
        for use, seat in troubled
    ]
    headings = {"card": "Card", "level": "Level", "seat": "Seat", "called": "Called"}
    headings |= {"filled_in": "Filled in", "dropped_out": "Dropped out", "short": "Left short"}
    about = (
        "A seat is filled in when its own company drops out, by a pass or by not answering, and "
        "also when that company is already at work or is out of service."
    )
    return Table("seat", "Seats most often filled in", about, headings, rows)


def _absences(figures: Statistics) -> Table:
    rows: list[Row] = [
        {
            "company": figures.profile.company_name(rig),
            "times": it.times,
            "hours": round(it.seconds / 3600),
        }
        for rig, it in sorted(figures.absences.items(), key=lambda it: -it[1].seconds)
    ]
    headings = {"company": "Company", "times": "Times", "hours": "Hours"}
    about = "Only the hours that fall in the period are counted."
    return Table("absence", "Out of service", about, headings, rows)


def _months(figures: Statistics) -> Table:
    rows: list[Row] = [asdict(month) for month in figures.months.values()]
    headings = {"month": "Month", "boxes": "Boxes", "extra_alarms": "Extra alarms"}
    headings |= {"outside": "Other divisions", "drills": "Drills", "maydays": "MAYDAYs"}
    about = (
        "An extra alarm is a box that went beyond its first level. The alarms of other divisions "
        "are those that called our companies."
    )
    return Table("month", "Months", about, headings, rows)


def _tests(figures: Statistics) -> Table:
    rows: list[Row] = [
        {
            "month": test.month,
            "center": test.center,
            "result": "held" if test.held_at else ("missed" if test.missed else "none logged"),
            "time": iso(test.held_at, figures.zone) if test.held_at else None,
        }
        for test in sorted(figures.tests.values(), key=lambda it: it.month)
    ]
    headings = {"month": "Month", "center": "Centre", "result": "Result", "time": "Time"}
    about = "A test is missed if it was due, and was then neither sent nor heard in that month."
    return Table("test", "Monthly tests", about, headings, rows)


_MAKERS: dict[str, Callable[[Statistics], Table]] = {
    "departments": _departments,
    "cards": _cards,
    "seats": _seats,
    "absences": _absences,
    "months": _months,
    "tests": _tests,
}
NAMES = list(_MAKERS)
FORMATS = {"html": as_html, "csv": as_csv, "json": as_json}
