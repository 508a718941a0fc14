"""Which instance is active for a division. There is never more than one."""

import hashlib
import json
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import filelock
import sqlalchemy as sa
from sqlalchemy.dialects import postgresql

from engine.store._database import PRIVATE, Database, StoreError
from engine.store._schema import leases, memos

LEASE_SECONDS = 8.0
# We stop trusting the lease this much sooner than the database lets another take it.
MARGIN_SECONDS = 1.0
# A standby that is away, as for a reboot, may come back and take over.
RIVAL_SECONDS = 7 * 86400

_FAULTS = "standby-faults:"  # a memo for each, by its name
_NOW = sa.cast(sa.extract("epoch", sa.func.clock_timestamp()), sa.Double)


class DeposedError(StoreError):
    """Another instance has taken over, so this one may not write."""


@dataclass(frozen=True)
class Tenure:
    """What an attempt on the lease found."""

    ours: bool
    epoch: int  # goes up at each change of hands
    other: str | None = None  # the standby when it is ours, else the holder
    alone: bool = False  # no other instance has been heard of lately
    faults: tuple[str, ...] | None = None  # the standby's, when it is ours and one has signed in


class FileLease:
    """SQLite: the operating system's lock, which ends with the process."""

    valid = True

    def __init__(self, database: Database, division: str) -> None:
        self._name = database.name
        tag = hashlib.sha256(division.encode()).hexdigest()[:8]
        path = f"{database.path.resolve() if database.path else database.name}.{tag}.lock"
        self._lock = filelock.FileLock(path, mode=PRIVATE, thread_local=False)

    def claim(self, faults: Sequence[str] = ()) -> Tenure:
        try:
            if not self._lock.is_locked:
                self._lock.acquire(blocking=False)
        except filelock.Timeout:
            raise DeposedError(
                f"{self._name}: another boxalarm is running on this database; "
                "a back-up centre needs PostgreSQL"
            ) from None
        return Tenure(True, 1)

    def fence(self, epoch: int, connection: sa.Connection) -> None:
        """Nothing to check: the lock cannot be lost while the process lives."""

    def release(self) -> None:
        self._lock.release()


class _Stopwatch:
    """How long ago a time in the lease's row was written, even if the database's clock is stepped.

    The database's clock is trusted only to place the write between our last two readings of the
    row. From then on, its age is counted by this machine's monotonic clock.
    """

    def __init__(self) -> None:
        self._stamp: float | None = None
        self._read_at = self._written_at = -math.inf

    def age(self, stamp: float, database_now: float) -> float:
        now = time.monotonic()
        if stamp != self._stamp:
            self._written_at = min(max(now - (database_now - stamp), self._read_at), now)
        self._stamp, self._read_at = stamp, now
        return now - self._written_at


