"""Proposals: the exact words of a transmission, waiting for a dispatcher."""

from collections.abc import Sequence

from msgspec.structs import replace

from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm, Board, Company
from engine.division import Division
from engine.rules import _dispatch, _placing
from engine.rules._announcements import about_alarm
from engine.rules._turn import Turn, UnclearError
from engine.terms import CLOCK, Kind, Script

LAPSE_SECONDS = 5 * 60
MAX_SAY = 600


def draft(kind: Kind, script: Script) -> ev.Proposal:
    return ev.Proposal(0, kind, script.text, script.tones, expires=0)


def propose(turn: Turn, proposal: ev.Proposal, alarm: int | None = None) -> None:
    """Number a drafted proposal, in place of any older one that it supersedes."""
    proposal = replace(proposal, alarm=alarm, text=turn.division.signed(proposal.text))
    older = [old for old in turn.board.proposals.values() if _supersedes(proposal, old)]
    if turn.by_radio and any(old.text == proposal.text for old in older):
        return  # Command said it twice; the button a dispatcher is reaching for must still work
    number = turn.board.last_proposal + 1
    for old in older:
        lapse(turn, old, f"proposal {number} replaces it", routine=True)
    clip = next((old.clip for old in older if old.kind is proposal.kind), None) or turn.clip
    proposal = replace(proposal, clip=clip, cause_clip=turn.clip if turn.by_radio else None)
    turn.emit(replace(proposal, number=number, expires=turn.now + LAPSE_SECONDS), alarm)


def _supersedes(new: ev.Proposal, old: ev.Proposal) -> bool:
    if new.alarm != old.alarm or Kind.SAY in (new.kind, old.kind) or new.again:
        return False
    if old.again and old.kind is new.kind is Kind.TONEOUT:
        return False  # its companies have not been called yet, and the new one does not call them
    if new.alarm is None and (new.stricken, new.box) != (old.stricken, old.box):
        return False
    if new.request and new.request.second_incident and old.request:
        return not _placing.elsewhere(new.request.details, old.request.details)
    return new.kind is old.kind or {new.kind, old.kind} == {Kind.TONEOUT, Kind.STRIKEOUT}


def lapse(turn: Turn, proposal: ev.Proposal, reason: str, *, routine: bool = False) -> None:
    lapsed = ev.Lapsed(proposal.number, proposal.kind, reason, routine)
    turn.emit(replace(lapsed, stricken=proposal.stricken, box=proposal.box), proposal.alarm)


def toneout(turn: Turn, request: cmd.Request) -> None:
    which = request.which
    earlier = [proposal.asked_at or turn.now for proposal in _placing.waiting(turn, which)]
    maydays = [alert for alert in turn.board.alerts.values() if alert.kind == "mayday"]
    proposal = replace(
        draft(Kind.TONEOUT, _dispatch.preview(turn, request)),
        request=request,
        asked_at=min(earlier, default=turn.now),
        stricken=which.stricken,
        box=which.box,
        mayday=any(alert.alarm and alert.alarm == which.number for alert in maydays),
    )
    propose(turn, proposal, which.number)


def outlook(
    board: Board, division: Division, now: float, proposal: ev.Proposal
) -> _dispatch.Outlook | None:
    """What confirming it would do. None if it is about no alarm, or can no longer go out."""
    if proposal.request:
        try:
            return _dispatch.foresee(Turn(board, division, now, CLOCK), proposal.request)
        except UnclearError:
            return None
    if not (alarm := board.alarms.get(proposal.alarm or 0)):
        return None
    due = tuple(company for company in alarm.committed if company.rig in proposal.rigs)
    return _dispatch.Outlook(alarm, due, special_call=False)


def calling(turn: Turn, kind: Kind, alarm: Alarm, companies: Sequence[Company]) -> None:
    """Propose a re-tone or a fill-in's announcement."""
    script = about_alarm(turn.profile.announcements.of(kind), turn.profile, alarm, companies)
    rigs = tuple(company.rig for company in companies)
    propose(turn, replace(draft(kind, script), rigs=rigs), alarm.number)


