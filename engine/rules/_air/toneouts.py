"""A tone-out that waits. It holds every request for its fire, until each is met or taken back."""

from collections.abc import Sequence

from msgspec.structs import replace

from engine import events as ev
from engine.commands import Request
from engine.rules._air import proposing
from engine.rules._sending import dispatching, linking
from engine.rules._turn import Turn
from engine.terms import Resource, Which

Asks = Sequence[Request]  # each has only a level, a reach and resources


def asks_of(proposal: ev.Proposal) -> tuple[Request, ...]:
    if proposal.asks or not (request := proposal.request):
        return proposal.asks
    return (Request(level=request.level, reach=request.reach, resources=request.resources),)


def for_alarm(turn: Turn, number: int) -> list[ev.Proposal]:
    """At most two: what was asked for, and a MAYDAY's offer of the next level."""
    return [p for p in turn.board.proposals.values() if p.alarm == number and p.request]


def put(turn: Turn, about: Request, asks: Asks, *older: ev.Proposal, offer: bool = False) -> None:
    """Propose one tone-out for all of `asks`, with the fire and details that `about` gives."""
    proposal = drafted(turn, about, asks)
    asked_at = min((old.asked_at or turn.said for old in older), default=turn.said)
    proposing.propose(
        turn, replace(proposal, asked_at=asked_at, offer=offer), proposal.alarm, older
    )


def drafted(turn: Turn, about: Request, asks: Asks) -> ev.Proposal:
    which = about.which
    out = turn.alarm(which.number).now.level if which.number else 0
    request = Request(
        which,
        max(out, 1, *(ask.level or 0 for ask in asks)),
        about.details,
        reach=tuple(dict(sorted(each for ask in asks for each in ask.reach)).items()),
        resources=tuple(resource for ask in asks for resource in ask.resources),
        separate=about.separate or about.second_incident,
        incident=about.incident,
        emptied=about.emptied,
        doubtful=about.doubtful,
        likely=about.likely,
    )
    if not which.number:
        card = dispatching.card_for(turn, which.stricken or "", which.box or "")
        request = linking.linked(turn.board, request, card)
    ahead = dispatching.foresee(turn, request)
    assert ahead.subject
    return replace(
        proposing.draft_about(turn, ahead.alarm, ahead.subject),
        alarm=which.number,
        stricken=which.stricken,
        box=which.box,
        request=request,
        asks=tuple(asks),
        mayday=bool(which.number and turn.board.maydays(which.number)),
    )


def unmet(turn: Turn, number: int | None, asks: Asks) -> list[Request]:
    """The requests, less what has gone out meanwhile."""
    if not number:
        return list(asks)
    alarm, left = turn.alarm(number), []
    for ask in asks:
        level = ask.level if (ask.level or 0) > alarm.now.level else None
        reach = ask.reach if dispatching.seats_called(alarm, 0, ask) else ()
        if level or reach or ask.resources:
            left.append(Request(level=level, reach=reach, resources=ask.resources))
    return left


def carry_over(
    turn: Turn, proposal: ev.Proposal, number: int, reason: str, sent: Resource | None = None
) -> None:
    """Another position has done some of what this proposal asks. The rest goes on waiting."""
    alarm, asks = turn.alarm(number), list(asks_of(proposal))
    for place, ask in enumerate(asks):
        if sent and (rest := _less(ask.resources, sent)) != ask.resources:
            asks[place] = replace(ask, resources=rest)
            break
    if not (left := unmet(turn, number, asks)):
        proposing.lapse(turn, proposal, reason, routine=True)
    elif proposal.request and (proposal.alarm is None or tuple(left) != asks_of(proposal)):
        details = proposal.request.details.without("nature", "location")
        put(
            turn, Request(Which(alarm.stricken, alarm.box, number), details=details), left, proposal
        )


def _less(wanted: tuple[Resource, ...], sent: Resource) -> tuple[Resource, ...]:
    for place, each in enumerate(wanted):
        if each.apparatus is sent.apparatus and each.department in (None, sent.department):
            fewer = (replace(each, count=each.count - 1),) if each.count > 1 else ()
            return (*wanted[:place], *fewer, *wanted[place + 1 :])
    return wanted
