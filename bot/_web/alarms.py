"""Alarms and their companies, as the page draws them."""

from bot._pages import board, buttons
from bot._pages import cards as card_words
from bot._pages.chiefs import map_link
from bot._pages.notice import Moment, which
from bot._web import cards, choices, errands
from cards.model import Destination, level_name, station_title
from engine.board import Alarm, Company
from engine.commands import Undo
from engine.terms import Reading


def opened(moment: Moment) -> list[dict[str, object]]:
    return [_alarm(alarm, moment) for alarm in moment.board.open_alarms]


def closed(moment: Moment) -> list[dict[str, object]]:
    """The closed alarms that can still be undone, or that have companies on their way home."""
    return [
        {
            "number": it.number,
            "title": it.title,
            "closed_at": it.now.closed_at,
            "undo": _undo(it, moment),
        }
        for it in moment.board.alarms.values()
        if not it.is_open
    ]


def _alarm(alarm: Alarm, moment: Moment) -> dict[str, object]:
    tally, profile, details = board.tally(alarm, moment), moment.division.profile, alarm.details
    return {
        "number": alarm.number,
        "stricken": alarm.stricken,
        "box": alarm.box,
        "level": alarm.now.level,
        "title": alarm.title,
        "heading": moment.heading(alarm),
        "headline": moment.title(alarm),
        "nature": details.nature or alarm.card.type.lower() or None,
        "location": details.location,
        "staging": details.staging,
        "map": details.location and map_link(details.location, alarm.stricken),
        "details": _details(alarm, moment),
        "ambulances": board.ambulances(alarm, moment),
        "opened_at": alarm.opened_at,
        "struck_out_at": alarm.now.struck_out_at,
        "totals": tally.totals,
        "warnings": list(board.warnings(alarm, tally, moment)),
        "calls": [card_words.call(call) for call in alarm.calls],
        "errands": errands.of_alarm(alarm, moment),
        "companies": [_company(alarm, company, moment) for company in _in_rows(alarm)],
        "undo": _undo(alarm, moment),
        "card": cards.view(alarm.card, profile, alarm, moment.board),
    }


def _details(alarm: Alarm, moment: Moment) -> list[str]:
    """The details that the alarm's heading does not already give."""
    lines = board.worksheet(alarm.details.without("nature", "location"))
    if linked := board.linked(alarm, moment):
        lines.insert(0, linked)
    required = moment.division.profile.required if alarm.working and not alarm.neighbours else ()
    if missing := [item.replace("_", " ") for item in required if item not in alarm.details.given]:
        lines.append(f"not given: {', '.join(missing)}")
    return lines


def _undo(alarm: Alarm, moment: Moment) -> Reading | None:
    if not alarm.history or (step := alarm.history[-1]).aired:
        return None
    return moment.button(f"Undo {step.words}", Undo(which(alarm)))


def _in_rows(alarm: Alarm) -> list[Company]:
    """Companies go by level, and then as they were called, so that a fill-in moves no tile."""
    return sorted(alarm.now.companies, key=lambda company: _level(alarm, company) or float("inf"))


def _level(alarm: Alarm, company: Company) -> int | None:
    if company.call:
        return company.call.level
    seat, slots = company.seat, alarm.card.slots
    return slots[seat].level if seat is not None and seat < len(slots) else None


def _company(alarm: Alarm, company: Company, moment: Moment) -> dict[str, object]:
    rig, level = company.rig, _level(alarm, company)
    row = level_name(level) if level else "Extra"
    passing = [f"{who} passes"] if (who := alarm.passed_by(company)) else []
    return {
        "id": choices.handle(company),
        "department": rig.department,
        "apparatus": rig.apparatus,
        "name": moment.name(rig),
        "unit": company.unit,
        "row": row if alarm.card.levels else "Due",
        "status": company.status,
        "mark": board.MARKS[company.status],
        "status_at": company.status_at,
        "deadline": board.answer_by(alarm, company, moment),
        "late": alarm.is_late(moment.division.profile, company),
        "committed": company.committed,
        "unanswered": company.unanswered,
        "passing": bool(passing),
        "quarters": _quarters(alarm, company),
        "answers": list(buttons.answers_for(alarm, company, moment)) if company.unanswered else [],
        "notes": [*passing, *board.notes(alarm, company, moment)],
        "advance": choices.advance(alarm, company, moment),
    }


def _quarters(alarm: Alarm, company: Company) -> dict[str, str | None] | None:
    """Where a company on a change of quarters goes, which is not to the fire."""
    if company.to is not Destination.QUARTERS:
        return None
    station = station_title(company.station) if company.station else "station"
    address = alarm.card.stations.get(company.station or "")
    return {
        "place": address or f"{alarm.stricken}'s {station}",
        "map": address and map_link(address, alarm.stricken),
    }
