"""Companies that are late, missing, replaced or not due."""

from collections.abc import Iterator

from bot._pages import board, buttons
from bot._pages.lines import Line, News, Recap, wording
from bot._pages.notice import Moment, which
from cards.model import Destination
from engine import commands as cmd
from engine import events as ev
from engine.rules import fill_ins
from engine.telephone import center_of
from engine.terms import RADIO, Status, Topic

_NO_LONGER_DUE = "{} is no longer due; turn them back if they were called."

lines = wording()


@lines.register
def _due(event: ev.Due, moment: Moment) -> Iterator[Line]:
    alarm, profile = moment.about(event), moment.division.profile
    if not event.replaces and event.announced:
        return
    where = "on the change of quarters" if event.to is Destination.QUARTERS else "at the scene"
    role = f"fills in for {event.replaces}" if event.replaces else "is due"
    means = profile.fill_in_by if alarm.outbound is None else profile.outbound.by
    words = f"{moment.name(event.rig)} {role} {where}."
    # If the roster has its centre, a duty of its own gives the number.
    unlisted = event.rig not in alarm.to_telephone
    if means == "telephone" and not event.announced and unlisted:
        yield f"{words} Telephone them."
    else:
        yield Recap(words)
    if event.seat is not None and event.replaces and not event.announced:
        for rig in list(fill_ins(moment.board, alarm, alarm.seats[event.seat]))[:2]:
            choice = cmd.ChooseFillIn(alarm.number, event.seat, rig)
            yield moment.button(f"{rig.department} instead of {event.department}", choice)


@lines.register
def _stood_down(event: ev.StoodDown, moment: Moment) -> Iterator[Line]:
    yield _NO_LONGER_DUE.format(moment.name(event.rig))


@lines.register
def _reported(event: ev.Reported, moment: Moment) -> Iterator[Line]:
    alarm = moment.about(event)
    if event.status is Status.UNAVAILABLE:
        after = (
            "" if alarm.working or alarm.neighbours else " The box is struck out, so no fill-in."
        )
        yield News(f"{moment.name(event.rig)} is unavailable.{after}")
    company = alarm.company(event.rig)
    if company and company.committed and company.seat is not None and not company.replaces:
        doubled = [c for c in alarm.committed if c.seat == company.seat and c is not company]
        if doubled and event.who != RADIO.name:
            yield f"Its fill-in, {moment.names(doubled)}, is still due too; release it or keep it."


@lines.register
def _passed(event: ev.Passed, moment: Moment) -> Iterator[Line]:
    alarm, name = moment.about(event), moment.name(event.rig)
    if company := alarm.company(event.rig):
        yield f"{event.who} passes for {name}. It stays due until you accept."
        accept = cmd.AcceptPass(buttons.assignment(alarm, company))
        yield moment.button(f"Accept the pass for {name}", accept)


@lines.register
def _overdue(event: ev.Overdue, moment: Moment) -> Iterator[Line]:
    alarm, name = moment.about(event), moment.name(event.rig)
    answers: tuple[Status, ...] = ()
    if event.action == "retone":
        yield f"{name} has not acknowledged in {event.minutes:g} minutes."
        answers = (Status.ACKNOWLEDGED,)
    elif event.action == "replace":
        yield f"{name} has not responded in {event.minutes:g} minutes, and is replaced."
    else:
        center = center_of(event.department, moment.division)
        whom = center.words if center else "them"
        yield f"{name} has not responded in {event.minutes:g} minutes. Radio or telephone {whom}."
        answers = (Status.RESPONDING, Status.UNAVAILABLE)
        if alarm.outbound is None:
            yield moment.button("Re-tone", cmd.Retone(which(alarm)))
    if company := alarm.company(event.rig):
        for status in answers:
            yield buttons.set_status(f"{name} {status}", alarm, company, status, moment)


@lines.register
def _supervisor(event: ev.StagingSupervisor, moment: Moment) -> Iterator[Line]:
    title = moment.division.profile.staging_supervisor
    yield News(f"{moment.name(event.rig)} is first into staging, and is {title}.")


@lines.register
def _not_due(event: ev.NotDue, moment: Moment) -> Iterator[Line]:
    yield f"Not due. Tell them: “{event.words}”"
    its = which(moment.about(event))
    yield moment.button("Send them back", cmd.Announce(Topic.NOT_DUE, its, event.words))
    if event.apparatus:
        yield moment.button("Keep them", cmd.AddCompany(event.department, event.apparatus, its))


@lines.register
def _shortfall(event: ev.Shortfall, moment: Moment) -> Iterator[Line]:
    yield board.NOBODY_LEFT.format(", ".join(board.shortfalls(moment.about(event), moment)))


@lines.register
def _undone(event: ev.Undone, moment: Moment) -> Iterator[Line]:
    yield News(f"{event.who} undid {event.what}.")
    for rig in event.stood_down:
        yield _NO_LONGER_DUE.format(moment.name(rig))
