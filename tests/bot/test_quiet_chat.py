"""What makes a sound in the dispatchers' chat, and what a proposal and a board lead with."""

from pathlib import Path

import pytest

from bot._pages import buttons
from bot._replay.script import read_script
from cards.files import load_binder
from engine import commands as cmd
from engine.terms import Status
from rig.division import TONEOUT

FIVE_ALARM = Path(__file__).parents[3] / "shared" / "five-alarm"
needs_shared = pytest.mark.skipif(not FIVE_ALARM.is_dir(), reason="../shared is not there")

# What a page must say at once, for each event that gives the dispatcher something to do.
DUTIES = {
    "proposal": "Proposal {number}",
    "overdue": "{department}",
    "filled": "the box is in",
    "benchmark": "you are {minutes} minutes into the alarm",
    "mayday": "accountability report",
    "emergency": "accountability report",
    "alert_repeat": "NOT ACKNOWLEDGED",
    "aid": "Tell Command: Division {division} is sending",
    "unsure": "{text}",
}


def sounded(events):
    return [page["text"] for page in events.named("page", to="dispatchers")]


def message(center, number):
    """A proposal's, as it now stands."""
    return [notice for notice in center.notices if notice.name == f"proposal-{number}"][-1]


def labels(notice):
    return [button.label for button in notice.buttons]


@pytest.fixture
def dunmore(center):
    return center(binder=load_binder(FIVE_ALARM / "cards"))


@needs_shared
def test_a_five_alarm_fire_sounds_at_most_28_times_and_loses_no_duty(dunmore):
    dunmore.player.run(read_script(FIVE_ALARM / "script.txt"))
    events = dunmore.events
    pages = events.named("page", to="dispatchers")
    assert len(events.named("dispatched")) == 5
    assert len(pages) <= 28
    for name, words in DUTIES.items():
        assert events.named(name)
        for event in events.named(name):
            assert any(words.format(**event) in p["text"] for p in pages if p["t"] == event["t"])
    for duty in (
        "move its traffic to IFERN",
        "Dunmore Station 1, 200 East Side Drive",
        "one engine short, one tender short. Tell Command",
        "Ask Division 2",
        "Division 2 cannot help. Ask Division 12",
        "Wanted: 5 engines, 2 trucks",
        "Never heard responding",
    ):
        assert duty in events.pages("dispatchers")


def test_confirming_sending_and_sent_edit_the_proposals_own_message(idle):
    idle.chat("/toneout Garvey box 63-2")
    asked = message(idle, 1)
    idle.notices.clear()
    assert sounded(idle.chat("/confirm")) == []
    sending, sent = (n for n in idle.notices if n.to == "dispatchers" and "#1" not in n.text)
    assert sending.edits
    assert sent.edits
    assert (sending.name, sent.name) == (asked.name, asked.name)
    assert sending.text == f"SENDING, confirmed by dispatcher.\n{asked.text}"
    assert sent.text == f"SENT at 09:00, confirmed by dispatcher.\n{asked.text}"
    assert (labels(sending), labels(sent)) == (["Stop transmitting"], [])
    assert not [key for key in idle.desk.memos if key.startswith("proposal")]


def test_an_edit_after_a_restart_keeps_the_messages_other_lines_and_buttons(center, tmp_path):
    first = center(path=tmp_path / "log.db")
    first.out()
    first.radio("Garvey truck is unavailable")
    second = center(path=tmp_path / "log.db")
    second.chat("/confirm")
    assert "Garvey Truck is unavailable." in message(second, 2).text
    assert labels(message(second, 2)) == ["Oxbow instead of Linden"]


@pytest.mark.parametrize(
    ("then", "fate", "sounds"),
    [
        (lambda it: it.chat("/cancel"), "CANCELLED by dispatcher.", 0),
        (lambda it: it.chat("/update staging at the mall"), "LAPSED: proposal 2 replaces it.", 1),
        (lambda it: it.wait(minutes=5), "LAPSED: nobody confirmed it in five minutes.", 1),
    ],
)
def test_a_proposal_that_ends_otherwise_says_so_and_loses_its_buttons(idle, then, fate, sounds):
    idle.chat(TONEOUT)
    assert len(sounded(then(idle))) == sounds
    assert message(idle, 1).text.startswith(f"{fate}\nProposal 1")
    assert labels(message(idle, 1)) == []


