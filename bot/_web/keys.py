"""The console's users and their sign-ins. They are memos of the log, so a standby has them too.

A program shows its key with each request. A browser shows it once, and gets a random cookie that
lasts until it signs out, whatever any clock says. Only hashes of either are stored. Both are long
and random, so a slow hash would add nothing.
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
MOST_SIGN_INS = 100  # for one user; one more ends the oldest
# How long a request waits for the database, before the last list read from it decides.
KNOWN_SECONDS, UNKNOWN_SECONDS = 0.5, 4.0

_PREFIX = "user:"
_SIGN_IN = "sign-in:"


class Account(Value, frozen=True):
    name: str
    role: RoleName
    digest: str
    added: float
    department: str | None = None  # a chief's own

    @property
    def user(self) -> User:
        """To the chat commands, a display is a stranger."""
        role = Role.__members__.get(self.role.upper(), Role.STRANGER)
        departments = [self.department.casefold()] if self.department else []
        return User(self.name, role, departments=frozenset(departments))


class SignIn(Value, frozen=True):
    account: str  # its digest
    number: int  # in the order in which that user signed in


def hashed(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def key_digest(key: str) -> str:
    """What a key is known by."""
    return hashed(hashed(key.strip()))


def cookie_digest(cookie: str) -> str:
    """What a cookie is known by, which is also its memo's name. It never equals a key's digest."""
    return _SIGN_IN + key_digest(cookie)


def accounts(log: Log) -> list[Account]:
    return [msgspec.json.decode(it, type=Account) for _, it in sorted(log.memos(_PREFIX).items())]


def add(log: Log, name: str, role: RoleName, department: str | None = None) -> str:
    """Make a user, and return the key."""
    name = " ".join(name.split())
    if not (0 < len(name) <= LONGEST_NAME and name.isprintable()):
        raise BotError(f"a user's name is 1 to {LONGEST_NAME} printable characters")
    if name.casefold() in (RADIO.name, CLOCK.name):
        raise BotError(f"{name}: the log uses that name for the bot itself; choose another")
    if _memo(name) in log.memos(_PREFIX):
        raise BotError(f"{name}: is a user already; for a new key, remove the user first")
    key = secrets.token_hex(24)
    account = Account(name, role, key_digest(key), time.time(), department)
    log.write([Batch(memos={_memo(name): msgspec.json.encode(account).decode()})])
    return key


def remove(log: Log, name: str) -> None:
    if not (stored := log.memos(_PREFIX).get(_memo(name))):
        raise BotError(f"{name}: no such user; `boxalarm users list` shows them")
    digest = msgspec.json.decode(stored, type=Account).digest
    theirs = [memo for memo, each in _sign_ins(log).items() if each.account == digest]
    log.write([Batch(memos=dict.fromkeys([_memo(name), *theirs]))])


def _sign_ins(log: Log) -> dict[str, SignIn]:
    return {memo: msgspec.json.decode(it, type=SignIn) for memo, it in log.memos(_SIGN_IN).items()}


def _memo(name: str) -> str:
    return _PREFIX + " ".join(name.casefold().split())


class Keyring:
    """Who may come in now. While the database is down, whoever last could.

    Signing in and out takes effect here at once, and is saved when the database will take it.
    """

    def __init__(self, log: Log) -> None:
        self._log = log
        self._accounts: dict[str, Account] | None = None  # by digest
        self._saved: dict[str, SignIn] = {}
        self._unsaved: dict[str, SignIn | None] = {}  # None has signed out
        # One thread, so that a read stuck on a dead link is waited for, not piled upon.
        self._thread = ThreadPoolExecutor(1, "keys")
        self._reading: asyncio.Task[None] | None = None
        self._began = 0.0

    @property
    def is_saved(self) -> bool:
        return not self._unsaved

    def whose(self, digest: str) -> Account | None:
        """The user of a key or a cookie, without asking the database."""
        sign_in = self._unsaved.get(digest, self._saved.get(digest))
        return (self._accounts or {}).get(sign_in.account if sign_in else digest)

    async def find(self, digest: str) -> Account | None:
        await self.refresh(KNOWN_SECONDS if self.whose(digest) else UNKNOWN_SECONDS)
        if self._accounts is None:
            raise StoreError("the users have not been read from the database yet")
        return self.whose(digest)

    async def sign_in(self, account: Account) -> str:
        """Returns the cookie."""
        theirs = sorted(
            (each.number, digest)
            for digest, each in (self._saved | self._unsaved).items()
            if each and each.account == account.digest
        )
        cookie, number = secrets.token_hex(24), theirs[-1][0] + 1 if theirs else 1
        self._unsaved |= {digest: None for _, digest in theirs[: 1 - MOST_SIGN_INS]}
        self._unsaved[cookie_digest(cookie)] = SignIn(account.digest, number)
        await self._save()
        return cookie

    async def sign_out(self, cookie: str) -> None:
        if await self.find(digest := cookie_digest(cookie)):
            self._unsaved[digest] = None
            await self._save()

    async def refresh(self, patience: float = KNOWN_SECONDS) -> None:
        if not self._reading or self._reading.done():
            self._began = time.monotonic()
            self._reading = asyncio.create_task(self._exchange())
        await asyncio.wait([self._reading], timeout=self._began + patience - time.monotonic())

    async def _save(self) -> None:
        await self.refresh(UNKNOWN_SECONDS)
        if self._unsaved:  # that exchange may have begun before the change
            await self.refresh(UNKNOWN_SECONDS)

    async def _exchange(self) -> None:
        """Save our changes, and read what other processes have done."""
        changes, loop = dict(self._unsaved), asyncio.get_running_loop()
        with contextlib.suppress(StoreError):  # the service reports a failed database
            written = await loop.run_in_executor(self._thread, self._write, changes)
            users, self._saved = await loop.run_in_executor(self._thread, self._read)
            self._accounts = {account.digest: account for account in users}
            self._unsaved = dict(self._unsaved.items() - (changes.items() if written else ()))

    def _write(self, changes: dict[str, SignIn | None]) -> bool:
        """A full disk takes nothing, and can still be read."""
        memos = {
            name: msgspec.json.encode(it).decode() if it else None for name, it in changes.items()
        }
        try:
            if memos:
                self._log.write([Batch(memos=memos)])
        except StoreError:
            return False
        return True

    def _read(self) -> tuple[list[Account], dict[str, SignIn]]:
        return accounts(self._log), _sign_ins(self._log)
