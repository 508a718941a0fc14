"""Requests between divisions: sending our companies out, and the answers to our own asking."""

from msgspec.structs import replace

from cards.model import BOX_LEVEL, Apparatus, Card, Destination
from engine import commands as cmd
from engine import events as ev
from engine import places
from engine.board import Alarm
from engine.rules._air import proposing
from engine.rules._sending import dispatching, seating
from engine.rules._turn import Turn, UnclearError
from engine.terms import Resource, Subject, Topic


def outbound(turn: Turn, request: cmd.Interdivisional) -> None:
    card = _its_card(turn, request)
    stricken = request.stricken or (request.division and f"Division {request.division}")
    if not stricken:
        raise UnclearError("Say who is asking: /interdivisional Division N requests ... for TOWN.")
    if alarm := _already_helping(turn, stricken, card, request):
        _send_more(turn, alarm, request)
        return
    opened = ev.Opened(card, request.details, turn.said, request.division or 0)
    number = dispatching.open_alarm(turn, stricken, opened)
    called, beyond = _seats_asked_for(turn, card, request.resources)
    extra = [dispatching.add_seat(turn, number, resource) for resource in beyond]
    caller = turn.caller
    dispatched = ev.Dispatched(
        BOX_LEVEL, request.details.drill, caller.via, caller.name, (*called, *extra)
    )
    turn.emit(dispatched, number)
    seating.call(turn, number, called)
    seating.fill(turn, number, [(seat, None) for seat in extra])
    _propose_the_call(turn, turn.alarm(number))


def _propose_the_call(turn: Turn, alarm: Alarm) -> None:
    rigs = tuple(company.rig for company in alarm.committed if company.unanswered)
    if turn.profile.outbound.by == "radio" and rigs:
        proposing.propose_about(turn, alarm, Subject(Topic.SPECIAL_CALL, rigs))


def _already_helping(
    turn: Turn, stricken: str, card: Card, request: cmd.Interdivisional
) -> Alarm | None:
    for alarm in turn.board.open_alarms:
        same = alarm.outbound is not None and (alarm.stricken, alarm.card) == (stricken, card)
        if same and not places.far_apart(alarm.details, request.details):
            return alarm
    return None


def _send_more(turn: Turn, alarm: Alarm, request: cmd.Interdivisional) -> None:
    """A request for just what is going already may be a repeat, so that one is a question."""
    first, beyond = _seats_asked_for(turn, alarm.card, request.resources)
    kinds = [*(alarm.card.slots[seat].apparatus for seat in first), *(r.apparatus for r in beyond)]
    if not any(each.apparatus is Apparatus.CHIEF for each in request.resources):
        kinds = [kind for kind in kinds if kind is not Apparatus.CHIEF]  # the group has its chief
    going = [company.rig.apparatus for company in alarm.committed]
    if not request.additional and all(going.count(kind) == kinds.count(kind) for kind in kinds):
        more = turn.choice("Send as many again", replace(request, additional=True))
        raise UnclearError(f"{alarm.title} has those already. Is this for more?", [more])
    seats = [dispatching.add_seat(turn, alarm.number, Resource(kind)) for kind in kinds]
    turn.emit(ev.SpecialCall(turn.caller.via, turn.caller.name, tuple(seats)), alarm.number)
    seating.fill(turn, alarm.number, [(seat, None) for seat in seats])
    _propose_the_call(turn, turn.alarm(alarm.number))


def _its_card(turn: Turn, request: cmd.Interdivisional) -> Card:
    needed = {resource.apparatus for resource in request.resources}

    def apparatus(card: Card) -> set[Apparatus]:
        return {slot.apparatus for slot in card.slots}

    def named(card: Card) -> int:
        heading = f"{card.box} {card.type}".lower()
        return sum(word.lower() in heading for word in request.card_words)

    cards = [
        card
        for card in turn.division.binder.in_force(turn.today)
        if card.interdivisional and needed <= apparatus(card) and (needed or named(card))
    ]
    if not cards:
        asked = " and ".join(f"{kind}s" for kind in sorted(needed)) or "that"
        raise UnclearError(f"Decline the request: there is no interdivisional card for {asked}.")
    # The card made for the job, rather than a general one that also lists it.
    return min(cards, key=lambda card: (-named(card), len(apparatus(card))))


def _seats_asked_for(
    turn: Turn, card: Card, resources: tuple[Resource, ...]
) -> tuple[list[int], list[Resource]]:
    """The first level's seats that answer the request, and what it asks beyond them."""
    first = [
        (seat, slot.apparatus)
        for seat, slot in enumerate(card.slots)
        if slot.level == BOX_LEVEL and slot.to is Destination.SCENE
    ]
    if not resources:
        return [seat for seat, _ in first], []
    called: list[int] = []
    beyond: list[Resource] = []
    for resource in resources:
        listed = [s for s, kind in first if kind is resource.apparatus and s not in called]
        count = resource.count or len(listed)  # no number means a whole strike team
        called += listed[:count]
        beyond += [Resource(resource.apparatus)] * (count - len(listed))
    if len(called) + len(beyond) >= turn.profile.outbound.rally_from:
        # A group travels under the card's chief, who picks the rally point.
        chiefs = [seat for seat, kind in first if kind is Apparatus.CHIEF]
        called += [] if set(chiefs) & set(called) else chiefs[:1]
    return called, beyond


def ask(turn: Turn, request: cmd.Request) -> None:
    """Our own request, for the dispatcher to make by telephone."""
    alarm = turn.the_alarm(request)
    choices = tuple(dict.fromkeys(filter(None, (request.division, *alarm.choices))))
    again = alarm.asking and not turn.by_radio
    turn.emit(ev.Interdivisional(choices, resources=request.resources, again=again), alarm.number)


def departed(turn: Turn, report: cmd.Departed) -> None:
    def leaving(alarm: Alarm) -> bool:
        return alarm.outbound is not None and not alarm.neighbours and alarm.departed_at is None

    if not any(leaving(a) and a.answers_to(report.which) for a in turn.board.open_alarms):
        raise UnclearError("No aid to another division is waiting to leave.", not_ours=True)
    alarm = turn.the_alarm(report, prefer=leaving)
    turn.emit(ev.Departed(turn.caller.name), alarm.number)


def answered(turn: Turn, answer: cmd.DivisionAnswered) -> None:
    alarm = turn.the_alarm(
        answer,
        prefer=lambda alarm: alarm.working and answer.division in alarm.card.choices,
    )
    if not answer.resources:
        choices = tuple(division for division in alarm.choices if division != answer.division)
        turn.emit(ev.Interdivisional(choices, answer.division, alarm.wanted), alarm.number)
        return
    extra = [(dispatching.add_seat(turn, alarm.number, r), r) for r in answer.resources]
    called = tuple(seat for seat, _ in extra)
    turn.emit(ev.Aid(answer.division, turn.caller.name, called), alarm.number)
    for seat, resource in extra:
        dispatching.seat_resource(turn, alarm.number, seat, resource)
