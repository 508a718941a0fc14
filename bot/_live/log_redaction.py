"""Logging that cannot leak a token, whichever library writes the line."""

import logging
import re
from collections.abc import Callable, Iterable
from urllib.parse import quote


class _Redacting(logging.Formatter):
    def __init__(self, secrets: Iterable[str]) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")
        forms = {form for secret in secrets if secret for form in (secret, quote(secret))}
        self._secrets = sorted(forms, key=len, reverse=True)

    def format(self, record: logging.LogRecord) -> str:
        line = super().format(record)  # the traceback too
        for secret in self._secrets:
            line = line.replace(secret, "[secret]")
        return re.sub(r"(://[^/\s:@]+:)[^@\s]+@", r"\1[secret]@", line)


class _Passing(logging.Handler):
    def __init__(self, write: Callable[[str], None]) -> None:
        super().__init__()
        self._write = write

    def emit(self, record: logging.LogRecord) -> None:
        self._write(self.format(record))


def log_through(write: Callable[[str], None], secrets: Iterable[str]) -> None:
    """Send every log line to `write`, with the `secrets` hidden.

    `write` must not block, because the event loop logs too.
    """
    handler = _Passing(write)
    handler.setFormatter(_Redacting(secrets))
    # Apprise takes its URL apart, so what its libraries log may hold any piece of the secret.
    handler.addFilter(lambda record: not (record.threadName or "").startswith("apprise"))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("bot").setLevel(logging.INFO)
    # It logs a traceback for each reconnection; the adapter reports an outage once.
    logging.getLogger("discord.client").addFilter(lambda record: "reconnect" not in str(record.msg))
    logging.captureWarnings(True)
