"""From a command to the screen, with five alarms open, 50 viewers and one that has stalled.

A real `boxalarm run` serves one Chromium and 49 other streams, all on this machine. The time runs
from sending the command to the frame after the page has changed, and to the last stream's message.

python bench/console.py
"""

import asyncio
import socket
import statistics
import tempfile
import threading
import time
from pathlib import Path

import aiohttp

from bot._web import keys
from rig.instance import Instance, configure, open_log
from rig.machine import free_port, wait_until
from rig.web import chromium, client, sign_in

ALARMS, LEVELS, VIEWERS, TRIALS = 5, 5, 50, 20
COLUMNS = ("ENGINES", "TENDERS", "TRUCKS", "SQUADS", "EMS", "CHIEFS")
TOWNS = [
    f"{a}{b}"
    for a in "Ash Elm Oak Fox Red Wolf".split()
    for b in "ford wood dale burg haven".split()
]
WATCH = """
window.painted = [];
new MutationObserver(() =>
  requestAnimationFrame(() => setTimeout(() => painted.push(Date.now() / 1000)))
).observe(document.querySelector(".transcript"), { childList: true });
"""


def write_cards(folder):
    """Thirty companies on each card, and none on two."""
    folder.mkdir()
    for box in range(ALARMS):
        rows = [
            f"DEPARTMENT NAME: {TOWNS[-1 - box]},BOX ALARM TYPE: STRUCTURE FIRE",
            f"BOX ALARM #: {box + 1}",
            f"ALARM LEVEL,{','.join(COLUMNS)}",
        ]
        for level, name in enumerate(("BOX", "2ND", "3RD", "4TH", "5TH")):
            rows.append(",".join([name, *[TOWNS[box * LEVELS + level]] * len(COLUMNS)]))
        (folder / f"{box}.csv").write_text("\n".join(rows))
    (folder / "departments.csv").write_text("\n".join(["name", *TOWNS]))


async def view(url, key, arrivals):
    async def one(session):
        async with session.get(f"{url}/api/events") as stream:
            async for line in stream.content:
                if line.startswith(b'data: {"event":"board"') and b'"transcript"' in line:
                    arrivals.append(time.time())

    headers = {"Authorization": f"Bearer {key}"}
    async with aiohttp.ClientSession(headers=headers, read_bufsize=2**20) as session:
        await asyncio.gather(*(one(session) for _ in range(VIEWERS - 1)), return_exceptions=True)


def stall(port, key):
    viewer = socket.socket()
    viewer.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
    viewer.connect(("127.0.0.1", port))
    viewer.sendall(
        f"GET /api/events HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer {key}\r\n\r\n".encode()
    )
    return viewer


def measure(desk, page, arrivals, report):
    """Each town reports once. Gives the times to the screen, and to the last stream."""
    for town in TOWNS[:TRIALS]:
        arrivals.clear()
        page.evaluate("painted.length = 0")
        began = time.time()
        reply = desk.post("/api/command", json={"text": f"/unit {town} {report}"}).json()
        assert not reply["refused"], reply
        wait_until(lambda: len(arrivals) >= VIEWERS - 1)
        time.sleep(0.1)
        yield wait_until(lambda: page.evaluate("painted[0]")) - began, max(arrivals) - began


def show(heading, trials):
    print(f"{heading}, {len(trials)} events")
    for name, times in zip(
        ("on the screen", "at the last stream"), zip(*trials, strict=True), strict=True
    ):
        median, high = statistics.median(times), statistics.quantiles(times, n=20)[-1]
        figures = {"median": median, "95%": high, "worst": max(times)}
        print(f"  {name}:", ", ".join(f"{k} {v * 1000:.0f} ms" for k, v in figures.items()))


def main():
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        folder, port, arrivals = Path(name), free_port(), []
        write_cards(folder / "five")
        config = configure(folder, web={"port": port}, division={"cards": "five"})
        bot, url = Instance(config), f"http://127.0.0.1:{port}"
        try:
            bot.ready()
            with open_log(config) as log:
                key = keys.add(log, "Bench", "dispatcher")
            desk = client(url, key)
            for box in range(ALARMS):
                desk.post(
                    "/api/command",
                    json={"text": f"/follow {TOWNS[-1 - box]} box {box + 1}, level 5"},
                )
            page = sign_in(browser.new_page(viewport={"width": 1920, "height": 1080}), url, key)
            page.evaluate(WATCH)
            watching = view(url, key, arrivals)
            threading.Thread(target=asyncio.run, args=(watching,), daemon=True).start()
            wait_until(lambda: len(arrivals) >= VIEWERS - 1)
            print(f"{page.locator('.alarm').count()} alarms, {page.locator('.tile').count()} tiles")

            plain, stalled = [], []
            # In turns, so that a growing transcript and the machine's load fall on both alike.
            for status in ("responding", "staged", "on scene"):
                plain += measure(desk, page, arrivals, f"engine {status}")
                with stall(port, key):
                    stalled += measure(desk, page, arrivals, f"truck {status}")
            show(f"{VIEWERS} viewers", plain)
            show("With one more that reads nothing", stalled)
        finally:
            bot.kill()


if __name__ == "__main__":
    main()
