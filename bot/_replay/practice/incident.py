"""Command and the companies of a practice incident, who answer to what the trainee does.

Each person's part is a generator that yields whenever it has to wait. `Incident.step` gives every
part a turn, so several things can be going on at once, on whatever clock the desk has.
"""

import math
from collections.abc import Callable, Generator, Iterator
from typing import TypeAlias

from bot._center import Center
from bot._directory import Role, User
from bot._replay.practice.plot import Plot, Request
from bot._replay.practice.scorecard import Task, scorecard
from bot._replay.web_stage import seconds_to_say
from cards.model import Destination
from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm, Board, Company
from engine.duties import standing
from engine.profile import Clock
from engine.terms import CLOCK, IFERN, RADIO, Kind, Rig, Status
from radio.audio import Samples
from speech.understanding import understand

PATIENCE_SECONDS = 120  # then the trainee's partner does it, so that the incident goes on
REPEAT_SECONDS = 45  # how long Command waits before asking again
QUIET_SECONDS = 4  # for reading what has just happened, before the clock may run fast
UNCLOCKED_SECONDS = 360  # how late a late company is under a profile that sets no clock
PARTNER = User("Partner", Role.DISPATCHER)
_NOT_THE_TRAINEE = (None, RADIO.name, CLOCK.name, PARTNER.name)
_AT_ONCE_SECONDS = 2

Part: TypeAlias = Iterator[None]
Wait: TypeAlias = Generator[None, None, bool]  # its result is whether the thing came about


