"""A term: the desk, chat and clocks, for as long as this instance is the active one."""

import asyncio
import dataclasses
import re
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

import msgspec

from bot._center import Center, Endpoints
from bot._config import Config, ServiceName
from bot._desk import Outcome
from bot._letters import Letter
from bot._live.supervise import supervise
from bot._live.timer import Timer
from bot._outbox.outbox import Outbox
from bot._pages import alerts, proposals
from engine import events as ev
from engine.commands import Tick
from engine.division import Division
from engine.duties import standing
from engine.store import Log

if TYPE_CHECKING:
    from bot._chat_services.apprise import Notifier
    from bot._chat_services.discord import Discord
    from bot._chat_services.telegram import Telegram

DRAIN_SECONDS = 3.0
PROPOSALS_KEPT = 100  # whose messages can still be edited


class Term:
    """It is made on a worker thread, since that reads the log.

    It is started and ended on the event loop.

    While `tick` says that it is adrift, another instance may be active, so only alerts go out.
    """

    def __init__(
        self,
        division: Division,
        log: Log,
        ends: Endpoints,
        tick: Callable[[], Tick],
    ) -> None:
        self._adrift: Callable[[], bool] = lambda: tick().adrift
        self._unsent = [msgspec.json.decode(body, type=Letter) for body in log.letters()]
        watchers = [self._on_outcome, *ends.watchers]
        self.center = Center(division, log, dataclasses.replace(ends, watchers=watchers))
        self.desk = self.center.desk
        self.services: dict[ServiceName, Telegram | Discord] = {}
        self.outboxes: dict[str, Outbox] = {}
        self._notifiers: list[Notifier] = []
        self._timer = Timer(self.desk, tick)
        self._tasks: list[asyncio.Task[None]] = []

    def start(
        self,
        config: Config,
        tokens: Mapping[ServiceName, str],
        trouble: Callable[..., None],
        on_delivery: Callable[[float], None],
    ) -> None:
        self._loop = asyncio.get_running_loop()
        chat_trouble = partial(trouble, chat=True)
        parts = (self.center.chat, chat_trouble, lambda: not self._adrift())
        outbox = partial(
            Outbox,
            desk=self.desk,
            trouble=chat_trouble,
            alerts_only=self._adrift,
            on_delivery=on_delivery,
        )
        if config.telegram:
            from bot._chat_services.telegram import Telegram

            self.services["telegram"] = telegram = Telegram(
                config.telegram, tokens["telegram"], *parts
            )
            self.outboxes["telegram"] = outbox(telegram)
            telegram.reply = self.outboxes["telegram"].reply
        if config.discord:
            from bot._chat_services.discord import Discord, point_at

            point_at(config.discord)
            self.services["discord"] = Discord(tokens["discord"], *parts)
            self.outboxes["discord"] = outbox(self.services["discord"])
        if config.notify:
            from bot._chat_services.apprise import notifiers

            self._notifiers = notifiers(config)
        # An outbox each, so that one that is slow or down is nothing to the others.
        self.outboxes |= {each.name: outbox(each, trouble=trouble) for each in self._notifiers}
        self.desk.faults += [self.faults, *(each.faults for each in self.outboxes.values())]
        self._post(self._unsent)
        jobs = [(service.name, service.serve) for service in self.services.values()]
        jobs += [(f"{each.name}'s outbox", each.run) for each in self.outboxes.values()]
        self._tasks = [asyncio.create_task(supervise(*job, trouble)) for job in jobs]

    def faults(self) -> Iterator[str]:
        if failure := self.desk.journal.failure:
            yield f"the log is not being saved: {failure}"
        yield from (f"{s.name} is not connected" for s in self.services.values() if not s.connected)

    def run_clocks(self) -> None:
        self._timer.start()

    async def end(self, *, drain: bool) -> None:
        """Stop the clocks and the chat services. With `drain`, waiting pages get a moment to go.

        Whatever is not delivered stays in the database, for the next term.
        """
        self._timer.close()
        deadline = time.monotonic() + (DRAIN_SECONDS if drain else 0)
        while time.monotonic() < deadline:
            await asyncio.sleep(0.05)
            if not any(outbox.letters for outbox in self.outboxes.values()):
                break
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        await asyncio.gather(*(s.close() for s in self.services.values()), return_exceptions=True)
        for notifier in self._notifiers:
            notifier.close()
        await asyncio.to_thread(self.center.close)

    def _on_outcome(self, outcome: Outcome) -> None:
        if outcome.letters and not self._loop.is_closed():
            self._loop.call_soon_threadsafe(self._post, outcome.letters)
        self._timer.arm()
        for event in outcome.events:
            if isinstance(event, ev.Filed):
                self._forget(rf"(?:board|duties-\d+)-{event.alarm}(?:[:+]|$)")
                board = self.desk.board
                if not (board.alarms or board.proposals or board.alerts or standing(board)):
                    self._forget("button:|duties-|call-")
            elif isinstance(event, ev.Proposal):
                self._forget(f"{proposals.message_name(event.number - PROPOSALS_KEPT)}[:+]")
            elif isinstance(event, ev.Mayday):  # by now, the last edit of an ended alert has gone
                active = "|".join(map(alerts.message_name, self.desk.board.alerts))
                self._forget(rf"(?!(?:{active})[:+])alert-")

    def _forget(self, pattern: str) -> None:
        for key in [key for key in list(self.desk.memos) if re.match(pattern, key)]:
            self.desk.remember(key, None)

    def _post(self, letters: Sequence[Letter]) -> None:
        for name, outbox in self.outboxes.items():
            outbox.post(letter for letter in letters if letter.to.outbox == name)
