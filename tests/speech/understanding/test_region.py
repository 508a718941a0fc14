"""The words for a division's whole work: neighbours, cards by kind, teams, transport, absences."""

import dataclasses
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from cards.model import Apparatus, Call
from engine import commands as cmd
from engine.terms import Details, Which
from rig.dispatch import Dispatch
from rig.division import REGION, card
from speech.understanding import Arguments, understand

CHICAGO = ZoneInfo("America/Chicago")
TRT = card(
    "Division 4",
    "1100",
    "Holt squad",
    type="Technical rescue",
    calls=(Call(1, "2 TRT Personnel From Ea Division 4 Department"), Call(1, "Division 3 TRT")),
)
FOAM = card("Division 4", "FOAM", "Holt tender", type="Flammable liquids")
ARSON = card("Division 4", "INVESTIGATORS", "Holt chief", type="Cause and origin")
CARDS = dataclasses.replace(REGION, cards=(*REGION.cards, TRT, FOAM, ARSON))
OPENING = (
    "This is MABAS Division 3 to all locals, the Far Hills Fire Department is requesting box 9 to "
    "the box alarm level for a structure fire at 8000 Ogden Avenue."
)
THEIR_BOX = f"{OPENING} The following departments are due: Dunmore engine, Marlow ambulance."


@pytest.fixture(scope="module")
def during(tmp_path_factory):
    """The situation after some lines of chat and radio, each worked out only once."""
    known = {}

    def situation(*lines):
        if lines not in known:
            center = Dispatch(tmp_path_factory.mktemp("region") / "log.db", binder=CARDS)
            for line in lines:
                if line.startswith("/toneout"):
                    center.out(line)
                else:
                    center.radio(line)
                center.wait(45)
            known[lines] = center.desk.situation()
            center.close()
        return known[lines]

    return situation


def said(words, situation):
    return [each for each in understand(words, situation) if not isinstance(each, cmd.Unread)]


def reported(words, situation):
    def brief(it):
        parts = it.department, it.team or it.apparatus, it.people, it.status.words, it.hospital
        return " ".join(str(part) for part in parts if part)

    found = said(words, situation)
    return [brief(each) if isinstance(each, cmd.Report) else type(each).__name__ for each in found]


@pytest.mark.parametrize(
    ("roll_call", "due"),
    [
        ("Due: Kessler engine, Elm Grove engine, Garvey truck", "Kessler e, Elm Grove e, Garvey t"),
        (
            "Due with an engine, Dunmore, Holt. Due with a truck, Garvey.",
            "Dunmore e, Holt e, Garvey t",
        ),
        ("due to respond engines dunmore holt trucks garvey", "Dunmore e, Holt e, Garvey t"),
        (
            "Dunmore with an engine and a chief, Garvey with a truck",
            "Dunmore e, Dunmore c, Garvey t",
        ),
        (
            "Due to respond: Dunmore and Holt engines, Garvey Ladder 61",
            "Dunmore e, Holt e, Garvey t",
        ),
        ("Dunmore chief; change of quarters Holt engine.", "Dunmore c, >Holt e"),
        ("Dunmore engine, Holt engine for a change of quarters", "Dunmore e, >Holt e"),
        (
            "Dunmore engine. Change of quarters: Holt engine, Juno truck",
            "Dunmore e, >Holt e, >Juno t",
        ),
        ("Staging is at Holt Park. Due to respond: Garvey truck and chief", "Garvey t, Garvey c"),
    ],
)
def test_a_neighbours_roll_call(during, roll_call, due):
    (box,) = said(f"{OPENING} {roll_call}", during())
    assert (box.division, box.stricken, box.box, box.level) == (3, "Far Hills", "9", 1)
    assert (box.details.nature, box.details.location) == ("structure fire", "8000 Ogden Avenue")
    marks = {"scene": "", "quarters": ">"}
    assert ", ".join(f"{marks[r.to]}{r.department} {r.apparatus[0]}" for r in box.due) == due


@pytest.mark.parametrize(
    ("words", "town", "level"),
    [
        (
            "Division 3 to all locals, Ridgeway is upgrading box 1300 to the 2nd alarm",
            "Ridgeway",
            2,
        ),
        (
            "mabas division three to all locals lake in the hills box twelve",
            "Lake In The Hills",
            None,
        ),
        ("Division 3 to all locals, a special call for Wheeling, Holt squad", "Wheeling", None),
        ("Division 3 to all locals, Dunmoor Fire is requesting box 12", "Dunmoor", None),
        ("Northcom to all locals, Ridgeway is requesting box 1300", "Ridgeway", None),
    ],
)
def test_whose_box_it_is(during, words, town, level):
    (box,) = said(words, during())
    assert (box.stricken, box.level) == (town, level)


