"""The open event streams: how many there may be, and ending them."""

import asyncio
import contextlib
import socket

from aiohttp import web

from bot._web.feed import Feed
from bot._web.gate import credential
from bot._web.keys import Account, Keyring

MOST_A_USER = 64  # each has its own, so that a display cannot use up a dispatcher's
STALL_SECONDS = 10
# Small, or a slow viewer would work through old boards that look live.
BUFFER_BYTES = 64 * 1024
EVICT_SECONDS = 0.25


class Streams:
    def __init__(self, feed: Feed, keyring: Keyring) -> None:
        self._feed, self._keyring = feed, keyring
        self._open: dict[asyncio.Transport, str] = {}  # each one's credential

    async def follow(self, request: web.Request, account: Account) -> web.StreamResponse:
        if list(map(self._keyring.whose, self._open.values())).count(account) >= MOST_A_USER:
            raise web.HTTPTooManyRequests(text=f"A user may have {MOST_A_USER} streams open.")
        headers = {"Content-Type": "text/event-stream", "X-Accel-Buffering": "no"}
        response = web.StreamResponse(headers=headers)
        if not (connection := request.transport):
            return response  # it has gone already
        self._open[connection] = digest = credential(request)
        try:
            line = connection.get_extra_info("socket")
            line.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, BUFFER_BYTES)
            await response.prepare(request)
            async with contextlib.aclosing(self._feed.follow()) as messages:
                async for message in messages:
                    if not self._keyring.whose(digest):
                        break
                    async with asyncio.timeout(STALL_SECONDS):
                        await response.write(message)
        except OSError:  # it has gone, or stalled
            connection.abort()
        finally:
            del self._open[connection]
        return response

    async def evict(self) -> None:
        """End the streams of whoever has signed out or been removed, even by another process."""
        while True:
            await asyncio.sleep(EVICT_SECONDS)
            if self._open or not self._keyring.is_saved:
                await self._keyring.refresh()
            if not all(map(self._keyring.whose, self._open.values())):
                self._feed.tell()
