"""One [[notify]] address, through Apprise: SMS, push services, e-mail and webhooks. Out only.

The URL is a secret, and Apprise's messages quote parts of it. So none of them is passed on: they
are only searched for what kind of failure it was.
"""

import asyncio
import contextvars
import hashlib
import logging
import os
import re
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import apprise
from apprise.plugins.base import _delivery_tracker

from bot._config import Config, Notify
from bot._errors import BotError
from bot._letters import Address, discord_text
from bot._outbox.chat_service import (
    Limits,
    Message,
    RejectedError,
    UnreachableError,
)
from bot._pages import alpha

READ_SECONDS = 30  # Apprise's own 4 s would send again what a slow server has taken
TITLE_LENGTH = 100
THREADS = 8  # so that an alert need not wait for a page that hangs, or for other alerts

_ASSET = apprise.AppriseAsset(
    app_id="boxalarm",
    app_desc="boxalarm",
    image_url_mask="",
    image_url_logo="",
    image_path_mask=False,
    interpret_emojis=False,
)
_MOST_URGENT = ("emergency", "max", "critical", "fatal", "urgent", "P1", "time_sensitive", "high")
# Where that word does not say it. Apprise's "emergency" is Opsgenie's and Jira's P5, their lowest.
_URGENT_QUERIES = {
    "mailto": "+X-Priority=1&+Importance=high",
    "jira": "priority=p1",
    "opsgenie": "priority=p1",
    "psafer": "priority=emergency",
    "signalgrid": "critical=yes",
    "simplepush": "priority=max",
    "spush": "priority=max",
}
# These read an @name in plain text as a mention.
_CHATS = re.compile("discord|fluxer|guilded|mastodon|matrix|mmost|revolt|rocket|slack|tgram|zulip")
# These read markdown in what Apprise sends them as plain text.
_MARKDOWN_CHATS = re.compile("discord|fluxer|guilded|mmost|revolt")

_complaints: contextvars.ContextVar[list[str]] = contextvars.ContextVar("complaints")
_statuses: contextvars.ContextVar[list[int]] = contextvars.ContextVar("statuses")


def _swallow(record: logging.LogRecord) -> bool:
    _complaints.get([]).append(record.getMessage())
    return False


def _note_status(record: logging.LogRecord) -> bool:
    """Apprise hides a refusal's HTTP status behind the service's own code, such as ntfy's 42901
    or Twilio's 20429. The library under it logs each request, with the status and the length last.
    """
    match record.args:
        case (*_, int(status), _) if str(record.msg).startswith("%s://"):
            _statuses.get([]).append(status)
    return record.levelno >= logging.WARNING


logging.getLogger("urllib3.connectionpool").setLevel(logging.DEBUG)
logging.getLogger("urllib3.connectionpool").addFilter(_note_status)
logging.getLogger("apprise").setLevel(logging.WARNING)
logging.getLogger("apprise").addFilter(_swallow)


class _Reached:
    """One URL may name many people, and Apprise skips those who are in here.

    They are parts of the URL, so only their digests are kept with the message.
    """

    def __init__(self, message: Message) -> None:
        self._message = message

    def __contains__(self, recipient: object) -> bool:
        return self._digest(recipient) in self._message.reached

    def add(self, recipient: object) -> None:
        self._message.reached.add(self._digest(recipient))

    def _digest(self, recipient: object) -> str:
        return hashlib.sha256(f"{self._message.nonce}{recipient!r}".encode()).hexdigest()[:16]


