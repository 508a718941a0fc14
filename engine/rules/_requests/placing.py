"""Working out what a request is about: which card, which fire, and what level."""

from collections.abc import Callable
from typing import NamedTuple

from msgspec.structs import replace

from cards.model import BOX_LEVEL, Card
from engine import places
from engine.board import INQUIRY_SECONDS, Alarm, Inquiry
from engine.commands import Amend, Command, Request
from engine.events import Proposal
from engine.rules._sending import linking
from engine.rules._sending.dispatching import card_for
from engine.rules._sending.scripts import NO_BOX
from engine.rules._turn import StaleError, Turn, UnclearError, described, label
from engine.terms import Details, Which

# A fire that we know of: its alarm is out, or its first tone-out is waiting.
Fire = Alarm | Proposal
# What a question's button does with the request once the answer is in it.
AsCommand = Callable[[Request], Command]


class Placed(NamedTuple):
    request: Request  # with its department, box and level, and its alarm's number if it has one
    waiting: Proposal | None = None  # the fire's first tone-out, if that is not yet confirmed


def place(turn: Turn, request: Request, as_command: AsCommand = lambda it: it) -> Placed:
    request = _with_its_inquiry(turn, request)
    match _its_fire(turn, request, as_command):
        case Alarm() as alarm:
            return Placed(_on_an_alarm(request, alarm))
        case Proposal(request=Request() as first) as proposal:
            level = request.level or (first.level or BOX_LEVEL) + request.upgrade
            if request.separate and first.incident:
                first = replace(first, details=first.details.without("location"))
            known = with_details(first, request)
            request = replace(request, which=first.which, level=level, details=known.details)
            request = replace(request, doubtful=known.doubtful, likely=known.likely)
            if not (request.incident or request.separate):
                request = replace(request, incident=known.incident, separate=first.separate)
            return Placed(replace(request, emptied=known.emptied), proposal)
    stricken, card = _its_card(turn, request, as_command)
    request = replace(request, which=Which(stricken, card.box), level=request.level or BOX_LEVEL)
    return Placed(linking.linked(turn.board, request, card))


def with_details(request: Request, later: Request | Amend) -> Request:
    """A detail stays doubtful until it is given again."""
    again = (*later.details.given, *later.emptied)
    kept = tuple(name for name in request.doubtful if name not in again)
    elsewhere = places.differ(request.details, later.details)
    return replace(
        request,
        incident=None if elsewhere else request.incident,
        details=later.details.over(request.details.without(*later.emptied)),
        doubtful=tuple(dict.fromkeys(kept + later.doubtful)),
        likely=later.likely if "location" in again else request.likely,
        emptied=tuple(dict.fromkeys(request.emptied + later.emptied)),
    )


def inquiries(turn: Turn) -> list[Inquiry]:
    return [each for each in turn.board.inquiries if turn.now - each.at <= INQUIRY_SECONDS]


def name_of(fire: Fire) -> str:
    if isinstance(fire, Alarm):
        return label(fire)
    place = f", {location}" if (location := details_of(fire).location) else ""
    return f"{fire.stricken} Box {fire.box} (proposal {fire.number}{place})"


def details_of(fire: Fire) -> Details:
    if isinstance(fire, Alarm):
        return fire.details
    return fire.request.details if fire.request else Details()


def _on_an_alarm(request: Request, alarm: Alarm) -> Request:
    """Command's passing words for the place do not replace the address that went out."""
    corrected = request.same_incident or request.corrects
    known = [n for n in ("nature", "location") if n in alarm.details.given and not corrected]
    if "location" in known:
        request = replace(request, doubtful=(), likely=())
    return replace(
        request,
        which=Which(alarm.stricken, alarm.box, alarm.number),
        level=request.level or alarm.now.level + request.upgrade,
        details=request.details.without("drill", *known),
    )


def _adds_to(request: Request) -> bool:
    """Whether it only makes sense for an alarm that is already going."""
    return request.upgrade or (request.level or 0) > BOX_LEVEL or _is_special_call(request)


