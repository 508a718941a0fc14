"""A real service in this process, on its web port, and Chromium to look at it."""

import asyncio
import contextlib
import shutil
import threading
from pathlib import Path

import httpx
from playwright.sync_api import sync_playwright

from bot._directory import Role, User
from bot._live import web
from bot._live.config_file import ConfigFile
from bot._live.service import Service
from bot._web import keys
from engine import commands as cmd
from engine.terms import IFERN
from radio.audio import sequence
from rig.machine import need, wait_until
from speech.understanding import understand

AXE = Path(__file__).parents[1] / "node_modules/axe-core/axe.min.js"


class Hosted:
    """It can be told what the radio said, which spares a test the recognisers."""

    def __init__(self, config):
        self.config, self.service = config, Service(ConfigFile(config))
        self._loop, self._stack = asyncio.new_event_loop(), contextlib.AsyncExitStack()
        threading.Thread(target=self._loop.run_forever, daemon=True).start()

    def __enter__(self):
        self._run(self._start())
        return self

    def __exit__(self, *_):
        self._run(self._stack.aclose())
        self._loop.call_soon_threadsafe(self._loop.stop)

    async def _start(self):
        self._stack.push_async_callback(self.service.close)
        site = await self._stack.enter_async_context(web.site(self.service))
        await self.service.start()
        self._stack.callback(asyncio.create_task(self.service.tend_the_lease()).cancel)
        self.url = await site.open()

    def _run(self, work):
        return asyncio.run_coroutine_threadsafe(work, self._loop).result()

    @property
    def desk(self):
        return self.service.term.desk

    def key(self, name, role="dispatcher", department=None):
        return keys.add(self.service.log, name, role, department)

    def types(self, *lines):
        """As another dispatcher would. Gives the last reply."""
        chat, user = self.service.term.center.chat, User("terminal", Role.DISPATCHER)
        return [chat.handle(user, line) for line in lines][-1] if lines else None

    def clear_the_board(self):
        board = self.desk.board
        self.types("/stop", *(f"/clear {number}" for number in board.alerts))
        self.types(*(f"/close #{alarm.number}" for alarm in board.open_alarms))
        self.types(*(f"/cancel {number}" for number in self.desk.board.proposals))
        self.desk.handle(
            [cmd.InService(it.department, it.apparatus) for it in board.out_of_service]
        )
        wait_until(lambda: not self.desk.board.airings)
        self.skip(3 * 3600)

    def hears(self, words, channel=IFERN, meaning=None, seconds=0.5):
        """Its clip is a hum."""
        now = self.desk.clock()
        meaning = meaning or understand(words, self.desk.situation(), channel)
        commands = [cmd.Heard(channel, words, now, now), *meaning]
        self.service.term.center.hear(commands, sequence([(220, seconds)]))

    def skip(self, seconds):
        """Let time pass for the desk."""
        desk = self.desk
        clock, steady = desk.clock, desk.steady
        with desk._lock:
            desk.clock, desk.steady = lambda: clock() + seconds, lambda: steady() + seconds
        self.desk.handle([cmd.Tick()])

    @contextlib.contextmanager
    def frozen(self):
        """Connections stay open, and nothing passes."""
        thawed = threading.Event()
        self._loop.call_soon_threadsafe(thawed.wait)
        try:
            yield
        finally:
            thawed.set()


def client(url, key=None, **options):
    headers = {"Authorization": f"Bearer {key}"} if key else {}
    return httpx.Client(base_url=url, headers=headers, timeout=60, trust_env=False, **options)


@contextlib.contextmanager
def chromium(*flags):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which(need("chromium")), args=flags
        )
        with contextlib.closing(browser):
            yield browser


def serious_faults(page):
    """What axe-core finds serious or critical on the page as it is now."""
    assert AXE.exists(), "axe-core is not installed; `make test` installs it"
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE.read_text())
    return [
        f"{fault['id']}: {node['html'][:200]} {node['failureSummary']}"
        for fault in page.evaluate("axe.run({preload: false})")["violations"]
        if fault["impact"] in ("serious", "critical")
        for node in fault["nodes"]
    ]


def sign_in(page, url, key):
    page.goto(url)
    page.get_by_label("Your key").fill(key)
    page.get_by_role("button", name="Sign in").click()
    page.locator("body.console:not(.lost)").wait_for()
    return page
