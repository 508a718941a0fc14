"""Who gets in: keys, cookies, the origin of a command, and what a browser may load."""

import asyncio
import logging
import time

from aiohttp import web

from bot._web.keys import Account, Keyring, cookie_digest, key_digest

WRONG_KEY_SECONDS = 0.5  # between answers, however many ask at once
LONGEST_WAIT = 4.0
WARN_EVERY = 60
COOKIE_SECONDS = 400 * 86400  # the most that browsers allow; nobody signs a wall display in again

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; media-src 'self' blob:; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}

logger = logging.getLogger(__name__)


class Gate:
    def __init__(self, keyring: Keyring) -> None:
        self._keyring = keyring
        self._next_refusal = self._next_warning = 0.0

    async def admit(self, request: web.Request) -> Account:
        """Returns the user who sent the request, or raises 401 or 403."""
        digest = credential(request)
        if not digest or not (account := await self._find(request, digest)):
            challenge = {"WWW-Authenticate": "Bearer"}
            raise web.HTTPUnauthorized(text="This needs a valid key.", headers=challenge)
        if request.method == "POST":
            # A browser sends its cookie unasked, so that is trusted only with an origin.
            check_origin(request, required=_bearer_key(request) is None)
        return account

    async def sign_in(self, request: web.Request, key: str, response: web.Response) -> bool:
        if not (account := await self._find(request, key_digest(key))):
            return False
        await self._end_sign_in(request)  # or the cookie that this replaces could never be ended
        response.set_cookie(
            _cookie_name(request),
            await self._keyring.sign_in(account),
            max_age=COOKIE_SECONDS,
            httponly=True,
            samesite="Strict",
            secure=request.secure or request.headers.get("Origin", "").startswith("https:"),
        )
        return True

    async def sign_out(self, request: web.Request, response: web.Response) -> None:
        """The sign-in ends on the server, and so for every tab and every copy of the cookie."""
        await self._end_sign_in(request)
        response.del_cookie(_cookie_name(request))

    async def _end_sign_in(self, request: web.Request) -> None:
        if cookie := request.cookies.get(_cookie_name(request)):
            await self._keyring.sign_out(cookie)

    async def _find(self, request: web.Request, digest: str) -> Account | None:
        """Only wrong keys wait, so no flood of them can lock a dispatcher out."""
        if account := await self._keyring.find(digest):
            return account
        now = time.monotonic()
        if now >= self._next_warning:
            self._next_warning = now + WARN_EVERY
            logger.warning("a wrong key for the console came from %s", request.remote)
        turn = max(self._next_refusal, now) + WRONG_KEY_SECONDS
        self._next_refusal = min(turn, now + LONGEST_WAIT)
        await asyncio.sleep(self._next_refusal - now)
        return None


def credential(request: web.Request) -> str:
    """The digest of the request's key or cookie. It is empty if there is neither."""
    if (key := _bearer_key(request)) is not None:
        return key_digest(key)
    cookie = request.cookies.get(_cookie_name(request))
    return cookie_digest(cookie) if cookie else ""


def check_origin(request: web.Request, *, required: bool = False) -> None:
    origin, host = request.headers.get("Origin"), request.host
    # Either scheme, since a proxy in front may hold the certificate.
    if origin not in (f"http://{host}", f"https://{host}") and (origin is not None or required):
        raise web.HTTPForbidden(text="A command from another origin is refused.")


async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)


def _bearer_key(request: web.Request) -> str | None:
    scheme, _, key = request.headers.get("Authorization", "").partition(" ")
    return key if scheme.lower() == "bearer" else None


def _cookie_name(request: web.Request) -> str:
    """Cookies ignore ports, and two divisions may be served from one machine."""
    port = request.host.rpartition(":")[2]
    return f"boxalarm{port}" if port.isascii() and port.isdecimal() else "boxalarm"
