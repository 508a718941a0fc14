"""A proposal's message and the chiefs' buttons, through both real clients."""

import pytest

from rig.instance import CHIEF, DISPATCHER, TONEOUT
from rig.machine import wait_until

NEIGHBOUR = 22


@pytest.fixture(params=["api", "discord"])
def server(request):
    return request.getfixturevalue(request.param)


def listening(server, duty):
    """On Telegram, a press that was waiting at the first poll is refused."""
    wait_until(lambda: getattr(server, "polls", True), 60)
    return duty.connected()


def test_a_proposal_is_folded_and_edited_and_a_chief_answers_for_their_own(server, on_duty):
    departments = {"Fairview": [CHIEF], "Ashford": [NEIGHBOUR]}
    duty = listening(server, on_duty(server, chiefs=[], departments=departments))
    duty.type(TONEOUT.replace("Maple", "🔥 @maple *Maple*"))
    proposal = server.wait(DISPATCHER, "Proposal 1")
    assert proposal.folded == proposal.text.splitlines()[-1]
    assert proposal.folded.startswith("“This is MABAS")
    server.press(DISPATCHER, proposal, "Confirm")
    wait_until(lambda: proposal.text.startswith("CONFIRMED"), 60)
    assert (proposal.buttons, proposal.pings) == ({}, [])
    assert proposal.folded == proposal.text.splitlines()[-1]

    def status(department):
        companies = duty.term.desk.board.alarms[1].now.companies
        return next(each.status for each in companies if each.rig.department == department)

    page, neighbours = server.wait(CHIEF, "BOX ALARM"), server.wait(NEIGHBOUR, "BOX ALARM")
    assert list(page.buttons) == ["Responding: Fairview Truck", "Pass: Fairview Truck"]
    server.press(NEIGHBOUR, page, "Responding")
    server.press(NEIGHBOUR, neighbours, "Responding")
    server.press(CHIEF, page, "Pass")
    asked = server.wait(DISPATCHER, "passes for Fairview Truck")
    assert (status("Ashford"), status("Fairview"), asked.quiet) == ("responding", "due", False)
    server.press(DISPATCHER, asked, "Accept")
    server.wait(DISPATCHER, "Riverton Truck fills in for Fairview")
    assert status("Fairview") == "unavailable"
    assert server.violations == []


def test_a_chief_on_the_escalation_list_takes_a_mayday_by_its_button(server, on_duty):
    duty = listening(server, on_duty(server, escalation=[CHIEF]))
    duty.type("/mayday")
    server.press(CHIEF, server.wait(CHIEF, "MAYDAY"), "Acknowledge")
    assert not server.wait(DISPATCHER, f"User{CHIEF} has taken the MAYDAY").quiet


def test_the_answer_to_a_typed_command_makes_no_sound(api, on_duty):
    on_duty(api).connected()
    api.type(DISPATCHER, "/status")
    assert api.wait(DISPATCHER, "No alarm is open").quiet
