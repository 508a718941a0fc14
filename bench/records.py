"""Search, statistics and export on a year's log, and what each costs a page.

The log has 730 boxes and 40,000 clips: two boxes a day, and other talk between them. One day is
worked through the real rules, and is then copied to each day of the year. A clip is 8 kB of random
bytes, the size of four seconds of Opus. A real `boxalarm run` serves the console, and pages
through a loopback Telegram while one kind of request after another is repeated without a pause.

python bench/records.py [FOLDER]    (a FOLDER keeps the log, to be used again)
"""

import contextlib
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

from msgspec.structs import replace

from bot._web import keys
from engine import commands as cmd
from engine import events as ev
from engine.store import Batch
from rig.bot_api import bot_api
from rig.dispatch import Dispatch
from rig.instance import Instance, configure, open_log
from rig.machine import free_port, wait_until
from rig.web import client

DAYS, CLIPS, CLIP_BYTES, PAGES = 365, 40_000, 8000, 12
FIRST_DAY = time.time() - (DAYS + 1) * 86400
COMPANIES = """Birch Lake engine, Dunmore engine, Linden truck, Holt squad, Holt Harbor ambulance,
    Wenonah chief, Juno engine, Kessler engine, Marlow ambulance, Norwood chief""".split(",")
# The peak that wait4 reports would include what the child had from this process before its exec.
MEASURED = """import bot, re, sys, time
assert bot.main() == 0
peak = re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1]
print(time.process_time(), peak, file=sys.stderr)"""
WHOLE_YEAR = "from=2+years+ago"
REQUESTS = {
    "search, a common word": "records?q=engine",
    "search, a rare number": "records?q=77301",
    "search, nothing found": "records?q=zeppelin",
    "search, the worst": "records?q=event",  # in every row's JSON, and in nobody's words
    "statistics, the year": "records/statistics",
    "the list of incidents": "records",
    "traffic, one day": "records/traffic?from=yesterday&to=yesterday",
}


def one_day(path):
    with contextlib.closing(Dispatch(path, origin=FIRST_DAY)) as day:
        for _ in range(2):
            day.out()
            day.radio("Garvey truck unavailable")
            day.out("/upgrade")
            for status in ("responding", "in staging", "on scene"):
                for company in COMPANIES:
                    day.wait(20)
                    day.radio(f"{' '.join(company.split())} {status}")
            day.chat("/note The owner is on the way", "/strikeout", "/confirm strikeout")
            day.radio("Alder Command, all companies are released")
            day.wait(minutes=5 * 60)
        assert not day.desk.board.alarms
        while len(day.events.named("heard")) < CLIPS / DAYS:
            now = day.player.now
            day.hears(cmd.Heard("Red", "Engine 12 on scene, nothing showing", now - 4, now))
            day.wait(minutes=10)
        return list(day.log.entries())


def fill(log, entries):
    seq, clips = 1, 0
    for day in range(DAYS):
        batch, later = Batch(seq), day * 86400
        for entry in entries:
            event = replace(entry.event, alarm=entry.event.alarm and entry.event.alarm + 2 * day)
            if isinstance(event, ev.Opened):
                event = replace(event, asked_at=event.asked_at + later)
            if isinstance(event, ev.Heard) and (clips := clips + 1) > CLIPS:
                continue
            if isinstance(event, ev.Heard):
                text = "Unit 77301 is available" if clips == 50 else event.text
                event = replace(event, start=event.start + later, end=event.end + later)
                event = replace(event, text=text, clip=f"{seq + len(batch.entries)}.ogg")
                batch.clips[event.clip] = os.urandom(CLIP_BYTES)
            batch.entries = [*batch.entries, ev.Entry(entry.at + later, event)]
        log.write([batch])
        seq += len(batch.entries)
    print(f"{seq - 1} events, {log.last_alarm()} boxes, {min(clips, CLIPS)} clips")


def command(config, *words):
    """Its seconds, with Python's start, and its peak memory in MB."""
    line = [sys.executable, "-c", MEASURED, "--config", str(config), *words]
    began = time.monotonic()
    done = subprocess.run(line, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
    processor, peak = map(float, done.stderr.split()[-2:])
    return (
        f"{time.monotonic() - began:.2f} s ({processor:.2f} s of processor), {peak / 1024:.0f} MB"
    )


def fetch(browser, address, stop=None):
    began = time.monotonic()
    with browser.stream("GET", address) as response:
        response.raise_for_status()
        for _ in response.iter_raw():
            if stop and stop.is_set():
                break
    return time.monotonic() - began


def request_times(bot, browser, address):
    def processor():
        fields = Path(f"/proc/{bot.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    before, times = processor(), [fetch(browser, address) for _ in range(5)]
    each = (processor() - before) / len(times)
    median, worst = statistics.median(times), max(times)
    return f"median {median:.2f} s, worst {worst:.2f} s ({each:.2f} s of processor)"


def page_times(bot, api):
    """Milliseconds from a typed MAYDAY to Telegram's first request."""
    times = []
    for number in range(PAGES):
        time.sleep(2.2)  # clear of the rate limit of one chat
        mark, began = f"firefighter {time.time_ns()} {number}", time.monotonic()
        api.sent.clear()
        bot.type(f"/mayday {mark}")
        wait_until(lambda: api.sent)
        times.append(1000 * (api.sent[0].at - began))
        bot.type("/clear")
    return f"median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms"


@contextlib.contextmanager
def repeated(browser, address):
    stop = threading.Event()

    def repeat():
        while not stop.is_set():
            fetch(browser, address, stop)

    (thread := threading.Thread(target=repeat)).start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def main(folder):
    port = free_port()
    with bot_api() as api:
        config = configure(folder, api, web={"port": port}, storage={"audio_days": 0})
        with open_log(config) as log:
            log.database.migrate()
            if not log.last_alarm():
                fill(log, one_day(folder / "day.db"))
            key = keys.add(log, f"bench {time.time_ns()}", "chief")
        print("boxalarm stats:", command(config, "stats", "--json"))
        print("boxalarm log --search:", command(config, "log", "--search", "77301"))
        for days in (2, 30, 400):
            words = ("--from", f"{days} days ago", "--output", str(folder / "export.zip"))
            print(f"a zip of {min(days, DAYS)} days:", command(config, "log", *words))
        bot = Instance(config, "--console")
        try:
            bot.ready()
            with client(f"http://127.0.0.1:{port}", key) as browser:
                for name, address in REQUESTS.items():
                    print(f"{name}:", request_times(bot, browser, address))
                print("a page, with nothing else going on:", page_times(bot, api))
                for name, address in (
                    ("searches", REQUESTS["search, the worst"]),
                    ("statistics", REQUESTS["statistics, the year"]),
                    ("the year's zip", f"records/traffic.zip?{WHOLE_YEAR}"),
                ):
                    with repeated(browser, address):
                        print(f"a page, during {name}:", page_times(bot, api))
        finally:
            bot.kill()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else scratch))
