"""Requests for a box, a higher level or more companies. None takes another's place unasked."""

from msgspec.structs import replace

from cards.model import Call
from engine import buttons
from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm
from engine.rules._air import drills, proposing, toneouts
from engine.rules._requests import interdivisional, placing
from engine.rules._sending import dispatching
from engine.rules._sending.scripts import NO_BOX
from engine.rules._turn import Turn, UnclearError
from engine.terms import ANY, Details, Resource, Rig, Which


def request(turn: Turn, asked: cmd.Request) -> None:
    if asked.interdivisional:
        interdivisional.ask(turn, asked)
        return
    placed, waiting = placing.place(turn, asked)
    alarm = turn.board.alarms.get(placed.which.number or 0)
    if not alarm:
        if asked.corrects and not waiting:
            _take_back(turn, placed)
        _propose(turn, asked, placed, None, [waiting] if waiting else [])
        return
    if placed.details.location:
        fire = Details(placed.details.nature, placed.details.location)
        dispatching.amend(turn, alarm.number, cmd.Amend(fire, ANY, placed.doubtful, placed.likely))
        placed = replace(placed, details=placed.details.without(*fire.given))
        placed = replace(placed, doubtful=(), likely=())
    if (placed.level or 0) > alarm.now.level or placed.reach or placed.resources:
        drills.end_for_a_mayday(turn, alarm)
        # A MAYDAY's offer stands beside a special call, and gives way to a level that is asked for.
        wants_a_level = (placed.level or 0) > alarm.now.level
        older = [p for p in toneouts.for_alarm(turn, alarm.number) if wants_a_level or not p.offer]
        _propose(turn, asked, placed, turn.alarm(alarm.number), older)
    elif not (dispatching.amend(turn, alarm.number, cmd.Amend(placed.details)) or turn.events):
        name = turn.profile.level_name(alarm.now.level)
        upgrade = cmd.Request(Which(number=alarm.number), upgrade=True)
        raise UnclearError(
            f"{alarm.title} is already out at the {name} level.",
            [turn.choice("Upgrade it", upgrade)],
            not_ours=not asked.upgrade and placed.level == alarm.now.level,
        )


def _take_back(turn: Turn, corrected: cmd.Request) -> None:
    """Command put right its department or its box, so the tone-out for the wrong one must go."""
    which = corrected.which
    for proposal in reversed(turn.board.waiting(ANY)):
        same_place = corrected.details.location == placing.details_of(proposal).location
        if same_place or which.stricken == proposal.stricken:
            proposing.lapse(turn, proposal, "Command corrected the request")
            return


def _propose(
    turn: Turn,
    asked: cmd.Request,
    placed: cmd.Request,
    alarm: Alarm | None,
    older: list[ev.Proposal],
) -> None:
    stricken, box, level = placed.which.stricken or "", placed.which.box or "", placed.level or 0
    card = alarm.card if alarm else dispatching.card_for(turn, stricken, box)
    known = alarm or turn.board.alarms.get(placed.incident or 0)
    _record(turn, asked, placed, known.details if known else Details(staging=card.staging))
    older = [turn.board.proposals[each.number] for each in older]
    last_level = max(card.last_level, 1)
    if level > last_level:
        choices = alarm.choices if alarm else card.choices
        again = bool(alarm and alarm.asking and not turn.by_radio)
        used_up = ev.Interdivisional(choices, again=again, stricken=stricken, box=box)
        turn.emit(used_up, placed.which.number)

    level = min(level, last_level)
    higher = level > alarm.now.level if alarm else bool(asked.level or asked.upgrade or not older)
    ask = cmd.Request(
        level=level if higher else None, reach=placed.reach, resources=placed.resources
    )
    earlier = [p for p in older if not p.offer]
    asks = _merged(turn, [a for p in earlier for a in toneouts.asks_of(p)], ask, asked, placed)
    for proposal in earlier if alarm else ():
        placed = replace(placed, details=placed.details.over(placing.details_of(proposal)))
    if asks := toneouts.unmet(turn, placed.which.number, asks):
        toneouts.put(turn, placed, asks, *older)


