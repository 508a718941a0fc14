"""Every deadline, derived from the board.

A deadline is due until its own event changes the board so that it is no longer derived, as
`Benchmark` does by setting `Alarm.benchmark`. So one that was missed fires once, however late.
"""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from itertools import chain

from engine import commands as cmd
from engine import duties
from engine import events as ev
from engine.board import DUTY_SECONDS, Alarm, Alert, Board
from engine.division import Division
from engine.profile import Clock
from engine.rules import _duties, _editions, _listening
from engine.rules._air import monthly, proposing
from engine.rules._alerts import alerting, doubts
from engine.rules._companies import absences, neighbours, reporting, teams, telephoning
from engine.rules._sending.scripts import NO_BOX
from engine.rules._turn import Turn
from engine.terms import Kind, Rig, Topic

ANNOUNCEMENT_SECONDS = 30  # after page tones
ALERT_WORDS_SECONDS = 10  # after the alert tone
LONGEST_TRANSMISSION_SECONDS = 120
ALERT_REPEAT_SECONDS = 30
ADRIFT_SECONDS = 130
PAR_SECONDS = 5 * 60  # between reminders of an accountability report
# A taken alert that nobody cleared must not swallow the mention of a new one.
ALERT_END_SECONDS = 30 * 60
# A closed alarm stays on the board this long, for "back in quarters" and /undo.
FILE_SECONDS = 2 * 3600

Deadline = tuple[float, Callable[[Turn], None]]


def next_deadline(board: Board, division: Division, tick: cmd.Tick) -> float | None:
    return min((at for at, _ in _deadlines(board, division, tick)), default=None)


def stepped(turn: Turn, command: cmd.ClockStepped) -> None:
    turn.emit(ev.ClockStepped(command.seconds))


def tick(turn: Turn, command: cmd.Tick) -> None:
    def due() -> Iterator[Deadline]:
        deadlines = _deadlines(turn.board, turn.division, command)
        if command.adrift:
            # Nobody can acknowledge to this instance, so its repeats must end by themselves.
            young = [
                a for a in turn.board.alerts.values() if turn.now - a.raised_at < ADRIFT_SECONDS
            ]
            deadlines = chain(_alert_deadlines(young), _doubt_deadlines(turn.board))
        return (deadline for deadline in deadlines if deadline[0] <= turn.now)

    # One at a time, because acting on a deadline can remove others.
    last: list[ev.Event] = []
    while deadline := min(due(), key=lambda deadline: deadline[0], default=None):
        earlier = len(turn.events)
        deadline[1](turn)
        if turn.events[earlier:] == last:
            raise RuntimeError(f"a deadline is still due after it has acted: {deadline[1]}")
        last = turn.events[earlier:]

    silent = [e for e in turn.events if isinstance(e, ev.Overdue) and e.action == "retone"]
    for number in dict.fromkeys(event.alarm for event in silent if event.alarm):
        alarm = turn.alarm(number)
        rigs = {event.rig for event in silent if event.alarm == number}
        if late := [company for company in alarm.committed if company.rig in rigs]:
            proposing.calling(turn, Topic.RETONE, alarm, late)


def _alert_deadlines(alerts: Collection[Alert]) -> Iterator[Deadline]:
    for alert in alerts:
        if alert.taken_by:
            ended = ev.AlertCleared(alert.number, None)
            yield alert.heard_at + ALERT_END_SECONDS, partial(_emit, ended, alert.alarm)
        else:
            repeat = ev.AlertRepeat(alert.number)
            yield alert.paged_at + ALERT_REPEAT_SECONDS, partial(_emit, repeat, alert.alarm)


def _doubt_deadlines(board: Board) -> Iterator[Deadline]:
    if board.doubts.held:
        at = board.doubts.told_at + alerting.QUIET_SECONDS["dispatchers"]
        yield at, partial(_emit, ev.DoubtsTold(), None)
    for doubt in board.doubts.unplaced:
        yield doubt.raise_at or 0, partial(doubts.raise_it, command=cmd.Raise(doubt.number))


def _deadlines(board: Board, division: Division, tick: cmd.Tick) -> Iterator[Deadline]:
    yield from _alert_deadlines(board.alerts.values())
    yield from _doubt_deadlines(board)
    if watch := board.watches.get("alert"):
        yield watch.at + ALERT_WORDS_SECONDS, alerting.unexplained_alert_tone
    if watch := board.watches.get("page"):
        patience = LONGEST_TRANSMISSION_SECONDS if tick.mid_transmission else ANNOUNCEMENT_SECONDS
        yield watch.at + patience, _unexplained_page
    for proposal in board.proposals.values():
        reason = "nobody confirmed it in five minutes"
        yield proposal.expires, partial(proposing.lapse, proposal=proposal, reason=reason)
    for alarm in board.alarms.values():
        yield from _alarm_deadlines(alarm, division, _holds_progress(board, alarm))
        for deadline in _company_deadlines(alarm, division):
            # A company's answer may be among the words that were said in time and are still unread.
            if tick.unread_since is None or deadline[0] < tick.unread_since:
                yield deadline
    for absence in board.out_of_service:
        if absence.ends_at is not None:
            yield absence.ends_at, partial(absences.end, absence)
    if oldest := next((duty for duty in board.duties if duties.stands(duty, board)), None):
        yield oldest.at + DUTY_SECONDS, partial(_duties.expire, oldest)
    yield from _test_deadlines(board, division)
    told_at = board.cards_told_at
    if told_at is not None and (midnight := _editions.next_change(division, told_at)):
        yield midnight, partial(_editions.tell, told_at)


