"""Two requests, a correction, a second fire, an old button, a late transcript, a stepped clock."""

import pytest

from bot._web import choices
from engine import commands as cmd
from engine.terms import RADIO, Reading, Status, Which
from rig.dispatch import ORIGIN
from rig.division import TONEOUT

COMMAND = "Alder Command to Division 4, "
ANNOUNCED = "MABAS Division 4 to all locals, Alder is requesting box 46 A R "
SECOND, AMBULANCE = COMMAND + "give me a second alarm", COMMAND + "I need an ambulance"


def waiting(center):
    return [proposal.text for proposal in center.desk.board.proposals.values()]


def menu(center, label, place=None):
    alarm = center.desk.board.alarms[1]
    whose = None if place is None else choices.handle(alarm.now.companies[place])
    offered = choices.menu(alarm, whose, center.desk.moment())
    return next(choice.command for choice in offered if choice.label.startswith(label))


# Requests


@pytest.mark.parametrize(
    "said",
    [(SECOND, AMBULANCE), (AMBULANCE, SECOND), (SECOND + ", and I need an ambulance",)],
)
def test_a_level_and_a_special_call_both_go_out(fire, said):
    assert "Asked for: " in fire.radio(*said).pages("dispatchers")
    sent = fire.chat("/confirm")
    assert sent.one("dispatched")["level"] == 2
    # The second alarm has the card's last ambulance, so the other one is reported short.
    assert "Marlow ambulance scene" in sent.due
    assert sent.one("shortfall")["apparatus"] == "ambulance"


def test_special_calls_add_up_before_the_box_is_out_too(idle):
    idle.chat(TONEOUT)
    idle.radio(COMMAND + "I need a tender", COMMAND + "I need an air unit")
    assert {"Juno tender scene", "Norwood special scene"} < set(idle.chat("/confirm").due)


@pytest.mark.parametrize(("more", "engines"), [(False, 1), (True, 2)])
def test_the_same_special_call_again_is_a_repeat_unless_someone_says_not(fire, more, engines):
    fire.radio(COMMAND + "I need an engine")
    assert fire.radio(COMMAND + "I need an engine").named("unsure")
    if more:
        fire.press("It is 1 engine more")
        assert fire.press("It is 1 engine more").names == ["refused"]
    assert len(fire.chat("/confirm").due) == engines


def test_a_dispatcher_may_leave_one_request_out(fire):
    fire.radio(SECOND, COMMAND + "I need a tender")
    assert fire.press("Leave out the 2nd Alarm").names == ["cancelled", "proposal"]
    assert fire.chat("/confirm").due == ["Juno tender scene"]


@pytest.mark.parametrize("out", [False, True])
def test_what_the_console_did_not_announce_goes_on_waiting(idle, out):
    _ = idle.out() if out else idle.chat(TONEOUT)
    idle.radio(SECOND, COMMAND + "I need a tender")
    assert idle.radio(ANNOUNCED + "to the second alarm level").one("dispatched")["level"] == 2
    assert idle.chat("/confirm").due == ["Juno tender scene"]


def test_a_request_that_a_strike_out_ends_says_so_aloud(fire):
    fire.radio(AMBULANCE, COMMAND + "strike out the box")
    assert len(waiting(fire)) == 2
    assert "lapsed: the box has been struck out" in fire.chat("/confirm strikeout").pages(
        "dispatchers"
    )


def test_one_towns_correction_leaves_anothers_request_alone(idle):
    idle.chat("/toneout Dunmore box 12 at 5 Elm Street")
    idle.hears(cmd.Request(Which("Garvey", "12"), corrects=True))
    assert len(waiting(idle)) == 2


def test_two_unfinished_requests_each_keep_their_details(idle):
    idle.radio("Division 4, Dunmore requesting a box alarm at 5 Oak Street")
    idle.wait(40)
    idle.radio("Division 4, Garvey requesting a box alarm at 7 Pine Road")
    for town, place in (("Dunmore", "5 Oak Street"), ("Garvey", "7 Pine Road")):
        idle.wait(40)
        assert idle.radio(f"{town} requesting box 12").one("requested")["location"] == place


# Corrections, and second fires


@pytest.mark.parametrize(
    "cause",
    [
        ("/unit Garvey truck unavailable",),
        ("/retone",),
        ("/upgrade",),
        ("/upgrade, staging at the mall",),
        ("/toneout requesting a tender",),
    ],
)
def test_what_waits_follows_a_correction(fire, cause):
    old = fire.chat(*cause).one("proposal")["number"]
    fire.chat("/update the address is 88 Oak Avenue, staging at the church")
    assert fire.chat(f"/confirm {old}").names == ["refused"]
    assert f"Proposal {old + 1}" in fire.reply.text
    sent = fire.chat("/confirm").one("transmit")["text"]
    assert "88 Oak Avenue" in sent
    assert not [stale for stale in ("Mill Road", "the school", "the mall") if stale in sent]