def test_words_that_did_not_go_out_still_sound(idle):
    idle.desk.watchers.pop()  # the air
    idle.chat("/say all clear", "/confirm")
    assert "did NOT go out" in idle.hears(cmd.NotAired(1, "no carrier")).pages("dispatchers")
    assert message(idle, 1).text.startswith("NOT SENT in full: no carrier.")


def test_an_automatic_transmission_is_shown_with_stop_and_no_sound(center):
    it = center(automatic=True)
    it.out()
    it.desk.watchers.pop()
    assert sounded(it.radio("Garvey truck is unavailable")) == []
    assert message(it, 2).text.startswith("SENDING automatically.\nProposal 2, fill-in")
    assert labels(message(it, 2)) == ["Stop transmitting"]


def test_news_is_shown_without_a_sound(fire):
    fire.notices.clear()
    assert sounded(fire.radio("Garvey truck is in staging")) == []
    assert any("first into staging" in notice.text for notice in fire.notices)
    fire.chat("/mayday")
    assert sounded(fire.chat("/ack", "/par", "/clear", "/stop", "/close")) == []


def test_a_request_that_command_repeats_sounds_again(idle):
    request = "Division 4, Alder requesting box 46 A R at 9 Mill Road"
    idle.radio(request)
    assert "Proposal 1 is still waiting" in idle.radio(request).pages("dispatchers")


def test_a_proposal_leads_with_what_is_to_be_decided(fire):
    fire.out("/toneout Garvey box 63-2")
    fire.chat("/toneout Dunmore box 12 for a barn fire at 3 Elm Street, staging at the mall")
    asked = message(fire, 3)
    *lead, script = asked.text.splitlines()
    assert lead[:5] == [
        "Proposal 3, tone-out: BOX ALARM Dunmore Box 12: barn fire, 3 Elm Street",
        "Due: Wenonah Engine, Kessler Truck, Marlow Chief",
        "Wenonah Engine fills in for Birch Lake.",
        "Kessler Truck fills in for Garvey.",
        "Staging: the mall",
    ]
    assert asked.folded
    assert script == f"“{fire.events.named('proposal')[-1]['text']}”"


def test_a_shortfall_and_a_departments_own_fire_are_told_before_confirm_and_not_again(idle):
    idle.out("/toneout Garvey box 12 to the 2nd alarm")
    idle.out("/toneout Dunmore box 12")
    idle.chat("/unit Birch Lake engine unavailable", "/cancel")
    before = idle.chat("/toneout Alder box 46 A-R to the 4th alarm").pages("dispatchers")
    after = idle.chat("/confirm")
    assert after.named("shortfall")
    for words in ("short. Tell Command", "Dunmore has an alarm of its own"):
        assert words in before
        assert words not in after.pages("dispatchers")


def test_a_fire_that_began_after_the_proposal_was_shown_is_told_on_confirming(idle):
    idle.chat("/toneout Alder box 46 A-R")
    idle.chat("/toneout Garvey box 63-2", "/confirm Garvey")
    assert "Garvey has an alarm of its own" in idle.chat("/confirm").pages("dispatchers")


def test_a_proposal_made_for_a_mayday_says_so(fire):
    fire.fireground("mayday mayday mayday")
    assert message(fire, 2).text.startswith("Proposal 2, tone-out for the MAYDAY: 2ND ALARM")
    fire.chat("/clear", "/cancel", "/upgrade")
    assert "MAYDAY" not in message(fire, 3).text


def test_a_question_quotes_the_traffic_once(idle):
    words = "Division 4, requesting box 12"
    assert f"Heard on IFERN: “{words}”" in idle.radio(words).pages("dispatchers")
    events = idle.hears(cmd.Heard("IFERN", words, 0, 1), cmd.Unsure(f"What is this? “{words}”"))
    assert events.pages("dispatchers").count(words) == 1
    idle.wait(1)
    idle.tones()
    idle.radio("something garbled")
    assert "“something garbled”" in idle.wait(30).pages("dispatchers")


