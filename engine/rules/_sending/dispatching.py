"""Sending out a request: opening the alarm, and calling its levels and special calls."""

from msgspec.structs import replace

from cards.model import Card, Destination, Slot, box_key
from engine import events as ev
from engine.board import Alarm, Company
from engine.commands import Amend, Request
from engine.rules._sending import seating
from engine.rules._sending.scripts import NO_BOX
from engine.rules._turn import Turn, UnclearError
from engine.terms import Details, Resource, Rig, Subject, Topic, Value

_OF_THE_INCIDENT = ("location", "cad")
_OF_THE_BOX = ("talk_group", "staging_supervisor", "non_emergency")


class Outlook(Value, frozen=True):
    """What a request would do if it were sent now."""

    alarm: Alarm  # as it would then stand
    due: tuple[Company, ...]  # whom its announcement calls
    subject: Subject | None

    @property
    def special_call(self) -> bool:
        return bool(self.subject and self.subject.topic is Topic.SPECIAL_CALL)


def card_for(turn: Turn, stricken: str, box: str) -> Card:
    """The department's card in force, or a system-wide one such as 888."""
    if box == NO_BOX:
        return Card(stricken, NO_BOX)
    binder, key = turn.division.binder, box_key(box)
    followed = any(a.neighbours and a.stricken == stricken for a in turn.board.open_alarms)
    if followed or turn.division.is_neighbour(stricken):
        raise UnclearError(
            f"{stricken} is in another division, which tones its own boxes. "
            "To follow our companies there, use /neighbour."
        )

    def fits(card: Card) -> bool:
        if box_key(card.box) != key:
            return False
        return (card.department == stricken or card.division_wide) and not card.interdivisional

    if cards := [card for card in binder.in_force(turn.today) if fits(card)]:
        return min(cards, key=lambda card: card.department != stricken)
    if other := next(filter(fits, binder.cards), None):
        why = other.why_not_in_force(turn.today)
        raise UnclearError(f"The card for {stricken} Box {other.box} {why}.")
    raise UnclearError(f"There is no card for {stricken} Box {box}.")


def foresee(turn: Turn, request: Request) -> Outlook:
    trial = turn.trial()
    alarm = trial.alarm(send(trial, request, turn.now))
    called = {event.rig for event in trial.events if isinstance(event, ev.Due)}
    special_call = alarm.box == NO_BOX or any(isinstance(e, ev.SpecialCall) for e in trial.events)
    if special_call and not called:
        raise UnclearError(
            f"No card has such a company free for {alarm.stricken}. Ask another division, or "
            f"name one: /toneout {alarm.stricken} requests DEPARTMENT APPARATUS."
        )
    due = [c for c in alarm.committed if c.rig in called or (c.unanswered and not c.announced)]
    due.sort(key=lambda company: company.seat or 0)
    rigs = tuple(company.rig for company in due)
    subject = Subject(Topic.SPECIAL_CALL, rigs, after_strike_out=not alarm.working)
    if not special_call:
        last = turn.alarm(alarm.number).now.level if alarm.number in turn.board.alarms else 0
        calls = tuple(alarm.card.calls_between(last, alarm.now.level))
        subject = Subject(Topic.TONEOUT, rigs, calls, alarm.now.level)
    return Outlook(alarm, tuple(due), subject)


def send(turn: Turn, request: Request, asked_at: float) -> int:
    """Dispatch a request that names its department, box and level. Returns the alarm's number."""
    number = request.which.number or _open_for(turn, request, asked_at)
    amend(turn, number, Amend(request.details))
    alarm = turn.alarm(number)
    level = max(request.level or 0, alarm.now.level)
    on_card = seats_called(alarm, level, request)
    extra = [(add_seat(turn, number, r), r) for r in request.resources for _ in range(r.count)]

    called = (*on_card, *(seat for seat, _ in extra))
    by, who = turn.caller.via, turn.caller.name
    if level > alarm.now.level:
        dispatched = ev.Dispatched(level, alarm.details.drill, by, who, called, turn.clip)
        dispatched = replace(dispatched, doubtful=request.doubtful, likely=request.likely)
        turn.emit(replace(dispatched, skipped=level - alarm.now.level - 1), number)
    else:
        turn.emit(ev.SpecialCall(by, who, called, turn.clip), number)
    seating.call(turn, number, on_card)
    for seat, resource in extra:
        seat_resource(turn, number, seat, resource)
    return number


