"""A chief is paged whenever their own company's orders change, and for nobody else's."""

import pytest

from bot._config import People
from bot._directory import Directory
from cards.model import Apparatus
from engine import commands as cmd
from engine.terms import Status

GARVEY, LINDEN, IVANHOE, OTHER, GROUP = 11, 12, 13, 14, -5


@pytest.fixture
def paged(fire):
    """Gives what each chat has been sent since it was last asked."""
    people = People(
        chiefs=(OTHER,),
        chiefs_chat=GROUP,
        departments={"Garvey": (GARVEY,), "Linden": (LINDEN,), "Ivanhoe": (IVANHOE,)},
    )
    fire.desk.directory, letters = Directory({"telegram": people}), []
    fire.desk.watchers.append(lambda outcome: letters.extend(outcome.letters))

    def since():
        found = {letter.to.id: letter for letter in letters if letter.notifies}
        letters.clear()
        return found

    return since


def test_a_fill_ins_chief_gets_the_address_and_buttons(fire, paged):
    fire.hears(cmd.Report("Garvey", Apparatus.TRUCK, Status.UNAVAILABLE))
    ((to, letter),) = paged().items()
    assert to == LINDEN
    assert letter.text.splitlines()[:3] == [
        "Linden Truck FILLS IN for Garvey at the scene.",
        "BOX ALARM Alder Box 46 A-R: structure fire, 9 Mill Road",
        "Staging: the school",
    ]
    assert [button.label for button in letter.buttons] == [
        "Responding: Linden Truck",
        "Pass: Linden Truck",
    ]


def test_standing_down_and_its_undoing(fire, paged):
    fire.chat("/fill Linden truck for Garvey")
    first = paged()
    assert "Garvey Truck is STOOD DOWN" in first[GARVEY].text
    assert "Garvey Truck" not in first[LINDEN].text
    fire.chat("/undo")
    second = paged()
    assert "Garvey Truck IS DUE" in second[GARVEY].text
    assert "Linden Truck is STOOD DOWN" in second[LINDEN].text


def test_a_move_up_and_a_release(fire, paged):
    fire.chat("/fill Ivanhoe engine for Dunmore")
    assert "Ivanhoe Engine MOVES UP to the scene." in paged()[IVANHOE].text
    fire.hears(cmd.Report("Garvey", Apparatus.TRUCK, Status.ON_SCENE))
    assert not paged()
    fire.hears(cmd.Report(None, None, Status.RELEASED, everyone=True))
    released = paged()
    assert set(released) == {GARVEY, IVANHOE}
    assert released[GARVEY].text.startswith("Garvey Truck is RELEASED.\nBOX ALARM")