def test_the_board_leads_with_totals_and_who_is_late_and_groups_the_rest(fire):
    fire.chat(*(f"/unit {name} responding" for name in ("Birch Lake", "Dunmore", "Ivanhoe")))
    fire.chat("/unit Holt squad on scene", "/unit Wenonah on scene", "/unit Holt Harbor staged")
    fire.wait(minutes=6)
    fire.chat("/status")
    assert fire.reply.text.splitlines() == [
        "#1 BOX ALARM Alder Box 46 A-R: structure fire, 9 Mill Road",
        "7 companies: 1 due, 3 responding, 1 staged, 2 on scene",
        "! LATE: Garvey Truck",
        "Out 09:00; staging: the school",
        "○ Garvey Truck: due 09:00, OVERDUE since 09:05",
        "◑ RESPONDING: Birch Lake Engine 09:00, Dunmore Engine 09:00, "
        "Ivanhoe Engine (to Station 1) 09:00",
        "◕ STAGED: Holt Harbor Ambulance (Staging Supervisor) 09:00",
        "● ON SCENE: Holt Squad 09:00, Wenonah Chief 09:00",
    ]
    assert fire.reply.text == [n.text for n in fire.notices if n.key == "board-1"][-1]
    fire.out("/toneout Garvey box 63-2")
    fire.chat("/status")
    assert fire.reply.text.startswith(
        "2 alarms are open, with 8 companies out.\n! LATE on Alder Box 46 A-R: Garvey Truck\n"
    )


@pytest.mark.parametrize(
    ("words", "number"),
    [
        ("alder", 1),
        ("GARVEY", 2),
        ("garvey tone-out", 2),
        ("box 63-2", 2),
        ("say", 3),
        ("3", 3),
        ("garvey strikeout", None),
        ("dunmore", None),
        ("zebulon", None),
        ("not garvey", None),
        ("garvey no", None),
        ("alder garvey", None),
        ("garvey box 12", None),
        ("toneout", None),
    ],
)
def test_a_proposal_is_confirmed_by_its_department_and_never_by_a_guess(idle, words, number):
    idle.chat(TONEOUT, "/toneout Garvey box 63-2", "/say all clear")
    confirmed = [event["number"] for event in idle.chat(f"/confirm {words}").named("confirmed")]
    assert confirmed == ([number] if number else [])


@needs_shared
@pytest.mark.parametrize("name", ["s arden", "S. Arden", "South Arden"])
def test_a_compass_point_may_be_typed_as_its_letter(dunmore, name):
    dunmore.out("/toneout Dunmore box 215 to the 2nd alarm")
    assert dunmore.chat(f"/unit {name} ambo enroute").statuses == [
        "South Arden ambulance responding"
    ]
    assert dunmore.chat("/unit arden enroute").statuses == ["Arden engine responding"]
    dunmore.chat("/toneout Corinth box 215", "/upgrade Dunmore")
    assert dunmore.chat("/confirm corinth").one("confirmed")["stricken"] == "Corinth"


def test_a_click_tells_two_alike_apart(idle):
    idle.out("/toneout Garvey box 12")
    alarm = idle.desk.board.alarms[1]
    moment = idle.desk.moment()
    idle.chat(buttons.set_status("", alarm, alarm.now.companies[1], Status.STAGED, moment).command)
    first, second, _ = idle.desk.board.alarms[1].now.companies
    assert (first.status, second.status) == (Status.DUE, Status.STAGED)


def test_a_form_corrects_a_proposal_or_an_alarm_word_for_word(idle):
    idle.chat(TONEOUT, '/set 1 {"location": "box 12 at the mall for Garvey", "level": 2}')
    assert list(idle.desk.board.proposals) == [2]
    page = idle.chat("/confirm").pages("chiefs")
    assert page.startswith("2ND ALARM Alder Box 46 A-R: structure fire, box 12 at the mall for")
    amended = idle.chat('/set #1 {"staging": " lot  B ", "nature": ""}').one("amended")
    assert amended["details"] == {"staging": "lot B"}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ('2 {"level": 1}', "out already"),
        ('2 {"level": 9}', "not on the card"),
        ('7 {"staging": "here"}', "not a tone-out that is waiting"),
        ('#1 {"level": 3}', "/upgrade"),
        ('2 {"colour": "red"}', "unknown field"),
        ('2 {"location": "\\ud83d"}', "cannot be read"),
        ("2 " + "[" * 1900, "cannot be read"),
        ("", "Give a proposal's number"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_form_changes_nothing(fire, words, cause):
    fire.chat("/upgrade")
    assert fire.chat(f"/set {words}").names == ["refused"]
    assert cause in fire.reply.text
