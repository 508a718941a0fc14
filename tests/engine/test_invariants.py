"""Random nights through the whole desk and a real database: two fires, several callers, old
buttons, restarts, a clock that is set, neighbours' boxes, teams and companies out of service."""

import dataclasses
import tempfile
from collections import Counter
from pathlib import Path

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from msgspec.structs import replace

from bot._directory import Role, User
from bot._web import choices, prompts
from cards.model import Apparatus, Destination, Roster
from engine import commands as cmd
from engine.board import Board, apply
from engine.terms import RADIO, Assignment, Caller, Crew, Details, Kind, Resource, Status, Which
from rig.dispatch import Dispatch
from rig.division import CARDS, REGION

BOXES = st.sampled_from(
    [
        *(("Alder", box) for box in ("46 A-R", "46 A-R", "47", "DIVERS")),
        *(("Dunmore", "12"), ("Garvey", "12"), ("Garvey", "HAZMAT"), ("Ridgeway", "1300")),
    ]
)
COMPANIES = st.sampled_from(sorted({(s.department, s.apparatus) for c in CARDS for s in c.slots}))
STATUSES = st.sampled_from([*list(Status)[1:], *[Status.UNAVAILABLE] * 4])
CHAT, DISPATCHER = Caller("dispatcher"), User("dispatcher", Role.DISPATCHER)
CALLERS = st.sampled_from([CHAT, RADIO])
ADDRESSES = ("9 Mill Road", "77 Quarry Lane", "5 Elm Street")
PLACES = st.sampled_from([None, *ADDRESSES])
CREWS = st.sampled_from(
    [("Garvey", Apparatus.TRUCK), ("Holt", Apparatus.SQUAD), ("Oxbow", Apparatus.AMBULANCE)]
)


def region_of(profile):
    """A roster with no members in the profile's division would have no neighbours either."""
    ours = int(profile.removeprefix("division-"))
    departments = (
        dataclasses.replace(each, division=ours) if each.division == 4 else each
        for each in REGION.roster.departments
    )
    return dataclasses.replace(REGION, roster=Roster(tuple(departments)))


