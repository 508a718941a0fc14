"""A log that release cf21f4a left in mid-incident. It stands for users' logs: never remake it."""

import contextlib
import shutil
import sqlite3
from pathlib import Path

from bot._reports import incidents
from bot._web import prompts
from engine import commands as cmd

MID_INCIDENT = Path(__file__).with_name("format-1-mid-incident.db")


def test_it_opens_whole_and_is_worked_to_its_end(center, tmp_path):
    shutil.copy(MID_INCIDENT, path := tmp_path / "log.db")
    with contextlib.closing(sqlite3.connect(path)) as raw:
        stored = [name for (name,) in raw.execute("SELECT name FROM events ORDER BY seq")]
        (last,) = raw.execute("SELECT max(at) FROM events").fetchone()
    it = center(path=path, origin=last + 5)
    assert [entry.event.name for entry in it.log.entries()] == stored
    it.desk.handle([cmd.Start("here")])

    # Its /undo took back a status, and passed over the talk group that was given after it.
    assert it.desk.board.alarms[1].details.talk_group == "Red"
    duties = [prompt.text for prompt in prompts.waiting(it.desk.moment())]
    assert sum("Wenonah Chief has not responded" in text for text in duties) == 1
    assert "Holt squad, trapped" in it.wait(25).pages("chiefs")
    assert it.fireground("mayday mayday mayday, Dunmore engine").named("unsure")
    it.press("Another MAYDAY")
    it.chat("/ack 1", "/ack 2", "/cancel 4", "/update the address is 88 Oak Avenue")

    fill_in, tender = (
        it.chat(f"/confirm {kind}").one("transmit")["text"] for kind in ("fill_in", "toneout")
    )
    assert "88 Oak Avenue. Due to respond: Linden Truck" in fill_in
    assert "88 Oak Avenue. Due to respond: Juno Tender" in tender
    it.chat("/clear 1", "/clear 2", "/par", "/strikeout", "/confirm", "/unit all released")
    board = it.desk.board
    assert not it.events.named("refused")
    assert (board.open_alarms, board.proposals, board.alerts) == ([], {}, {})
    assert not prompts.waiting(it.desk.moment())
    incident = incidents.load(it.log, 1, it.desk.division.profile)
    assert incident.line().endswith("Box Alarm, structure fire, 88 Oak Avenue")