def test_a_transmission_that_is_queued_goes_back_for_confirm_and_one_that_is_keyed_does_not(idle):
    idle.desk.watchers.pop()  # its transmitter never answers
    idle.out()
    idle.desk.handle([cmd.Keying(1)])
    idle.out("/upgrade")
    events = idle.chat("/update the address is 88 Oak Avenue")
    assert events.one("transmit_failed")["number"] == 2
    assert not idle.desk.handle([cmd.Keying(2)]).events
    again = idle.chat("/confirm")
    assert "88 Oak Avenue, to the 2nd Alarm" in again.one("queued")["text"]
    assert "Linden Truck" in again.one("queued")["text"]
    assert not again.named("dispatched")


def test_typed_words_with_the_old_address_lapse(fire):
    fire.chat("/say All units, the hydrant at 9 Mill Road is dead")
    assert (
        "9 Mill Road" in fire.chat("/update the address is 88 Oak Avenue").one("lapsed")["reason"]
    )


@pytest.mark.parametrize("out", [False, True])
@pytest.mark.parametrize("place", ["77 Quarry Lane", "900 Mill Road"])
@pytest.mark.parametrize(
    ("answer", "places"), [("Correction", []), ("Second incident", ["9 Mill Road"])]
)
def test_the_same_box_at_another_address_is_a_question(idle, out, place, answer, places):
    _ = idle.out() if out else idle.chat(TONEOUT)
    asked = idle.radio(f"Alder requesting box 46 A R for a garage fire at {place}")
    assert asked.names == ["unsure"]
    idle.press(answer)
    while idle.desk.board.proposals:
        idle.chat(f"/confirm {min(idle.desk.board.proposals)}")
    assert [alarm.details.location for alarm in idle.desk.board.open_alarms] == [*places, place]


def test_a_console_that_announces_a_second_fire_on_the_box_is_followed(fire):
    fire.wait(minutes=3)
    assert fire.radio(ANNOUNCED + "at 77 Quarry Lane").names == ["unsure"]
    events = fire.press("Second incident")
    assert events.one("dispatched")["alarm"] == 2
    assert not events.named("proposal", kind="toneout")
    assert fire.radio(ANNOUNCED + "at 77 Quarry Lane").names == []
    fire.wait(40)
    second = fire.radio("Alder requesting box 46 A R, second alarm, at 77 Quarry Lane")
    assert second.one("requested")["alarm"] == 2


@pytest.mark.parametrize(("answer", "event"), [("Alder", "amended"), ("Garvey", "requested")])
def test_details_that_fit_two_things_ask(fire, answer, event):
    fire.chat("/toneout Garvey box 12")
    assert fire.chat("/update staging at the church").names == ["refused"]
    assert fire.press(answer).one(event)["stricken"] == answer


def test_a_field_can_be_emptied(fire):
    number = fire.chat("/upgrade").one("proposal")["number"]
    fire.chat(f'/set {number} {{"staging": ""}}')
    assert "Staging" not in fire.chat("/confirm").one("transmit")["text"]
    assert fire.desk.board.alarms[1].details.staging is None


# Buttons


def test_an_old_announce_button_does_nothing_and_shows_what_stands(fire):
    fire.chat("/update staging at the mall")
    old = next(b.command for n in fire.notices for b in n.buttons if "staging" in b.label)
    fire.chat("/update staging at the church")
    assert fire.chat(old).names == ["refused"]
    assert "staging: the church" in fire.reply.text
    assert "the church" in fire.press("Announce staging").one("proposal")["text"]
    fire.chat("/update staging at the park")
    assert "the park" in fire.chat("/confirm").one("transmit")["text"]


@pytest.mark.parametrize(
    ("label", "place", "meanwhile"),
    [
        ("Responding", 2, ["/unit Garvey truck on scene"]),
        ("Replace with", 2, ["/unit Garvey truck responding"]),
        ("Propose the next level", None, ["/upgrade", "/confirm"]),
        ("Release all", None, ["/upgrade", "/confirm"]),
        ("Close", None, ["/close", TONEOUT, "/confirm"]),
    ],
)
def test_a_button_whose_object_has_changed_does_nothing(fire, label, place, meanwhile):
    press = menu(fire, label, place)
    fire.chat(*meanwhile)
    assert fire.chat(press).names == ["refused"]


def test_a_button_outlasts_news_of_other_things(fire):
    press = menu(fire, "Responding", 2)
    fire.out("/toneout Garvey box 63-2")
    fire.chat("/unit Holt squad on scene", "/update Alder staging at the mall")
    assert fire.chat(press).statuses == ["Garvey truck responding"]


def test_an_answer_to_a_question_does_not_land_on_a_later_alarm(fire):
    fire.hears(cmd.Unsure("Was that an upgrade?", (Reading("Upgrade", "/upgrade"),)))
    fire.chat("/close")
    fire.out("/toneout Garvey box 12")
    assert fire.press("Upgrade").names == ["refused"]


@pytest.mark.parametrize("company", ["Oxbow truck", "Dunmore engine"])
def test_adding_a_company_displaces_nobody(fire, company):
    fire.chat("/unit Garvey truck unavailable", "/unit Dunmore engine on scene")
    before = fire.desk.board.alarms[1].committed
    assert fire.chat(f"/add #1 {company}").due == [f"{company} scene"]
    assert fire.desk.board.alarms[1].committed[:-1] == before


