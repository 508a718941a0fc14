"""The bar charts that stand above the tables of statistics."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

MOST_BARS = 12  # in a ranking; the table below it has the rest

_Row = Mapping[str, str | int | None]


@dataclass(frozen=True)
class Bar:
    percent: float  # of the chart's longest
    words: str


@dataclass(frozen=True)
class Chart:
    title: str
    series: Sequence[str]
    rows: Sequence[tuple[str, Sequence[Bar]]]  # a label, and a bar for each series


def minutes(seconds: int) -> str:
    return f"{seconds // 60}:{seconds % 60:02}"


def of(kind: str, rows: Sequence[_Row]) -> list[Chart]:
    """The charts for one table. One that would have nothing in it is left out."""
    charts = []
    if kind == "department":
        answers = {"acknowledge_median_s": "median", "acknowledge_90th_s": "90% within"}
        arrivals = {"arrive_median_s": "median", "arrive_90th_s": "90% within"}
        charts = [
            _ranking("Most boxes asked for", rows, ["department"], {"boxes": "boxes"}),
            _ranking("Most passes", rows, ["department"], {"passes": "passes"}),
            _ranking("Most aid given", rows, ["department"], {"aid_given": "companies"}),
            _ranking("Most aid received", rows, ["department"], {"aid_received": "companies"}),
            _ranking("Slowest to acknowledge", rows, ["department"], answers, minutes),
            _ranking("Slowest to arrive", rows, ["department"], arrivals, minutes),
        ]
    elif kind == "seat":
        series = {"filled_in": "filled in", "called": "called"}
        charts = [_ranking("Times filled in", rows, ["card", "seat"], series)]
    elif kind == "month":
        series = {"boxes": "boxes", "extra_alarms": "extra alarms"}
        charts = [_chart("Boxes by month", rows, ["month"], series, str)]
    return [chart for chart in charts if chart.rows]


def _ranking(
    title: str,
    rows: Sequence[_Row],
    labels: Sequence[str],
    series: Mapping[str, str],
    words: Callable[[int], str] = str,
) -> Chart:
    """The rows that are highest in the first of the series."""
    first = next(iter(series))
    ranked = sorted((row for row in rows if row[first]), key=lambda row: -int(row[first] or 0))
    return _chart(title, ranked[:MOST_BARS], labels, series, words)


def _chart(
    title: str,
    rows: Sequence[_Row],
    labels: Sequence[str],
    series: Mapping[str, str],
    words: Callable[[int], str],
) -> Chart:
    longest = max((int(row[column] or 0) for row in rows for column in series), default=0) or 1

    def bars(row: _Row) -> list[Bar]:
        values = (int(row[column] or 0) for column in series)
        return [Bar(round(100 * value / longest, 1), words(value)) for value in values]

    drawn = [(": ".join(str(row[label]) for label in labels), bars(row)) for row in rows]
    return Chart(title, list(series.values()), drawn)