def test_a_department_that_is_called_with_no_apparatus_is_asked_about(region):
    region.radio(f"{OPENING} The following departments are due to respond: Kessler, Dunmore.")
    assert region.press("Dunmore engine").due == ["Dunmore engine scene"]
    assert region.desk.board.open_alarms[0].details.location == "8000 Ogden Avenue"


def test_their_announcement_may_come_in_pieces(region):
    heard = region.radio(OPENING, "The following are due to respond: Dunmore engine")
    assert heard.due == ["Dunmore engine scene"]


def test_their_strike_out(during):
    words = "Division 3 to all locals, Far Hills has struck out box 9 by authority of Command"
    assert said(words, during(THEIR_BOX)) == [cmd.NeighboursStrikeOut(3, Which("Far Hills", "9"))]


@pytest.mark.parametrize(
    ("words", "reports"),
    [
        ("Division 3, Dunmore engine is en route to Far Hills", ["Dunmore engine responding"]),
        ("Division 3 from Marlow ambulance, we're in staging", ["Marlow ambulance staged"]),
        (
            "Far Hills Command to Division 3, release the Dunmore engine",
            ["Dunmore engine released"],
        ),
        ("Division 3, Garvey truck is responding", []),
        ("Division 5, Dunmore engine is responding", []),
        ("Far Hills Command to Division 3, give me a second alarm", []),
        ("Far Hills Command, give me a second alarm", []),
        ("Dispatch from Ogden Avenue Command, strike out the box", []),
        ("Ogden Command to dispatch, I need two more engines", []),
        ("Ridgeway Command requesting box 1300 at 4 Oak Street", []),
        ("Far Hills Command to Division 4, I need two more engines", ["Unsure"]),
    ],
)
def test_traffic_at_their_box_while_we_have_our_own(during, words, reports):
    situation = during(THEIR_BOX, "/toneout Garvey box 63-2 at 5 Main Street")
    assert reported(words, situation) == reports
    assert all(
        getattr(it, "which", None) in (None, Which("Far Hills")) for it in said(words, situation)
    )


@pytest.mark.parametrize(
    ("words", "box"),
    [
        ("a hazmat box", "HAZMAT"),
        ("the division hazardous materials card", "HAZMAT"),
        ("the dive box", "DIVERS"),
        ("a water rescue box", "DIVERS"),
        ("a life safety box", "47"),
        ("an MCI box", "47"),
        ("our ambulance box", "47"),
        ("a T R T box", "1100"),
        ("a trench rescue box", "1100"),
        ("the foam box", "FOAM"),
        ("the investigators box", "INVESTIGATORS"),
        ("a grass fire box", "48"),
    ],
)
def test_a_card_by_its_name_or_its_kind(during, words, box):
    (request,) = said(f"Division 4, Alder Command, requesting {words} at 6 Elm Street", during())
    assert (request.which, request.resources) == (Which("Alder", box), ())
    assert request.details.location == "6 Elm Street"


def test_an_unnamed_command_asks_for_a_second_card_at_its_own_fire(during):
    situation = during("/toneout Alder box 46 A-R at 9 Mill Road")
    (request,) = said("Command to Division 4, start a life safety box", situation)
    assert request.which == Which("Alder", "47")


