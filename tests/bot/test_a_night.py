"""A night by ear: a neighbour's box, our own fire with a life-safety box, and a hazmat call."""

import msgspec
import pytest

from bot._replay.script import read_script
from bot._reports import export, incidents
from bot._web.console import Console, Post
from rig.dispatch import Dispatch
from rig.division import REGION

NIGHT = """
00:00 tones
00:25 radio: This is MABAS Division 3 to all locals, the Ridgeway Fire Department is requesting \
box 1300 to the box alarm level for a structure fire at 8000 Ogden Avenue.
01:30 radio: Division 3, Birch Lake engine is en route to Ridgeway
02:00 dispatcher: /out Garvey truck for 3 days
10:00 radio: Division 4, Alder Command requesting box 46 A-R at 9 Mill Road, staging at the school
10:05 dispatcher: /confirm
10:40 dispatcher: /called Northcom
11:00 dispatcher: /update #2 CAD 26-1234
12:00 radio: Division 4, Alder Command requesting a life safety box
12:05 dispatcher: /confirm toneout
12:30 radio: Division 4, Marlow ambulance on scene
12:40 radio: Division 4, Holt Harbor ambulance on scene
13:00 radio: Division 4, Marlow ambulance is transporting to Mercy
13:30 radio: Division 4, Dunmore Command, requesting a hazmat box \
for a chlorine leak at 6401 Roosevelt Road
13:40 dispatcher: /confirm toneout
14:00 radio: Division 4, Plover is en route with two hazmat techs
14:10 radio: Division 4, Hazmat 4400 is en route
14:20 radio: Division 3, Birch Lake engine is back in quarters
14:30 dispatcher: /status
"""


@pytest.fixture(scope="module")
def night(tmp_path_factory):
    folder = tmp_path_factory.mktemp("night")
    (folder / "night.txt").write_text(NIGHT)
    center = Dispatch(folder / "log.db", binder=REGION)
    center.player.run(read_script(folder / "night.txt"))
    yield center
    center.close()


def test_every_line_was_understood(night):
    assert not [e for e in night.events if e["event"] in ("unsure", "unread", "refused", "not_due")]


def test_in_chat(night):
    told, chiefs = night.events.pages("dispatchers"), night.events.pages("chiefs")
    assert "Ours that are due: Birch Lake Engine, Juno Engine (change of quarters)." in told
    assert "Kessler Engine fills in for Birch Lake.\nLinden Truck fills in for Garvey." in told
    assert "Telephone Northcom (555-0103) for Kessler Engine, Linden Truck." in told
    assert "BOX ALARM Alder Box 47: life safety, 9 Mill Road" in chiefs
    for words in (
        "☑ Northcom (555-0103)",
        "One incident with #3 Alder Box 47",
        "TRANSPORTING: Marlow Ambulance (Mercy)",
        "Ambulances: 1 free at the scene, 2 on the way, 1 with patients",
        "2 coming: Plover 2.",
        "Out of service:\nGarvey Truck, until Thu Mar 5, 09:02",
    ):
        assert words in night.reply.text
    assert night.reply.text.count("CAD: 26-1234") == 2


def report(night, number):
    incident = incidents.load(night.log, number, night.desk.division.profile)
    return export.FORMATS["html"](incident).decode()


def test_in_the_reports(night):
    theirs, fire, hazmat = (report(night, number) for number in (1, 2, 4))
    assert "8000 Ogden Avenue" in theirs
    assert fire == report(night, 3)
    for words in ("Alder Box 46 A-R", "Alder Box 47", "26-1234", "Mercy"):
        assert words in fire
    assert "Plover hazmat techs" in hazmat
    assert "Plover hazmat techs" not in fire


async def test_on_the_console(night):
    console = Console(night.log, lambda: Post("Central", night.desk.division))
    console.chat = night.player.center.chat
    picture = msgspec.to_builtins(console.picture())
    shown = {alarm["number"]: str(alarm) for alarm in picture["alarms"]}
    assert "Ridgeway Box 1300" in shown[1]
    assert "Northcom (555-0103)" in shown[2]
    assert "Mercy" in shown[3]
    assert "2 coming: Plover 2." in shown[4]
    assert [each["department"] for each in picture["out_of_service"]] == ["Garvey"]
