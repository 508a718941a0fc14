"""Seeded faults on every way in and out, with SIGKILLs, and an audit of what each was owed."""

import contextlib
import math
import random
import time
from collections import Counter

from rig import discord_api
from rig.bot_api import bot_api
from rig.faults.outside import Console, Pagers, Recorder, as_written, pages_owed, stale_messages
from rig.instance import BRIEF, DISPATCHER, TONEOUT, Instance, configure, logged, transmitting
from rig.machine import wait_until
from rig.radio_parts import pulse_audio, rigctld

FAULT_RATE = 0.3  # of all requests, logging in and polling included
UNKEY_SECONDS = 10
STUCK_SECONDS = 180
# How often each comes. A global 429 holds up every chat, so it is rare.
_ANY = {"firewall": 15, 403: 10, 429: 15, 502: 10, "proxy": 10, "reset": 15, "lost": 10, "hang": 5}
_DISCORDS = _ANY | {40333: 5, 40004: 5, "global": 1}
_PAGERS = _ANY | {(429, 42901): 10, (500, 20500): 10}
_BROWSERS = {"cut command": 1, "cut stream": 1}
_RECORDERS = {"cut upload": 1, "lost answer": 1}


def _chaos(seed, weights):
    chance = random.Random(seed)

    def fault(route=None):
        if chance.random() >= FAULT_RATE:
            return None
        (chosen,) = chance.choices(list(weights), list(weights.values()))
        return "reset" if (route, chosen) == ("gateway", "lost") else chosen

    return fault


def weather(
    folder,
    least_faults,
    least_kills,
    chiefs,
    seed,
    longest_life=25.0,
    uploads=False,
    progress=lambda counts: None,
):
    """Returns what was counted, the faults by kind, and a list of everything that went wrong.

    With `uploads`, each life loads Whisper.
    """
    chance, wrong, counts = random.Random(seed), [], Counter()
    people = {"dispatchers": [DISPATCHER], "chiefs": list(range(1000, 1000 + chiefs))}
    with (
        bot_api() as telegram,
        discord_api.DiscordApi() as discord,
        Pagers(chiefs // 10) as pagers,
        pulse_audio() as pulse,
        rigctld() as rig,
    ):
        chats, console = {"Telegram": telegram, "Discord": discord}, Console()
        recorder = Recorder(console.port)
        tables = {"telegram": people, "discord": discord.settings | people}
        tables |= {"notify": pagers.entries, "web": {"port": console.port}}
        tables |= recorder.tables if uploads else {}
        profile = BRIEF.replace("minutes = 0.05", "minutes = 60")
        config = configure(folder, telegram, profile, transmit=transmitting(pulse, rig), **tables)
        console.sign_in(config)
        parties = {**chats, "Apprise": pagers, "the console": console, "uploads": recorder}
        weights = (_ANY, _DISCORDS, _PAGERS, _BROWSERS, _RECORDERS)
        for number, (party, theirs) in enumerate(zip(parties.values(), weights, strict=True), 1):
            party.chaos = _chaos(seed + number, theirs)

        def faults():
            return sum((party.injected for party in parties.values()), Counter())

        @contextlib.contextmanager
        def life():
            bot = Instance(config, env=discord_api.ENV | pagers.env | recorder.env)
            try:
                yield bot.ready()
            finally:
                bot.kill()

        while faults().total() < least_faults or counts["kills"] < least_kills:
            lasts = chance.uniform(0, longest_life)
            if uploads:
                recorder.send()  # it comes while the models load
            with life() as bot:
                console.watch()
                _incident(console, 1000 + counts["kills"])
                if uploads:
                    recorder.send(after=max(lasts - chance.uniform(0, 2), 0))
                time.sleep(lasts)
                if counts["kills"] % 2 == 0:
                    _key_up(bot, console, rig)
                    counts["kills while keyed"] += 1
            counts["kills"] += 1
            try:
                wait_until(lambda: not rig.is_keyed(), UNKEY_SECONDS)
            except AssertionError:
                wrong.append(f"kill {counts['kills']} left the key down")
            progress(counts + Counter(faults=faults().total()))

        for party in parties.values():
            party.chaos = lambda *_: None
        with life():
            _drain(lambda: len(list(_losses(config, parties, people))))
        wrong += _losses(config, parties, people)
    log = logged(config)
    counts.update({f"faults on {name}": it.injected.total() for name, it in parties.items()})
    for name, server in chats.items():
        owed = _owed(log, people)
        extra = _delivered(server) - owed
        counts[f"pages owed on {name}"] = owed.total()
        counts[f"edits owed on {name}"] = stale_messages(log, server, people["chiefs"])[1]
        counts[f"repeated on {name}"] = sum(extra[page] for page in owed)
    counts["pages owed on Apprise"] = pagers.owed(log).total()
    counts["events shown on the console"] = len(console.shown)
    counts["calls uploaded"] = len(recorder.taken)
    return counts, faults(), wrong


def _drain(count_owed):
    """Wait for as long as what is owed keeps falling.

    No fixed time will do: a chat takes one message a second, and the dispatcher's may be owed
    a thousand.
    """
    least, fell_at = math.inf, time.monotonic()
    while (owed := count_owed()) and time.monotonic() - fell_at < STUCK_SECONDS:
        if owed < least:
            least, fell_at = owed, time.monotonic()
        time.sleep(1)


def _losses(config, parties, people):
    log = logged(config)
    for name, party in parties.items():
        if name not in ("Telegram", "Discord"):
            yield from party.wrong(log)
            continue
        lost = _owed(log, people) - _delivered(party)
        yield from (f"{name} lost {text!r} to {to}" for to, text in lost)
        yield from (f"{name}: {it}" for it in stale_messages(log, party, people["chiefs"])[0])


def _incident(console, number):
    """The number tells each incident's pages apart."""
    console.type("/close", TONEOUT.replace("410", str(number)), "/confirm toneout")
    console.type(f"/note Incident {number}", f"/mayday Crew {number} is missing")
    console.type("/clear false", "/cancel toneout")


def _key_up(bot, console, rig):
    earlier = len(bot.events.named("proposal", kind="say"))
    console.type("/say Stand by for a long message to all companies.")
    console.type(f"/confirm {bot.wait('proposal', earlier + 1, kind='say')['number']}")
    bot.until(rig.is_keyed)


def _owed(log, people):
    return Counter(
        (to, text) for role, tos in people.items() for text in pages_owed(log, role) for to in tos
    )


def _delivered(server):
    texts = ((sent.chat, [*sent.earlier, sent.text][0]) for sent in list(server.sent))
    return Counter((to, as_written(text)) for to, text in texts)
