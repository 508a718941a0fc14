"""One alert's messages keep their order, two alerts' do not hinder each other, and a letter
outlasts a step of the clock. The service here only does as it is told; live/ has the real ones."""

import asyncio
import contextlib
import itertools
import time

import msgspec
import pytest

from bot._letters import Address, Letter
from bot._outbox import lane
from bot._outbox.chat_service import (
    Limits,
    RejectedError,
    UndeliverableError,
    UnreachableError,
)
from bot._outbox.outbox import KEPT_SECONDS, Outbox
from bot._pages.notice import Priority
from engine.store import RUNNING_TIME, Batch
from engine.terms import Reading

YEAR = 365 * 86400


class Phone:
    name = "Phone"
    limits = Limits(per_second=1000, chat_gap=0.0, group_per_minute=1000)

    def __init__(self):
        self.got, self.tried = [], []
        self.failing = {}  # by a message's last word: an error, "hang", or "partly"

    async def send(self, to, message):
        self.tried.append(word := message.text.split()[-1])
        if self.failing.get(word) == "hang":
            await asyncio.Event().wait()
        if self.failing.get(word) == "partly":
            message.reached.add("one of two people")
            raise RejectedError("it reached only some")
        if word in self.failing:
            raise self.failing[word]("no")
        self.got.append(message.text)


class Post:
    def __init__(self, desk):
        self.desk, self.phone, self._ids, self._worker = desk, Phone(), itertools.count(), None

    async def start(self):
        await self.stop()
        assert self.desk.journal.settle(10)
        self.desk.memos = self.desk.log.memos()
        self.outbox = Outbox(self.phone, self.desk, lambda _: None)
        self.outbox.post(msgspec.json.decode(it, type=Letter) for it in self.desk.log.letters())
        self._worker = asyncio.create_task(self.outbox.run())

    async def stop(self):
        if self._worker:
            self._worker.cancel()
            with contextlib.suppress(asyncio.CancelledError):
                await self._worker

    def write(self, text, priority=Priority.ALERT, to=7, **fields):
        to, number = Address("telegram", to), f"{next(self._ids):05}"
        letter = Letter(number, to, self.desk.clock(), priority, text, **fields)
        self.desk.journal.write(Batch(letters={number: msgspec.json.encode(letter).decode()}))
        self.outbox.post([letter])

    async def until(self, condition):
        async with asyncio.timeout(20):
            while not condition():
                await asyncio.sleep(0.002)

    async def refused(self, count=1):
        await self.until(lambda: f"{count} undelivered" in "".join(self.outbox.faults()))

    async def got(self, count):
        await self.until(lambda: len(self.phone.got) >= count)
        return self.phone.got


@pytest.fixture
async def post(idle):
    made = Post(idle.desk)
    await made.start()
    yield made
    await made.stop()


@pytest.mark.parametrize("error", [RejectedError, UndeliverableError, "partly"])
async def test_a_refused_mayday_still_goes_before_its_false_alarm(post, error):
    post.phone.failing["MAYDAY"] = error
    post.write("MAYDAY")
    await post.refused()
    post.phone.failing.clear()
    post.write("FALSE ALARM")
    assert await post.got(2) == ["MAYDAY", "FALSE ALARM"]


@pytest.mark.parametrize(
    "about", [{"alert": 1}, {"alarm": 1, "priority": Priority.PAGE}], ids=["alert", "alarm"]
)
async def test_one_that_is_overtaken_says_so_even_after_a_restart(post, about):
    post.phone.failing["FIRST"] = RejectedError
    post.write("FIRST", **about)
    post.write("FALSE ALARM: the call at Millbrook Box 21550 was false", **about)
    await post.got(1)
    await post.stop()
    post.phone.failing.clear()
    await post.start()
    assert (await post.got(2))[
        1
    ] == "[Overtaken by “FALSE ALARM: the call at Millbrook Box…”] FIRST"
    await post.until(lambda: not post.desk.log.memos("setback"))


async def test_it_says_so_too_when_only_some_have_the_later_message(post):
    post.phone.failing = {"MAYDAY": RejectedError, "ALARM": "partly"}
    post.write("MAYDAY")
    post.write("FALSE ALARM")
    await post.refused(2)
    post.phone.failing.clear()
    await post.start()
    assert await post.got(2) == ["[Overtaken by “FALSE ALARM”] MAYDAY", "FALSE ALARM"]


async def test_another_alerts_false_alarm_does_not_overtake_a_mayday(post):
    post.phone.failing["HALSEY"] = UndeliverableError
    post.write("MAYDAY HALSEY", alert=1)
    await post.refused()
    post.phone.failing.clear()
    post.write("FALSE ALARM", alert=2)
    assert await post.got(2) == ["FALSE ALARM", "MAYDAY HALSEY"]


@pytest.mark.parametrize("fault", ["hang", UnreachableError])
async def test_one_alert_that_cannot_go_holds_its_own_messages_and_no_others(
    post, fault, monkeypatch
):
    monkeypatch.setattr(lane, "ALERT_PATIENCE", 0.01)
    post.phone.failing["HALSEY"] = fault
    post.write("MAYDAY HALSEY", alert=1)
    await post.until(lambda: post.phone.tried)
    post.write("TAKEN", alert=1)
    post.write("MAYDAY CORINTH", alert=2)
    assert await post.got(1) == ["MAYDAY CORINTH"]
    assert "TAKEN" not in post.phone.tried


async def test_the_dispatcher_has_a_second_mayday_before_the_chiefs_all_have_the_first(post):
    for chief in range(100, 105):
        post.write("FIRST", to=chief, alert=1)
    post.write("SECOND", alert=2, buttons=(Reading("Acknowledge", "/ack 2"),))
    assert (await post.got(6))[0] == "SECOND"


@pytest.mark.parametrize("step", [YEAR, -YEAR])
async def test_a_step_of_the_clock_neither_drops_a_page_nor_makes_it_late(post, step):
    post.phone.failing["FIRE"] = UndeliverableError
    post.write("FIRE", Priority.PAGE)
    await post.refused()
    post.desk.clock = lambda: time.time() + step
    post.phone.failing.clear()
    post.write("NEXT", Priority.PAGE)
    assert await post.got(2) == ["NEXT", "FIRE"]


async def test_a_refused_page_is_kept_for_a_day_of_running_across_restarts(post):
    async def restart(running_time):
        post.desk.remember(RUNNING_TIME, str(running_time))
        post.phone.tried.clear()
        await post.start()

    await restart(1000)
    post.phone.failing["FIRE"] = UndeliverableError
    post.write("FIRE", Priority.PAGE)
    await post.refused()
    post.desk.clock = lambda: time.time() + YEAR
    await restart(KEPT_SECONDS)
    await post.refused()
    post.write("NEXT", Priority.PAGE, to=8)
    await post.got(1)
    assert "1 undelivered" in "".join(post.outbox.faults())
    await restart(KEPT_SECONDS + 2000)
    await post.until(lambda: not post.desk.log.letters())
    assert post.phone.got == ["NEXT"]