def _is_special_call(request: Request) -> bool:
    return bool(request.resources or request.reach) and not (request.level or request.upgrade)


def _working(turn: Turn, which: Which) -> list[Alarm]:
    return [alarm for alarm in _ours(turn, which) if alarm.working]


def _ours(turn: Turn, which: Which) -> list[Alarm]:
    return [a for a in turn.board.open_alarms if a.outbound is None and a.answers_to(which)]


def _with_its_inquiry(turn: Turn, request: Request) -> Request:
    """An answer to our question builds on the request that raised it."""
    which = request.which
    asked = [each.request for each in inquiries(turn) if _answers(request, each)]
    if len(asked) != 1 or which.number or request.proposal or _proposals_for(turn, request):
        return request
    first = asked[0]
    return replace(
        with_details(first, request),
        which=Which(which.stricken or first.which.stricken, which.box or first.which.box),
        level=request.level or (first.level and first.level + request.upgrade),
        upgrade=False,
        reach=request.reach or first.reach,
        resources=request.resources or first.resources,
        second_incident=request.second_incident or first.second_incident,
    )


def _answers(request: Request, inquiry: Inquiry) -> bool:
    said, asked = request.which, inquiry.request.which
    completes = (said.stricken or asked.stricken) and (said.box or asked.box)
    return bool(
        completes
        and (said.box or (said.stricken and not _adds_to(request)))
        and said.agrees(asked)
        and not places.far_apart(request.details, inquiry.request.details)
    )


def _its_fire(turn: Turn, request: Request, as_command: AsCommand) -> Fire | None:
    """None means a new one. Two things are one only on evidence, so a doubt is a question."""
    if request.proposal:
        if not (proposal := turn.board.proposals.get(request.proposal)):
            raise StaleError(f"Proposal {request.proposal} is no longer waiting.")
        return proposal
    fitting: list[Fire] = [*_alarms_for(turn, request), *_proposals_for(turn, request)]
    there = [fire for fire in fitting if not places.differ(details_of(fire), request.details)]
    if request.second_incident:
        # Said again, with the same address, it is the same second incident.
        located = [f for f in there if request.details.location and details_of(f).location]
        return located[-1] if located else None
    if fitting and not there and _may_be_another_fire(request, fitting):
        raise _correction_or_second(turn, request, fitting, as_command)
    if len(found := there or fitting) > 1:
        raise turn.which_one([(name_of(fire), as_command(_about(request, fire))) for fire in found])
    if not found:
        _refuse_what_has_ended(turn, request)
    return found[0] if found else None


def _alarms_for(turn: Turn, request: Request) -> list[Alarm]:
    which = request.which
    alarms = _working(turn, which)
    if not _is_special_call(request):
        alarms = [alarm for alarm in alarms if alarm.box != NO_BOX]
    elif request.resources and not (alarms or request.reach):
        # Relief companies come after the strike-out.
        alarms = [a for a in _ours(turn, which) if not places.far_apart(a.details, request.details)]
    if _is_special_call(request) and len({alarm.incident for alarm in alarms}) == 1:
        return [max(alarms, key=lambda alarm: _suited(alarm, request))]
    if _adds_to(request) or which.number:
        return alarms
    # The Box level of a box that is out: a repeat, or a second fire in the same district.
    return alarms if which.box and (which.stricken or len(_cards(turn, which)) == 1) else []


def _suited(alarm: Alarm, request: Request) -> int:
    """Of an incident's boxes, a special call is for the one whose card has most of that kind."""
    kinds = {each.apparatus for each in request.resources} | {kind for kind, _ in request.reach}
    return sum(slot.apparatus in kinds for slot in alarm.card.slots)


def _proposals_for(turn: Turn, request: Request) -> list[Proposal]:
    which = request.which
    if not (which.stricken or _adds_to(request)):
        return []  # a box number alone may be another department's
    found = turn.board.waiting(which)
    if which.box or request.same_incident:
        return found
    return [each for each in found if not places.far_apart(details_of(each), request.details)]


