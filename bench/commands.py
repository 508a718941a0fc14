"""How long a command takes with 20 open alarms and 500 cards, and start-up with a long log.

python bench/commands.py
"""

import statistics
import subprocess
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import msgspec

from bot._center import Center, Endpoints, division_of
from bot._config import Config, People
from bot._directory import Directory, Role, User
from bot._replay.player import InstantAir
from cards.files import load_binder
from cards.model import Binder, Department, Roster
from cards.sample import SAMPLE_DIVISION
from engine.board import Board
from engine.store import Batch, Database, Log
from rig.dispatch import Dispatch
from rig.instance import TONEOUT, configure
from rig.machine import BOXALARM
from speech.voice import Voice

DISPATCHER = User("bench", Role.DISPATCHER)
TREES = """Alder Birch Cedar Dogwood Elm Fir Ginkgo Hazel Ivy Juniper Koa Larch Maple Nutmeg Oak
    Pine Quince Rowan Spruce Teak""".split()


def twenty_districts():
    """The sample card twenty times over, each with departments of its own and 25 box numbers."""
    card = next(card for card in load_binder(SAMPLE_DIVISION).cards if card.box == "21")
    cards = [
        replace(
            card,
            department=tree,
            box=str(box),
            still=(),
            slots=tuple(replace(s, department=f"{tree} {s.department}") for s in card.slots),
        )
        for tree in TREES
        for box in range(1, 26)
    ]
    names = {*TREES, *(slot.department for each in cards for slot in each.slots)}
    return Binder(tuple(cards), Roster(tuple(map(Department, sorted(names)))))


def commands(folder):
    database = Database(folder / "commands.db")
    database.migrate()
    people = Directory({"telegram": People(dispatchers=(1, 2), chiefs=tuple(range(10, 40)))})
    division = replace(division_of(Config(), twenty_districts()), transmitting=True)
    ends = Endpoints(time.time, InstantAir(), Voice, people, patience=None)
    center = Center(division, Log(database, "bench"), ends)

    def timed(line):
        began = time.perf_counter()
        reply = center.chat.handle(DISPATCHER, line)
        assert not reply.refused, reply.text
        return 1000 * (time.perf_counter() - began)

    for tree in TREES:
        timed(f"/toneout {tree} box 21 to the second alarm for a fire at 1 Main Street")
        timed("/confirm")
    assert len(center.desk.board.open_alarms) == 20
    lines = [
        "/unit {0} Ashford engine responding",
        "/unit {0} Oakdale engine unavailable",
        "/out {0} Ashford tender",
        "/upgrade {0}",
        "/confirm toneout",
        "/status {0}",
    ]
    rounds = [[timed(line.format(tree)) for line in lines] for tree in TREES]
    for line, times in zip(lines, zip(*rounds, strict=True), strict=True):
        median = statistics.median(times)
        print(f"{line.format('X'):36} median {median:5.1f} ms, worst {max(times):5.1f}")
    center.close()


def fill_with_incidents(path, count):
    """One incident, worked through the desk, then stored again under each number."""
    with tempfile.TemporaryDirectory() as folder:
        one = Dispatch(Path(folder) / "one.db", binder=load_binder(SAMPLE_DIVISION))
        one.out(TONEOUT)
        one.radio("Ashford engine responding", "Fairview truck unavailable")
        one.chat("/unit all responding", "/strikeout", "/confirm", "/unit all released")
        one.wait(minutes=121)
        assert not one.desk.board.alarms
        entries = list(one.log.entries())
        one.close()
    database = Database(path, scratch=True)
    database.migrate()
    log = Log(database, "division-4")
    for number in range(1, count + 1):
        renumbered = [
            msgspec.structs.replace(e, event=msgspec.structs.replace(e.event, alarm=number))
            if e.event.alarm
            else e
            for e in entries
        ]
        batch = Batch(1 + (number - 1) * len(entries), renumbered)
        # The desk leaves one every 500 events; this is as far behind as one can be.
        batch.snapshot = Board(last_alarm=number) if number == count - 500 // len(entries) else None
        log.write([batch])
    database.close()
    return count * len(entries)


def start_up(config):
    began = time.perf_counter()
    command = [BOXALARM, "run", "--json", "--config", config]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as service:
        assert b"ready" in service.stderr.readline()
        took = time.perf_counter() - began
        service.terminate()
    return took


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        commands(folder)
        empty, full = configure(folder / "empty"), configure(folder / "full")
        events = fill_with_incidents(folder / "full" / "data" / "boxalarm.db", 10_000)
        start_up(empty)  # makes its database
        times = [(start_up(empty), start_up(full)) for _ in range(5)]
        none, many = (statistics.median(each) for each in zip(*times, strict=True))
        print(f"start-up: {none:.2f} s with none, {many:.2f} s with 10,000 ({events} events)")
        print(f"the first start on the full log: {times[0][1]:.2f} s")


if __name__ == "__main__":
    main()
