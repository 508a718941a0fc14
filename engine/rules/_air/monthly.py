"""The monthly test: the primary centre, a two-minute pause, then the back-up."""

from msgspec.structs import replace

from engine import commands as cmd
from engine import events as ev
from engine.rules import _listening
from engine.rules._air import proposing
from engine.rules._sending.scripts import monthly_test
from engine.rules._turn import Turn, UnclearError
from engine.terms import Kind

PAUSE_SECONDS = 2 * 60
WAIT_SECONDS = 15 * 60  # for a test that is due, before it is reported as not heard


def propose_test(turn: Turn, command: cmd.MonthlyTest) -> None:
    testing = turn.board.testing
    backups_turn = testing.awaiting in ("pause", "backup")
    backup = backups_turn if command.backup is None else command.backup
    wait = testing.since + PAUSE_SECONDS - turn.now
    if backup and testing.awaiting == "pause" and wait > 0:
        raise UnclearError(f"The back-up tests two minutes after the primary: in {wait:.0f} s.")
    script = monthly_test(turn.profile, backup, f"{turn.division.local(turn.now):%H:%M}")
    older = [p for p in turn.board.proposals.values() if p.kind is Kind.TEST and not p.again]
    proposal = replace(proposing.draft(Kind.TEST, script), backup=backup)
    proposing.propose(turn, proposal, older=older)


def announced(turn: Turn, heard: cmd.TestAnnouncement) -> None:
    _listening.explain(turn, "page")
    last = turn.board.testing.last
    if not (last and last.backup == heard.backup and turn.now - last.at < PAUSE_SECONDS):
        record(turn, heard.backup)
    for proposal in turn.board.proposals.values():
        if proposal.kind is Kind.TEST and proposal.backup == heard.backup:
            proposing.lapse(turn, proposal, "the test has been heard")


def record(turn: Turn, backup: bool) -> None:
    turn.emit(ev.Test(turn.profile.center(backup).name, backup, turn.caller.via))


def remind(turn: Turn, backup: bool) -> None:
    turn.emit(ev.ReminderToTest(turn.profile.center(backup).name, backup))


def give_up(turn: Turn) -> None:
    turn.emit(ev.UnheardTest(turn.profile.center(turn.board.testing.awaiting == "backup").name))