class Incidents(RuleBasedStateMachine):
    @initialize(
        profile=st.sampled_from(["division-4", "division-131"]),
        air=st.sampled_from(["instant", "automatic", "busy", "off"]),
    )
    def open(self, profile, air):
        self.folder, self.profile, self.air = tempfile.TemporaryDirectory(), profile, air
        self.automatic = air == "automatic"
        self.center = self.started()
        self.center.out()
        self.center.out("/toneout Garvey box 12 at 5 Elm Street")
        self.shown, self.calls = [], 0

    def started(self, **options):
        path, transmitting = Path(self.folder.name) / "log.db", self.air != "off"
        center = Dispatch(
            path,
            self.profile,
            region_of(self.profile),
            automatic=self.automatic,
            transmitting=transmitting,
            **options,
        )
        if self.air == "busy":
            center.desk.watchers.pop()  # its transmitter never gets a turn
        return center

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
        before = self.board
        events = self.center.desk.handle([command], caller).events
        self.no_request_was_dropped(before, events)
        self.nobody_out_of_service_was_sent(events)
        return events

    def no_request_was_dropped(self, before, events):
        """A tone-out that gives way to another has all its companies in that one."""
        proposals = before.proposals | {e.number: e for e in events if e.name == "proposal"}
        for event in events:
            old = proposals[event.number] if event.name == "lapsed" else None
            if old and old.request and event.reason.endswith("replaces it"):
                new = proposals[int(event.reason.split()[1])]
                assert not Counter(old.request.resources) - Counter(new.request.resources)

    def nobody_out_of_service_was_sent(self, events):
        out = {(each.department, each.apparatus, 0) for each in self.board.out_of_service}
        assert not [
            e for e in events if e.name == "due" and (e.department, e.apparatus, e.nth) in out
        ]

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

    @rule(due=st.lists(COMPANIES, max_size=3), level=st.integers(1, 2), carded=st.booleans())
    def a_neighbour_tones_a_box(self, due, level, carded):
        town, box = ("Ridgeway", "1300") if carded else ("Far Hills", "9")
        resources = tuple(Resource(kind, 1, department) for department, kind in due)
        self.do(cmd.NeighboursBox(3, town, box, level, due=resources), RADIO)

    @rule(company=COMPANIES, minutes=st.sampled_from([None, 3, 100]), back=st.booleans())
    def a_company_goes_out_of_service(self, company, minutes, back):
        """And then the first fire goes to its last level, which calls nearly everyone."""
        for absence in self.board.out_of_service[:1] if back else ():
            self.do(cmd.InService(absence.department, absence.apparatus))
        self.do(cmd.OutOfService(*company, minutes and self.center.player.now + 60 * minutes))
        self.do(cmd.Request(Which(number=1), 4))
        self.do(cmd.Confirm(self.board.last_proposal))

    @rule(company=COMPANIES, team=st.sampled_from(["dive team", "hazmat techs"]), status=STATUSES)
    def a_team_answers(self, company, team, status):
        for said in (Status.RESPONDING, status):
            self.do(cmd.Report(company[0], None, said, team=team, people=2), RADIO)
            self.do(cmd.Report(company[0], Apparatus.CHIEF, said), RADIO)

    @rule(
        data=st.data(),
        companies=st.lists(COMPANIES, min_size=2, max_size=3),
        level=st.none() | st.integers(2, 4),
    )
    def command_asks_for_more(self, data, companies, level):
        """Nobody confirms them, so that requests pile up."""
        which = self.alarm(data)
        for department, apparatus in companies:
            wanted = Resource(apparatus, 1, department)
            asked = cmd.Request(which, level, resources=(wanted,))
            if any(event.name == "requested" for event in self.do(asked, RADIO)):
                waiting = [p.request for p in self.board.proposals.values() if p.request]
                assert any(wanted in request.resources for request in waiting)

    @rule(data=st.data(), place=st.sampled_from(ADDRESSES), caller=CALLERS)
    def the_address_is_corrected(self, data, place, caller):
        self.do(cmd.Amend(Details(location=place), self.alarm(data)), caller)

    @rule(data=st.data(), place=st.sampled_from(ADDRESSES))
    def a_life_safety_box_is_taken(self, data, place):
        self.do(cmd.Request(Which("Alder", "47")), RADIO)
        self.do(cmd.Confirm(self.board.last_proposal))
        self.do(cmd.Amend(Details(location=place), self.alarm(data)))

    @rule(crew=CREWS)
    def a_firefighter_calls(self, crew):
        name, self.calls = " ".join(crew), self.calls + 1
        words = f"mayday, {name}, call {self.calls}"
        self.do(cmd.Mayday("fireground", words, crews=(Crew(*crew),)), RADIO)
        theirs = [alert for alert in self.board.alerts.values() if name in alert.text]
        asked = [doubt for doubt in self.board.doubts.unplaced if words in doubt.text]
        assert asked or words in [each.text for alert in theirs for each in alert.words]
        for alert in theirs:
            assert alert.text in self.center.events.pages("chiefs")

    @rule()
    def someone_calls(self):
        self.calls += 1
        words = f"mayday, help, call {self.calls}."
        self.do(cmd.Mayday("fireground", words), RADIO)
        assert words in self.center.events.pages("dispatchers")
        self.center.wait(30)
        assert words in self.center.events.pages("chiefs")

    @precondition(lambda self: self.board.alerts)
    @rule(data=st.data(), how=st.sampled_from([cmd.Ack, cmd.Clear]), numbered=st.booleans())
    def an_alert_is_seen_to(self, data, how, numbered):
        number = data.draw(st.sampled_from(list(self.board.alerts)))
        events = self.do(how(number if numbered else None))
        assert sum(event.name in ("alert_taken", "alert_cleared") for event in events) <= 1

    @precondition(lambda self: any(self.board.companies()))
    @rule(data=st.data())
    def a_menu_is_opened(self, data):
        alarm, company = data.draw(st.sampled_from(list(self.board.companies())))
        moment, number, rig = self.center.desk.moment(), alarm.number, company.rig

        def its_status(board):
            alarm = board.alarms.get(number)
            return alarm and alarm.company(rig) and alarm.company(rig).status

        def its_level(board):
            return board.alarms.get(number) and board.alarms[number].now.level

        offered = [(it, its_status) for it in choices.menu(alarm, choices.handle(company), moment)]
        upgrades = (it for it in choices.menu(alarm, None, moment) if "next level" in it.label)
        offered += [(it, its_level) for it in upgrades]
        self.shown += [(it.command, look, look(self.board)) for it, look in offered if it.command]

    @precondition(lambda self: self.shown)
    @rule(data=st.data())
    def old_buttons_are_pressed(self, data):
        for command, look, as_shown in data.draw(st.permutations(self.shown[-8:]))[:3]:
            self.center.wait(1)
            before = self.board
            self.center.player.center.chat.handle(DISPATCHER, command)
            if look(before) != as_shown:
                assert replace(self.board, latest_at=None) == replace(before, latest_at=None)

    @rule(data=st.data(), status=STATUSES, place=st.sampled_from(ADDRESSES), kind=st.integers(0, 2))
    def a_slip_is_undone(self, data, status, place, kind):
        which = self.alarm(data)
        slips = [
            cmd.Report(None, None, status, which, everyone=True),
            cmd.Amend(Details(location=place, talk_group="Red"), which),
            cmd.Close(which),
        ]
        self.center.wait(1)
        before = self.board.alarms
        if self.center.desk.handle([slips[kind]], CHAT).events[0].name != "refused":
            self.center.desk.handle([cmd.Undo()], CHAT)
        for number, alarm in self.board.alarms.items():
            assert (alarm.now, alarm.details) == (before[number].now, before[number].details)

    @rule(seconds=st.sampled_from([-86400, -60, 60, 86400 * 400]))
    def the_clock_is_set(self, seconds):
        def time_left():
            deadline = self.center.desk.next_deadline()
            return deadline and round(deadline - self.center.player.now)

        self.center.wait(0)
        before = time_left()
        self.center.step_the_clock(seconds)
        assert time_left() == before

    @rule()
    def the_service_restarts(self):
        old = self.center
        old.close()
        self.center = self.started(origin=old.player.now)
        assert self.board == old.desk.board
        self.center.events += old.events
        self.do(cmd.Start("here"))

    @rule(minutes=st.sampled_from([1, 4, 9, 130]))
    def time_passes(self, minutes):
        for alert in self.board.untaken if minutes > 9 else ():
            self.do(cmd.Ack(alert.number))  # or it is paged 260 times
        self.center.wait(minutes=minutes)

    @invariant()
    def every_proposal_waits_or_has_ended_with_an_event(self):
        events = self.center.events
        ends = [e["number"] for e in events if e["event"] in ("confirmed", "cancelled", "lapsed")]
        assert sorted([*ends, *self.board.proposals]) == [
            e["number"] for e in events.named("proposal")
        ]

    @invariant()
    def what_waits_names_only_what_the_board_has(self):
        board, name = self.board, self.center.desk.division.profile.company_name
        queued = [airing.queued for airing in board.airings.values() if not airing.keyed]
        scripts = [it for it in prompts.waiting(self.center.desk.moment()) if it.kind == "read_out"]
        for waiting in (*board.proposals.values(), *queued, *scripts):
            if not waiting.alarm or "struck out" in waiting.text:
                continue
            alarm = board.alarms[waiting.alarm]
            assert alarm.is_open
            assert {it for it in ADDRESSES if it in waiting.text} <= {alarm.details.location}
            if not (waiting.kind is Kind.TONEOUT and getattr(waiting, "request", None)):
                due = {name(company.rig) for company in alarm.committed}
                gone = {name(company.rig) for company in alarm.now.companies} - due
                assert not [company for company in gone if company in waiting.text]

    @invariant()
    def no_company_is_on_two_alarms(self):
        rigs = Counter(
            company.rig
            for alarm, company in self.board.companies()
            if company.committed or (alarm.neighbours and company.status is Status.RELEASED)
        )
        assert max(rigs.values(), default=0) <= 1

    @invariant()
    def nothing_is_proposed_for_a_neighbours_box(self):
        assert not self.center.events.named("proposal", stricken="Ridgeway")
        theirs = {alarm.number for alarm in self.board.alarms.values() if alarm.neighbours}
        assert not theirs & {proposal.alarm for proposal in self.board.proposals.values()}

    @invariant()
    def an_incident_has_one_address(self):
        for alarm in self.board.open_alarms:
            assert len({box.details.location for box in self.board.boxes_of(alarm.incident)}) == 1

    @invariant()
    def no_vacancy_goes_unreported(self):
        for alarm in (it for it in self.board.open_alarms if it.working and not it.neighbours):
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
    max_examples=40,
    stateful_step_count=30,
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.generate],  # shrinking a whole night takes many minutes
)
