"""Striking out a box: once, by authority of the Incident Commander."""

from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm
from engine.rules import _listening
from engine.rules._air import proposing
from engine.rules._sending.scripts import NO_BOX
from engine.rules._turn import Turn, UnclearError, label
from engine.terms import ANY, Kind, Subject, Topic, Which


def request(turn: Turn, command: cmd.StrikeOut) -> None:
    alarm = turn.the_alarm(command)
    if command.commander and _ending(turn, alarm):
        _name(turn, alarm, command.commander)
    if turn.events:
        return
    if not alarm.working:
        raise UnclearError(f"{alarm.title} is already struck out.", not_ours=True)
    if alarm.outbound is not None or alarm.box == NO_BOX:
        raise UnclearError(f"{alarm.title} is not a box of ours. It closes when all are back.")
    proposing.propose_about(turn, alarm, Subject(Topic.STRIKEOUT), command.commander)


def commander(turn: Turn, heard: cmd.Commander) -> None:
    if len(alarms := [alarm for alarm in turn.board.open_alarms if _ending(turn, alarm)]) == 1:
        _name(turn, alarms[0], heard.name)


def _ending(turn: Turn, alarm: Alarm) -> bool:
    waiting = {(proposal.alarm, proposal.kind) for proposal in turn.board.proposals.values()}
    return not alarm.working or (alarm.number, Kind.STRIKEOUT) in waiting


def _name(turn: Turn, alarm: Alarm, name: str) -> None:
    """The words on the air have no name in them, so the proposal and its button stand."""
    if name != alarm.commander:
        turn.emit(ev.Commander(name, turn.caller.name), alarm.number)


def announced(turn: Turn, heard: cmd.StrikeOutAnnouncement) -> None:
    _listening.explain(turn, "page")
    fitting = [a for a in turn.board.alarms.values() if a.answers_to(heard.which)]
    working = [alarm for alarm in fitting if alarm.working and alarm.outbound is None]
    repeat = any(turn.now - (alarm.now.struck_out_at or 0) < 120 for alarm in fitting)
    if repeat or (fitting and not working):
        return
    if len(working) != 1 or heard.which == ANY:
        choices = [
            turn.choice(f"It was {label(it)}", cmd.StrikeOutAnnouncement(Which(number=it.number)))
            for it in working
        ]
        raise UnclearError(
            "A strike-out went out, and I cannot match it to one open alarm.", choices
        )
    strike(turn, working[0].number)


def strike(turn: Turn, number: int) -> None:
    alarm = turn.alarm(number)
    commander = alarm.commander or f"{alarm.stricken} Command"
    turn.emit(ev.StruckOut(commander, turn.caller.via, turn.caller.name, turn.clip), number)