def _open_for(turn: Turn, request: Request, asked_at: float) -> int:
    stricken = request.which.stricken or ""
    card = card_for(turn, stricken, request.which.box or "")
    details, incident = request.details, None
    for first in turn.board.boxes_of(request.incident or 0)[:1]:
        known = first.details.without("drill", *_OF_THE_BOX, *request.emptied)
        details, incident = details.over(known), first.incident
    opened = ev.Opened(card, details, asked_at, incident=incident)
    return open_alarm(turn, stricken, opened, request.emptied)


def open_alarm(turn: Turn, stricken: str, opened: ev.Opened, emptied: tuple[str, ...] = ()) -> int:
    number, card = turn.board.last_alarm + 1, opened.card
    details = opened.details.over(Details(staging=card.staging).without(*emptied))
    turn.emit(replace(opened, details=details, alarm=number, stricken=stricken, box=card.box))
    return number


def amend(turn: Turn, number: int, said: Amend) -> bool:
    """Record any details that are news, on the incident's other boxes too."""
    alarm = turn.alarm(number)
    changed = amend_one(turn, number, said)
    for other in turn.board.boxes_of(alarm.incident):
        # A box that was given its own staging, for example, keeps it.
        own = [
            name
            for name in (*said.details.given, *said.emptied)
            if name not in _OF_THE_INCIDENT
            and (
                name in _OF_THE_BOX or getattr(other.details, name) != getattr(alarm.details, name)
            )
        ]
        shared = Amend(said.details.without(*own), emptied=tuple(set(said.emptied) - set(own)))
        changed |= other.number != number and amend_one(turn, other.number, shared)
    return changed


def amend_one(turn: Turn, number: int, said: Amend, *, by_undo: bool = False) -> bool:
    known = turn.alarm(number).details
    repeated = [n for n in said.details.given if getattr(said.details, n) == getattr(known, n)]
    news = said.details.without("drill", *repeated)  # a real alarm never turns into a drill
    emptied = tuple(name for name in said.emptied if name in known.given)
    if not (news.given or emptied):
        return False
    old = known.location if news.location or "location" in emptied else None
    amended = ev.Amended(news, turn.caller.name, old, said.doubtful, said.likely, turn.clip)
    turn.emit(replace(amended, emptied=emptied, by_undo=by_undo), number)
    return True


def add_seat(turn: Turn, number: int, resource: Resource) -> int:
    alarm = turn.alarm(number)
    department, level = resource.department or "", alarm.now.level
    where = resource.to, resource.station
    slot = Slot(level, department, resource.apparatus, *where, resource.equipment)
    turn.emit(ev.SeatAdded(slot), number)
    return len(alarm.seats)


def seat_resource(turn: Turn, number: int, seat: int, resource: Resource) -> None:
    """Send the company that was named, else the card's next, else the division's own team."""
    alarm = turn.alarm(number)
    on_card = next(seating.fill_ins(turn.board, alarm, alarm.seats[seat]), None)
    department = resource.department or (None if on_card else resource.equipment)
    rig = Rig(department, resource.apparatus, 0, resource.equipment) if department else None
    if rig and resource.equipment:
        rig = seating.as_listed(alarm, rig)
    if not resource.department:
        rig = next(seating.on_request(alarm, alarm.seats[seat]), rig)
    while rig and (here := alarm.company(rig)) and here.committed and here.to is Destination.SCENE:
        rig = replace(rig, nth=rig.nth + 1)
    if rig and rig not in seating.spoken_for(turn.board, number):
        seating.fill(turn, number, seating.assign(turn, number, rig, seat, None))
    else:
        seating.fill(turn, number, [(seat, department)])


def seats_called(alarm: Alarm, level: int, request: Request) -> list[int]:
    reach = dict(request.reach)
    return [
        seat
        for seat, slot in enumerate(alarm.card.slots)
        if seat not in alarm.now.called
        and (
            slot.level <= level
            or (slot.to is Destination.SCENE and slot.level <= reach.get(slot.apparatus, 0))
        )
    ]
