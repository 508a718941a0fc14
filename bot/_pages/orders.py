"""A chief hears of each change to their own companies' orders, whatever made it."""

from collections.abc import Iterator, Sequence

from bot._pages import buttons, chiefs
from bot._pages.notice import Moment, Notice, drill
from cards.model import Destination, station_title
from engine import events as ev
from engine.board import Alarm, Board, Company
from engine.terms import RADIO, Rig, Status


def pages(events: Sequence[ev.Event], moment: Moment, before: Board) -> Iterator[Notice]:
    for number in dict.fromkeys(event.alarm for event in events):
        if not (alarm := moment.alarm(number)):
            continue
        its = [event for event in events if event.alarm == number]
        if orders := _orders(before.alarms.get(alarm.number), alarm, its, moment):
            yield _page(alarm, orders, moment)


def _orders(
    old: Alarm | None, alarm: Alarm, events: Sequence[ev.Event], moment: Moment
) -> dict[Rig, str]:
    """From the board before and after, so that no way of changing them is missed."""
    # The page of a dispatch names who is due, and that of its correction says to disregard it.
    paged = any(isinstance(e, ev.Dispatched | ev.SpecialCall | ev.Aid) for e in events)
    # A company that has said that it cannot come needs no telling.
    passed = {e.rig for e in events if isinstance(e, ev.Reported) and e.who == RADIO.name}
    was = {company.rig: company for company in old.committed} if old else {}
    orders: dict[Rig, str] = {}
    for company in () if paged else alarm.committed:
        earlier = was.get(company.rig)
        moved = earlier and (earlier.to, earlier.station) != (company.to, company.station)
        if company.seat is not None and (moved or not earlier):
            orders[company.rig] = _due(company, earlier)
    for rig in was:
        now = alarm.company(rig)
        if not now or (now.status is Status.UNAVAILABLE and rig not in passed):
            orders[rig] = "is STOOD DOWN, and no longer due"
        elif now.status is Status.RELEASED:
            orders[rig] = "is RELEASED"
    return orders


def _due(company: Company, earlier: Company | None) -> str:
    if company.to is Destination.QUARTERS:
        station = f" to {station_title(company.station)}" if company.station else ""
        where = f"on a change of quarters{station}"
    else:
        where = "at the scene"
    if earlier and company.to is Destination.SCENE:
        return "MOVES UP to the scene"
    return f"FILLS IN for {company.replaces} {where}" if company.replaces else f"IS DUE {where}"


def _page(alarm: Alarm, orders: dict[Rig, str], moment: Moment) -> Notice:
    by_department: dict[str, list[str]] = {}
    for rig, order in orders.items():
        by_department.setdefault(rig.department.casefold(), []).append(
            f"{moment.name(rig)} {order}."
        )
    going = {
        company.rig.department.casefold() for company in alarm.committed if company.rig in orders
    }
    heading = chiefs.heading(alarm, moment).removeprefix(drill(alarm))

    def text(lines: Sequence[str], *, going: bool) -> str:
        directions = chiefs.directions(alarm).values() if going else ()
        return drill(alarm) + "\n".join([*lines, heading, *directions])

    everything = [line for lines in by_department.values() for line in lines]
    return Notice(
        "chiefs",
        text(everything, going=bool(going)),
        alarm=alarm.number,
        answers=buttons.answers(alarm, moment),
        only_for={name: text(lines, going=name in going) for name, lines in by_department.items()},
    )