def _merged(
    turn: Turn, asks: list[cmd.Request], new: cmd.Request, asked: cmd.Request, placed: cmd.Request
) -> list[cmd.Request]:
    """A fire has one level, so a new one replaces the old. Companies add up."""
    if asked.corrects and new.resources and asks:
        asks = [*asks[:-1], replace(asks[-1], resources=())]
    waiting = [resource for ask in asks for resource in ask.resources]
    if repeats := () if asked.additional else tuple(r for r in new.resources if r in waiting):
        _ask_if_more(turn, placed, repeats)
    fresh = tuple(resource for resource in new.resources if resource not in repeats)
    parts = [
        cmd.Request(level=new.level),
        cmd.Request(reach=new.reach),
        cmd.Request(resources=fresh),
    ]
    if new.level and parts[0] not in asks:
        asks = [replace(ask, level=None) for ask in asks]
    asks += [part for part in parts if part.resources or part not in asks]
    return [ask for ask in asks if ask != cmd.Request()]


def _ask_if_more(turn: Turn, placed: cmd.Request, repeats: tuple[Resource, ...]) -> None:
    """Command may be saying it again, or may want as many again."""
    words = " and ".join(resource.words for resource in repeats)
    which = Which(number=placed.which.number) if placed.which.number else placed.which
    more = cmd.Request(which, resources=repeats, additional=True)
    question = f"A tone-out is already waiting with {words}. I took this for the same request."
    readings = (buttons.button(f"It is {words} more", turn.board, more),)
    turn.emit(ev.Unsure(question, readings, clip=turn.clip), placed.which.number)


def _record(turn: Turn, asked: cmd.Request, placed: cmd.Request, known: Details) -> None:
    alarm, level = turn.board.alarms.get(placed.which.number or 0), placed.level or 0
    details, box = placed.details.over(known), placed.which.box
    missing = [item for item in turn.profile.required if not getattr(details, item)]
    level_said = asked.level or level > 1 or alarm or box == NO_BOX
    requested = ev.Requested(
        level,
        details.nature,
        details.location,
        details.staging,
        turn.caller.name,
        details.talk_group,
        details.drill,
        (*missing, *([] if level_said else ["level"])),
        special_call=box == NO_BOX or bool(alarm and level <= alarm.now.level),
        doubtful=placed.doubtful,
        likely=placed.likely,
    )
    turn.emit(replace(requested, stricken=placed.which.stricken, box=box), placed.which.number)


def add(turn: Turn, command: cmd.Add) -> None:
    """A company on request is a special call; a division's team is one more call to make."""
    alarm = turn.the_alarm(command)
    if not 1 <= command.entry <= len(alarm.card.on_request):
        raise UnclearError(f"The card for {alarm.title} has no entry {command.entry} on request.")
    entry = alarm.card.on_request[command.entry - 1]
    if not (slot := entry.slot):
        call = Call(entry.level, entry.text)
        if call in alarm.calls:
            raise UnclearError(f"That call is already on the board for {alarm.title}.")
        turn.emit(ev.CallAdded(call, turn.caller.name), alarm.number)
        return
    wanted = Resource.of(slot)
    # A second press must not send a second company, unless the card lists two.
    listed = [*alarm.card.slots, *(e.slot for e in alarm.card.on_request[: command.entry])]
    nth = sum(
        other is not None and other.company == slot.company and other.level <= alarm.now.level
        for other in listed[:-1]
    )
    here = alarm.company(Rig(slot.department, slot.apparatus, nth, slot.equipment))
    if here and here.committed:
        raise UnclearError(f"{turn.profile.company_name(here.rig)} is already on {alarm.title}.")
    waiting = [p.request for p in toneouts.for_alarm(turn, alarm.number) if p.request]
    if sum(each.resources.count(wanted) for each in waiting) > nth:
        raise UnclearError(f"{slot.company} is already in a tone-out that is waiting.")
    request(turn, cmd.Request(Which(number=alarm.number), resources=(wanted,), additional=True))
