"""The records' addresses, and who may use them."""

import asyncio
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from aiohttp import web
from aiohttp.typedefs import Handler

from bot._errors import BotError
from bot._web.console import Console
from bot._web.gate import Gate
from bot._web.records import downloads, views
from bot._web.records.visit import Download, Visit

T = TypeVar("T")

# Reading the log has threads of its own, so that a year's export never holds up a command.
_READERS = ThreadPoolExecutor(2, "records")


def routes(console: Console, gate: Gate) -> list[web.RouteDef]:
    def handler(view: Callable[[Visit], web.Response | Download], *, page: bool = False) -> Handler:
        """A browser that asks for a `page` with no key is sent to sign in."""

        async def handle(request: web.Request) -> web.StreamResponse:
            try:
                account = await gate.admit(request)
            except web.HTTPUnauthorized:
                if page and "text/html" in request.headers.get("Accept", ""):
                    raise web.HTTPSeeOther("/sign-in") from None
                raise
            if account.role == "display":
                raise web.HTTPForbidden(text="A display's key does not open the records.")
            given = {**request.query, **await request.post(), **request.match_info}
            fields = {name: value for name, value in given.items() if isinstance(value, str)}
            visit = Visit(console.log, console.post().division.profile, account, fields)
            try:
                answer = await _off_the_loop(lambda: view(visit))
            except BotError as error:
                raise web.HTTPBadRequest(text=str(error)) from None
            return await _send(request, answer) if isinstance(answer, Download) else answer

        return handle

    return [
        web.get("/records", handler(views.incidents_or_search, page=True)),
        web.get("/records/traffic", handler(views.by_time, page=True)),
        web.get("/records/holds", handler(views.held, page=True)),
        web.get("/records/statistics", handler(views.statistics, page=True)),
        web.post("/records/hold", handler(views.hold)),
        web.post("/records/release", handler(views.release)),
        web.get("/records/{name:records[.]css|player[.]js}", handler(downloads.asset)),
        web.get("/records/traffic.{format:zip|csv}", handler(downloads.by_time), allow_head=False),
        web.get("/records/statistics.{format:csv|json|html}", handler(downloads.statistics)),
        web.get("/api/incidents", handler(downloads.incident_list)),
        web.get(
            "/incidents/{number:[0-9]{1,9}}.{format}", handler(downloads.report), allow_head=False
        ),
    ]


async def _off_the_loop(work: Callable[[], T]) -> T:
    return await asyncio.get_running_loop().run_in_executor(_READERS, work)


async def _send(request: web.Request, download: Download) -> web.StreamResponse:
    """Each piece is made only once the one before it has gone, so a slow reader costs no memory."""
    response = web.StreamResponse(headers=download.headers)
    piece = await _off_the_loop(lambda: _some(download.pieces))
    await response.prepare(request)
    try:
        while piece:
            await response.write(piece)
            piece = await _off_the_loop(lambda: _some(download.pieces))
    except Exception:
        # The browser must see a broken download, and not a short one that looks whole.
        if request.transport:
            request.transport.abort()
        raise
    await response.write_eof()
    return response


def _some(pieces: Iterator[bytes]) -> bytes:
    """Enough pieces to be worth a trip between threads, or nothing at their end."""
    gathered = bytearray()
    while len(gathered) < 2**16 and (piece := next(pieces, None)) is not None:
        gathered += piece
    return bytes(gathered)
