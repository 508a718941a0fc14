"""The records as files."""

import math
from datetime import datetime

from aiohttp import web

from bot._errors import BotError
from bot._reports import archive, export, incidents, templating, traffic
from bot._reports.periods import Period
from bot._reports.statistics import tables
from bot._reports.statistics.counting import Statistics
from bot._web.records.visit import TYPES, Download, Visit

LISTED = 50  # incidents


def asset(visit: Visit) -> web.Response:
    name = visit.field("name")
    headers = {"Content-Type": TYPES[name.rpartition(".")[2]]}
    return web.Response(body=templating.asset(name).encode(), headers=headers)


def incident_list(visit: Visit) -> web.Response:
    found = list(incidents.recent(visit.log, visit.profile, LISTED))
    return web.json_response([{**it.summary(), "line": it.line()} for it in reversed(found)])


def report(visit: Visit) -> web.Response | Download:
    number, form = int(visit.field("number")), visit.field("format")
    incident = incidents.load(visit.log, number, visit.profile, audio=form == "html")
    if not incident or form not in (*export.FORMATS, "zip"):
        raise web.HTTPNotFound(text=f"There is no such report of incident {number}.")
    name = f"incident-{number}.{form}"
    if form == "zip":
        return Download(name, export.zipped(visit.log, incident))
    if form != "html":
        return Download(name, iter([export.FORMATS[form](incident)]))
    # A report is one file, so its own style sheet and audio are let through, and nothing else.
    sheet = templating.digest("report.css")
    policy = (
        f"default-src 'none'; style-src {sheet}; media-src data: 'self'; frame-ancestors 'none'"
    )
    headers = {"Content-Type": TYPES[form], "Content-Security-Policy": policy}
    return web.Response(body=export.html(incident, on_the_console=True), headers=headers)


def by_time(visit: Visit) -> Download:
    period, channel, form = visit.period(), visit.field("channel") or None, visit.field("format")
    if period == Period():
        raise BotError("give the period, as from and to")
    traffic.check_channel(visit.log, period, channel)
    pieces = (archive.archive if form == "zip" else archive.table)(
        visit.log, visit.profile, period, channel
    )
    at = period.start if math.isfinite(period.start) else period.end
    return Download(
        f"traffic-{datetime.fromtimestamp(at, visit.zone):%Y-%m-%d-%H%M}.{form}", pieces
    )


def statistics(visit: Visit) -> Download:
    name, form = visit.field("table") or None, visit.field("format")
    if name and name not in tables.NAMES:
        raise BotError(f"the tables are {', '.join(tables.NAMES)}")
    figures = Statistics(visit.log, visit.profile, visit.period(years=True))
    content = tables.FORMATS[form](figures, tables.named(figures, name))
    return Download(f"{name or 'statistics'}.{form}", iter([content]))