def _may_be_another_fire(request: Request, fitting: list[Fire]) -> bool:
    """Whether its address is more than Command's passing words for the place."""
    if request.same_incident or request.corrects:
        return False
    if request.which.box and not (_adds_to(request) and request.doubtful):
        return True
    numbered = (request.details.location or "")[:1].isdigit()
    return numbered and all(places.far_apart(details_of(f), request.details) for f in fitting)


def _correction_or_second(
    turn: Turn, request: Request, fitting: list[Fire], as_command: AsCommand
) -> UnclearError:
    new, first = request.details.location, fitting[0]
    options: list[tuple[str, Request]] = []
    for fire in fitting:
        old, theirs = details_of(fire).location, _about(request, fire)
        options.append((f"Correction: {new}, not {old}", replace(theirs, same_incident=True)))
        if _adds_to(request):
            as_it_was = replace(theirs, details=theirs.details.without("location"))
            options.append((f"Same fire, at {old}", replace(as_it_was, doubtful=(), likely=())))
    box = request.which.box if _is_special_call(request) else request.which.box or first.box
    which = Which(request.which.stricken or first.stricken, box)
    second = replace(request, which=which, second_incident=True, upgrade=False)
    options.append((f"Second incident at {new}", second))
    return UnclearError(
        f"This request is at {new}, and we have {' and '.join(map(name_of, fitting))}. "
        "Is it a correction, or a second incident?",
        [turn.choice(name, as_command(answer)) for name, answer in options],
    )


def _about(request: Request, fire: Fire) -> Request:
    if isinstance(fire, Alarm):
        return replace(request, which=Which(number=fire.number))
    return replace(request, which=Which(fire.stricken, fire.box), proposal=fire.number)


def _refuse_what_has_ended(turn: Turn, request: Request) -> None:
    which = request.which
    ended = [a for a in turn.board.alarms.values() if not a.working and a.answers_to(which)]
    if which.box and request.level and not request.upgrade:
        ended = [alarm for alarm in ended if alarm.is_open]  # else it is a new fire's skip alarm
    if (_adds_to(request) or which.number) and not request.details.location:
        if ended:
            raise UnclearError(
                f"{ended[-1].title} was struck out. For a new fire, /toneout with its address."
            )
        if which.number or (request.upgrade and not (request.level and which.box)):
            raise UnclearError(f"There is no open alarm{described(which)} to upgrade.")


def _cards(turn: Turn, which: Which) -> list[Card]:
    return [
        card
        for card in turn.division.binder.in_force(turn.today)
        if not card.interdivisional and which.agrees(Which(card.department, card.box))
    ]


def _its_card(turn: Turn, request: Request, as_command: AsCommand) -> tuple[str, Card]:
    stricken, box = request.which.stricken, request.which.box
    cards = _cards(turn, Which(stricken, None if stricken else box)) if stricken or box else []
    if stricken and (box or (request.resources and not request.level)):
        try:
            return stricken, card_for(turn, stricken, box or NO_BOX)
        except UnclearError as no_card:
            question, request = str(no_card), replace(request, which=Which(stricken))
    elif stricken:
        question = f"Which box does {stricken} want?"
    elif not box:
        question = "Which department is asking, and for which box?"
    elif not cards:
        question, request = f"No card in force is Box {box}.", replace(request, which=Which())
    elif len(cards) == 1 and not cards[0].division_wide:
        return cards[0].department, cards[0]
    else:
        question = f"Which department is asking for Box {box}?"
    readings = [
        turn.choice(
            f"{c.department} {c.box}, {c.type.lower()}",
            as_command(replace(request, which=Which(c.department, c.box))),
        )
        for c in cards
        if c.department == stricken or not c.division_wide
    ]
    raise UnclearError(question, readings, request=request)
