"""The dispatch rules: a board, a command and the time in; events out. No I/O, clock or thread.

Whatever the commands and their order:

- no company is committed to two alarms;
- every called seat of a working alarm is held, released or reported short;
- nothing is queued for the air that was not confirmed;
- a command that cannot be carried out changes nothing, and says why.
"""

from collections.abc import Callable
from typing import Any

from engine import _commands as cmd
from engine import _events as ev
from engine._board import Board
from engine._division import Division
from engine._rules import (
    air,
    alerts,
    clocks,
    companies,
    confirming,
    corrections,
    interdivisional,
    listening,
    monthly,
    proposals,
    requests,
    strikeout,
)
from engine._rules.turn import Turn, UnclearError
from engine._terms import Caller, Via

_RULES: dict[type[cmd.Command], Callable[[Turn, Any], None]] = {
    cmd.Tones: listening.tones,
    cmd.Heard: listening.heard,
    cmd.Unsure: listening.unsure,
    cmd.OtherAnnouncement: listening.other_announcement,
    cmd.Announcement: requests.announced,
    cmd.Request: requests.request,
    cmd.Amend: requests.amend,
    cmd.StrikeOut: strikeout.request,
    cmd.StrikeOutAnnouncement: strikeout.announced,
    cmd.Interdivisional: interdivisional.outbound,
    cmd.DivisionAnswered: interdivisional.answered,
    cmd.Report: companies.report,
    cmd.Fill: corrections.fill,
    cmd.Undo: corrections.undo,
    cmd.Note: corrections.note,
    cmd.Close: corrections.close,
    cmd.Mayday: alerts.mayday,
    cmd.Emergency: alerts.mayday,
    cmd.Ack: alerts.ack,
    cmd.Clear: alerts.clear,
    cmd.Retone: proposals.retone,
    cmd.Say: proposals.say,
    cmd.Confirm: confirming.confirm,
    cmd.Cancel: confirming.cancel,
    cmd.MonthlyTest: monthly.propose_test,
    cmd.TestAnnouncement: monthly.announced,
    cmd.Keying: air.keying,
    cmd.Aired: air.aired,
    cmd.NotAired: air.not_aired,
    cmd.Stop: air.stop,
    cmd.Start: air.start,
    cmd.Trouble: listening.trouble,
    cmd.Refuse: listening.refuse,
    cmd.Tick: clocks.tick,
}


def decide(
    board: Board,
    command: cmd.Command,
    caller: Caller,
    now: float,
    division: Division,
    clip: str | None = None,
) -> tuple[Board, list[ev.Event]]:
    """The events that a command causes, and the board after them. `clip` names its audio."""
    turn = Turn(board, division, now, caller, clip)
    try:
        _RULES[type(command)](turn, command)
    except UnclearError as unclear:
        turn = Turn(board, division, now, caller, clip)
        _ask(turn, unclear)
    else:
        _follow_up(turn)
    return turn.board, turn.events


def _ask(turn: Turn, unclear: UnclearError) -> None:
    if turn.caller.via is Via.CHAT:
        turn.emit(ev.Refused(str(unclear), turn.caller.name, unclear.readings, unclear.request))
    elif not unclear.not_ours:
        turn.emit(ev.Unsure(str(unclear), unclear.readings, unclear.request, turn.clip))


def _follow_up(turn: Turn) -> None:
    """What any change to an alarm may lead to."""
    changed = dict.fromkeys(event.alarm for event in turn.events if event.alarm)
    for number in changed:
        companies.take_stock(turn, number)
    if changed:
        proposals.review(turn)
    for number in changed:
        proposals.call_fill_ins(turn, number)
    confirming.automatically(turn)
