"""A proposal's own message: what is to be decided, and then, by edits, what became of it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import msgspec
from msgspec import structs

from bot._pages import availability, board, cards
from bot._pages.lines import Line
from bot._pages.notice import STOP, Moment, Notice, drill
from cards.model import BOX_LEVEL, Destination
from engine import commands as cmd
from engine import events as ev
from engine import places
from engine.board import Alarm, Board, Company
from engine.buttons import still_works
from engine.rules import incidents_in, outlook
from engine.terms import CLOCK, Kind, Reading, Resource

_DECIDING = ("/confirm", "/cancel", "/listen")

_Ended = ev.Transmit | ev.TransmitFailed | ev.ReadOut | ev.Cancelled | ev.Lapsed
_Shown = tuple[str, tuple[Reading, ...]]  # its words, and the buttons that outlast the decision


@dataclass(frozen=True)
class Lead:
    """What a dispatcher must know before Confirm."""

    heading: str = ""
    alarm: Alarm | None = None  # as it will stand afterwards
    due: tuple[Company, ...] = ()
    short: tuple[str, ...] = ()
    own_fire: tuple[str, ...] = ()  # departments that are due, and have an alarm of their own
    mayday: bool = False
    doubtful: tuple[str, ...] = ()
    likely: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    out: int = 0  # the level that has gone out already
    conditions: tuple[str, ...] = ()  # the card's notes that may hold a company back
    calls: tuple[str, ...] = ()  # the card's teams, chiefs and musters

    @property
    def fill_ins(self) -> tuple[Company, ...]:
        return tuple(company for company in self.due if company.replaces)


def lead(proposal: ev.Proposal, moment: Moment) -> Lead:
    if not (ahead := outlook(moment.board, moment.division, moment.now, proposal)):
        return Lead()
    alarm, request = ahead.alarm, proposal.request
    required = moment.division.profile.required if request else ()
    out = before.now.level if (before := moment.alarm(proposal.alarm)) else 0
    calls_a_level = request and alarm.now.level > out
    notes = alarm.card.unplaced_conditions(out, alarm.now.level) if calls_a_level else []
    return Lead(
        moment.heading(alarm, ahead.special_call),
        alarm,
        ahead.due,
        tuple(board.shortfalls(alarm, moment) if request else ()),
        tuple(board.own_fires(alarm, ahead.due, moment)),
        bool(request and proposal.alarm and moment.board.maydays(proposal.alarm)),
        request.doubtful if request else (),
        request.likely if request else (),
        tuple(item for item in required if not getattr(alarm.details, item)),
        out,
        tuple(note.text for note in notes),
        tuple(call.text for call in ahead.subject.calls) if ahead.subject else (),
    )


def message_name(number: int) -> str:
    return f"proposal-{number}"


def opening(proposal: ev.Proposal, moment: Moment) -> Iterator[Line]:
    """All of the message but the script."""
    it, kind = lead(proposal, moment), proposal.kind.words
    why = " again" if proposal.again else " for the MAYDAY" if it.mayday else ""
    yield f"Proposal {proposal.number}, {kind}{why}: {it.heading}".rstrip()
    if it.alarm:
        if len(proposal.asks) > 1:
            yield f"Asked for: {'; '.join(_asked(ask, moment) for ask in proposal.asks)}"
        yield from _who_is_due(it, it.alarm, moment)
        if proposal.request and it.alarm.details.staging:
            yield f"Staging: {it.alarm.details.staging}"
        if proposal.kind is Kind.STRIKEOUT:
            yield from _before_striking(it.alarm, moment)
    labels = ("Send anyway" if proposal.insist else f"Confirm {kind}", "Cancel", "Listen")
    for label, verb in zip(labels, _DECIDING, strict=True):
        yield Reading(label, f"{verb} {proposal.number}")
    for place, ask in enumerate(proposal.asks if len(proposal.asks) > 1 else ()):
        if ask.level != BOX_LEVEL:
            leave_out = cmd.Withdraw(proposal.number, place)
            yield moment.button(f"Leave out {_asked(ask, moment)}", leave_out)
    yield from _on_request(proposal, it, moment)
    yield from _its_incident(proposal, moment)


def _its_incident(proposal: ev.Proposal, moment: Moment) -> Iterator[Line]:
    """A further box in a town is for the incident there or for another, and a press says which."""
    if proposal.alarm or not (request := proposal.request):
        return
    this = cmd.Request(request.which, proposal=proposal.number)
    for first in moment.board.boxes_of(request.incident or 0)[:1]:
        yield f"One incident with #{first.number} {first.title}, at its address."
        yield moment.button("It is a separate incident", structs.replace(this, separate=True))
    for other in () if request.incident else incidents_in(moment.board, proposal.stricken):
        if not places.far_apart(other.details, request.details) and other.box != proposal.box:
            joined = structs.replace(this, incident=other.incident)
            yield moment.button(f"Same incident as #{other.number}", joined)


def _asked(ask: cmd.Request, moment: Moment) -> str:
    level_name = moment.division.profile.level_name
    parts = [f"the {level_name(ask.level)}"] if ask.level else []
    parts += [f"{apparatus}s to the {level_name(level)}" for apparatus, level in ask.reach]
    return ", ".join([*parts, *(resource.words for resource in ask.resources)])


def _on_request(proposal: ev.Proposal, it: Lead, moment: Moment) -> Iterator[Line]:
    """What the card holds back on these levels, which Command may be asking for now."""
    if not (it.alarm and proposal.request):
        return
    entries = [
        e for e in it.alarm.card.on_request if it.out < max(e.level, 1) <= it.alarm.now.level
    ]
    added = proposal.request.resources
    wanted = [(e.slot.company, Resource.of(e.slot)) for e in entries if e.slot]
    wanted = [(name, resource) for name, resource in wanted if resource not in added]
    if names := [*(name for name, _ in wanted), *(e.text for e in entries if not e.slot)]:
        yield f"On request, and not due: {', '.join(names)}"
    waiting = None if proposal.alarm else proposal.number
    for name, resource in wanted:
        more = cmd.Request(proposal.request.which, resources=(resource,), proposal=waiting)
        yield moment.button(f"Add {name}", structs.replace(more, additional=True))


def warnings(it: Lead) -> list[str]:
    short = [board.NOBODY_LEFT.format(", ".join(it.short))] if it.short else []
    conditions = [f"Check the card before you confirm: {text}" for text in it.conditions]
    return [*short, *map(board.OWN_FIRE.format, it.own_fire), *conditions]


def _who_is_due(it: Lead, alarm: Alarm, moment: Moment) -> Iterator[str]:
    for label, to in (("Due", Destination.SCENE), ("Change of quarters", Destination.QUARTERS)):
        if names := moment.names([company for company in it.due if company.to is to]):
            yield f"{label}: {names}"
    if it.calls:
        yield f"Calls: {', '.join(it.calls)}"
    yield from (f"{moment.name(c.rig)} fills in for {c.replaces}." for c in it.fill_ins)
    yield from availability.to_telephone((company.rig for company in it.due), moment)
    yield from warnings(it)
    yield from cards.stations(alarm, it.due)
    covering = [company for company in alarm.committed if company.to is Destination.QUARTERS]
    first = covering and all(company in it.due and not company.replaces for company in covering)
    if first and (reminder := moment.division.profile.reminders.quarters):
        yield reminder


def _before_striking(alarm: Alarm, moment: Moment) -> Iterator[str]:
    if silent := [company for company in alarm.committed if company.unanswered]:
        yield board.NEVER_HEARD.format(moment.names(silent))
    if not alarm.commander:
        yield "Ask for the commander's name, but do not hold this; /strikeout by NAME adds it."


def read_already(events: Sequence[ev.Event], memos: Mapping[str, str]) -> set[str]:
    """The lines that a dispatcher had in view on pressing Confirm."""
    names = (message_name(event.number) for event in events if isinstance(event, ev.Confirmed))
    shown = (msgspec.json.decode(memos[name], type=_Shown) for name in names if name in memos)
    return {line for text, _ in shown for line in text.split("\n")}


def edits(
    events: Sequence[ev.Event], moment: Moment, before: Board, memos: Mapping[str, str]
) -> Iterator[Notice]:
    """The message keeps its words, since duties may be among them, under a line of news."""
    latest = {e.number: e for e in events if isinstance(e, ev.Queued | _Ended)}
    for number, event in latest.items():
        name = message_name(number)
        if name in memos:
            text, buttons = msgspec.json.decode(memos[name], type=_Shown)
        elif isinstance(event, ev.Queued | ev.Transmit):  # it was confirmed automatically
            alarm = moment.alarm(event.alarm)
            title = f"{drill(alarm)}{alarm.title}" if alarm else ""
            text, buttons = f"Proposal {number}, {event.kind.words}: {title}\n“{event.text}”", ()
        else:
            continue
        buttons = tuple(button for button in buttons if still_works(moment.board, button))
        buttons = (STOP, *buttons) if isinstance(event, ev.Queued) else buttons
        text = f"{_fate(event, moment, before)}\n{text}"
        edit = Notice(
            "dispatchers", text, buttons=buttons, alarm=event.alarm, name=name, folded=True
        )
        yield edit.as_edit()


def _fate(event: ev.Queued | _Ended, moment: Moment, before: Board) -> str:
    match event:
        case ev.Queued():
            return f"SENDING{_by(event)}."
        case ev.Transmit():
            airing = before.airings.get(event.number)
            return f"SENT at {moment.clock(moment.now)}{_by(airing.queued) if airing else ''}."
        case ev.TransmitFailed():
            return f"NOT SENT in full: {event.reason}."
        case ev.ReadOut():
            return "CONFIRMED, for a dispatcher to read out."
        case ev.Cancelled():
            return f"CANCELLED by {event.who}."
    return f"LAPSED: {event.reason}."


def _by(queued: ev.Queued) -> str:
    if queued.who == CLOCK.name:
        return " automatically"
    return f", confirmed by {queued.who}" if queued.who else ""


def to_remember(
    events: Sequence[ev.Event], told: Sequence[Notice], moment: Moment
) -> dict[str, str | None]:
    """Changes to the memos that `edits` reads. None forgets one."""
    made = {message_name(e.number): e for e in events if isinstance(e, ev.Proposal)}
    memos: dict[str, str | None] = {}
    for notice in told:
        if notice.name in made and notice.notifies:
            its_own = list(opening(made[notice.name], moment))
            kept = tuple(button for button in notice.buttons if button not in its_own)
            memos[notice.name] = msgspec.json.encode((notice.text, kept)).decode()
    return memos | {message_name(e.number): None for e in events if isinstance(e, _Ended)}