@pytest.mark.parametrize("place", [0, 1])
def test_replacing_one_of_two_alike_replaces_that_one(idle, place):
    idle.out("/toneout Garvey box 12")
    idle.chat(menu(idle, "Replace with Holt", place))
    left = [c.rig.nth for c in idle.desk.board.alarms[1].committed if "Oxbow amb" in name(c)]
    assert left == [1 - place]


def name(company):
    return f"{company.rig.department} {company.rig.apparatus}"


def test_typed_words_that_fit_two_companies_ask(idle):
    idle.out("/toneout Garvey box 12")
    assert idle.chat("/fill Holt ambulance for Oxbow").names == ["refused"]
    assert idle.press("(2nd)").named("stood_down")
    idle.chat("/unit Oxbow chief on scene")
    assert idle.chat("/fill Oxbow chief").names == ["refused"]


@pytest.mark.parametrize(
    "words", ["", "7", '["",[["Confirm",{}]]]', '["",[["Undo",7]]]', "[" * 999]
)
def test_a_press_that_we_did_not_write_is_refused(fire, words):
    fire.chat("/upgrade")
    assert fire.chat(f"/press {words}").names == ["refused"]


# Undo


@pytest.mark.parametrize(
    "do",
    [
        lambda it: it.chat("/unit all released"),
        lambda it: it.chat("/fill Garvey truck"),
        lambda it: it.radio("Garvey truck responding, Holt squad on scene"),
        lambda it: it.chat("/update the address is 88 Oak Avenue, talk group Red"),
        lambda it: it.radio(ANNOUNCED + "to the second alarm level, staging at the mall"),
    ],
)
def test_undo_takes_back_all_of_one_command_and_no_more(fire, do):
    fire.chat("/unit Dunmore engine responding")
    before = fire.desk.board.alarms[1]
    assert do(fire).names
    fire.chat("/undo")
    after = fire.desk.board.alarms[1]
    assert (after.now, after.details, after.history) == (before.now, before.details, before.history)


def test_undoing_a_new_address_tells_the_chiefs_the_old_one(fire):
    fire.chat("/update the address is 88 Oak Avenue")
    assert "9 Mill Road, not 88 Oak Avenue" in fire.chat("/undo").pages("chiefs")


# Time


def report(center, said_at):
    commands = [cmd.Heard("IFERN", "Garvey truck responding", said_at - 2, said_at)]
    commands.append(cmd.Report("Garvey", None, Status.RESPONDING))
    center.player.center.hear(commands)


def test_the_log_and_the_tile_have_the_time_that_it_was_said(fire):
    fire.wait(100)
    report(fire, ORIGIN + 60)
    assert [fire.events.one(name)["t"] for name in ("heard", "status")] == [60, 60]
    assert [e.at for e in fire.log.entries(names=["heard", "status"])] == [ORIGIN + 60] * 2
    assert fire.desk.board.alarms[1].now.companies[2].status_at == ORIGIN + 60


def test_a_late_transcript_starts_the_companies_clocks_then_and_our_own_now(idle):
    idle.wait(100)
    announced = cmd.Announcement(cmd.Request(Which("Alder", "46 A-R")))
    idle.desk.handle([announced, cmd.Mayday("Red", "mayday")], RADIO, said_at=ORIGIN + 20)
    idle.wait(300)
    assert idle.events.named("overdue")[0]["t"] == 320
    assert idle.events.named("alert_repeat")[0]["t"] == 130


def test_a_report_that_was_made_in_time_is_never_called_late(fire):
    fire.player.now = ORIGIN + 320
    assert not fire.desk.handle([cmd.Tick(unread_since=ORIGIN + 295)]).events
    assert not fire.desk.board.alarms[1].is_late(fire.desk.division.profile, garvey(fire))
    report(fire, ORIGIN + 298)
    fire.desk.handle([cmd.Tick(unread_since=ORIGIN + 310)])
    late = fire.events.companies("overdue")
    assert len(late) == 6
    assert "Garvey truck" not in late


def garvey(center):
    return center.desk.board.alarms[1].now.companies[2]


@pytest.mark.parametrize("step", [-3600, -400 * 86400, 3600, 400 * 86400])
def test_a_step_of_the_clock_changes_no_deadline(center, step):
    def night(step):
        it = center("division-131")
        it.out()
        it.tones()
        it.fireground("mayday mayday mayday, Garvey truck")
        it.fireground("mayday mayday mayday")
        it.step_the_clock(step)
        since = it.player.now - ORIGIN
        events = it.wait(minutes=45)
        return [(round(e["t"] - since), e["event"]) for e in events]

    assert night(step) == night(0)


def test_a_clock_that_was_set_back_during_a_restart_does_not_stop_the_repeats(center, tmp_path):
    center(path=tmp_path / "log.db").chat("/mayday")
    later = center(path=tmp_path / "log.db", origin=ORIGIN - 86400)
    later.desk.handle([cmd.Start("here")])
    assert later.wait(30).named("alert_repeat")