@pytest.mark.parametrize(
    ("box", "words", "reports"),
    [
        ("DIVERS", "Division 4, Kessler dive team is responding", ["Kessler dive team responding"]),
        ("DIVERS", "Division 3 dive team is en route", ["Division 3 Dive Team responding"]),
        ("DIVERS", "Division 4, Elmhurst divers on scene", ["dive team on scene"]),
        ("DIVERS", "Juno en route with two divers", ["Juno dive team 2 responding"]),
        ("DIVERS", "Alder Command, release the dive team", ["dive team released"]),
        ("DIVERS", "Wenonah chief on scene", ["Wenonah chief on scene"]),
        ("DIVERS", "Division 5 hazmat team is en route", []),
        ("DIVERS", "Division 4, Holt squad en route with four people", ["Holt squad responding"]),
        ("HAZMAT", "Division 4, Hazmat 4400 is en route", ["Hazmat 4400 responding"]),
        ("HAZMAT", "Juno is en route with two hazmat techs", ["Juno hazmat techs 2 responding"]),
        ("HAZMAT", "Division 4, Juno has one tech on the way", ["Juno 1 responding"]),
        ("HAZMAT", "Juno is en route with one hazmat tech", ["Juno hazmat tech 1 responding"]),
        ("HAZMAT", "Division 4, Juno is sending two members", ["Juno 2 acknowledged"]),
        ("HAZMAT", "Division 4, Juno responding with two", ["Juno 2 responding"]),
        ("HAZMAT", "Division 4, two techs from Juno are on scene", ["Juno 2 on scene"]),
        ("HAZMAT", "Division 4, Juno squad en route with two techs", ["Juno 2 responding"]),
        ("HAZMAT", "Division 4, Holt engine en route with four people", ["Holt engine responding"]),
        (
            "HAZMAT",
            "Division 4, Holt engine responding with two techs",
            ["Holt engine responding", "Holt 2 responding"],
        ),
        (
            "1100",
            "Division 4, Kessler technical rescue team en route",
            ["Kessler trt team responding"],
        ),
    ],
)
def test_those_whom_a_card_calls(during, box, words, reports):
    assert reported(words, during(f"/toneout Alder box {box} at 6 Elm Street")) == reports


def test_technicians_who_have_answered_arrive(region):
    region.out("/toneout Alder box HAZMAT at 6 Elm Street")
    region.radio("Division 4, Juno is en route with two hazmat techs")
    assert region.radio("Division 4, Juno techs on scene").statuses == ["Juno special on_scene"]


@pytest.mark.parametrize("words", ["back in service", "back in town", "back in our district"])
@pytest.mark.parametrize("to", ["", "Division 3, ", "Division 4, "])
def test_a_company_is_back_from_a_neighbours_box(during, to, words):
    situation = during(THEIR_BOX, "Division 3, Dunmore engine is released")
    assert reported(f"{to}Dunmore engine is {words}", situation) == ["Dunmore engine returned"]


AMBULANCES = "/toneout Alder box 47 at 6 Elm Street", "Marlow Ambulance 44 on scene"


@pytest.mark.parametrize(
    ("words", "report"),
    [
        ("Ambulance 44 transporting", "transporting"),
        (
            "Marlow ambulance is transporting two red to Good Shepherd, ALS",
            "transporting Good Shepherd",
        ),
        (
            "Division 4, Medic 44 en route to St. Mary's Hospital",
            "transporting St. Mary's Hospital",
        ),
        ("Ambulance 44 is en route to the hospital with one", "transporting"),
        ("Ambulance 44, we're taking one patient to Condell", "transporting Condell"),
        (
            "Ambulance 44 has arrived at Lakeside Medical Center",
            "at hospital Lakeside Medical Center",
        ),
    ],
)
def test_transport(during, words, report):
    assert reported(words, during(*AMBULANCES)) == [f"Marlow ambulance {report}"]


@pytest.mark.parametrize(
    ("words", "report"),
    [
        ("Ambulance 44 is at Mercy", "at hospital Mercy Hospital"),
        ("Ambulance 44 has arrived", "at hospital"),
        ("Ambulance 44 is clear of the hospital, returning to the scene", "responding"),
    ],
)
def test_an_ambulance_that_has_left_with_a_patient(during, words, report):
    situation = during(*AMBULANCES, "Ambulance 44 transporting one to Mercy Hospital")
    assert reported(words, situation) == [f"Marlow ambulance {report}"]


def test_what_is_no_transport_of_ours(during):
    assert reported("Quincy ambulance is transporting", during(*AMBULANCES)) == ["Unsure"]
    assert reported("Ambulance 44, are you transporting?", during(*AMBULANCES)) == []
    at_one = during("/toneout Alder box 47 at Mercy Hospital")
    going = reported("Marlow ambulance en route to Mercy Hospital", at_one)
    assert going == ["Marlow ambulance responding"]


