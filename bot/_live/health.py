"""Getting a sick or dead bot noticed: a loopback endpoint, Prometheus figures and a heartbeat."""

import asyncio
import logging
from collections.abc import Iterator

import aiohttp
from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST, ProcessCollector, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from bot._errors import BotError
from bot._live.service import Service
from bot._pages.notice import Priority

OLD_PAGE_SECONDS = 120
HEARTBEAT_PATIENCE = 10  # seconds

logger = logging.getLogger(__name__)


def problems(service: Service) -> list[str]:
    found = service.ailments()
    if not service.ready:
        found.append("starting")
    if term := service.term:
        found += term.faults()
    return found + [
        f"a {name} page has waited {age:.0f} s"
        for name, (_, age) in _outboxes(service, Priority.PAGE).items()
        if age > OLD_PAGE_SECONDS
    ]


def _outboxes(service: Service, least: Priority = Priority.CHATTER) -> dict[str, tuple[int, float]]:
    """Each service's waiting letters, and the age of the oldest."""
    outboxes = service.term.outboxes if service.term else {}
    waits = {
        name: [waited for letter, waited in outbox.waits() if letter.priority <= least]
        for name, outbox in outboxes.items()
    }
    return {name: (len(each), max(each, default=0.0)) for name, each in waits.items()}


class _Gauges(Collector):
    def __init__(self, service: Service) -> None:
        self._service = service

    def collect(self) -> Iterator[GaugeMetricFamily]:
        service, term = self._service, self._service.term
        plain = {
            ("active", "1 on the active instance"): service.leadership.role == "active",
            ("problems", "What /health would list"): len(problems(service)),
            ("backlog", "Transmissions waiting to be transcribed"): service.station.backlog,
            ("hearing_behind_seconds", "The oldest one's wait"): service.station.behind or 0,
            ("open_alarms", "Alarms on the board"): len(term.desk.board.open_alarms) if term else 0,
            ("unsaved", "Changes that the database has not taken"): term.desk.journal.unsaved
            if term
            else 0,
        }
        for (name, meaning), value in plain.items():
            yield GaugeMetricFamily(f"boxalarm_{name}", meaning, value)
        levels = {name: (it.rms_db, it.silent_for) for name, it in service.station.levels().items()}
        for name, meaning, label, table, column in (
            ("receiver_level_db", "The last second, under full scale", "channel", levels, 0),
            ("receiver_silent_seconds", "Since there was sound", "channel", levels, 1),
            ("outbox_letters", "Messages waiting", "service", _outboxes(service), 0),
            ("outbox_age_seconds", "The oldest one's wait", "service", _outboxes(service), 1),
        ):
            gauge = GaugeMetricFamily(f"boxalarm_{name}", meaning, labels=[label])
            for key, row in table.items():
                gauge.add_metric([key], row[column])
            yield gauge


async def open_endpoint(service: Service, port: int) -> web.AppRunner:
    registry = service.latencies.registry
    registry.register(_Gauges(service))
    ProcessCollector(registry=registry)

    async def health(_: web.Request) -> web.Response:
        found = problems(service)
        body = {
            "ok": not found,
            "center": service.name,
            "role": service.leadership.role,
            "problems": found,
        }
        return web.json_response(body, status=503 if found else 200)

    async def metrics(_: web.Request) -> web.Response:
        headers = {"Content-Type": CONTENT_TYPE_LATEST}
        return web.Response(body=generate_latest(registry), headers=headers)

    app = web.Application()
    app.add_routes([web.get("/health", health), web.get("/metrics", metrics)])
    runner = web.AppRunner(app, access_log=None)
    await runner.setup()
    try:
        await web.TCPSite(runner, "127.0.0.1", port).start()
    except OSError as error:
        await runner.cleanup()
        raise BotError(
            f"health.port: cannot listen on {port} ({error.strerror}); choose another"
        ) from None
    return runner


async def heartbeat(service: Service, url: str, seconds: float) -> None:
    """Fetch an outside monitor's address regularly, but only while all is well.

    So the monitor notices a service that is deaf, as well as one that is dead.
    """
    timeout = aiohttp.ClientTimeout(total=HEARTBEAT_PATIENCE)
    async with aiohttp.ClientSession(timeout=timeout, trust_env=True) as client:
        while True:
            if not problems(service):
                try:
                    async with client.get(url) as answer:
                        answer.raise_for_status()
                except (aiohttp.ClientError, TimeoutError) as error:
                    # Only the kind of error, since the address is a secret.
                    logger.warning("the heartbeat failed: %s", type(error).__name__)
            await asyncio.sleep(seconds)
