"""A running service and its configuration: a real `boxalarm run`, or only its term on a thread."""

import asyncio
import contextlib
import json
import os
import shutil
import subprocess
import threading
import time

from bot._center import Endpoints, division_of
from bot._config import load_config
from bot._directory import Directory, Role, User
from bot._live.while_active import Term
from bot._reports.published import record
from cards.files import load_binder
from cards.sample import SAMPLE_DIVISION
from engine.commands import Tick
from engine.store import Database, Log
from rig import discord_api
from rig.audio import spoken
from rig.bot_api import TOKEN
from rig.dispatch import Events
from rig.machine import BOXALARM, wait_until

TOKENS = {"telegram": TOKEN, "discord": discord_api.TOKEN}
DISPATCHER, PARTNER, CHIEF, STRANGER = 11, 12, 21, 99
TONEOUT = (
    "/toneout Millbrook box 21 for a structure fire at 410 Maple Street, staging at the school"
)
REQUEST = "Division 4, the Millbrook Fire Department is requesting box 21 for a structure fire."
PIPED = {"IFERN": {"device": "-", "rate": 16000, "squelched": True}}

# Short tones and words, for tests that are about the key and not the announcement.
BRIEF = """
extends = "division-4"
primary = { name = "Valley Dispatch", call_sign = "WXYZ123" }
clocks = [{ minutes = 0.05, until = "responding", action = "notify" }]
tones.page = [[1082, 0.2], [701, 0.2]]
announcements.toneout = { call = "", text = "Box {box}, {level}." }
announcements.fill_in.text = "Fill in."
announcements.strikeout = { call = "", text = "Struck out." }
"""


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)} = {_toml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value)


def configure(folder, api=None, profile=None, **tables):
    """Write a configuration; each keyword adds to a table."""
    folder.mkdir(exist_ok=True)
    shutil.copytree(SAMPLE_DIVISION, folder / "cards", dirs_exist_ok=True)
    base = {"division": {"cards": "cards", "center": folder.name}}
    if profile:
        (folder / "profile.toml").write_text(profile)
        base["division"]["profile"] = "profile.toml"
    if api:
        base["telegram"] = {"api_url": api.url, "dispatchers": [DISPATCHER], "chiefs": [CHIEF]}
    merged = tables | {name: table | tables.get(name, {}) for name, table in base.items()}
    (folder / "config.toml").write_text("".join(f"{k} = {_toml(v)}\n" for k, v in merged.items()))
    return folder / "config.toml"


def transmitting(pulse, rig, **ptt):
    ptt = {"method": "rigctld", "port": rig.address, **ptt}
    return {"enabled": True, "device": pulse.tx(), "ptt": ptt}


@contextlib.contextmanager
def open_log(config):
    settings = load_config(config)
    with contextlib.closing(Database(settings.storage.database)) as database:
        yield Log(database, settings.log_name(settings.profile()))


def logged(config):
    with open_log(config) as log:
        return Events({"at": entry.at, **record(entry.event)} for entry in log.entries())


class Instance:
    def __init__(self, config, *flags, env=None):
        self.config, self.events, self.errors = config, Events(), []
        self.process = subprocess.Popen(
            [BOXALARM, "run", "--config", config, "--json", *flags],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=os.environ | {"BOXALARM_TELEGRAM_TOKEN": TOKEN} | (env or {}),
        )
        self._readers = [
            threading.Thread(target=read, daemon=True) for read in (self._out, self._err)
        ]
        for reader in self._readers:
            reader.start()

    def _out(self):
        for line in self.process.stdout:
            if line.endswith(b"\n"):
                self.events.append(json.loads(line))

    def _err(self):
        for line in self.process.stderr:
            self.errors.append(line.decode())

    def until(self, condition, seconds=90):
        def met():
            assert self.process.poll() is None or condition(), "".join(self.errors)
            return condition()

        try:
            return wait_until(met, seconds)
        except AssertionError as error:
            said = [e.get("text") or e.get("reason") or e["event"] for e in self.events[-12:]]
            raise AssertionError(f"{error}\n{said}\n{''.join(self.errors)}") from None

    def ready(self):
        self.until(lambda: any("ready:" in line for line in self.errors))
        return self

    def wait(self, name, count=1, seconds=90, **fields):
        self.until(lambda: len(self.events.named(name, **fields)) >= count, seconds)
        return self.events.named(name, **fields)[count - 1]

    def type(self, *lines):
        """At the terminal; returns once each is answered."""
        for line in lines:
            answered = len(self.events.named("reply"))
            self._write(f"{line}\n".encode())
            reply = self.wait("reply", answered + 1)
        return reply["text"]

    def hears(self, words, voice=None):
        self._write((spoken(words, voice) * 32767).astype("<i2").tobytes())

    def _write(self, data):
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def kill(self):
        self.process.kill()
        self.finish()

    def finish(self):
        status = self.process.wait(60)
        for reader in self._readers:
            reader.join(10)
        with contextlib.suppress(OSError):
            self.process.stdin.close()
        return status


class RunningTerm:
    """A term on a thread of its own. It has no receivers, so it starts at once."""

    def __init__(self, path):
        self.config, self.troubles = load_config(path), []
        self._database = Database(self.config.storage.database)
        self._database.migrate()
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, daemon=True).start()
        self._run(self._begin())

    async def _begin(self):
        division = division_of(self.config, load_binder(self.config.division.cards))
        ends = Endpoints(time.time, None, None, Directory(self.config.services, self.config.notify))
        self.term = Term(division, Log(self._database, "log"), ends, Tick)
        self.term.start(self.config, TOKENS, self._trouble, lambda _: None)

    def _trouble(self, text, **_):
        self.troubles.append(text)

    def _run(self, work):
        return asyncio.run_coroutine_threadsafe(work, self._loop).result()

    def type(self, *lines):
        user = User("console", Role.DISPATCHER)
        return [self.term.center.chat.handle(user, line).text for line in lines][-1]

    def connected(self):
        wait_until(lambda: all(service.connected for service in self.term.services.values()), 60)
        return self

    def restart(self):
        self._run(self.term.end(drain=False))
        self._run(self._begin())

    def close(self):
        self._run(self.term.end(drain=False))
        self._database.close()
