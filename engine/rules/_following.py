"""Following the dispatches, special requests and fill-ins that another position announces."""

from msgspec.structs import replace

from engine import commands as cmd
from engine import events as ev
from engine import places
from engine.board import Alarm
from engine.rules import _listening
from engine.rules._air import proposing, toneouts
from engine.rules._companies import filling_in
from engine.rules._requests import placing
from engine.rules._sending import dispatching
from engine.rules._turn import StaleError, Turn, UnclearError
from engine.terms import Kind, Resource, Which

# How long the repeats of a dispatch may go on, and how long one announcement takes to say twice.
REPEAT_SECONDS, ANNOUNCEMENT_SECONDS = 15 * 60, 60


def announced(turn: Turn, heard: cmd.Announcement) -> None:
    """Follow a dispatch made at another position. Its repeat, or our own voice, changes nothing."""
    _listening.explain(turn, "page")
    if not (asked := _about_its_fire(turn, heard.request)):
        return
    try:
        # The companies have already been alerted, so a button must not tone out again.
        placed, waiting = placing.place(turn, asked, cmd.Announcement)
        alarm = turn.board.alarms.get(placed.which.number or 0)
        if alarm and not _goes_further(alarm, placed):
            news = placed.details if asked.same_incident else alarm.details.over(placed.details)
            dispatching.amend(turn, alarm.number, cmd.Amend(news))
            return
        asked_at = (waiting and waiting.asked_at) or turn.said
        number = dispatching.send(turn, replace(placed, resources=()), asked_at)
    except StaleError:
        raise
    except UnclearError as unclear:
        reason = f"A dispatch went out that I cannot follow. {unclear}"
        raise UnclearError(reason, unclear.readings, request=unclear.request) from None
    if waiting:
        toneouts.carry_over(turn, waiting, number, "it has been dispatched")


def _about_its_fire(turn: Turn, asked: cmd.Request) -> cmd.Request | None:
    """Settle what needs no question. None means the repeat of a dispatch that is already over."""
    which = asked.which
    if asked.second_incident or asked.same_incident or asked.proposal or which.number:
        return asked
    named = [
        a
        for a in turn.board.alarms.values()
        if which.box and which.stricken and a.answers_to(which)
    ]
    for alarm in reversed(named):
        if _is_a_repeat(turn, alarm, asked, alone=sum(each.working for each in named) <= 1):
            as_it_was = (
                asked.details.without("location") if alarm.details.location else asked.details
            )
            return (
                replace(asked, which=Which(number=alarm.number), details=as_it_was)
                if alarm.working
                else None
            )
    near = [
        proposal
        for proposal in turn.board.waiting(which)
        if not places.far_apart(placing.details_of(proposal), asked.details)
    ]
    if len(near) == 1 and which.stricken and which.box:
        return replace(asked, proposal=near[0].number)
    in_doubt = any(
        alarm.working
        and (
            turn.said - alarm.dispatched_at <= REPEAT_SECONDS
            or not places.far_apart(alarm.details, asked.details)
        )
        for alarm in named
    )
    new_fire = asked.details.location and (asked.level or 1) == 1 and not (near or in_doubt)
    return replace(asked, second_incident=bool(new_fire))


def _is_a_repeat(turn: Turn, alarm: Alarm, asked: cmd.Request, *, alone: bool) -> bool:
    just_now = turn.said - alarm.dispatched_at <= ANNOUNCEMENT_SECONDS
    if not alarm.working:
        return just_now and not places.far_apart(alarm.details, asked.details)
    if not places.differ(alarm.details, asked.details):
        return alone or bool(asked.details.location and alarm.details.location)
    # Addresses are what a recogniser gets wrong, so a slip in one is not a new fire.
    slip = asked.doubtful or not places.far_apart(alarm.details, asked.details)
    return bool(alone and slip and (just_now or (asked.level or 0) > alarm.now.level))


def _goes_further(alarm: Alarm, placed: cmd.Request) -> bool:
    higher = (placed.level or 0) > alarm.now.level
    return higher or bool(dispatching.seats_called(alarm, alarm.now.level, placed))


def called(turn: Turn, heard: cmd.CallAnnouncement) -> None:
    """A company that is already due is a repeat, or our own voice."""
    _listening.explain(turn, "page")
    company = heard.company
    if not any(alarm.answers_to(heard.which) for alarm in turn.board.open_alarms):
        return
    alarm = turn.the_alarm(heard)
    which = Which(number=alarm.number)
    due = [c for c in alarm.committed if c.rig.answers_to(company.department, company.apparatus)]
    if not due and heard.fill_in:
        filling_in.fill(
            turn, cmd.Fill(company.department, company.apparatus, heard.replaces, which)
        )
    elif not due:
        dispatching.send(turn, cmd.Request(which, resources=(company,)), turn.said)
    reason = "that call has been made on the air"
    for proposal in list(turn.board.proposals.values()):
        if proposal.alarm != alarm.number:
            continue
        if proposal.request and not (due or heard.fill_in):
            toneouts.carry_over(turn, proposal, alarm.number, reason, sent=company)
        elif proposal.kind is Kind.FILL_IN and _calls_only(proposal, company):
            proposing.lapse(turn, proposal, reason)


def _calls_only(proposal: ev.Proposal, company: Resource) -> bool:
    named = [rig.answers_to(company.department, company.apparatus) for rig in proposal.rigs]
    return bool(named) and all(named)
