"""The command layer and who gets what, apart from any service."""

import pytest

from bot._chat.commands import VERBS
from bot._config import People
from bot._directory import Directory, Role
from rig.division import TONEOUT

PEOPLE = People(dispatchers=(1,), chiefs=(2, 3), escalation=(4,), departments={"Garvey": (5,)})


@pytest.fixture
def staffed(idle):
    idle.desk.directory = Directory({"telegram": PEOPLE})
    idle.letters = []
    idle.desk.watchers.insert(0, lambda outcome: idle.letters.extend(outcome.letters))
    return idle


def say(center, number, line):
    return center.player.center.chat.handle(
        center.desk.directory.user("telegram", number, "A"), line
    )


def got(center, words):
    return sorted(letter.to.id for letter in center.letters if letter.text.startswith(words))


def test_chiefs_opt_in_and_out_or_from_a_level_up(staffed):
    say(staffed, 2, "/unsubscribe")
    say(staffed, 3, "/subscribe second alarm")
    say(staffed, 1, "/subscribe")
    staffed.out()
    staffed.out("/upgrade")
    staffed.chat("/strikeout", "/confirm")
    assert got(staffed, "BOX ALARM") == [1, 5]
    assert got(staffed, "2ND ALARM") == got(staffed, "STRUCK OUT") == [1, 3, 5]


def test_a_mayday_reaches_those_who_opted_out_and_then_the_escalation_list(staffed):
    say(staffed, 2, "/unsubscribe")
    staffed.fireground("mayday mayday mayday")
    staffed.wait(30)
    assert got(staffed, "MAYDAY:") == [1, 2, 3, 5]
    assert got(staffed, "MAYDAY, NOT ACKNOWLEDGED") == [1, 2, 3, 4, 5]


def test_a_subscription_ends_with_the_grant(staffed):
    say(staffed, 2, "/subscribe")
    staffed.desk.directory = Directory({"telegram": People(dispatchers=(1,))})
    staffed.out()
    assert got(staffed, "BOX ALARM") == []


def test_the_chiefs_page_leads_with_what_a_lock_screen_needs(idle):
    assert idle.out().pages("chiefs").splitlines() == [
        "BOX ALARM Alder Box 46 A-R: structure fire, 9 Mill Road",
        "Staging: the school",
        "Due: Birch Lake Engine, Dunmore Engine, Garvey Truck, Holt Squad, Holt Harbor Ambulance, "
        "Wenonah Chief",
        "Change of quarters: Ivanhoe Engine",
        "Map: https://www.google.com/maps/search/?api=1&query=9%20Mill%20Road%2C%20Alder",
    ]


def test_every_command_that_changes_anything_is_a_dispatchers(fire):

    open_to_chiefs = {"status", "card", "log", "subscribe", "unsubscribe", "help"}
    open_to_chiefs |= {"out", "in"}  # for their own department alone
    assert {name for name, verb in VERBS.items() if verb.role is Role.CHIEF} == open_to_chiefs
    for name in VERBS.keys() - open_to_chiefs:
        assert fire.chat(f"/{name} 1", role="chief").names == ["refused"]
    for name in VERBS.keys() - {"help"}:
        assert fire.chat(f"/{name}", role="stranger").names == ["refused"]
        assert "Alder" not in fire.reply.text


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        ("/status", "○ Garvey Truck: due 09:00, answer by 09:05"),
        ("/card", "2nd Alarm: Juno Engine, Kessler Engine"),
        ("/card Garvey 63-2", "Box Alarm: Holt Engine"),
        ("/card 12", "2 cards fit"),
        ("/log", "1  2026-03-02 09:00 CST  Alder Box 46 A-R: Box Alarm"),
        ("/log 7", "no incident 7"),
        ("/log %", "Not heard"),
        ("/CONFIRM", "No proposal is waiting"),
        ("/tonout", "Try /toneout"),
        ("/unit Zebulon engine responding", "Zebulon is not in the roster"),
        ("/say " + "x" * 3000, "2000 at most"),
        ("/handover", "no back-up centre"),
    ],
    ids=lambda text: text[:24],
)
def test_a_command_is_answered(fire, line, answer):
    fire.chat(line)
    assert answer in fire.reply.text


def test_a_note_is_logged_with_its_author(idle):
    assert idle.chat(TONEOUT, "/confirm", "/note gas is off").one("noted")["alarm"] == 1


def test_text_that_no_database_takes_does_not_stop_the_log(idle):
    idle.chat("/note half \ud83d an emoji, and \0")
    assert [entry.event.text for entry in idle.log.entries()] == [
        "half \ufffd an emoji, and \ufffd"
    ]


def test_a_correction_reaches_every_chief_who_got_the_page(staffed):
    say(staffed, 3, "/subscribe 3rd")
    staffed.radio(
        "MABAS Division 4 to all locals, Alder is requesting box 46 A R to the third alarm"
    )
    staffed.chat("/undo")
    assert got(staffed, "CORRECTION") == got(staffed, "3RD ALARM") == [2, 3, 5]


def test_a_strangers_flood_does_not_fill_the_log(staffed):
    for _ in range(100):
        assert say(staffed, 99, "/confirm").refused
    assert len(staffed.events.named("refused")) == 30
