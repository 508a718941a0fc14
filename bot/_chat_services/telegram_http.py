"""Telegram's answers, under the library: whether they are its own, and what its clock says."""

import contextlib
import json
import time
from datetime import datetime
from email.utils import parsedate_to_datetime
from typing import Any

from telegram.request import HTTPXRequest

from bot._chat_services.telegram_errors import ForeignError
from bot._outbox.uptime import uptime


class TheirClock:
    """Telegram dates its messages, so their age is judged by its clock. Ours may be wrong."""

    def __init__(self) -> None:
        self._offset: float | None = None

    def read(self, their_time: datetime) -> None:
        """Telegram has just said that this is the time."""
        self._offset = their_time.timestamp() - uptime()

    def age(self, date: datetime) -> float:
        """The seconds since `date` by Telegram's clock, or by ours until we know Telegram's."""
        now = time.time() if self._offset is None else self._offset + uptime()
        return now - date.timestamp()


class Request(HTTPXRequest):
    def __init__(self, *, clock: TheirClock | None = None, **options: Any) -> None:
        async def read_the_date(response: Any) -> None:
            if clock and response.is_success:
                with contextlib.suppress(KeyError, ValueError):
                    clock.read(parsedate_to_datetime(response.headers["Date"]))

        hooks = {"event_hooks": {"response": [read_the_date]}}
        super().__init__(httpx_kwargs=hooks, **options)

    @staticmethod
    def parse_json_payload(payload: bytes) -> dict[str, Any]:
        """Refuse an answer that is not Telegram's, such as a firewall's page.

        The library's own method would log each such page whole, with a traceback.
        """
        with contextlib.suppress(ValueError):
            if isinstance(answer := json.loads(payload), dict) and "ok" in answer:
                return answer
        raise ForeignError("an answer")