def retone(turn: Turn, command: cmd.Retone) -> None:
    def has_silent(alarm: Alarm) -> bool:
        return alarm.working and any(company.unanswered for company in alarm.committed)

    alarm = turn.the_alarm(command.which, "/retone {}", prefer=has_silent)
    if not has_silent(alarm):
        raise UnclearError(f"Nobody on {alarm.title} is waiting to be called.")
    calling(turn, Kind.RETONE, alarm, [c for c in alarm.committed if c.unanswered])


def say(turn: Turn, command: cmd.Say) -> None:
    text = " ".join(command.text.split())
    if not any(character.isalnum() for character in text):
        raise UnclearError("Give the words to say: /say TEXT.")
    if len(text) > MAX_SAY:
        raise UnclearError(f"That is {len(text)} characters; /say takes {MAX_SAY} at most.")
    propose(turn, draft(Kind.SAY, Script(text)))


def call_fill_ins(turn: Turn, number: int) -> None:
    """Offer to announce the fill-ins assigned in this turn, with any still uncalled."""
    alarm = turn.board.alarms.get(number)
    fresh = any(
        isinstance(e, ev.Due) and e.alarm == number and not e.announced for e in turn.events
    )
    if not alarm or not fresh:
        return
    means = turn.profile.fill_in_by if alarm.outbound is None else turn.profile.outbound.by
    uncalled = [c for c in alarm.committed if c.unanswered and not c.announced]
    if means == "radio" and uncalled:
        calling(turn, Kind.FILL_IN, alarm, uncalled)


def review(turn: Turn) -> None:
    """Lapse every proposal whose words the alarm has outrun."""
    made = {event.number for event in turn.events if isinstance(event, ev.Proposal)}
    for proposal in list(turn.board.proposals.values()):
        if proposal.number not in made and proposal.number in turn.board.proposals:
            check(turn, proposal)


def check(turn: Turn, proposal: ev.Proposal) -> None:
    alarm = turn.board.alarms.get(proposal.alarm or 0)
    called = [alarm.company(rig) for rig in proposal.rigs] if alarm else []
    if reason := _overtaken(turn, proposal):
        lapse(turn, proposal, reason, routine=True)
    elif not all(company and company.committed for company in called):
        lapse(turn, proposal, "a company it calls is no longer due")
    elif called and not any(company and company.unanswered for company in called):
        lapse(turn, proposal, "everyone it calls has answered", routine=True)
    elif proposal.request and not proposal.again:
        try:
            # The request stands even when the companies due have changed, so it is put again.
            if (
                turn.division.signed(_dispatch.preview(turn, proposal.request).text)
                != proposal.text
            ):
                toneout(turn, proposal.request)
        except UnclearError as unclear:
            lapse(turn, proposal, str(unclear).rstrip("."))


def _overtaken(turn: Turn, proposal: ev.Proposal) -> str | None:
    for event in turn.events:
        same = event.alarm == proposal.alarm
        if isinstance(event, ev.Opened) and proposal.alarm is None and proposal.request:
            same_box = (event.stricken, event.box) == (proposal.stricken, proposal.box)
            apart = _placing.elsewhere(event.details, proposal.request.details)
            if same_box and (turn.by_radio or not apart):
                return "it has been dispatched"
        elif same and isinstance(event, ev.StruckOut):
            return "the box has been struck out"
        elif same and isinstance(event, ev.Dispatched) and not _goes_higher(proposal, event):
            return f"the {turn.profile.level_name(event.level)} has gone out"
        elif same and isinstance(event, ev.Closed):
            return "the alarm is closed"
        elif same and isinstance(event, ev.Undone) and event.paged:
            return f"{event.what} was undone"
    return None


def _goes_higher(proposal: ev.Proposal, event: ev.Dispatched) -> bool:
    if proposal.kind is Kind.SAY:
        return True
    request = None if proposal.again else proposal.request
    return bool(request and (request.level or 0) > event.level)
