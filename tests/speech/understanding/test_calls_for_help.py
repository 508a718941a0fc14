"""What a call for help says of itself, and two requests at once. All is model-written."""

import pytest

from cards.model import Apparatus
from engine.commands import Mayday, NoDrill, PossibleMayday, Request, StrikeOut
from engine.terms import TYPED, Crew, Which
from speech.understanding import Arguments, understand

ENGINE, TRUCK = Apparatus.ENGINE, Apparatus.TRUCK


def heard(fire, words, kind, channel="Red"):
    return [c for c in understand(words, fire.desk.situation(), channel) if isinstance(c, kind)]


@pytest.mark.parametrize(
    ("words", "crews"),
    [
        ("Mayday mayday mayday, Dunmore engine, we're lost", [Crew("Dunmore", ENGINE)]),
        ("Mayday, Garvey firefighter trapped", [Crew("Garvey")]),
        ("Mayday mayday, Engine 12 to Alder Command, we're trapped", [Crew(None, ENGINE, "12")]),
        ("Mayday, Firefighter Jones is down, send Garvey truck", [Crew(name="Jones")]),
        ("Dunmore engine to Command, mayday, Garvey firefighter down", [Crew("Garvey")]),
        ("Alder Command to Division 4, we have a mayday, Garvey truck is RIT", []),
        ("Holt squad to Command, we have the mayday firefighter", []),
        ("Garvey truck, I'm out of air", [Crew("Garvey", TRUCK)]),
    ],
)
def test_who_is_in_trouble(fire, words, crews):
    (call,) = heard(fire, words, Mayday | PossibleMayday)
    assert list(call.crews) == crews


@pytest.mark.parametrize(
    ("words", "flags"),
    [
        ("Command copies the mayday, RIT is coming", {"relayed"}),
        ("Firefighter calling mayday, go ahead", {"relayed"}),
        ("Alder Command to Division 4, we have a second mayday", {"relayed", "another"}),
        ("Mayday mayday mayday, Command, I'm trapped", set()),
        ("Garvey truck to Command, mayday", set()),
        ("Alder Command to all units, emergency traffic, evacuate", set()),
        ("RIT is going in for the mayday", {"relayed"}),
        ("Holt squad to Command, we have the mayday firefighter", {"relayed"}),
        ("This is a drill, mayday mayday mayday", {"practice"}),
        ("Mayday mayday mayday, this is not a drill", set()),
    ],
)
def test_what_kind_of_call_it_is(fire, words, flags):
    (call,) = heard(fire, words, Mayday)
    assert {name for name in ("relayed", "another", "practice") if getattr(call, name)} == flags


def test_a_typed_mayday_names_its_fire_and_its_crew(fire):
    words = "Alder box 46 A-R, Garvey truck driver struck by a car"
    call = Arguments(words, fire.desk.situation()).mayday()
    assert (call.channel, call.text, call.triple) == (TYPED, words, True)
    assert (call.which, call.crews) == (Which("Alder", "46AR"), (Crew("Garvey", TRUCK),))


@pytest.mark.parametrize("words", ["this is not a drill", "no longer a drill", "real emergency"])
def test_no_drill(fire, words):
    assert heard(fire, f"Command to all, {words}", NoDrill) == [NoDrill()]
    assert Arguments(f"Alder {words}", fire.desk.situation()).update() == [NoDrill(Which("Alder"))]
    assert not heard(fire, f"treat it as though it were {words}", NoDrill)


def test_nothing_vanishes_from_two_requests(fire):
    def asked(words, kind=Request):
        return heard(fire, f"Division 4, Alder Command, {words}", kind, "IFERN")

    (both,) = asked("upgrade the box and send me an ambulance")
    assert both.upgrade
    assert both.resources
    assert not both.additional
    assert asked("send me another ambulance")[0].additional
    assert len(asked("strike out the box and send the investigators", Request | StrikeOut)) == 2
    towns = asked("give me a second alarm. Also Dunmore is requesting box 12 for a barn fire")
    assert [(r.which.stricken, r.level) for r in towns] == [("Alder", 2), ("Dunmore", None)]
