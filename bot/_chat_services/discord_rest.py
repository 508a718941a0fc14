"""Discord's REST API, one try at a time.

discord.py sleeps through rate limits and server errors inside a request, and does not recover
from being cancelled there. The outbox must do that waiting itself, so that an alert can go first.
"""

import contextlib
import time
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import aiohttp
import discord
from discord.http import Route, json_or_text

from bot._outbox.chat_service import RejectedError, UndeliverableError, UnreachableError

AGENT = f"DiscordBot (https://github.com/Rapptz/discord.py, {discord.__version__})"

_NO_DIRECT_MESSAGES = "they must share a server with the bot, and allow its direct messages"
_NO_PERMISSION = "the bot needs View Channel, Send Messages and Attach Files there"
# The error codes that name the chat as the cause.
_CHATS_FAULT = {
    10003: "there is no such channel",
    10013: "there is no such user",
    50001: _NO_PERMISSION,
    50007: _NO_DIRECT_MESSAGES,
    50008: "it is not a text channel",
    50013: _NO_PERMISSION,
    50033: "there is no such user",
    50083: "the thread is archived",
    50278: _NO_DIRECT_MESSAGES,
    160005: "the thread is locked",
}
# These come as refusals, and pass: opening chats too fast, sending disabled, a firewall.
_PASSING = {0, 40003, 40004, 40333}


class _Bucket(NamedTuple):
    size: int
    left: int
    until: float


class Rest:
    def __init__(self, token: str) -> None:
        self._headers = {"Authorization": f"Bot {token}", "User-Agent": AGENT}
        self._session: aiohttp.ClientSession | None = None
        self._buckets: dict[str, _Bucket] = {}

    def check(self, route: Route, *, urgent: bool) -> None:
        """Raise UnreachableError if this request would meet a rate limit.

        The last request that a route allows is kept for an urgent message.
        """
        size, left, until = self._buckets.get(_key(route), (0, 0, 0.0))
        reserved = 1 if size > 1 and not urgent else 0
        if (wait := until - time.monotonic()) > 0 and left <= reserved:
            raise UnreachableError("rate limit", wait)

    async def request(
        self, route: Route, *, json: object = None, form: Iterable[dict[str, Any]] | None = None
    ) -> Any:
        self._session = self._session or aiohttp.ClientSession(
            headers=self._headers, connector=aiohttp.TCPConnector(limit=0)
        )
        data = _multipart(form) if form else None
        async with self._session.request(route.method, route.url, json=json, data=data) as answer:
            body = await json_or_text(answer)
        self._note(route, answer.headers)
        if answer.status == 429:
            fields = body if isinstance(body, dict) else {}
            if wait := fields.get("retry_after") or answer.headers.get("Retry-After"):
                everyone = fields.get("global", not fields)  # a firewall's page shuts out all
                raise UnreachableError("rate limit", float(wait), everyone=everyone)
        if not (answer.ok and isinstance(body, dict)):
            raise discord.HTTPException(answer, body if isinstance(body, dict) else "")
        return body

    async def close(self) -> None:
        session, self._session = self._session, None
        if session:
            await session.close()

    def _note(self, route: Route, headers: Mapping[str, str]) -> None:
        with contextlib.suppress(KeyError, ValueError):
            size, left = (int(headers[f"X-RateLimit-{name}"]) for name in ("Limit", "Remaining"))
            until = time.monotonic() + float(headers["X-RateLimit-Reset-After"])
            self._buckets[_key(route)] = _Bucket(size, left, until)


def _multipart(form: Iterable[dict[str, Any]]) -> aiohttp.FormData:
    data = aiohttp.FormData(quote_fields=False)
    for part in form:
        data.add_field(**part)
    return data


def _key(route: Route) -> str:
    return f"{route.key}:{route.major_parameters}"


@contextlib.contextmanager
def translated() -> Iterator[None]:
    try:
        yield
    except discord.HTTPException as error:
        if error.code in _CHATS_FAULT:
            raise UndeliverableError(f"{_CHATS_FAULT[error.code]} ({error.text})") from error
        rejected = error.status == 413 or (
            error.status in (400, 404) and error.code not in _PASSING
        )
        cause = "the token was rejected" if error.status == 401 else str(error)
        raise (RejectedError if rejected else UnreachableError)(cause) from error
    except (OSError, aiohttp.ClientError, ValueError) as error:
        raise UnreachableError(str(error) or "timed out") from None
