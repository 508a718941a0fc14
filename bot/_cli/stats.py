"""`boxalarm stats`."""

import argparse

from bot._cli._records import add_export, add_period, format_of, period_of, write
from bot._cli._shared import add_json, add_profile
from bot._cli._storage import add_database, open_log
from bot._reports.statistics import tables
from bot._reports.statistics.counting import Statistics
from bot._terminal import print_json, printable

MOST_SEATS = 20  # on the terminal, unless that table alone is asked for


def arguments(parser: argparse.ArgumentParser) -> None:
    add_period(parser)
    parser.add_argument("--table", choices=tables.NAMES, type=str.lower, help="only this table")
    add_export(parser, tables.FORMATS)
    add_database(parser)
    add_profile(parser)
    add_json(parser)


def run(args: argparse.Namespace) -> None:
    form = format_of(args, tables.FORMATS)
    with open_log(args) as (log, profile):
        figures = Statistics(log, profile, period_of(args, profile, years=True))
    chosen = tables.named(figures, args.table)
    if form:
        write([tables.FORMATS[form](figures, chosen)], args.output)
    elif args.json:
        for record in tables.records(chosen):
            print_json(record)
    else:
        print(printable(f"{profile.name}, {figures.period.words(figures.zone)}"))
        for table in chosen:
            _show(table, MOST_SEATS if table.kind == "seat" and not args.table else None)


def _show(table: tables.Table, most: int | None) -> None:
    print(f"\n{table.title}")
    if not table.rows:
        print("None in this period.")
        return
    columns = []
    for column, heading in table.headings.items():
        # A heading takes two lines, to keep the table narrow.
        first, _, second = heading.rpartition(" ")
        cells = [first, second, *(printable(table.shown(it, column)) for it in table.rows[:most])]
        pad = str.rjust if column in table.numbers() else str.ljust
        width = max(map(len, cells))
        columns.append([pad(cell, width) for cell in cells])
    for cells in map(list, zip(*columns, strict=True)):
        if line := "  ".join(cells).rstrip():
            print(line)
    if most and len(table.rows) > most:
        print(f"And {len(table.rows) - most} more, which `--table {table.kind}s` shows.")
    print(table.about)
