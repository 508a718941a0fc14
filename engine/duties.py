"""Which duties and questions still stand. It is never stored, so a finished one just leaves."""

from collections.abc import Iterable

from engine import buttons
from engine import events as ev
from engine.board import Alarm, Board, Duty
from engine.terms import Kind, Rig, Status, Subject, Topic

_CALLING = (Topic.TONEOUT, Topic.SPECIAL_CALL, Topic.RETONE, Topic.FILL_IN)


def standing(board: Board) -> list[Duty]:
    return [duty for duty in board.duties if stands(duty, board)]


def stands(duty: Duty, board: Board) -> bool:
    event = duty.event
    if event.alarm is None:
        return _stands_alone(event, board)
    if not (alarm := board.alarms.get(event.alarm)):
        return False
    if isinstance(event, ev.ReadOut | ev.TransmitFailed) and event.kind is Kind.STRIKEOUT:
        # A strike-out closes an alarm that has nobody out, and must still be read.
        return alarm.now.closed_at is None or alarm.now.closed_at <= duty.at
    if isinstance(event, ev.ReadOut):
        return not why_pointless(alarm, event.subject)
    if alarm.neighbours and isinstance(event, ev.NeighboursBox | ev.Reported):
        return _of_a_neighbours_box(event, alarm)
    if isinstance(event, ev.CompanyEvent):
        return alarm.is_open and _of_a_company(duty, event, alarm)
    return alarm.is_open and _of_the_alarm(duty, alarm)


def why_pointless(alarm: Alarm, subject: Subject | None) -> str | None:
    """Why words about this alarm should no longer go on the air, if they should not."""
    if subject and subject.topic is Topic.STRIKEOUT:
        return None
    if not alarm.is_open:
        return "the alarm is closed"
    if not alarm.working and not (subject and subject.after_strike_out):
        return "the box has been struck out"
    if subject and subject.topic in _CALLING and subject.rigs:
        called = [company for company in alarm.committed if company.rig in subject.rigs]
        if not called and not subject.calls:
            return "nobody that it calls is still due"
        if not subject.calls and not any(company.unanswered for company in called):
            return "everyone it calls has answered"
    return None


def _stands_alone(event: ev.DutyEvent, board: Board) -> bool:
    match event:
        case ev.Unsure(doubt=doubt) if doubt:
            return bool(board.doubts.numbered(doubt.number))
        case ev.Unsure(request=None) | ev.Unread():
            return bool(board.open_alarms) or not _all_stale(event, board)
        case ev.Requested():
            return any((p.stricken, p.box) == (event.stricken, event.box) for p in _new(board))
        case ev.ReminderToTest():
            return board.testing.awaiting == ("backup" if event.backup else "primary")
        case ev.OutOfService() | ev.InService():
            out = Rig(event.department, event.apparatus) in (it.rig for it in board.out_of_service)
            return out == isinstance(event, ev.OutOfService)
        case ev.Started():
            return event.took_over or bool(board.open_alarms)
    return True


def _new(board: Board) -> list[ev.Proposal]:
    return [proposal for proposal in board.proposals.values() if proposal.alarm is None]


def _all_stale(question: ev.Unsure | ev.Unread, board: Board) -> bool:
    """Whether every answer on offer is about something that has since changed or gone."""
    # One that would work on an empty board, such as for a new box, was about no alarm.
    about_alarms = [it for it in question.readings if not buttons.still_works(Board(), it)]
    return bool(about_alarms) and not any(buttons.still_works(board, it) for it in about_alarms)


def _of_a_neighbours_box(event: ev.NeighboursBox | ev.Reported, alarm: Alarm) -> bool:
    """The other division must hear who cannot come, even if that leaves us nobody to follow."""
    if alarm.now.struck_out_at is not None:
        return False
    unable = {c.rig for c in alarm.now.companies if c.status is Status.UNAVAILABLE}
    if isinstance(event, ev.Reported):
        return event.rig in unable
    silent = {c.rig for c in alarm.committed if c.unanswered and alarm.is_open}
    return bool(silent & set(event.due) or unable & dict(event.unable).keys())


def _of_a_company(duty: Duty, event: ev.CompanyEvent, alarm: Alarm) -> bool:
    company = alarm.company(event.rig)
    if isinstance(event, ev.StoodDown):
        return not (company and company.committed)
    if not company:
        return False
    match event:
        case ev.Passed():
            return bool(alarm.passed_by(company))
        case ev.Reported():
            return company.committed and sum(c.seat == company.seat for c in alarm.committed) > 1
        case ev.Overdue(action="replace"):
            return alarm.working and company.status is Status.UNAVAILABLE
        case ev.Overdue(action="retone"):
            return alarm.working and company.status is Status.DUE and company.due_at < duty.at
        case ev.Overdue():
            return alarm.working and company.unanswered and company.due_at < duty.at
    return company.unanswered and not company.announced


def _of_the_alarm(duty: Duty, alarm: Alarm) -> bool:
    event, struck_out_at = duty.event, alarm.now.struck_out_at
    match event:
        case ev.ParOverdue():
            return bool(alarm.par)
        case ev.StruckOut():
            return not alarm.working
        case ev.Dispatched():
            return alarm.working and event.level <= alarm.now.level
        case ev.Requested():
            return alarm.working and event.level > alarm.now.level
        case ev.Filled():
            return alarm.working and alarm.now.filled
        case ev.Shortfall():
            return alarm.working and bool(alarm.now.short)
        case ev.CallAdded():
            return alarm.working and event.call in alarm.calls
        case ev.TeamOverdue():
            return alarm.working and event.call in alarm.calls and not alarm.answering(event.call)
        case ev.ToTelephone():
            return bool(still_to_telephone(alarm, event.rigs))
        case ev.StillAway():
            return bool(alarm.away)
        case ev.NotDue() if any(
            company.rig.answers_to(event.department, event.apparatus) for company in alarm.committed
        ):
            return False
    # Any other duty stands until the box is struck out, unless it arose after that.
    return struck_out_at is None or struck_out_at <= duty.at


def still_to_telephone(alarm: Alarm, rigs: Iterable[Rig]) -> list[Rig]:
    """A company that has answered on the air needs no call."""
    silent = {company.rig for company in alarm.committed if company.status is Status.DUE}
    waiting = silent.intersection(alarm.to_telephone).difference(alarm.telephoned)
    return [rig for rig in rigs if rig in waiting]
