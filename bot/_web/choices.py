"""What a tile's click and the menus offer. The rules decide what comes of each."""

from collections.abc import Iterator
from itertools import islice
from urllib.parse import urlencode

from bot._pages import buttons
from bot._pages.notice import Moment, which
from cards.model import Apparatus, Destination
from engine import commands as cmd
from engine.board import Alarm, Company
from engine.rules import fill_ins
from engine.terms import Reading, Status

REPLACEMENTS = 2  # offered by name, from the card

_ON_THE_WAY = {
    Destination.SCENE: (Status.RESPONDING, Status.STAGED, Status.ON_SCENE),
    Destination.QUARTERS: (Status.RESPONDING, Status.AT_QUARTERS),
}


class Choice(Reading, frozen=True, omit_defaults=True):
    """A button that asks before it sends its command, or that opens a form instead.

    One that does not apply just now has neither a command nor a form.
    """

    question: str | None = None
    form: str | None = None  # its address


def asking(button: Reading, question: str) -> Choice:
    return Choice(f"{button.label}…", button.command, question)


def form(
    label: str,
    name: str,
    alarm: Alarm | None = None,
    company: Company | None = None,
    *,
    fits: object = True,
) -> Choice:
    about = {"alarm": alarm and alarm.number, "company": company and handle(company)}
    query = urlencode({key: value for key, value in about.items() if value})
    return Choice(f"{label}…", "", form=f"/api/forms/{name}?{query}" if fits else None)


def handle(company: Company) -> str:
    rig = company.rig
    return f"{rig.department}|{rig.apparatus}|{rig.nth}|{rig.equipment or ''}"


def company_of(alarm: Alarm, whose: str | None) -> Company | None:
    return next((company for company in alarm.now.companies if handle(company) == whose), None)


def advance(alarm: Alarm, company: Company, moment: Moment) -> Reading | None:
    """What one click does. It never releases, or sends off with a patient: the menu does."""
    clocks = alarm.clocks(moment.division.profile, company)
    steps = [Status.ACKNOWLEDGED] if any(it.until == "acknowledged" for it in clocks) else []
    steps += _ON_THE_WAY[company.to] if company.committed else [Status.RETURNED]
    if company.status is Status.TRANSPORTING:
        steps = [Status.AT_HOSPITAL]
    status = next((step for step in steps if company.status.before(step)), None)
    return buttons.set_status(status.words, alarm, company, status, moment) if status else None


def division_menu() -> list[Reading]:
    """The menu of whatever needs no open alarm."""
    return [
        form("Special call with no box", "special-call"),
        form("Record a dispatch that has gone out", "follow"),
        form("A neighbour's box", "neighbours-box"),
        form("Another division asks for aid", "send-aid"),
        form("Put a company out of service", "out-of-service"),
        form("A message for the air", "say"),
        Reading("Propose the monthly test", "/test"),
        form("Add a note", "note"),
        form("Raise a MAYDAY", "mayday"),
        asking(
            Reading("Hand over", "/handover"),
            "Pass dispatch to the back-up centre? This console will then take no commands.",
        ),
    ]


def menu(alarm: Alarm, whose: str | None, moment: Moment) -> list[Reading]:
    """The menu of the company whose handle is `whose`, or else of the alarm itself."""
    if not whose:
        own = _our_box if alarm.outbound is None else _another_divisions
        return [*own(alarm, moment), *_any_alarm(alarm, moment)]
    company = company_of(alarm, whose)
    if not company:
        return []
    return [*_statuses(alarm, company, moment), *_replacements(alarm, company, moment)]


def _only_if(fits: object, button: Reading) -> Reading:
    return button if fits else Reading(button.label, "")


def _our_box(alarm: Alarm, moment: Moment) -> Iterator[Reading]:
    its, working = which(alarm), alarm.working
    yield _only_if(working, moment.button("Propose the next level", cmd.Request(its, upgrade=True)))
    yield form("Special call", "special-call", alarm, fits=working)
    for number, entry in enumerate(alarm.card.on_request, 1):
        name = entry.slot.company if entry.slot else entry.text
        yield _only_if(working, moment.button(f"On request: {name}", cmd.Add(number, its)))
    yield form("Another card for this incident", "another-card", alarm, fits=working)
    yield form("Ask another division", "ask-division", alarm, fits=working)
    yield form("Another division sends", "division-answered", alarm, fits=working)
    silent = any(company.unanswered for company in alarm.committed)
    yield _only_if(silent, moment.button("Propose a re-tone", cmd.Retone(its)))
    yield _only_if(alarm.par, moment.button("PAR complete", cmd.Par(True, its)))
    yield _only_if(alarm.details.drill, moment.button("This is not a drill", cmd.NoDrill(its)))
    yield _only_if(working, moment.button("Propose the strike-out", cmd.StrikeOut(its)))
    yield form("Name who struck it out", "commander", alarm, fits=not working)


def _another_divisions(alarm: Alarm, moment: Moment) -> Iterator[Reading]:
    its = which(alarm)
    if alarm.neighbours:
        struck_out = cmd.NeighboursStrikeOut(None, its)
        yield _only_if(alarm.working, moment.button("They have struck it out", struck_out))
    else:
        left = moment.button("They have left the division", cmd.Departed(its))
        yield _only_if(alarm.departed_at is None, left)


def _any_alarm(alarm: Alarm, moment: Moment) -> Iterator[Reading]:
    yield form("Add a company", "add-company", alarm, fits=alarm.working)
    yield form("Change the details", "details", alarm)
    yield form("Add a note", "note", alarm)
    its, count = which(alarm), len(alarm.committed)
    out = "1 company is" if count == 1 else f"{count} companies are"
    state = "It has NOT been struck out, and" if alarm.working else "It is struck out, and"
    facts = f"{state} {out} still out."
    everyone = cmd.Report(None, None, Status.RELEASED, its, everyone=True)
    release = moment.button("Release all companies", everyone)
    yield _only_if(count, asking(release, f"Release everyone from {alarm.title}? {facts}"))
    close = moment.button("Close the alarm", cmd.Close(its))
    yield asking(close, f"Close {alarm.title}, and take it off the board? {facts}")


def _statuses(alarm: Alarm, company: Company, moment: Moment) -> Iterator[Reading]:
    def choice(status: Status, label: str = "") -> Reading:
        label = label or status.words.capitalize()
        button = buttons.set_status(label, alarm, company, status, moment)
        return _only_if(status is not company.status, button)

    yield from map(choice, (Status.ACKNOWLEDGED, *_ON_THE_WAY[company.to]))
    if company.rig.apparatus is Apparatus.AMBULANCE:
        yield form("Transporting", "transport", alarm, company, fits=company.committed)
        yield choice(Status.AT_HOSPITAL)
    yield choice(Status.RELEASED, "Release")
    yield choice(Status.RETURNED)
    filled = _is_filled_in_for(alarm, company)
    yield choice(Status.UNAVAILABLE, "Pass, and fill in from the card" if filled else "Pass")


def _is_filled_in_for(alarm: Alarm, company: Company) -> bool:
    return alarm.working and company.seat is not None and not alarm.neighbours


def _replacements(alarm: Alarm, company: Company, moment: Moment) -> Iterator[Reading]:
    if company.seat is None or not (company.committed and _is_filled_in_for(alarm, company)):
        return
    its = buttons.assignment(alarm, company)
    for rig in islice(fill_ins(moment.board, alarm, alarm.seats[company.seat]), REPLACEMENTS):
        yield moment.button(f"Replace with {moment.name(rig)}", cmd.Replace(its, rig))
    yield form("Replace with another", "replace", alarm, company)
