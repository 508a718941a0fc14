"""Keeps what waits for the air true to the board: proposals, and transmissions not yet keyed."""

from msgspec.structs import replace

from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm
from engine.duties import why_pointless
from engine.rules._air import proposing, toneouts, transmitting
from engine.rules._sending.scripts import script_for
from engine.rules._turn import Turn, UnclearError
from engine.terms import Kind, Subject, Topic


def review(turn: Turn) -> None:
    for number, airing in turn.board.airings.items():
        if not airing.keyed and (reason := _why_not_as_queued(turn, airing.queued)):
            transmitting.not_aired(
                turn, cmd.NotAired(number, reason, ask_again=bool(airing.queued.subject))
            )
    for proposal in list(turn.board.proposals.values()):
        check(turn, proposal)


def check(turn: Turn, proposal: ev.Proposal) -> None:
    """Let it stand, put it again with the words that the board now gives, or lapse it."""
    alarm, subject = turn.board.alarms.get(proposal.alarm or 0), proposing.subject_of(proposal)
    if proposal.request:
        _check_toneout(turn, proposal, proposal.request, alarm)
    elif reason := _overtaken(turn, proposal, alarm, subject):
        proposing.lapse(turn, proposal, reason, routine=True)
    elif not (alarm and subject):
        if place := _old_address_in(turn, proposal.text):
            proposing.lapse(turn, proposal, f"it says {place}, and that address has changed")
    elif script_for(subject, alarm, turn.division).text != proposal.text:
        if subject.topic in (Topic.RETONE, Topic.FILL_IN):
            silent = {company.rig for company in alarm.committed if company.unanswered}
            subject = replace(subject, rigs=tuple(rig for rig in subject.rigs if rig in silent))
        text = script_for(subject, alarm, turn.division).text
        rigs = subject.rigs if proposal.rigs else ()
        fresh = replace(proposal, text=text, subject=subject, rigs=rigs)
        proposing.propose(turn, fresh, alarm.number, [proposal])


def _overtaken(
    turn: Turn, proposal: ev.Proposal, alarm: Alarm | None, subject: Subject | None
) -> str | None:
    if not alarm:
        return "the alarm is closed" if proposal.alarm else None
    if proposal.kind is Kind.STRIKEOUT and not proposal.again:
        gone_out = [
            e for e in turn.events if isinstance(e, ev.Dispatched) and e.alarm == alarm.number
        ]
        if gone_out:
            return f"the {turn.profile.level_name(gone_out[-1].level)} has gone out"
        return why_pointless(alarm, None)
    if proposal.kind is Kind.FILL_IN and not proposal.again:
        called = [company for company in alarm.committed if company.rig in proposal.rigs]
        if called and all(company.announced for company in called):
            return "its companies have been called"
    if subject and subject.topic is Topic.STAGING and not alarm.details.staging:
        return "there is no staging any more"
    if subject and subject.topic is Topic.ADDRESS and not alarm.details.location:
        return "there is no address any more"
    return why_pointless(alarm, subject)


def _check_toneout(
    turn: Turn, proposal: ev.Proposal, request: cmd.Request, alarm: Alarm | None
) -> None:
    if proposal.alarm:
        relief = bool(proposal.subject and proposal.subject.after_strike_out)
        subject = Subject(Topic.SPECIAL_CALL, after_strike_out=relief)
        if reason := why_pointless(alarm, subject) if alarm else "the alarm is closed":
            # Command asked for it, so a dispatcher must know that it is not coming.
            proposing.lapse(turn, proposal, reason, routine=proposal.offer)
            return
    asks = toneouts.unmet(turn, proposal.alarm, toneouts.asks_of(proposal))
    if alarm and not asks:
        reason = f"the {turn.profile.level_name(alarm.now.level)} has gone out"
        proposing.lapse(turn, proposal, reason, routine=True)
        return
    request = replace(request, details=request.details.without(*_amended(turn, proposal)))
    try:
        fresh = toneouts.drafted(turn, request, asks)
        old, new = proposal.request or request, fresh.request or request
        if (fresh.text, new.details, new.incident) != (proposal.text, old.details, old.incident):
            toneouts.put(turn, request, asks, proposal, offer=proposal.offer)
    except UnclearError as unclear:
        proposing.lapse(turn, proposal, str(unclear).rstrip("."))


def _amended(turn: Turn, proposal: ev.Proposal) -> list[str]:
    """The details that were corrected since it was put, which it must not bring back."""
    names: list[str] = []
    for event in turn.events:
        if event is proposal:
            names = []
        elif isinstance(event, ev.Amended) and event.alarm == proposal.alarm:
            names += [*event.details.given, *event.emptied]
    return names


def _why_not_as_queued(turn: Turn, queued: ev.Queued) -> str | None:
    alarm, subject = turn.board.alarms.get(queued.alarm or 0), queued.subject
    if not (alarm and subject):
        place = _old_address_in(turn, queued.text)
        return place and f"it says {place}, and that address has changed"
    if reason := why_pointless(alarm, subject):
        return reason
    if script_for(subject, alarm, turn.division).text != queued.text:
        return "its words changed before its turn came"
    return None


def _old_address_in(turn: Turn, text: str) -> str | None:
    """For words that a dispatcher typed, which we cannot correct for them."""
    for event in turn.events:
        if isinstance(event, ev.Amended) and (old := event.old_location):
            new = event.details.location or ""
            if old.casefold() in text.casefold() and not (
                new and new.casefold() in text.casefold()
            ):
                return old
    return None
