"""Which rule takes each command."""

from collections.abc import Callable
from typing import Any

from engine import buttons
from engine import commands as cmd
from engine import events as ev
from engine.board import Board
from engine.division import Division
from engine.rules import _clocks, _corrections, _duties, _following, _listening
from engine.rules._air import (
    confirming,
    drills,
    monthly,
    proposing,
    review,
    strikeout,
    transmitting,
)
from engine.rules._alerts import alerting, doubts
from engine.rules._companies import (
    absences,
    answering,
    filling_in,
    neighbours,
    reporting,
    telephoning,
)
from engine.rules._requests import amending, interdivisional, requesting
from engine.rules._turn import StaleError, Turn, UnclearError
from engine.terms import Caller, Via

_RULES: dict[type[cmd.Command], Callable[[Turn, Any], None]] = {
    cmd.Tones: _listening.tones,
    cmd.Heard: _listening.heard,
    cmd.Unsure: _listening.unsure,
    cmd.Unread: _listening.unread,
    cmd.Helicopter: _listening.helicopter,
    cmd.OtherAnnouncement: _listening.other_announcement,
    cmd.Announcement: _following.announced,
    cmd.CallAnnouncement: _following.called,
    cmd.Request: requesting.request,
    cmd.Add: requesting.add,
    cmd.Amend: amending.amend,
    cmd.NoDrill: drills.no_drill,
    cmd.Revise: amending.revise,
    cmd.Withdraw: amending.withdraw,
    cmd.StrikeOut: strikeout.request,
    cmd.StrikeOutAnnouncement: strikeout.announced,
    cmd.Commander: strikeout.commander,
    cmd.Departed: interdivisional.departed,
    cmd.Interdivisional: interdivisional.outbound,
    cmd.DivisionAnswered: interdivisional.answered,
    cmd.NeighboursBox: neighbours.box,
    cmd.NeighboursStrikeOut: neighbours.struck_out,
    cmd.OutOfService: absences.out,
    cmd.InService: absences.back,
    cmd.Telephoned: telephoning.telephoned,
    cmd.Report: reporting.report,
    cmd.SetStatus: answering.set_status,
    cmd.Answer: answering.answer,
    cmd.AcceptPass: answering.accept_pass,
    cmd.Fill: filling_in.fill,
    cmd.AddCompany: filling_in.add_company,
    cmd.Replace: filling_in.replace_company,
    cmd.ChooseFillIn: filling_in.choose,
    cmd.Undo: _corrections.undo,
    cmd.Note: _corrections.note,
    cmd.Close: _corrections.close,
    cmd.Mayday: alerting.mayday,
    cmd.Emergency: alerting.mayday,
    cmd.PossibleMayday: doubts.possible_mayday,
    cmd.Raise: doubts.raise_it,
    cmd.Join: doubts.join,
    cmd.Par: alerting.par,
    cmd.Ack: alerting.ack,
    cmd.Clear: alerting.clear,
    cmd.Retone: proposing.retone,
    cmd.Say: proposing.say,
    cmd.Announce: proposing.announce,
    cmd.Done: _duties.done,
    cmd.Confirm: confirming.confirm,
    cmd.Cancel: confirming.cancel,
    cmd.MonthlyTest: monthly.propose_test,
    cmd.TestAnnouncement: monthly.announced,
    cmd.Keying: transmitting.keying,
    cmd.Aired: transmitting.aired,
    cmd.NotAired: transmitting.not_aired,
    cmd.Stop: transmitting.stop,
    cmd.Start: transmitting.start,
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
        reporting.take_stock(turn, number)
        telephoning.list_new_orders(turn, number)
    if changed or turn.board.out_of_service != turn.before.out_of_service:
        review.review(turn)
    for number in changed:
        proposing.call_fill_ins(turn, number)
    confirming.automatically(turn)
