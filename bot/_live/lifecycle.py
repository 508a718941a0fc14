"""The service's life: start, keep every part going, and stop on a signal or a lost pipe."""

import asyncio
import contextlib
import logging
import os
import signal
import socket
import time
from collections.abc import Awaitable, Callable
from functools import partial

from bot._live import health, web
from bot._live.housekeeping import Housekeeper
from bot._live.service import Service
from bot._live.supervise import supervise

RELOAD_SECONDS = 2
WATCHDOG_SECONDS = 2
STUCK_SECONDS = 45
LAST_WORDS_SECONDS = 2.5  # for a transmission to end in silence, and a standby to post its faults
FINISH_SECONDS = 60

logger = logging.getLogger(__name__)


async def serve(service: Service, on_ready: Callable[[], None] = lambda: None) -> None:
    stopping, reread, loop = asyncio.Event(), asyncio.Event(), asyncio.get_running_loop()

    def stop(*_: object) -> None:
        # Here and not on the event loop, which may be the thing that is stuck.
        if service.station.transmitter:
            service.station.transmitter.stop()
        loop.call_soon_threadsafe(stopping.set)

    for name in (signal.SIGTERM, signal.SIGINT, signal.SIGQUIT):
        signal.signal(name, stop)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # under nohup, our children ignore it too
        loop.add_signal_handler(signal.SIGHUP, reread.set)

    settings, housekeeper = service.config.health, Housekeeper(service)
    parts: dict[str, Callable[[], Awaitable[None]]] = {
        "The lease": service.tend_the_lease,
        "The key's guard": service.guard_the_key,
        "Card reloading": partial(_reload_cards, service),
        "Reloading people": partial(_reload_people, service, reread),
        "The watch on standard input": partial(_stop_when_deaf, service, stopping),
        "Housekeeping": housekeeper.keep_time,
        "The watch on the database's file": housekeeper.watch_the_file,
        "The watchdog": partial(_watchdog, service),
    }
    if url := settings.heartbeat_url:
        parts["The heartbeat"] = partial(health.heartbeat, service, url, settings.heartbeat_seconds)

    async with contextlib.AsyncExitStack() as stack:
        stack.push_async_callback(service.close)
        await service.refuse_a_twin()
        if settings.port:
            stack.push_async_callback((await health.open_endpoint(service, settings.port)).cleanup)
        # The port is taken first, so that a mistake in [web] stops us before we are active.
        site = (
            await stack.enter_async_context(web.site(service)) if service.config.web.port else None
        )
        address = await site.open() if site else None  # uploads are stored while the models load
        await service.start()
        if address:
            logger.info("the console is at %s", address)
        for part in parts.items():
            stack.callback(asyncio.create_task(supervise(*part, service.trouble)).cancel)
        logger.info("ready: %s is %s", service.name, service.leadership.role)
        _notify_systemd("READY=1")
        on_ready()
        await stopping.wait()
        _notify_systemd("STOPPING=1")


async def _stop_when_deaf(service: Service, stopping: asyncio.Event) -> None:
    """Stop the service when standard input ends, since only a restart brings it back.

    Whatever is being heard or transmitted may finish first.
    """
    station = service.station
    while not station.ended:
        await asyncio.sleep(0.2)
    await asyncio.sleep(LAST_WORDS_SECONDS)
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(FINISH_SECONDS):
            while station.talking or (station.transmitter and station.transmitter.pending):
                await asyncio.sleep(0.2)
    stopping.set()


async def _reload_people(service: Service, reread: asyncio.Event) -> None:
    while True:
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(reread.wait(), RELOAD_SECONDS)
        asked = reread.is_set()
        reread.clear()
        await asyncio.to_thread(service.reload_people, asked)


async def _reload_cards(service: Service) -> None:
    while True:
        await asyncio.sleep(RELOAD_SECONDS)
        await asyncio.to_thread(service.reload_cards)


async def _watchdog(service: Service) -> None:
    """Tell systemd that we are alive, while the event loop, the lease and the desk all work."""
    while True:
        if term := service.term:
            await asyncio.to_thread(term.desk.handle, [])
        if time.monotonic() - service.turned_at < STUCK_SECONDS:
            _notify_systemd(f"WATCHDOG=1\nSTATUS={service.leadership.role}")
        await asyncio.sleep(WATCHDOG_SECONDS)


def _notify_systemd(state: str) -> None:
    """Say that we are ready, alive or stopping. Without systemd it does nothing."""
    if address := os.environ.get("NOTIFY_SOCKET"):
        with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as out:
            out.setblocking(False)
            out.sendto(state.encode(), "\0" + address[1:] if address[0] == "@" else address)
