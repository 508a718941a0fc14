"""A button names its object: it carries typed commands, and the version that was on show.

The version is a digest of the facts that the commands depend on. If those are different when the
button is pressed, the press does nothing. A proposal, an alert or a doubtful call needs none of
this, since its number already stands for exactly what was shown.
"""

import hashlib
from collections.abc import Iterator, Sequence

import msgspec

from engine import EngineError
from engine import commands as cmd
from engine.board import Alarm, Board
from engine.terms import ANY, Reading, Which

VERB = "/press"
_ALWAYS = ""

_KINDS: dict[str, type[cmd.Command]] = {
    kind.__name__: kind
    for kind in (
        *(cmd.Request, cmd.Announcement, cmd.Amend, cmd.Revise, cmd.Withdraw, cmd.NoDrill),
        *(cmd.Report, cmd.SetStatus, cmd.AcceptPass, cmd.Add, cmd.AddCompany, cmd.Fill),
        *(cmd.Replace, cmd.ChooseFillIn, cmd.Retone, cmd.StrikeOut, cmd.Close, cmd.Undo),
        *(cmd.CallAnnouncement, cmd.Interdivisional, cmd.DivisionAnswered, cmd.Departed),
        *(cmd.StrikeOutAnnouncement, cmd.Say, cmd.Announce, cmd.Par, cmd.Cancel),
        *(cmd.NeighboursBox, cmd.NeighboursStrikeOut, cmd.Telephoned),
        *(cmd.OutOfService, cmd.InService),
    )
}


def button(label: str, board: Board | None, *commands: cmd.Command) -> Reading:
    """With no board, its object is something that the board cannot change, such as a card."""
    shown = version(board, commands) if board else _ALWAYS
    return Reading(label, written(cmd.Press(commands, shown)))


def written(press: cmd.Press) -> str:
    named = [(type(command).__name__, command) for command in press.commands]
    return f"{VERB} {msgspec.json.encode((press.version, named)).decode()}"


def read(words: str) -> cmd.Press:
    """What follows the verb in a button's command."""
    try:
        shown, named = msgspec.json.decode(words, type=tuple[str, list[tuple[str, msgspec.Raw]]])
        commands = tuple(msgspec.json.decode(body, type=_KINDS[name]) for name, body in named)
    except (msgspec.DecodeError, KeyError, RecursionError):
        raise EngineError("That command is for a button, and this is not one of ours.") from None
    return cmd.Press(commands, shown)


def version(board: Board, commands: Sequence[cmd.Command]) -> str:
    facts = [list(_facts(board, command)) for command in commands]
    return hashlib.blake2s(msgspec.json.encode(facts), digest_size=4).hexdigest()


def is_current(board: Board, press: cmd.Press) -> bool:
    return press.version in (_ALWAYS, version(board, press.commands))


def still_works(board: Board, button: Reading) -> bool:
    verb, _, words = button.command.partition(" ")
    return verb != VERB or is_current(board, read(words))


def alarms_of(board: Board, command: cmd.Command) -> list[Alarm]:
    """Those that the command could be about, open or not."""
    which = _which(command)
    return [alarm for alarm in board.alarms.values() if which and alarm.answers_to(which)]


def _which(command: cmd.Command) -> Which | None:
    match command:
        case cmd.SetStatus() | cmd.AcceptPass() | cmd.Replace():
            return Which(number=command.company.alarm)
        case cmd.ChooseFillIn():
            return Which(number=command.alarm)
        case cmd.Announcement():
            return command.request.which
    which: Which | None = getattr(command, "which", None)
    return which


def _facts(board: Board, command: cmd.Command) -> Iterator[object]:
    """No time is among them, so that a step of the clock spoils no button."""
    for alarm in alarms_of(board, command):
        if alarm.is_open or isinstance(command, cmd.Undo | cmd.SetStatus):
            yield alarm.number, alarm.is_open, _of_the_alarm(alarm, command)
    if isinstance(command, cmd.Undo) and command.which == ANY and board.absence_step:
        yield board.absence_step.cause
    if isinstance(command, cmd.Interdivisional):
        # So that a second press does not send them twice.
        aid = (a for a in board.open_alarms if a.outbound is not None and not a.neighbours)
        yield from (len(a.now.called) for a in aid if command.stricken in (None, a.stricken))
    asked = command.request if isinstance(command, cmd.Announcement) else command
    if isinstance(asked, cmd.Request | cmd.Amend) and not asked.which.number:
        # Words with no alarm's number could also land on a tone-out that is waiting.
        yield from (proposal.number for proposal in board.waiting(asked.which))
    elif isinstance(asked, cmd.Request) and asked.additional:
        # So that a second press does not ask for a second company.
        yield from (p.asks for p in board.proposals.values() if p.alarm == asked.which.number)


def _of_its_companies(alarm: Alarm, command: cmd.Command) -> object | None:
    """None for a command that is about the alarm as a whole."""
    companies = [(c.rig, c.to, c.status, c.seat) for c in alarm.now.companies]
    match command:
        case cmd.SetStatus() | cmd.AcceptPass() | cmd.Replace():
            return [each for each in companies if each[0] == command.company.rig]
        case cmd.ChooseFillIn():
            return alarm.working, [each for each in companies if each[3] == command.seat]
        case cmd.Report(department=None, team=str(team)):
            members = (c for c in alarm.now.companies if c.call and c.call.text == team)
            return [(company.rig, company.status) for company in members]
        case cmd.Report(department=None):
            return [company.rig for company in alarm.away]
        case cmd.Report() | cmd.AddCompany() | cmd.Fill():
            return [c for c in companies if c[0].answers_to(command.department, command.apparatus)]
        case cmd.Telephoned():
            return [each[:2] for each in companies if each[0] in command.rigs]
    return None


def _of_the_alarm(alarm: Alarm, command: cmd.Command) -> object:
    if (facts := _of_its_companies(alarm, command)) is not None:
        return facts
    match command:
        case cmd.Undo():
            return [(step.cause, step.what) for step in alarm.history[-1:]]
        case cmd.Amend() | cmd.Announce() | cmd.NoDrill():
            return alarm.working, alarm.details
        case cmd.Par():
            return alarm.par and alarm.par.alerts
        case cmd.Request() | cmd.Announcement():
            return alarm.working, alarm.now.level, alarm.details.location
        case cmd.StrikeOut() | cmd.Close():
            return alarm.working, alarm.now.level
        case cmd.DivisionAnswered():
            return alarm.declined, alarm.aid
    return alarm.working
