"""Who takes each seat on the card: its own company, a move-up, a fill-in or nobody."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache

from msgspec.structs import replace

from cards.model import BOX_LEVEL, Apparatus, Destination, Slot
from engine import events as ev
from engine.board import Alarm, Board
from engine.rules._turn import Turn
from engine.terms import Rig, Status

Vacancy = tuple[int, str | None]  # a seat, and the department that should have held it
_CALLS = ev.Dispatched | ev.SpecialCall | ev.Aid


@lru_cache(maxsize=128)
def owners(slots: tuple[Slot, ...]) -> tuple[Rig, ...]:
    """The company that each line of a card means.

    Listed twice for the scene, it is two companies. Listed for a change of quarters and, higher
    up, for the scene, it is one company moving up.
    """
    counted: Counter[Rig] = Counter()
    rigs: dict[int, Rig] = {}
    yet_to_move: list[tuple[int, Rig]] = []
    for seat in sorted(range(len(slots)), key=lambda s: slots[s].to is Destination.QUARTERS):
        slot = slots[seat]
        first = Rig(slot.department, slot.apparatus, 0, slot.equipment)
        moves = [m for m in yet_to_move if m[0] > slot.level and replace(m[1], nth=0) == first]
        if slot.to is Destination.QUARTERS and moves:
            yet_to_move.remove(moves[0])
            rigs[seat] = moves[0][1]
            continue
        rigs[seat] = replace(first, nth=counted[first])
        counted[first] += 1
        if slot.to is Destination.SCENE:
            yet_to_move.append((slot.level, rigs[seat]))
    return tuple(rigs[seat] for seat in range(len(slots)))


def wanted(alarm: Alarm, seat: int | None) -> bool:
    """Whether a seat needs a company. A station's ends when the card moves its company up."""
    if seat is None or seat not in alarm.now.called or seat in alarm.now.released:
        return False
    slots = alarm.card.slots
    if alarm.seats[seat].to is Destination.SCENE or seat >= len(slots):
        return True
    rigs = owners(slots)
    return not any(
        rigs[other] == rigs[seat] and slots[other].to is Destination.SCENE
        for other in alarm.now.called
        if other < len(slots)
    )


def held(alarm: Alarm, seat: int) -> bool:
    return any(company.seat == seat for company in alarm.committed)


def spoken_for(board: Board, besides: int) -> set[Rig]:
    """Companies that are out of service, or that another open alarm has or found unavailable."""
    taken = {absence.rig for absence in board.out_of_service}
    for alarm in board.open_alarms:
        if alarm.number == besides:
            card = alarm.card if board.out_of_service else None
            slots = (*card.slots, *filter(None, (e.slot for e in card.on_request))) if card else ()
            listed = (Rig(slot.department, slot.apparatus, 0, slot.equipment) for slot in slots)
            taken.update(rig for rig in listed if board.absence(rig))
            continue
        taken.update(company.rig for company in alarm.away)
        if not alarm.neighbours:
            taken.update(c.rig for c in alarm.now.companies if c.status is Status.UNAVAILABLE)
    return taken


def call(turn: Turn, number: int, seats: Iterable[int]) -> None:
    """Make these newly called seats' companies due, and fill in for those that cannot come."""
    alarm = turn.alarm(number)
    called = [seat for seat in seats if wanted(alarm, seat)]
    scene = [seat for seat in called if alarm.seats[seat].to is Destination.SCENE]
    taken = spoken_for(turn.board, number)
    # The scene comes first: it may take a company that would have covered a station.
    vacancies = [vacancy for seat in scene for vacancy in _seat_owner(turn, number, seat, taken)]
    stations = _fill_scene(turn, number, vacancies)
    for seat in called:
        if seat not in scene:
            stations += _seat_owner(turn, number, seat, taken)
    _fill_stations(turn, number, stations)


def fill(turn: Turn, number: int, vacancies: Iterable[Vacancy]) -> None:
    _fill_stations(turn, number, _fill_scene(turn, number, vacancies))


def assign(turn: Turn, number: int, rig: Rig, seat: int, replaces: str | None) -> list[Vacancy]:
    """Give a company a seat. Returns the seat it leaves, if that one still needs a company."""
    alarm = turn.alarm(number)
    slot, here = alarm.seats[seat], alarm.company(rig)
    here = here if here and here.committed else None
    if here and (here.to, here.station) == (slot.to, slot.station):
        turn.emit(ev.Reseated(seat, **ev.of(rig)), number)
    else:
        in_toneout = any(isinstance(e, _CALLS) for e in turn.events)
        announced = in_toneout and not (turn.by_radio and replaces)  # they read only the card
        announced |= turn.by_radio and any(isinstance(e, ev.Reassigned) for e in turn.events)
        announced |= alarm.neighbours
        turn.emit(ev.Due(slot.to, replaces, seat, slot.station, announced, **ev.of(rig)), number)
    if here and here.seat is not None and here.seat != seat and wanted(alarm, here.seat):
        return [(here.seat, rig.department)]
    return []


