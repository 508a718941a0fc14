"""The active centre without its radio: the real desk, outboxes and chat clients, in-process."""

import asyncio
import threading
import time

from bot._center import Endpoints, division_of
from bot._config import load_config
from bot._directory import Directory, Role, User
from bot._live.while_active import Term
from cards.files import load_binder
from engine.commands import Tick
from engine.store import Database, Log
from rig import bot_api, discord_api
from rig.machine import wait_until

TOKENS = {"telegram": bot_api.TOKEN, "discord": discord_api.TOKEN}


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
