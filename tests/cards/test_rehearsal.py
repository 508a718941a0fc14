"""The doctor's dry run of every card."""

from dataclasses import replace

import pytest

from bot._doctor.rehearsal import rehearse
from cards.model import Apparatus, Binder, Call, Card, Roster, Slot
from engine.division import Division
from engine.profile import built_in_profiles, load_profile
from rig.dispatch import ORIGIN
from rig.division import BINDER, REGION, ROSTER

ENGINE = Slot(1, "Garvey", Apparatus.ENGINE)


def faults(*cards, roster=ROSTER):
    division = Division(load_profile("division-4"), Binder(cards, roster))
    return [" ".join(fault) for card in cards for fault in rehearse(card, division, ORIGIN)]


@pytest.mark.parametrize("profile", built_in_profiles())
@pytest.mark.parametrize("binder", [BINDER, REGION], ids=["division", "region"])
def test_sound_cards_have_no_faults(profile, binder):
    division = Division(load_profile(profile), binder)
    cards = binder.in_force(division.local(ORIGIN).date())
    ours = [card for card in cards if not division.is_neighbour(card.department)]
    assert [fault for card in ours for fault in rehearse(card, division, ORIGIN)] == []
    assert ours or profile != "division-4"


def test_a_card_that_cannot_be_spoken_is_named():
    card = Card("Dunmore", "7", slots=(ENGINE,), calls=(Call(2, "Division 4 ???"),))
    assert faults(card) == [
        "failed Dunmore box 7 cannot be spoken: there is no saying 'Division 4 ???'."
    ]


def test_a_card_that_another_hides_is_named():
    first = Card("Division 4", "FOAM", slots=(ENGINE,), source="a.csv")
    (fault,) = faults(first, replace(first, department="MABAS 4", source="b.csv"))
    assert fault.startswith("failed MABAS 4 box FOAM cannot be dispatched to the Box alarm: a.csv")


def test_a_divisions_card_needs_somebody_to_ask_for_it():
    (fault,) = faults(Card("Division 4", "FOAM", calls=(Call(1, "Foam 4400"),)), roster=Roster())
    assert "cannot be dispatched: the roster has no department" in fault


def test_a_box_that_cannot_be_asked_for_by_voice_is_a_warning():
    (fault,) = faults(Card("Dunmore", "Ж", slots=(ENGINE,)))
    assert fault.startswith("warning Dunmore box Ж cannot be asked for by voice")