def _holds_progress(board: Board, alarm: Alarm) -> bool:
    """Command is asked once for the incident, and not in a MAYDAY or after asking to strike out."""
    if alarm.first_alarm and any(
        other.working and other.number < alarm.number for other in board.boxes_of(alarm.incident)
    ):
        return True
    held = [alert.alarm for alert in board.alerts.values() if alert.kind == "mayday"]
    held += [each.alarm for each in board.proposals.values() if each.kind is Kind.STRIKEOUT]
    return None in held or alarm.number in held


def _alarm_deadlines(alarm: Alarm, division: Division, held: bool) -> Iterator[Deadline]:
    profile = division.profile
    if alarm.now.closed_at is not None:
        yield alarm.now.closed_at + FILE_SECONDS, partial(_emit, ev.Filed(), alarm.number)
    if alarm.is_open and (par := alarm.par):
        yield par.reminded_at + PAR_SECONDS, partial(_par_overdue, alarm.number, par.asked_at)
    if alarm.is_open and alarm.neighbours:
        hours = alarm.hours_away + neighbours.REMINDER_HOURS
        yield alarm.opened_at + hours * 3600, partial(neighbours.remind, alarm.number)
    ours = alarm.working and alarm.outbound is None and alarm.box != NO_BOX
    if ours and not held and (minutes := profile.benchmarks.after(alarm.benchmark)):
        yield alarm.opened_at + minutes * 60, partial(_benchmark, alarm.number, minutes)


def _company_deadlines(alarm: Alarm, division: Division) -> Iterator[Deadline]:
    if not alarm.working:
        return
    minutes = division.profile.team_minutes
    for team in alarm.now.teams if minutes else ():
        if team.call not in alarm.overdue_teams and not alarm.answering(team.call):
            late = partial(teams.overdue, alarm.number, team.call, minutes)
            yield team.due_at + minutes * 60, late
    if alarm.retoned and (silent := telephoning.silent_after_a_retone(alarm, division)):
        yield min(silent.values()), partial(telephoning.list_the_silent, alarm.number)
    for company in alarm.committed:
        for clock in alarm.clocks(division.profile, company):
            if clock.runs_for(company.status) and not alarm.has_rung(company, clock):
                overdue = partial(_overdue, alarm.number, company.rig, clock)
                yield company.due_at + clock.minutes * 60, overdue


def _test_deadlines(board: Board, division: Division) -> Iterator[Deadline]:
    testing = board.testing
    if division.monthly_test and testing.reminded_at is not None:
        due = division.monthly_test.after(testing.reminded_at, division.zone)
        yield due, partial(monthly.remind, backup=False)
    if testing.awaiting == "pause":
        yield testing.since + monthly.PAUSE_SECONDS, partial(monthly.remind, backup=True)
    elif testing.awaiting:
        yield testing.since + monthly.WAIT_SECONDS, monthly.give_up


def _emit(event: ev.Event, alarm: int | None, turn: Turn) -> None:
    turn.emit(event, alarm)


def _overdue(number: int, rig: Rig, clock: Clock, turn: Turn) -> None:
    company = turn.alarm(number).company(rig)
    turn.emit(ev.Overdue(clock.action, clock.minutes, **ev.of(rig)), number)
    if company and clock.action == "replace":
        reporting.vacate(turn, number, company)


def _par_overdue(number: int, asked_at: float, turn: Turn) -> None:
    turn.emit(ev.ParOverdue(round((turn.now - asked_at) / 60)), number)


def _benchmark(number: int, minutes: int, turn: Turn) -> None:
    """After an outage, only the latest of the benchmarks that passed is worth asking for."""
    opened_at, benchmarks = turn.alarm(number).opened_at, turn.profile.benchmarks
    while (later := benchmarks.after(minutes)) and opened_at + later * 60 <= turn.now:
        minutes = later
    turn.emit(ev.Benchmark(minutes), number)


def _unexplained_page(turn: Turn) -> None:
    watch = turn.board.watches["page"]
    _listening.explain(turn, "page")
    text = f"Page tones sounded on {watch.channel}, and no announcement was understood."
    since = [said.text for said in turn.board.talk.get(watch.channel, ()) if said.at >= watch.at]
    if since:
        text += f" Heard since: “{' '.join(since)}”"
    turn.emit(ev.Unsure(text, clip=watch.clip))
