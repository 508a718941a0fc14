"""The list of streets and the roster's units, from their files to a page."""

import shutil

import pytest

from cards.files import load_binder
from cards.sample import SAMPLE_DIVISION

LISTS = (
    "street,department\nMaple Street,Millbrook\nMable Street,Riverton\n",
    "LINEARID,FULLNAME,RTTYP,MTFCC\n110,N Maple St,M,S1400\n111,,M,S1400\n",
    "Roads\n\nOBJECTID;PREDIR;ST_NAME;ST_TYPE;MUNI_L\n1;;MAPLE;ST;Village of Millbrook\n",
)


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(SAMPLE_DIVISION, tmp_path / "cards")


@pytest.mark.parametrize("table", LISTS)
def test_a_street_that_the_town_lacks_is_doubtful(center, folder, table):
    (folder / "streets.csv").write_text(table)
    town = center(binder=load_binder(folder))
    asks = "Millbrook Command requesting box 21 at 410 {} Street"
    assert town.radio(asks.format("Maple")).one("requested")["doubtful"] == ()
    town.chat("/cancel")
    assert town.radio(asks.format("Mable")).one("requested")["doubtful"] == ("location",)
    assert "Maple" in town.press("Maple").one("requested")["location"]


def test_a_numbered_street_that_the_county_pads_with_zeros_is_the_same_street(center, folder):
    (folder / "streets.csv").write_text("street\n03RD ST\n100TH AVE\nBIRD ST\n")
    binder = load_binder(folder)
    events = center(binder=binder).radio("Millbrook Command requesting box 21 at 410 Third Street")
    assert events.one("requested")["doubtful"] == ()


@pytest.mark.parametrize(("mark", "doubtful"), [("(?)", ("location",)), ("", ())])
def test_a_typed_address_is_believed_unless_it_is_marked(idle, mark, doubtful):
    typed = f"/toneout Alder box 46 A-R, at 410 Maple Street{mark}, staging at the school"
    asked = idle.chat(typed).one("requested")
    assert (asked["location"], asked["doubtful"]) == ("410 Maple Street", doubtful)
    assert asked["staging"] == "the school"


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("", "lists no streets"),
        ("street,department\n,Millbrook\n", "lists no streets"),
        ("department\nMillbrook\n", "no column headed street"),
    ],
)
def test_a_list_with_no_streets_is_reported(folder, table, cause):
    (folder / "streets.csv").write_text(table)
    (problem,) = load_binder(folder).problems
    assert cause in problem


def test_a_curly_apostrophe_is_a_plain_one(folder):
    (folder / "streets.csv").write_text("street\nO’Connor Road\n---\n", encoding="utf-8")
    assert load_binder(folder).streets.shared == ("O'Connor Road",)


def test_a_unit_in_the_roster_goes_by_its_number(center, folder):
    binder = load_binder(folder)
    slot = next(card for card in binder.cards if card.department == "Millbrook").slots[0]
    rows = [
        f"{d.name},{'Engine 301' if d.name == slot.department else ''}"
        for d in binder.roster.departments
    ]
    (folder / "departments.csv").write_text("\n".join(["name,units", *rows]))
    town = center(binder=load_binder(folder))
    town.out("/toneout Millbrook box 21")
    assert town.radio("301's en route").statuses == [f"{slot.department} engine responding"]
