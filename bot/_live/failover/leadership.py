"""Whether this instance is the active one, a standby, or cut off from the database."""

import asyncio
import contextlib
import logging
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Literal

from engine.store import LEASE_SECONDS, Database, StoreError, Tenure, UnfitError, lease_for

CLAIM_EVERY = 1.0
CLAIM_PATIENCE = 3.0

Role = Literal["active", "standby", "cut off"]

logger = logging.getLogger(__name__)


class Leadership:
    def __init__(self, database: Database, division: str, name: str) -> None:
        self._database = database
        self.lease = lease_for(database, division, name)
        self.tenure: Tenure | None = None  # the last one that the database gave
        self.failure: str | None = None
        self._migrated = False
        self._aside_until = 0.0
        # One thread, so that a claim stuck on a dead link is waited for, not piled upon.
        self._thread = ThreadPoolExecutor(1, "lease")
        self._attempt: asyncio.Future[Tenure] | None = None

    @property
    def role(self) -> Role:
        if self.tenure and self.tenure.ours and self.lease.valid:
            return "active"
        return "standby" if self.tenure and not self.tenure.ours and not self.failure else "cut off"

    @property
    def adrift(self) -> bool:
        """Whether another instance may be the active one, so that we must take no commands."""
        alone = self.failure and self.tenure and self.tenure.ours and self.tenure.alone
        return self.role != "active" and not alone

    async def claim(self, faults: Sequence[str] = ()) -> None:
        """Renew the lease, or try to take it. Our `faults` are stored for its holder to report.

        With SQLite any failure is raised, and with PostgreSQL a database that is unfit at start-up.
        """
        if time.monotonic() < self._aside_until:
            return
        loop = asyncio.get_running_loop()
        self._attempt = self._attempt or loop.run_in_executor(self._thread, self._claim, faults)
        patience = CLAIM_PATIENCE if self._database.shared and self._migrated else 30
        done, _ = await asyncio.wait([self._attempt], timeout=patience)
        if not done:
            self.failure = f"{self._database.name}: no answer"
            return
        attempt, self._attempt = self._attempt, None
        try:
            self.tenure, self.failure = attempt.result(), None
        except StoreError as error:
            starting = not (self.tenure or self.failure)
            if not self._database.shared or (starting and isinstance(error, UnfitError)):
                raise
            if not self.failure:
                logger.warning("%s", error)
            self.failure = str(error)

    async def step_down(self) -> None:
        """Give up the lease, and leave the standby time to take it."""
        self._aside_until = time.monotonic() + LEASE_SECONDS / 2
        self._attempt = None
        if self.tenure:
            self.tenure = Tenure(False, self.tenure.epoch, self.tenure.other)
        release = asyncio.get_running_loop().run_in_executor(self._thread, self.lease.release)
        with contextlib.suppress(StoreError, TimeoutError):  # it runs out by itself
            await asyncio.wait_for(release, CLAIM_PATIENCE)

    def _claim(self, faults: Sequence[str]) -> Tenure:
        if not self._migrated:
            self._database.migrate()
            self._migrated = True
        return self.lease.claim(faults)
