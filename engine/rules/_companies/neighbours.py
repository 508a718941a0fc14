"""Another division's box that calls our companies. We follow them, and never run the box."""

from collections import Counter

from msgspec.structs import replace

from cards.model import BOX_LEVEL, Card, Destination, box_key
from engine import commands as cmd
from engine import events as ev
from engine import places
from engine.board import Alarm
from engine.rules import _listening
from engine.rules._sending import dispatching, seating
from engine.rules._turn import Turn, UnclearError
from engine.terms import ANY, Resource, Rig, Status, Which

REPEAT_SECONDS = 15 * 60  # how long they may go on repeating an announcement
REMINDER_HOURS = 2

Orders = dict[Rig, Resource]


def box(turn: Turn, heard: cmd.NeighboursBox) -> None:
    if turn.by_radio:
        _listening.explain(turn, "page")
    if heard.division == turn.profile.division:
        raise UnclearError("That is our own division. Use /toneout or /follow.", not_ours=True)
    earlier, card = _already_followed(turn, heard), _their_card(turn, heard)
    level = max(heard.level or BOX_LEVEL, earlier.now.level if earlier else 0)
    listed = _on_the_card(card, earlier.now.level if earlier else 0, level)
    wanted = _ours(turn, listed, _announced(heard))
    orders = {rig: it for rig, it in wanted.items() if _is_news(earlier, rig, it)}
    following = earlier if earlier and earlier.working else None
    if not (orders or (following and level > following.now.level)):
        changed = following and dispatching.amend(
            turn, following.number, _details(following, heard)
        )
        if not (changed or turn.by_radio):
            raise UnclearError("That calls no company of ours that is not on the board already.")
        return
    number = following.number if following else _open(turn, heard, card)
    if following:
        dispatching.amend(turn, number, _details(following, heard))
    _follow(turn, number, level, orders)


def _follow(turn: Turn, number: int, level: int, orders: Orders) -> None:
    unable = {rig: why for rig in orders if (why := _why_not(turn, number, rig))}
    due = tuple(rig for rig in orders if rig not in unable)
    caller, division = turn.caller, turn.alarm(number).outbound or None
    turn.emit(
        ev.NeighboursBox(
            level, caller.via, caller.name, due, tuple(unable.items()), turn.clip, division
        ),
        number,
    )
    for rig in due:
        seating.assign(turn, number, rig, dispatching.add_seat(turn, number, orders[rig]), None)
    for rig in unable:
        turn.emit(ev.Reported(Status.UNAVAILABLE, caller.name, **ev.of(rig)), number)


def _already_followed(turn: Turn, heard: cmd.NeighboursBox) -> Alarm | None:
    """A box that is over for us may still be repeated, or go to a higher level."""
    for alarm in reversed(turn.board.alarms.values()):
        if _is(alarm, Which(heard.stricken, heard.box)):
            recent = turn.said - alarm.dispatched_at <= REPEAT_SECONDS
            higher = (heard.level or 0) > alarm.now.level
            going_on = alarm.working or (alarm.now.struck_out_at is None and (recent or higher))
            if going_on and alarm.now.level and not places.far_apart(alarm.details, heard.details):
                return alarm
    return None


def _is(alarm: Alarm, which: Which) -> bool:
    same = which.agrees(Which(alarm.stricken, alarm.box or None))
    return alarm.neighbours and same and which.number in (None, alarm.number)


def _their_card(turn: Turn, heard: cmd.NeighboursBox) -> Card:
    blank = Card(heard.stricken, heard.box or "")
    cards = turn.division.binder.in_force(turn.today)
    key = blank.department, box_key(blank.box)
    return next((card for card in cards if (card.department, box_key(card.box)) == key), blank)


def _on_the_card(card: Card, last: int, level: int) -> Orders:
    """A company that a skip alarm takes past its change of quarters goes to the scene."""
    listed = zip(seating.owners(card.slots), card.slots, strict=True)
    return {rig: Resource.of(slot) for rig, slot in listed if last < slot.level <= level}


