"""Beginning and ending this instance's terms as the active one, to match the lease."""

import asyncio
import contextlib
import logging
import tempfile
import time
from collections import deque
from pathlib import Path
from typing import Protocol

from bot._chat.reply import RefusedError
from bot._live.failover.leadership import Leadership
from bot._live.failover.standbys import Standbys
from bot._live.while_active import Term
from engine.store import LEASE_SECONDS, Batch, Database, Log, StoreError
from engine.terms import Reading

logger = logging.getLogger(__name__)


class Instance(Protocol):
    """The running service, as its succession sees it."""

    name: str
    log: Log
    leadership: Leadership
    term: Term | None
    epoch: int | None  # the lease's as the term began; None for a term that has no database

    @property
    def transmitting(self) -> bool: ...

    def own_faults(self) -> list[str]: ...

    def trouble(self, text: str, *, urgent: bool = False) -> None: ...

    async def begin_term(self, log: Log, epoch: int | None, took_over: bool = False) -> None: ...

    async def end_term(self, *, drain: bool) -> None: ...


class Succession:
    def __init__(self, instance: Instance) -> None:
        self._us, self._leadership = instance, instance.leadership
        self.standbys = Standbys(instance.trouble)
        self.turned_at = time.monotonic()
        self.log_news: deque[str] = deque()  # from the journal, held until the next claim
        self._handing_over = self._cut_off = False
        self._memos: dict[str, str] = {}
        self._scratch = tempfile.TemporaryDirectory()

    async def close(self) -> None:
        await self._step_down()
        self._scratch.cleanup()

    def handover(self, who: str, anyway: bool) -> str:
        standby = self._leadership.tenure.other if self._leadership.tenure else None
        if not standby or self._leadership.role != "active":
            raise RefusedError("No back-up centre is standing by.")
        if self._us.transmitting:
            raise RefusedError("A transmission is going out. Hand over when it has ended.")
        if not anyway and (faults := self.standbys.faults(standby)):
            warning = "\n".join(["Not handed over.", *faults, "Send /handover anyway to go on."])
            raise RefusedError(warning, [Reading("Hand over anyway", "/handover anyway")])
        self._us.trouble(f"{who} is handing dispatch over from {self._us.name} to {standby}.")
        self._handing_over = True
        return f"Handing over to {standby}."

    async def take_turn(self) -> None:
        """Claim the lease, and begin or end a term to match."""
        us, leadership = self._us, self._leadership
        if self._handing_over:
            self._handing_over = False
            await self._step_down()
        log_news = [self.log_news.popleft() for _ in range(len(self.log_news))]
        await leadership.claim(us.own_faults())
        self.turned_at = time.monotonic()
        # The journal's "pages go on" may be untrue once the whole database is lost.
        for text in () if leadership.failure or self._cut_off else log_news:
            us.trouble(text)
        tenure, role = leadership.tenure, leadership.role
        superseded = (
            tenure and not leadership.failure and (not tenure.ours or tenure.epoch != us.epoch)
        )
        if us.term and superseded:
            logger.warning("%s is now %s", us.name, role)
            await us.end_term(drain=False)
        with contextlib.suppress(*((StoreError, TimeoutError) if us.log.database.shared else ())):
            if not us.term and role == "active" and tenure:
                await us.begin_term(us.log, tenure.epoch, took_over=bool(tenure.other))
            elif role == "standby":
                self._memos = await asyncio.wait_for(asyncio.to_thread(us.log.memos), LEASE_SECONDS)
        if not us.term and role == "cut off":
            # Nobody may be active, so a MAYDAY that we hear is paged from here.
            await us.begin_term(await asyncio.to_thread(self._scratch_log), None)
        if tenure and not leadership.failure and (us.term or not tenure.ours):
            self.standbys.update(tenure)
        self._say_if_cut_off()

    async def _step_down(self) -> None:
        await self._us.end_term(drain=True)
        await self._leadership.step_down()

    def _say_if_cut_off(self) -> None:
        us, leadership = self._us, self._leadership
        was, self._cut_off = (
            self._cut_off,
            bool(leadership.failure and leadership.role == "cut off"),
        )
        if self._cut_off and not was:
            left = "Pages and commands go on; transmitting does not."
            if leadership.adrift:
                left = "It pages only MAYDAYs, and takes no commands, not even Acknowledge. "
                left += "Unless another centre is active, work from paper."
            us.trouble(f"{us.name} cannot reach the database. {left}", urgent=True)
        elif was and not self._cut_off:
            us.trouble(f"{us.name} has the database again.")

    def _scratch_log(self) -> Log:
        database = Database(Path(self._scratch.name) / f"{time.time_ns()}.db", scratch=True)
        database.migrate()
        log = Log(database, self._us.log.division)
        log.write(
            [Batch(memos={k: v for k, v in self._memos.items() if k.startswith("subscription")})]
        )
        return log