class RowLease:
    """PostgreSQL: a row that is claimed under its lock, and runs out when it is not renewed.

    Each claim raises the epoch, and every write checks the epoch under the same lock, so a
    frozen or cut-off holder that comes back cannot write.
    """

    def __init__(self, database: Database, division: str, holder: str) -> None:
        self._database, self._division, self._holder = database, division, holder
        self._epoch: int | None = None
        self._trusted_until = 0.0
        self._seen_expiry: float | None = None
        self._rival: str | None = None
        self._renewal, self._sign_in = _Stopwatch(), _Stopwatch()
        self._row = leases.c.division == division

    @property
    def valid(self) -> bool:
        return time.monotonic() < self._trusted_until

    def claim(self, faults: Sequence[str] = ()) -> Tenure:
        """Renew the lease, take it if it has run out, or sign in as the standby, with `faults`."""
        began = time.monotonic()
        with self._database.transaction(write=True) as connection:
            blank = {"division": self._division, "holder": "", "epoch": 0, "expires": 0}
            connection.execute(postgresql.insert(leases).values(blank).on_conflict_do_nothing())
            row = connection.execute(sa.select(leases).where(self._row).with_for_update()).one()
            now = connection.execute(sa.select(_NOW)).scalar_one()
            tenure, change = self._decide(row, now)
            connection.execute(sa.update(leases).where(self._row).values(change))
            if not tenure.ours:
                self._post_faults(connection, faults)
            elif tenure.other and tenure.epoch == self._epoch:
                tenure = replace(tenure, faults=self._faults_of(connection, tenure.other))
        self._epoch = tenure.epoch if tenure.ours else None
        self._trusted_until = began + LEASE_SECONDS - MARGIN_SECONDS if tenure.ours else 0.0
        return tenure

    def _post_faults(self, connection: sa.Connection, faults: Sequence[str]) -> None:
        text = json.dumps(list(faults))
        row = {"division": self._division, "key": _FAULTS + self._holder, "value": text}
        connection.execute(
            postgresql.insert(memos)
            .values(row)
            .on_conflict_do_update(
                index_elements=memos.primary_key, set_={"value": text}, where=memos.c.value != text
            )
        )

    def _faults_of(self, connection: sa.Connection, standby: str) -> tuple[str, ...]:
        theirs = (memos.c.division == self._division, memos.c.key == _FAULTS + standby)
        return tuple(json.loads(connection.scalar(sa.select(memos.c.value).where(*theirs)) or "[]"))

    def _decide(self, row: Any, now: float) -> tuple[Tenure, dict[str, object]]:
        unseen = self._sign_in.age(row.standby_seen, now) if row.standby_seen else math.inf
        unrenewed = self._renewal.age(row.expires - LEASE_SECONDS, now)
        alone = unseen > RIVAL_SECONDS
        if row.epoch == self._epoch:
            standby = row.standby if unseen < LEASE_SECONDS else None
            return Tenure(True, row.epoch, standby, alone), {"expires": now + LEASE_SECONDS}
        if row.expires and unrenewed < LEASE_SECONDS:  # a lease that was given up expires at 0
            # A restart waits out its own old lease, and is no standby of itself.
            itself = row.holder == self._holder and self._seen_expiry in (None, row.expires)
            self._seen_expiry = self._seen_expiry or row.expires
            self._rival = None if itself else row.holder
            signed_in = {} if itself else {"standby": self._holder, "standby_seen": now}
            return Tenure(False, row.epoch, row.holder), {"epoch": row.epoch, **signed_in}
        change = {"holder": self._holder, "epoch": row.epoch + 1, "expires": now + LEASE_SECONDS}
        rival = self._rival or (row.holder if row.holder not in ("", self._holder) else None)
        if rival:  # it may be only cut off
            change |= {"standby": rival, "standby_seen": now - LEASE_SECONDS}
            self._sign_in = _Stopwatch()  # that time is not when it is written
        return Tenure(True, row.epoch + 1, rival, alone and not rival), dict(change)

    def fence(self, epoch: int, connection: sa.Connection) -> None:
        query = sa.select(leases.c.epoch).where(self._row).with_for_update(read=True)
        # The writer's own epoch: this instance may have lost the lease and won it again since.
        if connection.scalar(query) != epoch:
            if epoch == self._epoch:
                self._trusted_until = 0.0
            raise DeposedError(f"{self._database.name}: another instance has taken over")

    def release(self) -> None:
        epoch, self._epoch, self._trusted_until = self._epoch, None, 0.0
        if epoch is not None:
            with self._database.transaction(write=True) as connection:
                ours = sa.update(leases).where(self._row, leases.c.epoch == epoch)
                connection.execute(ours.values(expires=0))


Lease = FileLease | RowLease


def lease_for(database: Database, division: str, holder: str) -> Lease:
    return (
        RowLease(database, division, holder) if database.shared else FileLease(database, division)
    )


def in_use(database: Database, division: str) -> bool:
    """Whether a service is active for this division, without disturbing it."""
    if database.shared:
        held = sa.select(leases).where(leases.c.division == division, leases.c.expires > _NOW)
        with database.transaction() as connection:
            return connection.execute(held).first() is not None
    lease = FileLease(database, division)
    try:
        lease.claim()
    except DeposedError:
        return True
    lease.release()
    return False