def test_transport_and_the_cad_number_by_hand(region):
    region.out(AMBULANCES[0])
    assert region.chat("/unit Marlow ambulance transporting to Mercy").one("status")
    assert region.chat("/unit Marlow at hospital").statuses == ["Marlow ambulance at_hospital"]
    region.chat("/update Alder CAD F26-001234")
    (alarm,) = region.desk.board.open_alarms
    assert alarm.details.cad == "F26-001234"
    assert "Mercy" in [company.hospital for company in alarm.now.companies]


def typed(during, method, words, now=datetime(2026, 12, 30, 20, tzinfo=CHICAGO)):  # a Wednesday
    situation = dataclasses.replace(during(), now=now.timestamp())
    return getattr(Arguments(words, situation), method)()


@pytest.mark.parametrize(
    ("words", "until"),
    [
        ("", None),
        ("for 3 days", "2027-01-02 20:00"),
        ("for two hours and 30 minutes", "2026-12-30 22:30"),
        ("for a week", "2027-01-06 20:00"),
        ("for 1.5h", "2026-12-30 21:30"),
        ("until 22:00", "2026-12-30 22:00"),
        ("until 0700", "2026-12-31 07:00"),
        ("until midnight", "2026-12-31 00:00"),
        ("until tomorrow at 6 pm", "2026-12-31 18:00"),
        ("until noon tomorrow", "2026-12-31 12:00"),
        ("until Monday 8am", "2027-01-04 08:00"),
        ("until Wednesday", "2027-01-06 00:00"),
        ("until January 5", "2027-01-05 00:00"),
        ("until 1/5 1800", "2027-01-05 18:00"),
        ("until 2027-02-01 09:30", "2027-02-01 09:30"),
    ],
)
def test_out_of_service(during, words, until):
    ends = until and datetime.fromisoformat(until).replace(tzinfo=CHICAGO).timestamp()
    out = typed(during, "out_of_service", f"Garvey ladder {words}")
    assert out == [cmd.OutOfService("Garvey", Apparatus.TRUCK, ends)]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("Nowhere truck", "Nowhere is not in the roster"),
        ("Garvy truck", "Did you mean Garvey?"),
        ("Garvey", "its apparatus"),
        ("", "its apparatus"),
        ("Garvey truck 3 days", "for 3 days"),
        ("Garvey truck for repairs", "“repairs” is not a length of time"),
        ("Garvey truck for -3 days", "not a length of time"),
        ("Garvey truck for 0 hours", "at least a minute"),
        ("Garvey truck for 999999 weeks", "at most a year"),
        ("Garvey truck until", "is not a time"),
        ("Garvey truck until 6", "is not a time"),
        ("Garvey truck until 25:00", "is not a time"),
        ("Garvey truck until February 30", "is not a time"),
        ("Garvey truck until yesterday", "has already passed"),
        ("Garvey truck until today 06:00", "has already passed"),
        ("Garvey truck until December 29", "has already passed"),
        ("Garvey truck until 2025-01-05", "has already passed"),
        ("Garvey truck until 2027-03-14 02:30", "clocks go forward"),
    ],
)
def test_a_mistake_in_out_names_its_cause(during, words, cause):
    (refusal,) = typed(during, "out_of_service", words)
    assert cause in refusal.text


def test_in_and_called(during):
    back = typed(during, "in_service", "Garvey truck and engine")
    assert back == [cmd.InService("Garvey", kind) for kind in (Apparatus.TRUCK, Apparatus.ENGINE)]
    assert typed(during, "called", "#2 Northcom") == [cmd.Telephoned("Northcom", Which(number=2))]


def test_a_neighbours_box_by_hand(region):
    words = (
        "Division 3 Far Hills box 9 structure fire at 80 Ogden Avenue, Holt engine, Garvey truck"
    )
    assert region.chat(f"/neighbour {words}").due == ["Holt engine scene", "Garvey truck scene"]
    assert region.desk.board.open_alarms[0].details == Details("structure fire", "80 Ogden Avenue")
    assert region.chat("/neighbour Far Hills, Juno tender").due == ["Juno tender scene"]
    assert region.chat("/neighbour Far Hills struck out").named("struck_out")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "Give the town"),
        ("Holt engine", "Give the town"),
        ("Far Hills box 9, Nowhere engine", "Nowhere is not in the roster"),
        ("Alder box 47, Holt engine", "our own division"),
    ],
)
def test_a_mistake_in_neighbour_names_its_cause(during, words, cause):
    (refusal,) = typed(during, "neighbour", words)
    assert cause in refusal.text
