"""The console's addresses. All but those of the sign-in page need a key."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable

from aiohttp import web
from aiohttp.typedefs import Handler

from bot._web import records
from bot._web.api import Api
from bot._web.console import Console
from bot._web.gate import Gate, add_headers
from bot._web.keys import Account, Keyring
from bot._web.pages import Pages
from bot._web.streams import Streams
from engine.store import StoreError

LARGEST_REQUEST = 16 * 1024  # bytes


def application(console: Console) -> web.Application:
    """Routes that are added to it later are outside the sign-in."""
    keyring = Keyring(console.log)
    gate, api, streams = Gate(keyring), Api(console), Streams(console.feed, keyring)
    pages = Pages(gate)

    def keyed(handler: Callable[[web.Request, Account], Awaitable[web.StreamResponse]]) -> Handler:
        async def admitted(request: web.Request) -> web.StreamResponse:
            return await handler(request, await gate.admit(request))

        return admitted

    async def running(_: web.Application) -> AsyncIterator[None]:
        tasks = [asyncio.create_task(job) for job in (console.feed.run(), streams.evict())]
        yield
        for task in tasks:
            task.cancel()

    app = web.Application(client_max_size=LARGEST_REQUEST, middlewares=[_without_the_database])
    app.add_routes(
        [
            web.get("/", pages.home),
            web.get("/sign-in", pages.sign_in_form),
            web.post("/sign-in", pages.sign_in),
            web.post("/sign-out", pages.sign_out),
            web.get("/static/{name:theme[.]css|icon[.]svg}", pages.file),
            web.get("/static/{name:.+}", keyed(lambda request, _: pages.file(request))),
            web.get("/api/board", keyed(api.board)),
            web.get("/api/events", keyed(streams.follow), allow_head=False),
            web.post("/api/command", keyed(api.command)),
            web.get("/api/menu", keyed(api.division_menu)),
            web.get("/api/forms/{name}", keyed(api.form)),
            web.post("/api/forms/{name}", keyed(api.send_form)),
            web.get("/api/alarms/{number:[0-9]{1,9}}/menu", keyed(api.menu)),
            web.get("/api/clips/{number:[0-9]+}.{format:ogg|mp3}", keyed(api.clip)),
            web.get("/api/cards", keyed(api.cards)),
        ]
    )
    app.add_routes(records.routes(console, gate))
    app.on_response_prepare.append(add_headers)
    app.cleanup_ctx.append(running)
    return app


@web.middleware
async def _without_the_database(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except StoreError:  # its words name the database, and the asker may be anyone
        raise web.HTTPServiceUnavailable(text="The database cannot be read.") from None
