"""Confirming a proposal: the one way to the transmitter."""

from msgspec.structs import replace

from engine import commands as cmd
from engine import events as ev
from engine.rules._air import monthly, proposing, review, strikeout
from engine.rules._sending import dispatching
from engine.rules._turn import StaleError, Turn, UnclearError, described
from engine.terms import CLOCK, Kind, Reading, Via


def confirm(turn: Turn, command: cmd.Confirm) -> None:
    if turn.caller.via is not Via.CHAT:
        raise UnclearError("Only a dispatcher confirms a transmission.", not_ours=True)
    proposal = _the_proposal(turn, command, "confirm")
    # The cards may have been revised since these words were shown.
    review.check(turn, proposal)
    if proposal.number in turn.board.proposals:
        _carry_out(turn, proposal)
    else:
        reason = f"Proposal {proposal.number} is out of date, so nothing was sent."
        turn.emit(ev.Refused(reason, turn.caller.name, stale=True), proposal.alarm)


def cancel(turn: Turn, command: cmd.Cancel) -> None:
    proposal = _the_proposal(turn, command, "cancel")
    _about(turn, proposal, ev.Cancelled(proposal.number, proposal.kind, turn.caller.name))


def automatically(turn: Turn) -> None:
    """The opt-in exception: re-tones and fill-ins on an alarm that a dispatcher confirmed."""
    if not (turn.division.automatic and turn.division.transmitting) or turn.board.untaken:
        return
    if turn.caller.via is Via.CHAT and not any(isinstance(e, ev.Due) for e in turn.events):
        return  # a dispatcher who types /retone is there to confirm it
    for event in list(turn.events):
        if isinstance(event, ev.Proposal) and event.kind in (Kind.RETONE, Kind.FILL_IN):
            waiting = event.number in turn.board.proposals and not event.again
            if waiting and event.alarm and turn.alarm(event.alarm).confirmed:
                turn.caller = CLOCK
                _carry_out(turn, event)


def _the_proposal(turn: Turn, command: cmd.Confirm, verb: str) -> ev.Proposal:
    fitting = [
        proposal
        for proposal in turn.board.proposals.values()
        if proposal.answers_to(command) and turn.now < proposal.expires
    ]
    if len(fitting) == 1:
        return fitting[0]
    if fitting:
        names = [" ".join(filter(None, (str(p.number), p.kind, p.stricken))) for p in fitting]
        readings = [
            Reading(f"{verb.title()} {name}", f"/{verb} {proposal.number}")
            for name, proposal in zip(names, fitting, strict=True)
        ]
        raise UnclearError(f"More than one proposal is waiting: {', '.join(names)}.", readings)
    if command.number:
        raise StaleError(
            f"Proposal {command.number} is not waiting: it was confirmed, cancelled or has lapsed."
        )
    kind = f"{command.kind} " if command.kind else ""
    raise UnclearError(f"No {kind}proposal is waiting{described(command.which)}.")


def _carry_out(turn: Turn, proposal: ev.Proposal) -> None:
    number, kind = proposal.number, proposal.kind
    _about(turn, proposal, ev.Confirmed(number, kind, turn.caller.name))
    if not proposal.again:
        proposal = replace(proposal, alarm=_take_effect(turn, proposal))
    subject = proposing.subject_of(proposal)
    if turn.division.transmitting:
        queued = ev.Queued(number, kind, proposal.text, proposal.tones, proposal.insist)
        _about(turn, proposal, replace(queued, who=turn.caller.name, subject=subject))
    else:
        read_out = ev.ReadOut(number, kind, proposal.text, len(proposal.tones), subject)
        _about(turn, proposal, read_out)


def _take_effect(turn: Turn, proposal: ev.Proposal) -> int | None:
    turn.clip = proposal.clip
    if proposal.request:
        return dispatching.send(turn, proposal.request, proposal.asked_at or turn.now)
    if proposal.kind is Kind.STRIKEOUT and proposal.alarm:
        strikeout.strike(turn, proposal.alarm)
    elif proposal.kind is Kind.TEST:
        monthly.record(turn, proposal.backup)
    return proposal.alarm


def _about(turn: Turn, proposal: ev.Proposal, event: ev.Event) -> None:
    turn.emit(replace(event, stricken=proposal.stricken, box=proposal.box), proposal.alarm)
