"""Chiefs answer their pages, and the escalation list takes an alert."""

import pytest

from bot._config import People
from bot._directory import Directory

DISPATCHER, GARVEY, HOLT, UNATTACHED, ESCALATION, OXBOW, IVANHOE, GROUP = 1, 2, 3, 4, 5, 6, 7, -9
PEOPLE = People(
    dispatchers=(DISPATCHER,),
    chiefs=(UNATTACHED,),
    escalation=(ESCALATION,),
    departments={"garvey": (GARVEY,), "Holt": (HOLT,), "Oxbow": (OXBOW,), "Ivanhoe": (IVANHOE,)},
    chiefs_chat=GROUP,
)


class Phones:
    def __init__(self, center):
        self.center, self.letters = center, []
        center.desk.directory = Directory({"telegram": PEOPLE})
        center.desk.watchers.insert(0, lambda outcome: self.letters.extend(outcome.letters))

    def buttons(self, chat):
        """By label, of every message so far."""
        theirs = (letter for letter in self.letters if letter.to.id == chat)
        return {button.label: button.command for letter in theirs for button in letter.buttons}

    def send(self, person, line, suspect=None):
        user = self.center.desk.directory.user("telegram", person, f"User{person}")
        return self.center.player.center.chat.handle(user, line, suspect)

    def press(self, person, label, chat=None):
        return self.send(person, self.buttons(chat or person)[label])

    def statuses(self, department):
        companies = self.center.desk.board.alarms[1].now.companies
        return [company.status for company in companies if company.rig.department == department]

    def sounded(self):
        return [it.text for it in self.letters if it.to.id == DISPATCHER and it.notifies]


@pytest.fixture
def phones(idle):
    return Phones(idle)


@pytest.fixture
def paged(phones):
    phones.center.out()
    return phones


def test_a_page_has_buttons_for_the_readers_own_companies_alone(paged):
    assert list(paged.buttons(GARVEY)) == ["Responding: Garvey Truck", "Pass: Garvey Truck"]
    assert paged.buttons(OXBOW) == paged.buttons(UNATTACHED) == {}


def test_responding_is_recorded_in_the_chiefs_name_without_a_sound(paged):
    before = paged.sounded()
    assert paged.press(GARVEY, "Responding: Garvey Truck").text == "Garvey Truck: responding."
    assert paged.center.events.one("status")["who"] == "User2"
    assert paged.sounded() == before


def test_a_pass_waits_for_the_dispatchers_tap(paged):
    assert "stays due" in paged.press(GARVEY, "Pass: Garvey Truck").text
    assert paged.press(GARVEY, "Pass: Garvey Truck").refused
    assert sum("User2 passes for Garvey Truck" in text for text in paged.sounded()) == 1
    assert "! Pass to accept: Garvey Truck" in paged.send(DISPATCHER, "/status").text
    accept = "Accept the pass for Garvey Truck"
    assert paged.press(GARVEY, accept, DISPATCHER).forbidden
    assert (paged.statuses("Garvey"), paged.statuses("Linden")) == (["due"], [])

    paged.press(DISPATCHER, accept)
    assert (paged.statuses("Garvey"), paged.statuses("Linden")) == (["unavailable"], ["due"])
    assert "no longer due" in paged.press(GARVEY, "Responding: Garvey Truck").text


@pytest.mark.parametrize("first", [[], ["Responding"]])
def test_a_pass_that_was_taken_back_cannot_be_accepted(paged, first):
    for word in (*first, "Pass", "Responding"):
        assert not paged.press(GARVEY, f"{word}: Garvey Truck").refused
    assert paged.press(DISPATCHER, "Accept the pass for Garvey Truck").refused
    assert paged.statuses("Garvey") == ["responding"]


@pytest.mark.parametrize("person", [HOLT, UNATTACHED, ESCALATION, 99])
@pytest.mark.parametrize("word", ["Responding", "Pass"])
def test_nobody_answers_for_another_department_even_by_subscribing_to_it(paged, person, word):
    paged.send(person, "/subscribe Garvey")
    assert paged.press(person, f"{word}: Garvey Truck", GARVEY).forbidden
    assert paged.statuses("Garvey") == ["due"]
    assert not paged.center.events.named("passed")


def test_a_chief_cannot_set_any_other_status_or_move_one_back(paged):
    responding = paged.buttons(GARVEY)["Responding: Garvey Truck"]
    for line in (
        responding.replace("responding", "unavailable"),
        responding.replace("/answer", "/company"),
        responding.replace("#1", "#2"),
        "/unit Garvey truck released",
    ):
        assert paged.send(GARVEY, line).refused
    assert paged.send(GARVEY, responding, "it was pressed while the bot was offline").refused
    paged.center.radio("Garvey truck on scene")
    assert "already on scene" in paged.send(GARVEY, responding).text
    assert paged.center.events.statuses == ["Garvey truck on_scene"]


def test_two_companies_alike_are_answered_for_apart(phones):
    phones.center.out("/toneout Garvey box 12")
    phones.press(OXBOW, "Responding: Oxbow Ambulance")
    phones.press(OXBOW, "Pass: Oxbow Ambulance (2nd)")
    phones.press(DISPATCHER, "Accept the pass for Oxbow Ambulance")
    assert phones.statuses("Oxbow") == ["responding", "unavailable", "due"]


def test_the_button_for_a_change_of_quarters_does_not_answer_its_move_to_the_scene(paged):
    old = paged.buttons(IVANHOE)["Responding: Ivanhoe Engine"]
    paged.center.out("/upgrade 3rd")
    assert "that button is old" in paged.send(IVANHOE, old).text
    assert not paged.press(IVANHOE, "Responding: Ivanhoe Engine").refused


def test_in_the_chiefs_group_one_button_offers_each_their_own(paged):
    label = "Answer for my department"
    offered = paged.press(HOLT, label, GROUP).buttons
    assert [button.label for button in offered] == ["Responding: Holt Squad", "Pass: Holt Squad"]
    assert "No company of yours" in paged.press(OXBOW, label, GROUP).text
    assert "list you under your department" in paged.press(UNATTACHED, label, GROUP).text


def test_the_escalation_list_can_take_an_alert_and_the_dispatchers_are_told(phones):
    phones.center.fireground("mayday mayday mayday")
    phones.center.wait(30)
    assert phones.buttons(GARVEY) == phones.buttons(GROUP) == {}
    assert phones.send(GARVEY, "/ack").forbidden
    assert not phones.press(ESCALATION, "Acknowledge").refused
    assert phones.sounded()[-1] == "User5 has taken the MAYDAY."
    assert not phones.center.wait(60).named("alert_repeat")
    assert all(phones.send(ESCALATION, line).forbidden for line in ("/clear", "/confirm"))
    assert "/ack" in phones.send(ESCALATION, "/help").text