class Notifier:
    limits = Limits(per_second=10, chat_gap=1.0, group_per_minute=60)

    def __init__(self, variable: str, entries: Sequence[Notify]) -> None:
        self.name = f"${variable}"
        self._url = os.environ.get(variable, "").strip()
        if not self._url:
            raise BotError(f"notify: no URL; put an Apprise URL in {variable}")
        if not (plugin := _plugin(self._url)) or re.search(r"[\s,]\w+://", self._url):
            raise BotError(f"notify: {variable} must hold one URL that Apprise can use")
        self.service = str(plugin.service_name)
        self._scheme = plugin.url().partition(":")[0]
        self._urgent_url = _most_urgent(self._url, self._scheme, plugin)
        sms = any(entry.sms for entry in entries if entry.url_env == variable)
        telephones = {"target_phone", "to_phone"} & plugin.template_tokens.keys()
        self._alpha = bool(sms or telephones or plugin.body_maxlen <= alpha.LENGTH)
        self._threads = ThreadPoolExecutor(THREADS, "apprise")  # the log drops lines from these

    async def send(self, to: Address, message: Message) -> None:
        await asyncio.get_running_loop().run_in_executor(self._threads, self.deliver, message)

    async def edit(self, to: Address, number: int, message: Message) -> None:
        raise RejectedError("it cannot edit")

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)

    def deliver(self, message: Message) -> None:
        """Send a message, and block until the service has answered."""
        complaints: list[str] = []
        statuses: list[int] = []
        _complaints.set(complaints)
        _statuses.set(statuses)
        _delivery_tracker.set(_Reached(message))  # type: ignore[arg-type]
        try:
            if self._notify(message):
                return
        except Exception as error:  # noqa: BLE001 - its words may hold the URL
            raise RejectedError(f"Apprise failed ({type(error).__name__})") from None
        if message.reached:
            raise RejectedError("it reached only some of the URL's recipients")
        raise _failure(statuses, " ".join(complaints))

    def _notify(self, message: Message) -> bool:
        plugin = _plugin(self._urgent_url if message.dire else self._url)
        plugin.socket_read_timeout = max(plugin.socket_read_timeout, READ_SECONDS)
        title, body = "", message.text
        if self._alpha:
            body = alpha.fitted(message.alpha or body, min(plugin.body_maxlen, alpha.LENGTH))
        elif plugin.title_maxlen > 0:
            # Apprise escapes a body for HTML and markdown, but not a title.
            words = re.sub(r"[^\w ,.:;'()/-]|_", " ", alpha.plain(body.partition("\n")[0]))
            title = alpha.fitted(words, TITLE_LENGTH)
        if _CHATS.match(self._scheme):
            body = re.sub("[@<]", "\\g<0>\N{ZERO WIDTH SPACE}", body)
        as_is = plugin.resolve_format(apprise.NotifyFormat.TEXT) == apprise.NotifyFormat.TEXT
        if as_is and _MARKDOWN_CHATS.match(self._scheme):
            body = discord_text(body)
        kind = apprise.NotifyType.FAILURE if message.dire else apprise.NotifyType.WARNING
        sent = plugin.notify(
            body=body,
            title=title,
            notify_type=kind,
            body_format=apprise.NotifyFormat.TEXT,
            overflow=apprise.OverflowMode.TRUNCATE,
        )
        return bool(sent)


def notifiers(config: Config) -> list[Notifier]:
    """Make a notifier for each environment variable. Several entries may share one."""
    variables = dict.fromkeys(entry.url_env for entry in config.notify)
    return [Notifier(variable, config.notify) for variable in variables]


def _plugin(url: str) -> Any:
    try:
        return apprise.Apprise.instantiate(url, _ASSET)
    except Exception:  # noqa: BLE001 - its words may hold the URL
        return None


def _most_urgent(url: str, scheme: str, plugin: Any) -> str:
    """The same address at the service's top priority, if it has priorities."""
    query = _URGENT_QUERIES.get(scheme) or _URGENT_QUERIES.get(scheme.removesuffix("s"))
    for key in ("priority", "urgency", "level", "severity"):
        values = plugin.template_args.get(key, {}).get("values", ())
        names = values.values() if isinstance(values, dict) else values
        if not query and (top := next((word for word in _MOST_URGENT if word in names), None)):
            query = f"{key}={top}"
    urgent = f"{url}{'&' if '?' in url else '?'}{query}"
    return urgent if query and _plugin(urgent) else url


def _failure(statuses: Sequence[int], complaints: str) -> UnreachableError:
    """Tell an outage, which holds the whole queue in order, from a refusal of this message."""
    refusals = [status for status in statuses if status >= 400]
    if passing := [status for status in refusals if status in (408, 429) or status >= 500]:
        return UnreachableError(f"it answered {passing[0]}")
    if "connection error" in complaints.lower():
        return UnreachableError("there is no connection, or the sign-in was refused")
    if refusals:
        return RejectedError(f"it answered {refusals[0]}")
    return RejectedError("the service did not take it")
