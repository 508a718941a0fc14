"""Logging that cannot leak a token, whichever library writes the line."""

import logging
import re
from collections.abc import Iterable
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


def log_to_stderr(secrets: Iterable[str]) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Redacting(secrets))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("bot").setLevel(logging.INFO)
    # It logs a traceback for each reconnection; the adapter reports an outage once.
    logging.getLogger("discord.client").addFilter(lambda record: "reconnect" not in str(record.msg))
    logging.captureWarnings(True)
