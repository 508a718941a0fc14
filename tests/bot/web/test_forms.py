"""Each form, sent as the page sends it, does what its chat command would."""

import pytest

from rig.console import BIG_FIRE, SECOND_FIRE
from rig.instance import logged
from rig.web import client

ENGINE = {"department": "Kingsley", "apparatus": "engine"}


@pytest.fixture(scope="module")
def signed_in(host):
    with client(host.url, host.key("Night desk")) as desk:
        yield desk


@pytest.fixture
def desk(host, signed_in):
    """Two fires are open, so that a form which forgot its alarm would be refused."""
    host.types(f"/follow {BIG_FIRE}, staging at the school", f"/follow {SECOND_FIRE}, 3rd alarm")
    yield signed_in
    host.clear_the_board()


def address(desk, label):
    """Of the form that a menu or the board offers under this label."""
    millbrook, riverton = desk.get("/api/board").json()["alarms"][:2]
    ambulance = next(it["id"] for it in millbrook["companies"] if it["apparatus"] == "ambulance")
    its = f"/api/alarms/{millbrook['number']}/menu"
    menus = (desk.get(its), desk.get(its, params={"company": ambulance}), desk.get("/api/menu"))
    offered = [choice for menu in menus for choice in menu.json()]
    offered += [choice for errand in riverton["errands"] for choice in errand["buttons"]]
    return next(choice["form"] for choice in offered if choice["label"] == f"{label}…")


@pytest.mark.parametrize(
    ("label", "typed", "event", "words"),
    [
        ("Special call", {"apparatus": "tender", "count": "2"}, "proposal", "Ashford Tender"),
        ("Special call", ENGINE | {"quarters": "yes"}, "proposal", "quarters"),
        ("Add a company", ENGINE, "due", "Kingsley"),
        ("Change the details", {"location": "box 9, second alarm"}, "amended", "box 9, second"),
        ("Change the details", {"non_emergency": "yes"}, "proposal", "non-emergency"),
        ("Add a note", {"text": "#2 hydrant is dead"}, "noted", "#2 hydrant is dead"),
        ("Ask another division", {"division": "3", "apparatus": "tender"}, "page", "Division 3"),
        ("Another division sends", ENGINE | {"department": "Far", "division": "3"}, "due", "Far"),
        ("Transporting", {"hospital": "Mercy"}, "status", "Mercy"),
        ("Replace with another", {"department": "Beaumont"}, "due", "Beaumont"),
        ("A department answers", {"department": "Juniper", "people": "2"}, "status", "Juniper"),
        ("Special call with no box", ENGINE | {"stricken": "Juniper"}, "proposal", "Kingsley"),
        (
            "Record a dispatch that has gone out",
            {"card": "Millbrook|21", "level": "2"},
            "due",
            "Ju",
        ),
        (
            "A neighbour's box",
            {"division": "5", "town": "Lakemoor", "department2": "Juniper", "apparatus2": "engine"},
            "due",
            "Lakemoor",
        ),
        ("Put a company out of service", ENGINE, "out_of_service", "Kingsley"),
        (
            "Put a company out of service",
            {"department": "Westgate", "apparatus": "squad", "until": "tomorrow 08:00"},
            "out_of_service",
            "Westgate",
        ),
        ("A message for the air", {"text": "Stand by."}, "proposal", "Stand by."),
        ("Raise a MAYDAY", {}, "mayday", "Night desk"),
    ],
)
def test_a_form_is_carried_out(host, desk, label, typed, event, words):
    before = len(logged(host.config).named(event))
    reply = desk.post(address(desk, label), json=typed).raise_for_status().json()
    assert not reply["refused"], reply["text"]
    assert words in str(logged(host.config).named(event)[before:])


def test_an_emptied_detail_is_cleared_and_an_untouched_one_is_left(host, desk):
    desk.post(address(desk, "Change the details"), json={"staging": " "})
    details = host.desk.board.open_alarms[0].details
    assert (details.staging, details.location) == (None, "410 Maple Street")


def test_another_card_joins_the_incident(host, desk):
    form = address(desk, "Another card for this incident")
    millbrook, riverton = host.desk.board.open_alarms
    host.types(f"/close #{riverton.number}")
    desk.post(form, json={"card": "Riverton|14"})
    host.types("/confirm")
    joined = desk.get("/api/board").json()["alarms"][1]
    assert joined["location"] == "410 Maple Street"
    assert f"One incident with #{millbrook.number} Millbrook Box 21" in joined["details"]


def test_a_strike_out_that_waits_offers_to_name_the_commander(host, desk):
    host.types("/strikeout Millbrook")
    (proposal,) = desk.get("/api/board").json()["proposals"]
    desk.post(proposal["buttons"][-1]["form"], json={"commander": "Chief Ames"})
    assert host.desk.board.open_alarms[0].commander == "Chief Ames"


def test_aid_for_which_there_is_no_card_is_declined(desk):
    typed = {"division": "5", "town": "Lakemoor", "apparatus": "tender"}
    reply = desk.post(address(desk, "Another division asks for aid"), json=typed).json()
    assert "no interdivisional card for tenders" in reply["text"]


@pytest.mark.parametrize(
    ("label", "typed", "cause"),
    [
        ("Special call", {}, "Apparatus is needed"),
        ("Special call", {"apparatus": "boat"}, "not one of the choices"),
        ("Special call", {"apparatus": "engine", "count": "500"}, "from 1 to 20"),
        ("Special call", {"apparatus": "engine", "count": 2}, "its text"),
        ("Change the details", {"staging": "x" * 201}, "200 characters"),
        ("Change the details", {"staging": "the school"}, "Nothing has been changed"),
        ("A neighbour's box", {"division": "5", "town": "X", "apparatus1": "truck"}, "both"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(host, desk, label, typed, cause):
    board = host.desk.board
    response = desk.post(address(desk, label), json=typed)
    assert (response.status_code, cause in response.text) == (400, True)
    assert (host.desk.board.alarms, host.desk.board.proposals) == (board.alarms, {})


def test_a_form_for_an_alarm_that_has_closed_reaches_no_other(host, desk):
    form = address(desk, "Add a note")
    host.types("/close Millbrook")
    assert "no longer open" in desk.post(form, json={"text": "Too late"}).text
    assert "Too late" not in str(logged(host.config).named("noted"))