class Incident:
    """`record` gives the clip of a caller's words. The rules are given the words themselves."""

    def __init__(self, plot: Plot, center: Center, record: Callable[[str], Samples | None]) -> None:
        self._plot, self._center, self._record = plot, center, record
        self._desk = center.desk
        self._profile = center.desk.division.profile
        self.tasks: list[Task] = []
        self.ending: str | None = None  # how it ended, once it has
        self.talking = False
        self._entries: list[ev.Entry] = []
        self._desk.watchers.append(lambda outcome: self._entries.extend(outcome.entries))
        self._read = 0  # of the entries
        self._stirred_at = self._desk.clock()
        self._acted_at = -math.inf  # the trainee, last
        self._parts: list[Part] = [self._command()]
        self._passing: set[Rig] = set()
        self._late: set[Rig] = set()  # until the trainee has had a turn at calling them
        self._late_fill_ins = 0  # for a level that has too few companies of its own
        self._must_be_working = False  # from the dispatch until Command asks to strike out

    @property
    def is_quiet(self) -> bool:
        """Whether nothing is going on that the trainee should see or do in real time."""
        board = self._board
        proposed = any(not proposal.offer for proposal in board.proposals.values())
        waiting = any(task.ended_at is None for task in self.tasks)
        recent = self._desk.clock() - self._stirred_at < QUIET_SECONDS
        return not (self.talking or board.alerts or proposed or waiting or recent)

    def step(self) -> None:
        for entry in self._entries[self._read :]:
            self._read += 1
            self._stirred_at = self._desk.clock()
            if getattr(entry.event, "who", None) not in _NOT_THE_TRAINEE:
                self._acted_at = entry.at
            self._react(entry.event)
        alarm = self._plot.alarm(self._board)
        if self._must_be_working and not (alarm and alarm.working):
            self.ending = "The alarm was ended before Command asked for that."
        for part in [] if self.ending else list(self._parts):
            if next(part, "over"):
                self._parts.remove(part)

    def report(self) -> list[str]:
        heading = (
            f"Practice on {self._plot.title}, seed {self._plot.seed}. "
            f"{self.ending or 'It was stopped before the end.'}"
        )
        now = self._desk.clock()
        return [heading, *scorecard(self.tasks, list(self._entries), self._profile, now)]

    @property
    def _board(self) -> Board:
        return self._desk.board

    def _react(self, event: ev.Event) -> None:
        if isinstance(event, ev.Due):
            self._parts.append(self._company(event))
        elif isinstance(event, ev.Overdue):
            self._parts.append(self._chase(event))
        elif isinstance(event, ev.TeamOverdue):
            what = f"Call {event.call.text}, late at {event.minutes:g} minutes"
            self._parts.append(self._task(what, lambda: not self._stands(event)))
        elif isinstance(event, ev.Benchmark):
            what = f"Ask for progress at {event.minutes} minutes"
            self._parts.append(self._task(what, lambda: not self._stands(event)))

    # Command

    def _command(self) -> Part:
        plot = self._plot
        yield from self._pause(3)
        yield from self._ask(plot.request(), Kind.TONEOUT, lambda: plot.alarm(self._board))
        if not plot.alarm(self._board):
            self.ending = "The request was never dispatched."
            return
        self._must_be_working = True
        self._cast(self._alarm().committed, passing=1, late=1 if self._next_level() else 2)
        yield from self._everyone_answers()
        yield from self._upgrade()
        yield from self._pause(plot.dice("mayday").uniform(90, 240))
        yield from self._mayday()
        yield from self._everyone_answers()
        yield from self._pause(60)
        self._must_be_working = False
        if not plot.card.interdivisional:  # that box is the other division's to strike out
            strike_out = plot.strike_out()
            yield from self._ask(strike_out, Kind.STRIKEOUT, lambda: not self._alarm().working)
        if self._alarm().is_open:
            yield from self._say(plot.release())
        self.ending = "The incident is over."

    def _alarm(self) -> Alarm:
        alarm = self._plot.alarm(self._board)
        assert alarm
        return alarm

    def _cast(self, companies: list[Company], *, passing: int, late: int) -> None:
        """Choose which of these companies will be late, and which will pass."""
        rigs = [company.rig for company in companies if company.to is Destination.SCENE]
        self._plot.dice(rigs).shuffle(rigs)
        self._passing.update(rigs[:passing])
        self._late.update(chosen := rigs[passing : passing + late])
        self._late_fill_ins += late - len(chosen)

    def _everyone_answers(self) -> Part:
        def answered() -> bool:
            return not any(company.unanswered for company in self._alarm().committed)

        longest = max((clock.minutes * 60 for clock in self._clocks()), default=UNCLOCKED_SECONDS)
        yield from self._until(answered, longest + 2 * PATIENCE_SECONDS)
        yield from self._pause(20)

    def _next_level(self) -> int | None:
        alarm = self._alarm()
        levels = (slot.level for slot in alarm.card.slots if slot.level > alarm.now.level)
        return min(levels, default=None) if alarm.outbound is None else None

    def _upgrade(self) -> Part:
        before = self._alarm()
        if not (level := self._next_level()):
            return
        yield from self._ask(
            self._plot.upgrade(level),
            Kind.TONEOUT,
            lambda: self._alarm().dispatched_at > before.dispatched_at,
        )
        called = [each for each in self._alarm().committed if not before.company(each.rig)]
        self._cast(called, passing=0, late=1)

    def _mayday(self) -> Part:
        there = [each.rig for each in self._alarm().committed if each.status is Status.ON_SCENE]
        who = self._profile.company_name(there[0]) if there else f"{self._plot.stricken} Engine"
        yield from self._say(self._plot.mayday(who), urgent=True)
        yield from self._task("Acknowledge the MAYDAY", lambda: not self._board.untaken, "/ack")
        yield from self._pause(20)
        yield from self._say(self._plot.rescue(), urgent=True)
        yield from self._task("Clear the MAYDAY", lambda: not self._board.alerts, "/clear")

    def _ask(self, request: Request, kind: Kind, done: Callable[[], object]) -> Part:
        """Command asks until it is done, which is also how a cancelled proposal comes back."""
        yield from self._say(request.words)
        self.tasks.append(task := Task(request.task, self._desk.clock()))

        def repeat() -> Part:
            while not (yield from self._until(lambda: task.ended_at, REPEAT_SECONDS)):
                if (yield from self._say(request.words, lambda: task.ended_at)):
                    task.repeats += 1

        self._parts.append(repeat())
        if not (yield from self._until(done, PATIENCE_SECONDS)):
            task.by_partner = True
            self._hear(request.words, self._desk.clock())
            self._as_partner(request.typed, kind)
        task.ended_at = self._desk.clock()

    # The companies

    def _company(self, due: ev.Due) -> Part:
        rig, dice = due.rig, self._plot.dice(due.rig)
        name = self._profile.company_name(rig)

        def now() -> Company | None:
            alarm = self._board.alarms.get(due.alarm or 0)
            return alarm.company(rig) if alarm and alarm.working else None

        def past(status: Status) -> Callable[[], bool]:
            return lambda: not ((company := now()) and company.status.before(status))

        def called() -> bool:
            return not self._board.airings and ((company := now()) is None or company.announced)

        yield from self._until(called, PATIENCE_SECONDS)
        yield from self._pause(dice.uniform(5, 40))
        if rig in self._passing:
            self._passing.remove(rig)
            if (yield from self._say(f"{name} is unable to respond.", past(Status.RESPONDING))):
                yield from self._fill_in(name)
            return
        if due.replaces and self._late_fill_ins:
            self._late_fill_ins -= 1
            self._late.add(rig)
        if rig in self._late:
            first = min((it.minutes * 60 for it in self._clocks()), default=None)
            seconds = UNCLOCKED_SECONDS if first is None else first + PATIENCE_SECONDS
            yield from self._until(lambda: rig not in self._late, seconds)
            yield from self._pause(dice.uniform(5, 15))
        yield from self._say(f"{self._plot.us}, {name} responding.", past(Status.RESPONDING))
        yield from self._pause(dice.uniform(120, 300))
        if due.to is Destination.SCENE:
            yield from self._say(f"{name} is on scene.", past(Status.ON_SCENE))

    def _clocks(self) -> tuple[Clock, ...]:
        outbound = self._plot.card.interdivisional
        return self._profile.outbound.clocks if outbound else self._profile.clocks

    def _chase(self, overdue: ev.Overdue) -> Part:
        name, since = self._profile.company_name(overdue.rig), self._read

        def called() -> bool:
            events = (entry.event for entry in self._entries[since:])
            return any(map(_calls_again, events)) or not self._stands(overdue)

        if overdue.action == "replace":
            yield from self._fill_in(name)
        else:
            yield from self._task(f"Call {name}, late at {overdue.minutes:g} minutes", called)
        self._late.discard(overdue.rig)

    def _fill_in(self, name: str) -> Part:
        def filled() -> bool:
            duties = (duty.event for duty in standing(self._board))
            return not any(isinstance(event, ev.Due | ev.Shortfall) for event in duties)

        yield from self._task(f"Fill in for {name}", filled, confirm=Kind.FILL_IN)

    # What every part needs

    def _task(
        self, what: str, done: Callable[[], object], typed: str = "", confirm: Kind | None = None
    ) -> Part:
        self.tasks.append(task := Task(what, self._desk.clock()))
        in_time = yield from self._until(done, PATIENCE_SECONDS)
        task.ended_at, task.by_partner = self._desk.clock(), not in_time
        if not in_time:
            self._as_partner(typed, confirm)
            return
        yield  # the trainee's command may still be on its way to the desk's watchers
        working = any(alarm.working for alarm in self._board.alarms.values())
        if self._acted_at < task.ended_at - _AT_ONCE_SECONDS or not working:
            # A late company answered unasked, or the strike-out left nothing to do.
            self.tasks.remove(task)

    def _as_partner(self, typed: str, confirm: Kind | None) -> None:
        if typed:
            self._center.chat.handle(PARTNER, typed)
        for proposal in self._board.proposals.values():
            if proposal.kind is confirm and not proposal.offer:
                self._center.chat.handle(PARTNER, f"/confirm {proposal.number}")

    def _stands(self, event: ev.Event) -> bool:
        return any(duty.event == event for duty in standing(self._board))

    def _say(
        self, words: str, unless: Callable[[], object] = lambda: False, *, urgent: bool = False
    ) -> Wait:
        """Wait for the channel, and speak if there is still cause. Only a MAYDAY is `urgent`."""

        def clear() -> bool:
            return not self.talking and (urgent or not (self._board.airings or self._board.alerts))

        yield from self._until(lambda: unless() or clear())
        if unless():
            return False
        self.talking, start = True, self._desk.clock()
        yield from self._pause(seconds_to_say(words))
        self.talking = False
        if unless():
            return False
        self._hear(words, start, self._record(words))
        return True

    def _hear(self, words: str, start: float, clip: Samples | None = None) -> None:
        heard = cmd.Heard(IFERN, words, start, self._desk.clock())
        self._center.hear([heard, *understand(words, self._desk.situation(), IFERN)], clip)

    def _pause(self, seconds: float) -> Wait:
        return self._until(lambda: False, seconds)

    def _until(self, done: Callable[[], object], seconds: float = math.inf) -> Wait:
        deadline = self._desk.clock() + seconds
        while not done():
            if self._desk.clock() >= deadline:
                return False
            yield
        return True


def _calls_again(event: ev.Event) -> bool:
    retoned = isinstance(event, ev.Confirmed) and event.kind is Kind.RETONE
    return retoned or isinstance(event, ev.Telephoned)
