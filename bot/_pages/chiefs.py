"""The chiefs' alpha page: each dispatch, upgrade and strike-out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from urllib.parse import quote

from bot._pages import alpha, buttons
from bot._pages.notice import Moment, Notice, drill
from cards.model import Destination
from engine import events as ev
from engine.board import Alarm
from engine.terms import Reading, Rig

MAP = "https://www.google.com/maps/search/?api=1&query="


def pages(events: Sequence[ev.Event], moment: Moment) -> Iterator[Notice]:
    for event in events:
        # A neighbour's box concerns only the chiefs whose companies it calls: see `orders`.
        if not (alarm := moment.alarm(event.alarm)) or alarm.neighbours:
            continue
        level = max(alarm.now.level, 1)
        called = {e.rig for e in events if isinstance(e, ev.Due) and e.alarm == alarm.number}
        if isinstance(event, ev.Dispatched | ev.SpecialCall):
            page = _dispatch(alarm, moment, called, isinstance(event, ev.SpecialCall))
            yield replace(page, clip=event.clip, level=level)
        elif isinstance(event, ev.Aid):
            coming = moment.names([c for c in alarm.committed if c.rig in called])
            text = f"INTERDIVISIONAL AID for {alarm.title} from Division {event.division}: {coming}"
            yield Notice("chiefs", drill(alarm) + text, alarm=alarm.number, level=level)
        elif isinstance(event, ev.Amended) and event.old_location and alarm.details.location:
            yield from _new_address(alarm, event.old_location, moment)
        elif isinstance(event, ev.DrillEnded):
            text = f"REAL INCIDENT, the exercise is over: {moment.heading(alarm)}"
            yield Notice("chiefs", text, alarm=alarm.number, level=level)
        elif isinstance(event, ev.StruckOut):
            text = _strike_out(alarm, event, moment)
            yield Notice("chiefs", text, alarm=alarm.number, clip=event.clip, level=level)
        elif isinstance(event, ev.Undone) and event.paged:
            text = f"{drill(alarm)}CORRECTION {alarm.title}: disregard {event.what}."
            yield Notice("chiefs", text, alarm=alarm.number, level=event.level)


def _new_address(alarm: Alarm, old: str, moment: Moment) -> Iterator[Notice]:
    """One page for the incident, since all its boxes change together."""
    boxes = moment.board.boxes_of(alarm.incident) or [alarm]
    if boxes[0].number == alarm.number:
        titles = " and ".join(box.title for box in boxes)
        text = f"{drill(alarm)}NEW ADDRESS {titles}: {alarm.details.location}, not {old}."
        yield Notice(
            "chiefs",
            f"{text}\nMap: {map_link(alarm.details.location or '', alarm.stricken)}",
            alarm=alarm.number,
            level=max(1, *(box.now.level for box in boxes)),
            also_for=frozenset(c.rig.department.casefold() for b in boxes for c in b.committed),
            alpha=text,
        )


def _dispatch(alarm: Alarm, moment: Moment, called: set[Rig], special_call: bool) -> Notice:
    details = alarm.details
    due = sorted((c for c in alarm.committed if c.rig in called), key=lambda c: c.seat or 0)
    lines = {
        "Due": moment.names([company for company in due if company.to is Destination.SCENE]),
        "Change of quarters": moment.names([c for c in due if c.to is Destination.QUARTERS]),
        "Calls": "" if special_call else ", ".join(call.text for call in alarm.calls),
    }
    rest = directions(alarm, lines)
    essential = (moment.title(alarm, special_call), details.location, rest.get("Staging"))
    more = [rest.get("Response"), _nature(alarm), rest.get("Talk group"), rest.get("Due")]
    return Notice(
        "chiefs",
        "\n".join([heading(alarm, moment, special_call), *rest.values()]),
        buttons=(Reading("Answer for my department", f"/answer #{alarm.number}"),),
        alarm=alarm.number,
        due=_due_by_department(alarm, moment),
        answers=buttons.answers(alarm, moment),
        alpha=alpha.page(essential, more),
        also_for=frozenset(rig.department.casefold() for rig in called),
    )


def _nature(alarm: Alarm) -> str:
    """If Command did not say, the card's type is the best that we know."""
    return alarm.details.nature or alarm.card.type.lower()


def heading(alarm: Alarm, moment: Moment, special_call: bool = False) -> str:
    what = ", ".join(filter(None, (_nature(alarm), alarm.details.location)))
    return moment.title(alarm, special_call) + (what and f": {what}")


def directions(alarm: Alarm, who: Mapping[str, str] | None = None) -> dict[str, str]:
    """The lines that a company needs on its way, by their labels. The map comes last."""
    details = alarm.details
    lines = {
        "Staging": details.staging,
        "Talk group": details.talk_group,
        "Response": "non-emergency" if details.non_emergency else None,
        **(who or {}),
        "Map": details.location and map_link(details.location, alarm.stricken),
    }
    return {label: f"{label}: {value}" for label, value in lines.items() if value}


def map_link(address: str, town: str) -> str:
    place = f"{address}, {town}"
    # `quote` leaves these two, and chat markup would take them for emphasis.
    return MAP + quote(place[:120], safe="").replace("_", "%5F").replace("~", "%7E")


def _due_by_department(alarm: Alarm, moment: Moment) -> dict[str, str]:
    due: dict[str, list[str]] = {}
    for company in alarm.committed:
        rig = company.rig
        kind = rig.equipment or moment.division.profile.apparatus_name(rig.apparatus)
        moving = " (change of quarters)" if company.to is Destination.QUARTERS else ""
        due.setdefault(rig.department, []).append(kind + moving)
    return {department: ", ".join(kinds) for department, kinds in due.items()}


def _strike_out(alarm: Alarm, event: ev.StruckOut, moment: Moment) -> str:
    what = ", ".join(filter(None, (alarm.details.nature, alarm.details.location)))
    level = moment.division.profile.level_name(alarm.now.level)
    return (
        f"{drill(alarm)}STRUCK OUT {alarm.title}{f': {what}' if what else ''}\n"
        f"At the {level} level, by authority of {event.commander}. "
        "Companies already due continue until released."
    )
