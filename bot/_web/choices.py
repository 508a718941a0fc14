"""The commands that a tile's click and the menus offer. The rules decide what comes of them."""

from itertools import islice

from bot._pages import buttons
from bot._pages.notice import Moment, which
from cards.model import Destination
from engine import commands as cmd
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
    steps = [Status.ACKNOWLEDGED] if any(it.until == "acknowledged" for it in clocks) else []
    steps += _ON_THE_WAY[company.to] if company.committed else [Status.RETURNED]
    status = next((step for step in steps if company.status.before(step)), None)
    return buttons.set_status(status.words, alarm, company, status, moment) if status else None


def menu(alarm: Alarm, whose: str | None, moment: Moment) -> list[Reading]:
    """A company's, or else the alarm's. A choice that does not apply has no command."""
    if not whose:
        return _alarm_menu(alarm, moment)
    return [
        choice
        for company in alarm.now.companies
        if handle(company) == whose
        for choice in (
            *_company_menu(alarm, company, moment),
            *_replacements(alarm, company, moment),
        )
    ]


def _alarm_menu(alarm: Alarm, moment: Moment) -> list[Reading]:
    its = which(alarm)

    def press(label: str, command: cmd.Command, fits: object) -> Reading:
        return moment.button(label, command) if fits else Reading(label, "")

    def begin(label: str, verb: str, fits: object = True) -> Reading:
        """A command that ends in a space is for the dispatcher to finish."""
        return Reading(label, f"/{verb} #{alarm.number} " if fits else "")

    everyone = cmd.Report(None, None, Status.RELEASED, its, everyone=True)
    return [
        press("Propose the next level", cmd.Request(its, upgrade=True), alarm.working),
        press("Propose a re-tone", cmd.Retone(its), any(c.unanswered for c in alarm.committed)),
        press("Propose the strike-out", cmd.StrikeOut(its), alarm.working),
        press("PAR complete", cmd.Par(True, its), alarm.par),
        begin("Change the details…", "update"),
        begin("Add a company…", "add", alarm.working),
        begin("Add a note…", "note"),
        press("Release all companies", everyone, alarm.committed),
        press("Close the alarm", cmd.Close(its), True),
    ]


def _company_menu(alarm: Alarm, company: Company, moment: Moment) -> list[Reading]:
    steps = (Status.ACKNOWLEDGED, *_ON_THE_WAY[company.to])
    labels = {status: status.words.capitalize() for status in steps}
    labels |= {
        Status.RELEASED: "Release",
        Status.RETURNED: "Returned",
        Status.UNAVAILABLE: "Pass, and fill in from the card" if alarm.working else "Pass",
    }
    return [
        Reading(label, "")
        if status is company.status
        else buttons.set_status(label, alarm, company, status, moment)
        for status, label in labels.items()
    ]


def _replacements(alarm: Alarm, company: Company, moment: Moment) -> list[Reading]:
    if not (alarm.working and company.committed and company.seat is not None):
        return []
    rigs = islice(fill_ins(moment.board, alarm, alarm.seats[company.seat]), REPLACEMENTS)
    its = buttons.assignment(alarm, company)
    return [
        moment.button(f"Replace with {moment.name(rig)}", cmd.Replace(its, rig)) for rig in rigs
    ]