def _announced(heard: cmd.NeighboursBox) -> Orders:
    counted: Counter[Rig] = Counter()
    orders: Orders = {}
    for resource in heard.due:
        first = Rig(resource.department or "", resource.apparatus, 0, resource.equipment)
        for _ in range(max(resource.count, 1)):
            orders[replace(first, nth=counted[first])] = replace(resource, count=1)
            counted[first] += 1
    return orders


def _ours(turn: Turn, listed: Orders, named: Orders) -> Orders:
    division = turn.division
    # A dispatcher who types a company wants it followed, even if we cannot tell whose it is.
    typed = () if turn.by_radio else [r for r in named if not division.is_neighbour(r.department)]
    return {
        rig: wanted
        for rig, wanted in (listed | named).items()
        if rig in typed or division.is_member(rig.department)
    }


def _is_news(alarm: Alarm | None, rig: Rig, wanted: Resource) -> bool:
    if not (here := alarm and alarm.company(rig)):
        return True
    return here.committed and here.to is Destination.QUARTERS and wanted.to is Destination.SCENE


def _why_not(turn: Turn, number: int, rig: Rig) -> str | None:
    other = turn.board.alarm_with(rig)
    if other and other.number != number:
        return f"is on {other.title}"
    return "is out of service" if not other and turn.board.absence(rig) else None


def _details(alarm: Alarm, heard: cmd.NeighboursBox) -> cmd.Amend:
    """What a repeat adds. It changes nothing that we have, since one of the two is misheard."""
    return cmd.Amend(heard.details.without(*alarm.details.given))


def _open(turn: Turn, heard: cmd.NeighboursBox, card: Card) -> int:
    # None of the card's seats is ours to fill, so the alarm keeps only its heading.
    heading = Card(card.department, card.box, card.type, card.division, staging=card.staging)
    listed = turn.division.binder.roster.named(heard.stricken)
    division = heard.division or card.division or (listed and listed.division) or 0
    opened = ev.Opened(heading, heard.details, turn.said, division, neighbours=True)
    return dispatching.open_alarm(turn, heard.stricken, opened)


def struck_out(turn: Turn, heard: cmd.NeighboursStrikeOut) -> None:
    """Their strike-out releases nobody, so our companies stay committed."""
    if turn.by_radio:
        _listening.explain(turn, "page")
    fitting = [
        alarm
        for alarm in turn.board.open_alarms
        if alarm.working and _is(alarm, heard.which)
        if not (heard.division and alarm.outbound) or heard.division == alarm.outbound
    ]
    if len(fitting) == 1 and heard.which != ANY:
        caller, alarm = turn.caller, fitting[0]
        event = ev.StruckOut(f"{alarm.stricken} Command", caller.via, caller.name, turn.clip)
        turn.emit(event, alarm.number)


def joins(turn: Turn, said: cmd.Report) -> Alarm | None:
    """A company of ours that we did not have due says that it is going to their box."""
    if not (said.department and said.apparatus and (said.which.stricken or said.which.number)):
        return None
    alarms = [alarm for alarm in turn.board.open_alarms if alarm.answers_to(said.which)]
    rig = Rig(said.department, said.apparatus)
    if not (len(alarms) == 1 and alarms[0].neighbours and turn.division.is_member(rig.department)):
        return None
    alarm, name = alarms[0], turn.profile.company_name(rig)
    if why := _why_not(turn, alarm.number, rig):
        raise UnclearError(f"{name} says that it is going to {alarm.title}, but it {why}.")
    turn.emit(ev.Reassigned(turn.caller.name), alarm.number)
    seat = dispatching.add_seat(turn, alarm.number, Resource(rig.apparatus, 1, rig.department))
    seating.assign(turn, alarm.number, rig, seat, None)
    return alarm


def remind(number: int, turn: Turn) -> None:
    hours = int((turn.now - turn.alarm(number).opened_at + 1) // 3600)
    turn.emit(ev.StillAway(hours), number)
