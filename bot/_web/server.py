"""Listening on the web port, with or without a certificate."""

import contextlib
import ipaddress
import logging
import ssl
from collections.abc import AsyncIterator
from typing import NoReturn

from aiohttp import web

from bot._config import WebSettings
from bot._errors import BotError

SHUTDOWN_SECONDS = 1.0

logger = logging.getLogger(__name__)


@contextlib.asynccontextmanager
async def listening(app: web.Application, settings: WebSettings) -> AsyncIterator[str]:
    """Serve the application, and give its address."""
    host, tls = settings.host, _tls(settings)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=SHUTDOWN_SECONDS)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, host, settings.port, ssl_context=tls).start()
        except OSError as error:
            raise BotError(
                f"web: cannot listen on {host}, port {settings.port} ({error.strerror})"
            ) from None
        if not tls and not all(ipaddress.ip_address(a[0]).is_loopback for a in runner.addresses):
            logger.warning(
                "web.host is %s, beyond loopback, with no web.certificate: "
                "keys cross the network unencrypted",
                host,
            )
        name = f"[{host}]" if ":" in host else host
        yield f"{'https' if tls else 'http'}://{name}:{runner.addresses[0][1]}"
    finally:
        await runner.cleanup()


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
