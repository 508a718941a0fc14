"""Proposals: the exact words of a transmission, waiting for a dispatcher.

A proposal's number stands for those words. When the board changes them, `review` puts the proposal
again under a new number, so that Confirm never sends what was not shown.
"""

from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm, Board, Company
from engine.division import Division
from engine.rules import _duties
from engine.rules._sending import dispatching
from engine.rules._sending.scripts import script_for
from engine.rules._turn import Turn, UnclearError
from engine.terms import CLOCK, Kind, Script, Subject, Topic

LAPSE_SECONDS = 5 * 60
MAX_SAY = 600

_KINDS = {
    Topic.TONEOUT: Kind.TONEOUT,
    Topic.SPECIAL_CALL: Kind.TONEOUT,
    Topic.STRIKEOUT: Kind.STRIKEOUT,
    Topic.RETONE: Kind.RETONE,
    Topic.FILL_IN: Kind.FILL_IN,
}


def draft(kind: Kind, script: Script) -> ev.Proposal:
    return ev.Proposal(0, kind, script.text, script.tones, expires=0)


def draft_about(turn: Turn, alarm: Alarm, subject: Subject) -> ev.Proposal:
    kind = _KINDS.get(subject.topic, Kind.SAY)
    return replace(draft(kind, script_for(subject, alarm, turn.division)), subject=subject)


def subject_of(proposal: ev.Proposal) -> Subject | None:
    """An older log has no subjects, but for these kinds it has all that one would hold."""
    if proposal.subject or proposal.kind not in (Kind.RETONE, Kind.FILL_IN, Kind.STRIKEOUT):
        return proposal.subject
    frozen = proposal.again and proposal.kind is not Kind.STRIKEOUT
    return None if frozen else Subject(Topic(proposal.kind), proposal.rigs)


def propose(
    turn: Turn, proposal: ev.Proposal, alarm: int | None = None, older: Sequence[ev.Proposal] = ()
) -> None:
    """Number a drafted proposal. It must say all that the `older` ones did, which then lapse."""
    proposal = replace(proposal, alarm=alarm, text=turn.division.signed(proposal.text))
    if turn.by_radio and [_gist(old) for old in older] == [_gist(proposal)]:
        return  # Command said it twice; the button a dispatcher is reaching for must still work
    number = turn.board.last_proposal + 1
    for old in older:
        lapse(turn, old, f"proposal {number} replaces it", routine=True)
    proposal = replace(
        proposal,
        number=number,
        expires=turn.now + LAPSE_SECONDS,
        first=older[0].origin if older else None,
        clip=next((old.clip for old in older if not old.offer), None) or turn.clip,
        cause_clip=turn.clip if turn.by_radio else None,
    )
    turn.emit(proposal, alarm)


def _gist(proposal: ev.Proposal) -> object:
    incident = proposal.request and proposal.request.incident
    return proposal.text, proposal.alarm, proposal.offer, proposal.asks, incident


def propose_about(turn: Turn, alarm: Alarm, subject: Subject, commander: str | None = None) -> None:
    """Propose words about an alarm, in place of any that wait on the same topic."""
    if alarm.neighbours:
        raise UnclearError(f"{alarm.title} is not ours, so we put nothing on the air for it.")
    subject = replace(subject, after_strike_out=not alarm.working)
    proposal = replace(draft_about(turn, alarm, subject), rigs=subject.rigs, commander=commander)
    propose(turn, proposal, alarm.number, _on_the_topic(turn, alarm, subject))


def _on_the_topic(turn: Turn, alarm: Alarm, subject: Subject) -> list[ev.Proposal]:
    return [
        old
        for old in turn.board.proposals.values()
        if old.alarm == alarm.number and not old.again and (theirs := subject_of(old))
        if (theirs.topic, theirs.words) == (subject.topic, subject.words)
    ]


def lapse(turn: Turn, proposal: ev.Proposal, reason: str, *, routine: bool = False) -> None:
    lapsed = ev.Lapsed(proposal.number, proposal.kind, reason, routine)
    turn.emit(replace(lapsed, stricken=proposal.stricken, box=proposal.box), proposal.alarm)


def outlook(
    board: Board, division: Division, now: float, proposal: ev.Proposal
) -> dispatching.Outlook | None:
    """What confirming it would do. None if it is about no alarm, or can no longer go out."""
    if proposal.request:
        try:
            return dispatching.foresee(Turn(board, division, now, CLOCK), proposal.request)
        except UnclearError:
            return None
    if not (alarm := board.alarms.get(proposal.alarm or 0)):
        return None
    due = tuple(company for company in alarm.committed if company.rig in proposal.rigs)
    return dispatching.Outlook(alarm, due, proposal.subject)


def calling(turn: Turn, topic: Topic, alarm: Alarm, companies: Iterable[Company]) -> None:
    """Propose a re-tone or a fill-in's announcement, which also calls those that one waits for."""
    rigs = {company.rig for company in companies}
    rigs |= {rig for old in _on_the_topic(turn, alarm, Subject(topic)) for rig in old.rigs}
    silent = tuple(c.rig for c in alarm.committed if c.rig in rigs and c.unanswered)
    propose_about(turn, alarm, Subject(topic, silent))


def retone(turn: Turn, command: cmd.Retone) -> None:
    def has_silent(alarm: Alarm) -> bool:
        return alarm.working and any(c.unanswered and not c.call for c in alarm.committed)

    alarm = turn.the_alarm(command, prefer=has_silent)
    if not has_silent(alarm):
        raise UnclearError(f"Nobody on {alarm.title} is waiting to be called.")
    calling(turn, Topic.RETONE, alarm, (c for c in alarm.committed if not c.call))


def say(turn: Turn, command: cmd.Say) -> None:
    propose(turn, draft(Kind.SAY, Script(_sayable(command.text))))


def announce(turn: Turn, command: cmd.Announce) -> None:
    alarm = turn.the_alarm(command)
    if command.topic in _KINDS:
        raise UnclearError(f"A {_KINDS[command.topic].words} has a command of its own.")
    subject = Subject(command.topic, words=command.words and _sayable(command.words))
    propose_about(turn, alarm, subject)
    _duties.announced(turn, alarm.number, command)


def _sayable(words: str) -> str:
    text = " ".join(words.split())
    if not any(character.isalnum() for character in text):
        raise UnclearError("Give the words to say: /say TEXT.")
    if len(text) > MAX_SAY:
        raise UnclearError(f"That is {len(text)} characters; /say takes {MAX_SAY} at most.")
    return text


def call_fill_ins(turn: Turn, number: int) -> None:
    """Offer to announce the fill-ins that this turn left uncalled, with any from before."""
    alarm, before = turn.board.alarms.get(number), turn.before.alarms.get(number)
    if not (alarm and alarm.is_open):
        return
    means = turn.profile.fill_in_by if alarm.outbound is None else turn.profile.outbound.by
    uncalled = _uncalled(alarm)
    known = {(company.rig, company.to) for company in _uncalled(before)} if before else set()
    if means == "radio" and any((company.rig, company.to) not in known for company in uncalled):
        calling(turn, Topic.FILL_IN, alarm, uncalled)


def _uncalled(alarm: Alarm) -> list[Company]:
    return [company for company in alarm.committed if company.unanswered and not company.announced]
