import asyncio
import json
from types import SimpleNamespace

from aiohttp import web

from bot._config import WebSettings
from bot._web import streams
from bot._web.feed import Feed
from bot._web.server import bound


async def read(viewer):
    return [json.loads(each[6:]) for each in (await anext(viewer)).split(b"\n\n") if each]


async def test_a_stalled_viewer_holds_nobody_up_and_then_gets_all_that_it_missed():
    picture = {"count": 0, "steady": "the same"}
    feed = Feed(lambda: picture)
    running = asyncio.create_task(feed.run())
    quick, stalled = feed.follow(), feed.follow()
    for viewer in (quick, stalled):
        assert await read(viewer) == [{"event": "board", **picture}]

    events = [{"event": "noted", "number": number} for number in (1, 2, 3)]
    for event in events:
        picture["count"] += 1
        feed.tell([event])
        seen = []
        while event not in seen:
            seen += await read(quick)
        assert {"event": "board", "count": event["number"]} in seen
    assert await read(stalled) == [*events, {"event": "board", "count": 3}]
    running.cancel()


async def test_a_viewer_that_reads_nothing_is_dropped(monkeypatch):
    monkeypatch.setattr(streams, "STALL_SECONDS", 0.1)
    feed, dropped = Feed(lambda: {"large": "x" * 2**21}), asyncio.Event()

    async def follow(request):
        keyring = SimpleNamespace(whose=lambda credential: "viewer")
        response = await streams.Streams(feed, keyring).follow(request, "viewer")
        dropped.set()
        return response

    app = web.Application()
    app.router.add_get("/", follow)
    running = asyncio.create_task(feed.run())
    async with bound(app, WebSettings()) as site:
        await site.open()
        _, viewer = await asyncio.open_connection(*site.server.sockets[0].getsockname())
        viewer.write(b"GET / HTTP/1.1\r\nHost: a\r\n\r\n")
        await asyncio.wait_for(dropped.wait(), 30)
        viewer.close()
    running.cancel()
    assert not feed.watched
