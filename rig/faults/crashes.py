"""SIGKILLs at seeded moments of busy incidents, and an audit of what survived."""

import random
import threading
import time
from collections import Counter

from cards.files import load_binder
from cards.sample import SAMPLE_DIVISION
from rig.bot_api import bot_api
from rig.faults.outside import (
    Console,
    Pagers,
    Recorder,
    lost_events,
    lost_orders,
    pages_owed,
    stale_messages,
)
from rig.instance import BRIEF, CHIEF, TONEOUT, Instance, configure, logged, transmitting
from rig.radio_parts import pulse_audio, rigctld

CLOCK_SECONDS = 3  # BRIEF's
EVERY_DEPARTMENTS_CHIEF = 22


def _work(dispatcher, chance, incident, far_enough):
    """Type commands until the process dies. The address numbers each incident's page.

    `far_enough` is set at a seeded command, so that a slow machine is killed as deep into an
    incident as a fast one.
    """
    commands = [
        "/close",
        TONEOUT.replace("410", str(1000 + incident)),
        "/confirm toneout",
        f"/note Incident {incident}",
        "/unit Ashford engine responding",
        "/unit Fairview truck unavailable",
        "/confirm fill_in",
        "/upgrade",
        "/confirm toneout",
        "/unit Oakdale engine responding",
    ]
    commands = commands[0 if chance.random() < 0.6 else 3 :]
    last = chance.randrange(len(commands))
    try:
        for place, command in enumerate(commands):
            if place == last:
                far_enough.set()
            dispatcher.type(command)
            time.sleep(chance.uniform(0, 0.25))
    except (AssertionError, OSError, ValueError):
        return
    finally:
        far_enough.set()


def survive(folder, kills, seed, uploads=False):
    """Returns what was counted, and a list of everything that went wrong.

    With `uploads`, each life loads Whisper.
    """
    chance, shown, console = random.Random(seed), [], Console()
    recorder = Recorder(console.port)
    with (
        bot_api() as api,
        Pagers(1) as pagers,
        pulse_audio() as pulse,
        rigctld() as rig,
        rig.watch() as keyings,
    ):
        tables = {"notify": pagers.entries, "web": {"port": console.port}}
        names = (department.name for department in load_binder(SAMPLE_DIVISION).roster.departments)
        tables["telegram"] = {"departments": {name: [EVERY_DEPARTMENTS_CHIEF] for name in names}}
        tables |= recorder.tables if uploads else {}
        config = configure(folder, api, BRIEF, transmit=transmitting(pulse, rig), **tables)
        console.sign_in(config)
        env = pagers.env | recorder.env

        def losses():
            log = logged(config)
            pages = pages_owed(log, "chiefs")
            return [
                *(f"lost page {text!r}" for text in pages if not api.to(CHIEF, text)),
                *lost_orders(log, api, EVERY_DEPARTMENTS_CHIEF),
                *stale_messages(log, api, [CHIEF])[0],
                *(each for party in (pagers, console, recorder) for each in party.wrong(log)),
            ]

        for incident in range(kills):
            bot, far_enough = Instance(config, "--console", env=env).ready(), threading.Event()
            console.watch()
            if uploads:
                recorder.send(after=chance.uniform(0, 2))
            # The dispatcher is at the terminal and at the web console by turns.
            work = (
                (bot, console)[incident % 2],
                random.Random(chance.random()),
                incident,
                far_enough,
            )
            (typist := threading.Thread(target=_work, args=work)).start()
            far_enough.wait()
            time.sleep(2 * chance.random() ** 2)  # mostly within that command
            bot.kill()
            typist.join()
            shown += bot.events
        bot = Instance(config, env=env).ready()
        try:
            time.sleep(CLOCK_SECONDS + 1)
            bot.until(lambda: time.sleep(0.5) or not losses(), 60 + 10 * kills)
        except AssertionError:
            pass  # the audit says which
        finally:
            bot.kill()
    log, key_ups = logged(config), sum(keyed for _, keyed in keyings)
    counts = {name: len(log.named(name)) for name in ("dispatched", "overdue", "keyed", "transmit")}
    counts |= {
        "events": len(log),
        "pages": len(pages_owed(log, "chiefs")),
        "cut": len(log.named("transmit_failed")),
        "edits": stale_messages(log, api, [CHIEF])[1],
        "events shown on the console": len(console.shown),
        "calls uploaded": len(recorder.taken),
    }
    return counts, [*lost_events(shown, log), *losses(), *_clocks(log), *_air(log, key_ups)]


def _clocks(log):
    """A company that was silent for its whole clock is overdue exactly once."""
    for place, due in enumerate(log):
        if due["event"] != "due":
            continue
        later = [e for e in log[place + 1 :] if e.get("alarm") == due["alarm"]]
        rig = (due["department"], due["apparatus"])
        own = [e for e in later if (e.get("department"), e.get("apparatus")) == rig]
        ended = any(e["event"] == "closed" for e in later) or any(
            e["event"] == "status" for e in own
        )
        # An answer may have come before the clock ran out, or just after a restart.
        if (count := sum(e["event"] == "overdue" for e in own)) > 1 or (not count and not ended):
            yield f"{rig} on alarm {due['alarm']} was overdue {count} times"


def _air(log, key_ups):
    keyed = Counter(event["number"] for event in log.named("keyed"))
    confirmed = {event["number"] for event in log.named("confirmed")}
    ended = Counter(e["number"] for e in log.named("transmit") + log.named("transmit_failed"))
    yield from (f"proposal {n} keyed {count} times" for n, count in keyed.items() if count > 1)
    yield from (f"proposal {n} keyed unconfirmed" for n in keyed.keys() - confirmed)
    yield from (f"proposal {n} has {ended[n]} outcomes" for n in confirmed if ended[n] != 1)
    if key_ups > len(keyed):
        yield f"the rig keyed {key_ups} times, and the log has {len(keyed)}"
