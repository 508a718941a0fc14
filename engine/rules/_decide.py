"""Which rule takes each command."""

from collections.abc import Callable
from typing import Any

from engine import buttons
from engine import commands as cmd
from engine import events as ev
from engine.board import Board
from engine.division import Division
from engine.rules import (
    _absences,
    _air,
    _alerts,
    _amendments,
    _answers,
    _clocks,
    _companies,
    _confirming,
    _console,
    _corrections,
    _doubts,
    _drills,
    _duties,
    _fill_ins,
    _interdivisional,
    _listening,
    _monthly,
    _neighbours,
    _proposals,
    _requests,
    _review,
    _strikeout,
    _telephoning,
)
from engine.rules._turn import StaleError, Turn, UnclearError
from engine.terms import Caller, Via

_RULES: dict[type[cmd.Command], Callable[[Turn, Any], None]] = {
    cmd.Tones: _listening.tones,
    cmd.Heard: _listening.heard,
    cmd.Unsure: _listening.unsure,
    cmd.Unread: _listening.unread,
    cmd.Helicopter: _listening.helicopter,
    cmd.OtherAnnouncement: _listening.other_announcement,
    cmd.Announcement: _console.announced,
    cmd.CallAnnouncement: _console.called,
    cmd.Request: _requests.request,
    cmd.Add: _requests.add,
    cmd.Amend: _amendments.amend,
    cmd.NoDrill: _drills.no_drill,
    cmd.Revise: _amendments.revise,
    cmd.Withdraw: _amendments.withdraw,
    cmd.StrikeOut: _strikeout.request,
    cmd.StrikeOutAnnouncement: _strikeout.announced,
    cmd.Commander: _strikeout.commander,
    cmd.Departed: _interdivisional.departed,
    cmd.Interdivisional: _interdivisional.outbound,
    cmd.DivisionAnswered: _interdivisional.answered,
    cmd.NeighboursBox: _neighbours.box,
    cmd.NeighboursStrikeOut: _neighbours.struck_out,
    cmd.OutOfService: _absences.out,
    cmd.InService: _absences.back,
    cmd.Telephoned: _telephoning.telephoned,
    cmd.Report: _companies.report,
    cmd.SetStatus: _answers.set_status,
    cmd.Answer: _answers.answer,
    cmd.AcceptPass: _answers.accept_pass,
    cmd.Fill: _fill_ins.fill,
    cmd.AddCompany: _fill_ins.add_company,
    cmd.Replace: _fill_ins.replace_company,
    cmd.ChooseFillIn: _fill_ins.choose,
    cmd.Undo: _corrections.undo,
    cmd.Note: _corrections.note,
    cmd.Close: _corrections.close,
    cmd.Mayday: _alerts.mayday,
    cmd.Emergency: _alerts.mayday,
    cmd.PossibleMayday: _doubts.possible_mayday,
    cmd.Raise: _doubts.raise_it,
    cmd.Join: _doubts.join,
    cmd.Par: _alerts.par,
    cmd.Ack: _alerts.ack,
    cmd.Clear: _alerts.clear,
    cmd.Retone: _proposals.retone,
    cmd.Say: _proposals.say,
    cmd.Announce: _proposals.announce,
    cmd.Done: _duties.done,
    cmd.Confirm: _confirming.confirm,
    cmd.Cancel: _confirming.cancel,
    cmd.MonthlyTest: _monthly.propose_test,
    cmd.TestAnnouncement: _monthly.announced,
    cmd.Keying: _air.keying,
    cmd.Aired: _air.aired,
    cmd.NotAired: _air.not_aired,
    cmd.Stop: _air.stop,
    cmd.Start: _air.start,
    cmd.Trouble: _listening.trouble,
    cmd.Refuse: _listening.refuse,
    cmd.ClockStepped: _clocks.stepped,
    cmd.Tick: _clocks.tick,
}


def decide(
    board: Board,
    command: cmd.Command,
    caller: Caller,
    now: float,
    division: Division,
    clip: str | None = None,
    *,
    delay: float = 0.0,
    cause: int | None = None,
) -> tuple[Board, list[ev.Event]]:
    """The events that a command causes, and the board after them.

    `clip` names its audio, and `delay` is how long ago that ended. Commands with the same `cause`
    came together, as from one transmission, and one /undo takes them all back.
    """
    turn = Turn(board, division, now, caller, clip, delay, cause)
    try:
        if isinstance(command, cmd.Press):
            _press(turn, command)
        else:
            _RULES[type(command)](turn, command)
    except UnclearError as unclear:
        turn = Turn(board, division, now, caller, clip, delay, cause)
        _ask(turn, unclear)
    else:
        _follow_up(turn)
    return turn.board, turn.events


def _press(turn: Turn, press: cmd.Press) -> None:
    if not buttons.is_current(turn.board, press):
        alarms = [it for each in press.commands for it in buttons.alarms_of(turn.board, each)]
        reason = "That has changed since the button was shown, so nothing was done."
        raise StaleError(reason, alarms[0].number if len(alarms) == 1 else None)
    for command in press.commands:
        _RULES[type(command)](turn, command)
    _duties.answered(turn, press)


def _ask(turn: Turn, unclear: UnclearError) -> None:
    if isinstance(unclear, StaleError):
        turn.emit(ev.Refused(str(unclear), turn.caller.name, stale=True), unclear.alarm)
    elif turn.caller.via is Via.CHAT:
        turn.emit(ev.Refused(str(unclear), turn.caller.name, unclear.readings, unclear.request))
    elif not unclear.not_ours:
        turn.emit(ev.Unsure(str(unclear), unclear.readings, unclear.request, turn.clip))


def _follow_up(turn: Turn) -> None:
    """What any change to an alarm may lead to."""
    changed = dict.fromkeys(event.alarm for event in turn.events if event.alarm)
    for number in changed:
        _companies.take_stock(turn, number)
        _telephoning.list_new_orders(turn, number)
    if changed or turn.board.out_of_service != turn.before.out_of_service:
        _review.review(turn)
    for number in changed:
        _proposals.call_fill_ins(turn, number)
    _confirming.automatically(turn)
