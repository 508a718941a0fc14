"""The figures of a period, for the yearly review of the cards.

An alarm belongs to the period in which it was dispatched. What /undo took back is not counted,
and a response drill is counted only as a drill.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import chain
from zoneinfo import ZoneInfo

from bot._reports import absences
from bot._reports.periods import Period
from bot._reports.responses import ANSWERED, ARRIVED, Response, in_effect, responses
from cards.model import Card, Destination, Slot, box_key
from engine import events as ev
from engine.profile import Profile
from engine.store import Log
from engine.terms import Rig, Status

ALARMS_AT_ONCE = 20  # read together, which is quicker than one by one

_COUNTED = (
    *(
        "opened",
        "dispatched",
        "special_call",
        "neighbours_box",
        "drill_ended",
        "undone",
        "mayday",
        "alert_cleared",
    ),
    *("due", "status", "overdue", "stood_down", "shortfall"),
)


@dataclass
class Department:
    department: str
    boxes: int = 0  # that it asked for
    special_calls: int = 0  # requests for companies, with no box
    drills: int = 0
    aid_received: int = 0  # other departments' companies that set out for its alarms
    aid_given: int = 0  # its companies that set out for another's alarm
    due: int = 0  # orders that its companies were given
    passes: int = 0
    late: int = 0  # orders on which a clock ran out
    to_acknowledge: list[float] = field(default_factory=list)  # seconds, for each order
    to_arrive: list[float] = field(default_factory=list)


@dataclass
class Seat:
    level: int
    company: str
    to: Destination
    called: int = 0
    filled_in: int = 0  # alarms on which another company was sent for it
    dropped_out: int = 0  # alarms on which its own company passed, or did not answer
    short: int = 0  # alarms on which the card had nobody for it


@dataclass
class CardUse:
    owner: str  # the department, or the division, whose card it is
    box: str
    type: str
    alarms: int = 0
    highest_level: int = 0
    seats: dict[tuple[int, Rig, Destination], Seat] = field(default_factory=dict)


@dataclass
class Absences:
    """How often one company was out of service, and for how long in all."""

    times: int = 0
    seconds: float = 0.0


@dataclass
class Month:
    month: str  # as 2026-03
    boxes: int = 0
    extra_alarms: int = 0  # boxes that went beyond the first level
    outside: int = 0  # alarms in other divisions that we sent companies to
    drills: int = 0
    maydays: int = 0


@dataclass
class MonthlyTest:
    month: str
    center: str
    held_at: float | None = None
    missed: bool = False


class Statistics:
    def __init__(self, log: Log, profile: Profile, period: Period) -> None:
        self.profile, self.period, self.zone = profile, period, ZoneInfo(profile.timezone)
        self.departments: dict[str, Department] = {}
        self.cards: dict[tuple[str, str], CardUse] = {}
        self.months: dict[str, Month] = {}
        self.tests: dict[tuple[str, str], MonthlyTest] = {}
        self.absences: dict[Rig, Absences] = {}
        for month in self._months_in(log):
            self.months[month] = Month(month)
            self.tests[month, profile.primary.name] = MonthlyTest(month, profile.primary.name)
        for alarm in _alarms(log, log.alarms_opened(period.start, period.end)):
            self._count_alarm(alarm)
        for entry in chain(log.entries(names=["test"]), log.entries(names=["test_missed"])):
            if period.start <= entry.at < period.end:
                self._count_test(entry)
        self._count_absences(log)

    def _department(self, name: str) -> Department:
        return self.departments.get(name) or self.departments.setdefault(name, Department(name))

    def _month_of(self, at: float) -> str:
        return f"{datetime.fromtimestamp(at, self.zone):%Y-%m}"

    def _months_in(self, log: Log) -> Iterator[str]:
        """The period's months in which anything was logged, so that a quiet one is shown too."""
        at = log.next_time(self.period.start)
        while at is not None and at < self.period.end:
            yield self._month_of(at)
            day = datetime.fromtimestamp(at, self.zone)
            following = datetime(
                day.year + day.month // 12, day.month % 12 + 1, 1, tzinfo=self.zone
            )
            at = log.next_time(following.timestamp())

    def _count_absences(self, log: Log) -> None:
        """One that is still going on counts up to the last entry in the log."""
        end = min([self.period.end, *(entry.at for entry in log.latest(1))])
        for each in absences.during(log, self.period):
            company = self.absences.setdefault(each.rig, Absences())
            company.times += 1
            company.seconds += max(min(each.until, end) - max(each.since, self.period.start), 0)

    def _count_test(self, entry: ev.Entry) -> None:
        event = entry.event
        if isinstance(event, ev.Test | ev.UnheardTest):
            key = (self._month_of(entry.at), event.center)
            test = self.tests.setdefault(key, MonthlyTest(*key))
            if isinstance(event, ev.Test):
                test.held_at = test.held_at or entry.at
            test.missed = (test.missed or isinstance(event, ev.UnheardTest)) and not test.held_at

    def _count_alarm(self, entries: Sequence[ev.Entry]) -> None:
        events = [it.event for it in entries if not isinstance(it.event, ev.Reported | ev.Due)]
        opened = events[0]
        assert isinstance(opened, ev.Opened)
        calls = [
            it for it in events if isinstance(it, ev.Dispatched | ev.SpecialCall | ev.NeighboursBox)
        ]
        if not calls:
            return  # its dispatch was undone
        month = self.months[self._month_of(entries[0].at)]
        stricken = opened.stricken or opened.card.department
        ours = opened.outbound is None
        if opened.details.drill and not any(isinstance(it, ev.DrillEnded) for it in events):
            month.drills += 1
            if ours:
                self._department(stricken).drills += 1
            return
        level = max((it.level for it in calls if isinstance(it, ev.Dispatched)), default=0)
        month.maydays += _maydays(events)
        if not ours:
            month.outside += 1
        elif opened.card.levels:
            self._department(stricken).boxes += 1
            month.boxes += 1
            month.extra_alarms += int(level > 1)
        else:
            self._department(stricken).special_calls += 1
        # A division's own team, such as "Hazmat 4400", is no department.
        orders = [it for it in responses(entries) if it.rig.department != it.rig.equipment]
        for response in orders:
            self._count_response(response)
        self._count_aid(orders, stricken, ours)
        if opened.card.levels and not opened.neighbours:
            self._count_seats(opened.card, level, events, orders)

    def _count_response(self, response: Response) -> None:
        department = self._department(response.rig.department)
        dropped_out = sum(status is Status.UNAVAILABLE for _, status in response.marks)
        department.passes += dropped_out - int(response.timed_out)
        due_at, first_status = response.marks[0]
        if first_status is not Status.DUE:
            return
        department.due += 1
        department.late += int(response.late)
        if answered := response.first(ANSWERED):
            department.to_acknowledge.append(answered - due_at)
        if arrived := response.first(ARRIVED):
            department.to_arrive.append(arrived - due_at)

    def _count_aid(self, orders: Sequence[Response], stricken: str, ours: bool) -> None:
        """A company counts once, even if it covered a station and then moved up."""
        for rig in {it.rig for it in orders if it.went and it.rig.department != stricken}:
            self._department(rig.department).aid_given += 1
            if ours:
                self._department(stricken).aid_received += 1

    def _count_seats(
        self, card: Card, level: int, events: Sequence[ev.Event], orders: Sequence[Response]
    ) -> None:
        key = (card.department, box_key(card.box))
        use = self.cards.setdefault(key, CardUse(card.department, card.box, card.type))
        use.alarms += 1
        use.highest_level = max(use.highest_level, level)
        short = {it.seat for it in events if isinstance(it, ev.Shortfall)}
        filled_in = {it.seat for it in orders if it.replaces}
        passed = {it.seat for it in orders if it.status is Status.UNAVAILABLE and not it.replaces}
        called = {
            seat
            for event in events
            if isinstance(event, ev.Dispatched | ev.SpecialCall)
            for seat in event.seats
        }
        for number in sorted(seat for seat in called if seat < len(card.slots)):
            seat = self._seat(use, card.slots[number])
            seat.called += 1
            seat.filled_in += int(number in filled_in)
            seat.dropped_out += int(number in passed)
            seat.short += int(number in short)

    def _seat(self, use: CardUse, slot: Slot) -> Seat:
        """A seat is known by what it calls, so that it is the same in each edition of its card."""
        rig = Rig(slot.department, slot.apparatus, 0, slot.equipment)
        key = (slot.level, rig, slot.to)
        if key not in use.seats:
            use.seats[key] = Seat(slot.level, self.profile.company_name(rig), slot.to)
        return use.seats[key]


