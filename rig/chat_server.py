"""What the loopback Telegram and Discord share: a thread, what was sent, and ways to misbehave."""

import asyncio
import threading
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from aiohttp import web

from rig.machine import free_port, wait_until

_PAGES = {"firewall": 403, "proxy": 502, "portal": 200}  # not the service's own answers


@dataclass
class Sent:
    id: int
    chat: int
    method: str
    text: str
    at: float
    buttons: dict = field(default_factory=dict)
    quiet: bool = False
    pings: list = field(default_factory=list)
    file: bytes | None = None
    topic: int | None = None
    folded: str = ""  # the part of the text that is folded away, or in small print
    earlier: list = field(default_factory=list)  # its text before each edit

    def edit(self, text, buttons):
        self.earlier.append(self.text)
        self.text, self.buttons = text, buttons


class ChatServer:
    """A fault is a status, or one of the service's own, or:

    "firewall", "proxy", "portal": an HTML page with the status 403, 502 or 200;
    "hang": no answer; "reset": the connection is cut; "lost": likewise, once the work is done.
    """

    def __init__(self):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.sent, self.violations = [], []
        self.faults = defaultdict(list)  # by route: what its next calls get
        self.chaos = lambda route: None  # the fault, if any, for every other call
        self.retry_after = 2  # seconds, of an injected 429
        self.injected = Counter()
        self._loop = asyncio.new_event_loop()
        self._runner = None
        threading.Thread(target=self._loop.run_forever, daemon=True).start()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        async def listen():
            app = web.Application(client_max_size=50 * 2**20)
            app.router.add_route("*", "/{path:.*}", self._serve)
            self._runner = web.AppRunner(app, shutdown_timeout=0.1, handler_cancellation=True)
            await self._runner.setup()
            await web.TCPSite(self._runner, "127.0.0.1", self.port).start()

        self._run(listen())

    def stop(self):
        if runner := self._runner:
            self._runner = None
            self._run(runner.cleanup())

    def to(self, chat, words="", method=None):
        found = [each for each in self.sent if each.chat == chat and words in each.text]
        return [each for each in found if method in (None, each.method)]

    def wait(self, chat, words="", method=None, seconds=60):
        return wait_until(lambda: self.to(chat, words, method), seconds)[-1]

    def _run(self, work):
        return asyncio.run_coroutine_threadsafe(work, self._loop).result()

    async def _serve(self, request):
        route = self._route(request)
        fault = self.faults[route].pop(0) if self.faults[route] else self.chaos(route)
        if not fault:
            return await self._answer(request, route)
        self.injected[fault] += 1
        if fault in _PAGES:
            page = "<html><body>You do not have the rights to this page.</body></html>"
            return web.Response(status=_PAGES[fault], text=page, content_type="text/html")
        if fault == "hang":
            await asyncio.sleep(60)
        elif fault == "lost":
            await self._answer(request, route)
        elif fault != "reset":
            return self._fault(fault)
        if request.transport:
            request.transport.abort()
        return web.Response()
