"""The pages of records. They are plain forms and links, made on the server."""

import functools
from collections.abc import Callable
from itertools import islice
from pathlib import Path

import jinja2
from aiohttp import web

from bot._errors import BotError
from bot._reports import holds, incidents, templating, traffic
from bot._reports.periods import Period, stamp
from bot._reports.search import search
from bot._reports.statistics import tables
from bot._reports.statistics.counting import Statistics
from bot._web.records.visit import Visit
from engine import events as ev

INCIDENTS = 25  # on a page
MATCHES = 100
TRANSMISSIONS = 500
AROUND_SECONDS = 300  # on each side of a match, when it is opened among the traffic

Values = dict[str, object]

_TEMPLATES: jinja2.Environment = templating.environment(Path(__file__).with_name("templates"))


def _page(name: str) -> Callable[[Callable[[Visit], Values]], Callable[[Visit], web.Response]]:
    """Makes a view of a function that gives a template its values.

    If the function raises BotError, the page says why, and its form keeps what was typed.
    """

    def decorate(values_for: Callable[[Visit], Values]) -> Callable[[Visit], web.Response]:
        @functools.wraps(values_for)
        def view(visit: Visit) -> web.Response:
            try:
                return _render(name, visit, values_for(visit))
            except BotError as error:
                return _render(name, visit, {}, error)

        return view

    return decorate


def _render(name: str, visit: Visit, values: Values, error: BotError | None = None) -> web.Response:
    text = _TEMPLATES.get_template(f"page-{name}.html").render(
        values, page=name, visit=visit, problem=error, stamp=lambda at: stamp(at, visit.zone)
    )
    return web.Response(text=text, status=400 if error else 200, content_type="text/html")


def incidents_or_search(visit: Visit) -> web.Response:
    return _matches(visit) if visit.field("q") else _incidents(visit)


@_page("incidents")
def _incidents(visit: Visit) -> Values:
    found = list(incidents.recent(visit.log, visit.profile, INCIDENTS, visit.number("before")))
    held = {hold.incident for hold in holds.in_force(visit.log)}
    earlier = found[0].alarm.number if found and found[0].alarm.number > 1 else None
    return {"incidents": found[::-1], "held": held, "earlier": earlier}


@_page("search")
def _matches(visit: Visit) -> Values:
    skip = visit.number("skip") or 0
    found = search(visit.log, visit.field("q"), newest_first=True)
    hits = list(islice(found, skip, skip + MATCHES + 1))
    clips = [hit.event.clip for hit in hits if isinstance(hit.event, ev.Heard) and hit.event.clip]
    number = visit.number("q")
    return {
        "incident": number and incidents.without_traffic(visit.log, number, visit.profile),
        "hits": sorted(hits[:MATCHES], key=lambda hit: -hit.at),
        "kept": visit.log.kept_clips(clips),
        "skip": skip + MATCHES if hits[MATCHES:] else None,
        "around": AROUND_SECONDS,
    }


@_page("traffic")
def by_time(visit: Visit) -> Values:
    period, channel, skip = visit.period(), visit.field("channel"), visit.number("skip") or 0
    if period == Period():
        return {"period": None}
    traffic.check_channel(visit.log, period, channel)
    found = list(islice(traffic.during(visit.log, period, channel), skip, skip + TRANSMISSIONS + 1))
    # Links repeat the period as it was read, since "yesterday" may change its meaning.
    ends = {"from": period.start, "to": period.end}
    exact = {name: stamp(at, visit.zone) for name, at in ends.items() if visit.field(name)}
    return {
        "period": period,
        "exact": exact | {"channel": channel},
        "transmissions": found[:TRANSMISSIONS],
        "kept": visit.log.kept_clips([each.clip for each in found if each.clip]),
        "skip": skip + TRANSMISSIONS if found[TRANSMISSIONS:] else None,
    }


@_page("statistics")
def statistics(visit: Visit) -> Values:
    figures = Statistics(visit.log, visit.profile, visit.period(years=True))
    return tables.page_values(figures, tables.named(figures, None))


@_page("holds")
def held(visit: Visit) -> Values:
    in_force = holds.in_force(visit.log)[::-1]
    placed = next((hold for hold in in_force if hold.name == visit.field("placed")), None)
    return {
        "holds": in_force,
        "placed": placed,
        "clips": placed and holds.count_clips(visit.log, placed),
    }


def hold(visit: Visit) -> web.Response:
    log, reason, who = visit.log, visit.field("reason"), visit.account.name
    try:
        if number := visit.number("incident"):
            placed = holds.hold_incident(log, number, reason, who)
        else:
            placed = holds.hold_period(log, visit.period(), reason, who)
    except BotError as error:
        return _render("holds", visit, {}, error)
    return _see(f"/records/holds?placed={placed.name}")


def release(visit: Visit) -> web.Response:
    if visit.account.role != "dispatcher":
        raise web.HTTPForbidden(text="Only a dispatcher may release a hold.")
    try:
        holds.release(visit.log, visit.field("hold"), visit.account.name)
    except BotError as error:
        return _render("holds", visit, {}, error)
    return _see("/records/holds")


def _see(address: str) -> web.Response:
    return web.Response(status=303, headers={"Location": address})