def percentile(values: Sequence[float], share: float) -> int | None:
    """The least of the values that this share of them does not exceed, to the nearest whole."""
    return round(sorted(values)[math.ceil(share * len(values)) - 1]) if values else None


def _maydays(events: Sequence[ev.Event]) -> int:
    false = {it.number for it in events if isinstance(it, ev.AlertCleared) and it.false}
    alerts = (it for it in events if isinstance(it, ev.Mayday) and it.name == "mayday")
    return sum(not it.practice and it.number not in false for it in alerts)


def _alarms(log: Log, numbers: Sequence[int]) -> Iterator[Sequence[ev.Entry]]:
    """For each alarm, those of its entries that are counted and are in effect."""
    for first in range(0, len(numbers), ALARMS_AT_ONCE):
        alarms: defaultdict[int, list[ev.Entry]] = defaultdict(list)
        for entry in log.entries(names=_COUNTED, alarms=numbers[first : first + ALARMS_AT_ONCE]):
            alarms[entry.event.alarm or 0].append(entry)
        for number, entries in alarms.items():
            if any(isinstance(entry.event, ev.Undone) for entry in entries):
                # Only the board knows what an undo took back, and it needs all of the events.
                yield in_effect(list(log.entries(alarms=[number])))
            else:
                yield entries
