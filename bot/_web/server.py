"""Listening on the web port, with or without a certificate."""

import asyncio
import contextlib
import errno
import ipaddress
import logging
import ssl
from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import NoReturn

from aiohttp import web
from aiohttp.http import HttpProcessingError
from aiohttp.log import server_logger

from bot._config import WebSettings
from bot._errors import BotError

SHUTDOWN_SECONDS = 0.2  # a stream never ends by itself

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Site:
    """It has its port, and answers nobody until it is opened."""

    server: asyncio.Server
    settings: WebSettings

    async def open(self) -> str:
        """Begins to answer, and returns the site's address."""
        await self.server.start_serving()
        host, secure = self.settings.host, self.settings.certificate
        addresses = [each.getsockname() for each in self.server.sockets]
        if not secure and not all(ipaddress.ip_address(each[0]).is_loopback for each in addresses):
            logger.warning(
                "warning: web.host is %s, beyond loopback, with no web.certificate for TLS: "
                "keys cross the network unencrypted",
                host,
            )
        name = f"[{host}]" if ":" in host else host
        return f"{'https' if secure else 'http'}://{name}:{addresses[0][1]}/"


@contextlib.asynccontextmanager
async def bound(app: web.Application, settings: WebSettings) -> AsyncIterator[Site]:
    host, port, tls = settings.host, settings.port, _tls(settings)
    server_logger.addFilter(_not_a_bad_request)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=SHUTDOWN_SECONDS)
    await runner.setup()
    assert runner.server
    async with contextlib.AsyncExitStack() as stack:
        stack.push_async_callback(runner.cleanup)
        try:
            server = await asyncio.get_running_loop().create_server(
                runner.server, host, port, ssl=tls, start_serving=False
            )
        except OSError as error:
            key = "host" if error.errno not in (errno.EADDRINUSE, errno.EACCES) else "port"
            raise BotError(f"web.{key}: cannot listen on {host}:{port} ({error})") from None
        stack.callback(server.close)
        yield Site(server, settings)


def _not_a_bad_request(record: logging.LogRecord) -> bool:
    """aiohttp would quote the line that it could not read, which may hold a key."""
    bad = (HttpProcessingError, web.RequestPayloadError, ConnectionError)
    return not (record.exc_info and isinstance(record.exc_info[1], bad))


def _tls(settings: WebSettings) -> ssl.SSLContext | None:
    def locked() -> NoReturn:  # OpenSSL would wait at the terminal for it
        raise BotError("web.private_key: it has a passphrase; give a copy without one")

    if not settings.certificate:
        return None
    for file in filter(None, (settings.certificate, settings.private_key)):
        file.open().close()  # OpenSSL's own error names no file
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(settings.certificate, settings.private_key, locked)
    except ssl.SSLError:
        raise BotError(
            f"web.certificate: {settings.certificate} must be a PEM certificate, with its own "
            "private key in that file or in web.private_key"
        ) from None
    return context
