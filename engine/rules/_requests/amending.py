"""Details that come after a request, and a dispatcher's corrections to a tone-out that waits."""

from msgspec.structs import replace

from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm, Inquiry, one_for_each_incident
from engine.rules import _listening
from engine.rules._air import proposing, toneouts
from engine.rules._requests import placing, requesting
from engine.rules._sending import dispatching
from engine.rules._turn import StaleError, Turn, UnclearError, described
from engine.terms import Subject, Topic, Which

Target = Alarm | ev.Proposal | Inquiry


def amend(turn: Turn, said: cmd.Amend) -> None:
    if said.announced:
        _listening.explain(turn, "page")
    targets = _targets(turn, said.which)
    if not targets:
        raise UnclearError(f"There is no open alarm{described(said.which)}.", not_ours=True)
    if len(targets) > 1:
        raise turn.which_one([_option(target, said) for target in targets])
    match targets[0]:
        case Alarm() as alarm:
            _amend_alarm(turn, alarm, said)
        case ev.Proposal(request=cmd.Request() as first) as proposal:
            if placing.with_details(first, said) != first:
                requesting.request(turn, _as_a_request(proposal, said))
        case Inquiry(request=first):
            requesting.request(turn, placing.with_details(first, said))


def _targets(turn: Turn, which: Which) -> list[Target]:
    """All that the words could be about. An alarm that is struck out comes last of all."""
    alarms = [alarm for alarm in turn.board.open_alarms if alarm.answers_to(which)]
    asked = [each for each in placing.inquiries(turn) if which.agrees(each.request.which)]
    if which.number:
        return [*alarms]
    working = one_for_each_incident(alarm for alarm in alarms if alarm.working)
    # A further box for an incident takes its details from that incident.
    incidents = {alarm.incident for alarm in working}
    waiting = [
        p for p in turn.board.waiting(which) if p.request and p.request.incident not in incidents
    ]
    return [*working, *waiting, *asked] or [*one_for_each_incident(alarms)]


def _option(target: Target, said: cmd.Amend) -> tuple[str, cmd.Command]:
    if isinstance(target, Alarm):
        return placing.name_of(target), replace(said, which=Which(number=target.number))
    if isinstance(target, ev.Proposal):
        return placing.name_of(target), _as_a_request(target, said)
    name = f"the unfinished request{described(target.request.which)}"
    return name, placing.with_details(target.request, said)


def _as_a_request(proposal: ev.Proposal, said: cmd.Amend) -> cmd.Request:
    return cmd.Request(
        Which(proposal.stricken, proposal.box),
        details=said.details,
        proposal=proposal.number,
        doubtful=said.doubtful,
        likely=said.likely,
        emptied=said.emptied,
    )


def _amend_alarm(turn: Turn, alarm: Alarm, said: cmd.Amend) -> None:
    changed = dispatching.amend(turn, alarm.number, said)
    if not (changed or said.announced or turn.events):
        raise UnclearError(f"{alarm.title} already has those details.", not_ours=True)
    told = alarm.details.non_emergency or said.announced or alarm.neighbours
    if said.details.non_emergency and not told:
        proposing.propose_about(turn, turn.alarm(alarm.number), Subject(Topic.NON_EMERGENCY))


def revise(turn: Turn, command: cmd.Revise) -> None:
    old, request = _waiting(turn, command.proposal)
    alarm, said = turn.board.alarms.get(old.alarm or 0), cmd.Amend(command.details)
    said = replace(said, emptied=command.emptied)
    asks = list(toneouts.asks_of(old))
    if command.level and command.level != request.level:
        card = (
            alarm.card if alarm else dispatching.card_for(turn, old.stricken or "", old.box or "")
        )
        if not (alarm.now.level if alarm else 0) < command.level <= card.last_level:
            name = turn.profile.level_name(command.level)
            raise UnclearError(f"The {name} level is out already, or is not on the card.")
        others = [replace(ask, level=None) for ask in asks if ask.reach or ask.resources]
        asks = [cmd.Request(level=command.level), *others]
    if alarm:
        # The details are the alarm's, so the correction reaches all that waits for it.
        dispatching.amend(turn, alarm.number, said)
        request = replace(
            request, details=request.details.without(*said.details.given, *said.emptied)
        )
    else:
        request = placing.with_details(request, said)
    turn.clip = old.clip
    toneouts.put(turn, request, asks, old, offer=old.offer)


def withdraw(turn: Turn, command: cmd.Withdraw) -> None:
    old, request = _waiting(turn, command.proposal)
    asks = [ask for place, ask in enumerate(toneouts.asks_of(old)) if place != command.request]
    if not asks or len(asks) == len(toneouts.asks_of(old)):
        raise UnclearError(f"Proposal {old.number} has no such request to leave out.")
    cancelled = ev.Cancelled(old.number, old.kind, turn.caller.name)
    turn.emit(replace(cancelled, stricken=old.stricken, box=old.box), old.alarm)
    turn.clip = old.clip
    toneouts.put(turn, request, asks)


def _waiting(turn: Turn, number: int) -> tuple[ev.Proposal, cmd.Request]:
    proposal = turn.board.proposals.get(number)
    if not (proposal and proposal.request):
        raise StaleError(f"Proposal {number} is not a tone-out that is waiting.")
    return proposal, proposal.request
