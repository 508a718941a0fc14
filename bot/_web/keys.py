"""The console's users. They are memos of the log, so a backup and a standby have them too.

A key's hash is its browser's cookie, and the cookie's hash is what is stored. Neither leads back.
Keys are long and random, so a slow hash would add nothing.
"""

import asyncio
import contextlib
import hashlib
import secrets
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Literal, get_args

import msgspec

from bot._directory import Role, User
from bot._errors import BotError
from engine.store import Batch, Log, StoreError
from engine.terms import CLOCK, RADIO, Value

RoleName = Literal["dispatcher", "chief", "display"]
ROLES: tuple[RoleName, ...] = get_args(RoleName)
LONGEST_NAME = 64
# How long a request waits for the database, before the last list read from it decides.
KNOWN_SECONDS, UNKNOWN_SECONDS = 0.5, 4.0

_PREFIX = "user:"


class Account(Value, frozen=True):
    name: str
    role: RoleName
    digest: str
    added: float

    @property
    def user(self) -> User:
        """To the chat commands, a display is a stranger."""
        return User(self.name, Role.__members__.get(self.role.upper(), Role.STRANGER))


def hashed(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def accounts(log: Log) -> list[Account]:
    return [msgspec.json.decode(it, type=Account) for _, it in sorted(log.memos(_PREFIX).items())]


def add(log: Log, name: str, role: RoleName) -> str:
    """Make a user, and return the key."""
    name = " ".join(name.split())
    if not (0 < len(name) <= LONGEST_NAME and name.isprintable()):
        raise BotError(f"a user's name is 1 to {LONGEST_NAME} printable characters")
    if name.casefold() in (RADIO.name, CLOCK.name):
        raise BotError(f"{name}: the log uses that name for the bot itself; choose another")
    if _memo(name) in log.memos(_PREFIX):
        raise BotError(f"{name}: is a user already; for a new key, remove the user first")
    key = secrets.token_hex(24)
    account = Account(name, role, hashed(hashed(key)), time.time())
    log.write([Batch(memos={_memo(name): msgspec.json.encode(account).decode()})])
    return key


def remove(log: Log, name: str) -> None:
    if _memo(name) not in log.memos(_PREFIX):
        raise BotError(f"{name}: no such user; `boxalarm users list` shows them")
    log.write([Batch(memos={_memo(name): None})])


def _memo(name: str) -> str:
    return _PREFIX + " ".join(name.casefold().split())


class Keyring:
    """The users as they are now. While the database is down, as they last were."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self._by_digest: dict[str, Account] | None = None
        # One thread, so that a read stuck on a dead link is waited for, not piled upon.
        self._thread = ThreadPoolExecutor(1, "keys")
        self._reading: asyncio.Future[None] | None = None
        self._began = 0.0

    def __contains__(self, account: Account) -> bool:
        return account.digest in (self._by_digest or {})

    async def find(self, cookie: str) -> Account | None:
        digest = hashed(cookie)
        await self.refresh(KNOWN_SECONDS if digest in (self._by_digest or {}) else UNKNOWN_SECONDS)
        if self._by_digest is None:
            raise StoreError("the users have not been read from the database yet")
        return self._by_digest.get(digest)

    async def refresh(self, patience: float = KNOWN_SECONDS) -> None:
        if not self._reading or self._reading.done():
            self._began = time.monotonic()
            self._reading = asyncio.get_running_loop().run_in_executor(self._thread, self._read)
        await asyncio.wait([self._reading], timeout=self._began + patience - time.monotonic())

    def _read(self) -> None:
        with contextlib.suppress(StoreError):  # the service reports a failed database
            self._by_digest = {account.digest: account for account in accounts(self._log)}