def _seat_owner(turn: Turn, number: int, seat: int, taken: set[Rig]) -> list[Vacancy]:
    alarm = turn.alarm(number)
    rig = owners(alarm.card.slots)[seat]
    here = alarm.company(rig)
    borrowed = here and here.committed and here.to is Destination.SCENE
    unavailable = here and here.status is Status.UNAVAILABLE
    if here and here.committed and here.seat is None:
        return assign(turn, number, rig, seat, None)  # it came early, for one of the card's calls
    if borrowed or unavailable or rig in taken:
        return [(seat, rig.department)]
    return assign(turn, number, rig, seat, None)


def _fill_scene(turn: Turn, number: int, vacancies: Iterable[Vacancy]) -> list[Vacancy]:
    """Fill the vacancies at the scene; returns those left at stations, old and new."""
    stations: list[Vacancy] = []
    for seat, replaces in vacancies:
        if turn.alarm(number).seats[seat].to is Destination.SCENE:
            stations += _fill_one(turn, number, seat, replaces)
        else:
            stations.append((seat, replaces))
    return stations


def _fill_stations(turn: Turn, number: int, vacancies: Iterable[Vacancy]) -> None:
    for seat, replaces in vacancies:
        _fill_one(turn, number, seat, replaces)


def _fill_one(turn: Turn, number: int, seat: int, replaces: str | None) -> list[Vacancy]:
    alarm = turn.alarm(number)
    if alarm.neighbours:
        return []  # their dispatcher fills in
    if rig := next(fill_ins(turn.board, alarm, alarm.seats[seat]), None):
        return assign(turn, number, rig, seat, replaces)
    if seat not in alarm.now.short:
        turn.emit(ev.Shortfall(alarm.seats[seat].apparatus, seat, replaces), number)
    return []


def fill_ins(board: Board, alarm: Alarm, vacant: Slot) -> Iterator[Rig]:
    """The companies that could take a seat, the first choice first."""
    taken = spoken_for(board, alarm.number) | _on_a_still(board)
    # We do not have a neighbour's still, and it will be using all that it has.
    burning = {other.stricken for other in board.open_alarms if other.neighbours}
    if vacant.to is Destination.QUARTERS:
        for company in alarm.committed:
            spare = company.to is Destination.QUARTERS and not wanted(alarm, company.seat)
            if spare and _suits(company.rig, vacant):
                yield company.rig
    for rig in dict.fromkeys(_uncalled(alarm, vacant.to)):
        here = alarm.company(rig)
        moves_up = here and here.committed and here.to is Destination.QUARTERS
        free = here is None or (moves_up and vacant.to is Destination.SCENE)
        if free and rig not in taken and rig.department not in burning and _suits(rig, vacant):
            yield rig


def on_request(alarm: Alarm, vacant: Slot) -> Iterator[Rig]:
    """What the card keeps for when Command asks: on the levels called, or any special unit."""
    for slot in (entry.slot for entry in alarm.card.on_request if entry.slot):
        rig = Rig(slot.department, slot.apparatus, 0, slot.equipment)
        reached = slot.level <= alarm.now.level and slot.to is vacant.to
        if (vacant.equipment or reached) and _suits(rig, vacant) and not alarm.company(rig):
            yield rig


def as_listed(alarm: Alarm, rig: Rig) -> Rig:
    """An air unit is asked for as a special unit, though the card may have it among the squads."""
    for slot in (*alarm.card.slots, *(entry.slot for entry in alarm.card.on_request)):
        if slot and (slot.department, slot.equipment) == (rig.department, rig.equipment):
            return replace(rig, apparatus=slot.apparatus)
    return rig


def _uncalled(alarm: Alarm, to: Destination) -> list[Rig]:
    slots = alarm.card.slots

    def nearness(seat: int) -> tuple[bool, bool, int, bool]:
        slot = slots[seat]
        last_resort = to is Destination.SCENE and slot.to is Destination.QUARTERS
        # Only an outbound request leaves part of the first level uncalled; it fills from the 2nd.
        return last_resort, slot.level == BOX_LEVEL, slot.level, slot.to is not to

    seats = [seat for seat in range(len(slots)) if seat not in alarm.now.called]
    return [owners(slots)[seat] for seat in sorted(seats, key=nearness)]


def _suits(rig: Rig, vacant: Slot) -> bool:
    """An air unit does not stand in for a rehab unit, though both are special."""
    needed = set((vacant.equipment or "").lower().split()) - {"unit", "team"}
    special = bool(needed) and Apparatus.SPECIAL in (rig.apparatus, vacant.apparatus)
    alike = special or rig.apparatus is vacant.apparatus
    return alike and needed <= set((rig.equipment or "").lower().split())


def _on_a_still(board: Board) -> set[Rig]:
    """Companies that a local dispatcher has sent to one of our alarms."""
    return {
        Rig(slot.department, slot.apparatus, 0, slot.equipment)
        for alarm in board.open_alarms
        for row in alarm.card.still
        for slot in row.slots
    }
