"""Random incidents, through the real desk and a real database."""

import tempfile
from collections import Counter
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from cards.model import Apparatus, Destination
from engine import commands as cmd
from engine.board import Board, apply
from engine.terms import RADIO, Assignment, Caller, Details, Resource, Status, Which
from rig.dispatch import Dispatch
from rig.division import CARDS

BOXES = st.sampled_from(
    [("Alder", "46 A-R"), ("Alder", "46 A-R"), ("Dunmore", "12"), ("Garvey", "12")]
)
COMPANIES = st.sampled_from(sorted({(s.department, s.apparatus) for c in CARDS for s in c.slots}))
STATUSES = st.sampled_from([*list(Status)[1:], *[Status.UNAVAILABLE] * 4])
CHAT = Caller("dispatcher")
CALLERS = st.sampled_from([CHAT, RADIO])
PLACES = st.sampled_from([None, "9 Mill Road", "77 Quarry Lane"])


class Incidents(RuleBasedStateMachine):
    @initialize(profile=st.sampled_from(["division-4", "division-131"]), automatic=st.booleans())
    def open(self, profile, automatic):
        self.folder, self.automatic = tempfile.TemporaryDirectory(), automatic
        self.center = Dispatch(Path(self.folder.name) / "log.db", profile, automatic=automatic)
        self.center.out()

    def teardown(self):
        if hasattr(self, "center"):
            try:
                self.the_log_rebuilds_the_board()
            finally:
                self.center.close()
                self.folder.cleanup()

    @property
    def board(self):
        return self.center.desk.board

    def do(self, command, caller=CHAT):
        self.center.wait(1)
        self.center.desk.handle([command], caller)

    def alarm(self, data):
        return Which(number=data.draw(st.sampled_from(list(self.board.alarms) or [1])))

    @rule(box=BOXES, level=st.none() | st.integers(1, 5), place=PLACES, how=st.integers(0, 3))
    def request(self, box, level, place, how):
        request = cmd.Request(Which(*box), level, Details(location=place))
        self.do(cmd.Announcement(request) if how == 0 else request, RADIO)
        if how > 1 and self.board.proposals:
            self.do(cmd.Confirm(max(self.board.proposals)))

    @rule(data=st.data(), company=COMPANIES, named=st.booleans(), reach=st.integers(0, 4))
    def special_call(self, data, company, named, reach):
        resources = (Resource(company[1], 1, company[0] if named else None),) * (reach < 2)
        self.do(
            cmd.Request(
                self.alarm(data), reach=((company[1], reach),) * (reach > 1), resources=resources
            )
        )
        self.do(cmd.Confirm(self.board.last_proposal))

    @precondition(lambda self: self.board.proposals)
    @rule(
        data=st.data(), verb=st.sampled_from([cmd.Confirm, cmd.Confirm, cmd.Cancel]), caller=CALLERS
    )
    def answer(self, data, verb, caller):
        self.do(verb(data.draw(st.sampled_from(list(self.board.proposals)))), caller)

    @precondition(lambda self: any(self.board.companies()))
    @rule(data=st.data(), statuses=st.lists(STATUSES, min_size=1, max_size=4), caller=CALLERS)
    def companies_report(self, data, statuses, caller):
        for status in statuses:
            if assigned := list(self.board.companies()):
                alarm, company = data.draw(st.sampled_from(assigned))
                rig = company.rig
                self.do(
                    cmd.Report(rig.department, rig.apparatus, status, Which(number=alarm.number)),
                    caller,
                )

    @precondition(lambda self: any(self.board.companies()))
    @rule(data=st.data(), status=STATUSES, presses=st.lists(st.integers(0, 3), max_size=3))
    def buttons(self, data, status, presses):
        alarm, company = data.draw(st.sampled_from(list(self.board.companies())))
        it = Assignment(alarm.number, company.rig, company.to)
        commands = [cmd.Answer(it, True), cmd.Answer(it, False)]
        commands += [cmd.AcceptPass(it), cmd.SetStatus(it, status)]
        for press in presses:
            self.do(commands[press])

    @rule(company=COMPANIES, status=STATUSES, caller=CALLERS)
    def anyone_reports(self, company, status, caller):
        self.do(cmd.Report(*company, status), caller)

    @rule(data=st.data(), company=COMPANIES, replaces=st.none() | COMPANIES)
    def fill(self, data, company, replaces):
        self.do(cmd.Fill(*company, replaces and replaces[0], self.alarm(data)))

    @rule(
        data=st.data(),
        verb=st.sampled_from([cmd.Undo] * 3 + [cmd.StrikeOut, cmd.Retone, cmd.Close]),
    )
    def act(self, data, verb):
        self.do(verb(self.alarm(data)))

    @rule(count=st.integers(1, 6))
    def outbound(self, count):
        self.do(cmd.Interdivisional(9, "Far Hills", (Resource(Apparatus.TENDER, count),)))

    @rule()
    def mayday(self):
        self.do(cmd.Mayday("fireground", "mayday"), RADIO)
        self.do(cmd.Ack())

    @rule(minutes=st.sampled_from([1, 4, 9, 130]))
    def time_passes(self, minutes):
        self.center.wait(minutes=minutes)

    @invariant()
    def no_company_is_on_two_alarms(self):
        rigs = Counter(company.rig for _, company in self.board.companies() if company.committed)
        assert max(rigs.values(), default=0) <= 1

    @invariant()
    def no_vacancy_goes_unreported(self):
        for alarm in filter(lambda alarm: alarm.working, self.board.open_alarms):
            reported = {
                e["apparatus"] for e in self.center.events.named("shortfall", alarm=alarm.number)
            }
            called = [(seat, alarm.seats[seat]) for seat in alarm.now.called]
            assert all(
                seat in alarm.now.called
                for seat, slot in enumerate(alarm.card.slots)
                if slot.level <= alarm.now.level and alarm.outbound is None
            )
            for seat, slot in called:
                moved_up = slot.to is Destination.QUARTERS and any(
                    (other.department, other.apparatus) == (slot.department, slot.apparatus)
                    and other.to is Destination.SCENE
                    and place < len(alarm.card.slots)
                    for place, other in called
                )
                held = any(
                    (c.seat, c.rig.apparatus, c.to) == (seat, slot.apparatus, slot.to)
                    for c in alarm.committed
                )
                short = seat in alarm.now.short and slot.apparatus in reported
                assert held or short or moved_up or seat in alarm.now.released, (alarm.title, slot)

    @invariant()
    def nothing_transmits_unconfirmed(self):
        events = self.center.events
        for sent in events.named("transmit"):
            assert events.one("transmit", number=sent["number"])
            assert events.one("proposal", number=sent["number"])["text"] == sent["text"]
            who = events.one("confirmed", number=sent["number"])["who"]
            assert who == "dispatcher" or (self.automatic and sent["kind"] in ("retone", "fill_in"))

    @rule()
    def the_log_rebuilds_the_board(self):
        rebuilt = Board()
        for entry in self.center.log.entries():
            rebuilt = apply(rebuilt, entry.event, entry.at)
        assert rebuilt == self.center.log.board()[0] == self.board


TestIncidents = Incidents.TestCase
TestIncidents.settings = settings(
    max_examples=60, stateful_step_count=30, derandomize=True, deadline=None, database=None
)
