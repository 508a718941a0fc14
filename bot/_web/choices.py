"""The commands that a tile's click and the menus offer. The rules decide what comes of them."""

from itertools import islice

from bot._pages import buttons
from bot._pages.notice import Moment
from cards.model import Destination
from engine.board import Alarm, Company
from engine.rules import fill_ins
from engine.terms import Reading, Status

REPLACEMENTS = 2  # offered by name, from the card

_ON_THE_WAY = {
    Destination.SCENE: (Status.RESPONDING, Status.STAGED, Status.ON_SCENE),
    Destination.QUARTERS: (Status.RESPONDING, Status.AT_QUARTERS),
}


def handle(company: Company) -> str:
    rig = company.rig
    return f"{rig.department}|{rig.apparatus}|{rig.nth}|{rig.equipment or ''}"


def advance(alarm: Alarm, company: Company, moment: Moment) -> Reading | None:
    """What one click does. It never releases: that is for the menu."""
    clocks = alarm.clocks(moment.division.profile, company)
    steps = [Status.ACKNOWLEDGED] * any(clock.until == "acknowledged" for clock in clocks)
    steps += _ON_THE_WAY[company.to] if company.committed else [Status.RETURNED]
    status = next((step for step in steps if company.status.before(step)), None)
    return Reading(status.words, buttons.set_status(alarm, company, status)) if status else None


def menu(alarm: Alarm, whose: str | None, moment: Moment) -> list[Reading]:
    """A company's, or else the alarm's. A choice that does not apply has no command."""
    if not whose:
        return _alarm_menu(alarm)
    return [
        choice
        for company in alarm.now.companies
        if handle(company) == whose
        for choice in (*_company_menu(alarm, company), *_replacements(alarm, company, moment))
    ]


def _alarm_menu(alarm: Alarm) -> list[Reading]:
    """A command that ends in a space is for the dispatcher to finish."""
    which = f"#{alarm.number}"
    choices = (
        ("Propose the next level", f"/upgrade {which}", alarm.working),
        ("Propose a re-tone", f"/retone {which}", any(c.unanswered for c in alarm.committed)),
        ("Propose the strike-out", f"/strikeout {which}", alarm.working),
        ("PAR complete", f"/par {which}", alarm.par),
        ("Change the details…", f"/update {which} ", True),
        ("Add a company…", f"/fill {which} ", alarm.working),
        ("Add a note…", f"/note {which} ", True),
        ("Release all companies", f"/unit {which} all companies released", alarm.committed),
        ("Close the alarm", f"/close {which}", True),
    )
    return [Reading(label, command if fits else "") for label, command, fits in choices]


def _company_menu(alarm: Alarm, company: Company) -> list[Reading]:
    steps = (Status.ACKNOWLEDGED, *_ON_THE_WAY[company.to])
    labels = {status: status.words.capitalize() for status in steps}
    labels |= {
        Status.RELEASED: "Release",
        Status.RETURNED: "Returned",
        Status.UNAVAILABLE: "Pass" + ", and fill in from the card" * alarm.working,
    }
    return [
        Reading(
            label, "" if status is company.status else buttons.set_status(alarm, company, status)
        )
        for status, label in labels.items()
    ]


def _replacements(alarm: Alarm, company: Company, moment: Moment) -> list[Reading]:
    if not (alarm.working and company.committed and company.seat is not None):
        return []
    rigs = islice(fill_ins(moment.board, alarm, alarm.seats[company.seat]), REPLACEMENTS)
    whose = company.rig.department
    return [
        Reading(
            f"Replace with {moment.name(rig)}",
            f"/fill #{alarm.number} {rig.department} {rig.apparatus} for {whose}",
        )
        for rig in rigs
    ]
