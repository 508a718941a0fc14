"""What Telegram's refusals mean for a letter, and for the person who must put them right."""

import contextlib
import re
import warnings
from collections.abc import Iterator
from datetime import timedelta

from telegram import error as failure
from telegram.warnings import PTBDeprecationWarning

from bot._letters import Address
from bot._outbox.chat_service import RejectedError, UndeliverableError, UnreachableError

# The answers that name the chat as the cause, with the remedy for a person and for a group.
_START = "they must open the bot in Telegram and send /start"
_JOIN = "add the bot to the group, and check the ID that /start gives there"
_TOPIC = "reopen the topic, or name an open one in the configuration"
_CHATS_FAULT = {
    r"chat not found|user not found|initiate conversation|peer_id_invalid": (_START, _JOIN),
    r"blocked by the user": ("they must unblock the bot", ""),
    r"bot was kicked|bot is not a member|chat was deleted|channel_private": ("", _JOIN),
    r"topic_closed|topic_deleted|thread not found": ("", _TOPIC),
    r"rights|chat_\w+_forbidden|chat_restricted": ("", "let the bot post there"),
    r"is deactivated|messages to bots|voice_messages_forbidden": ("", ""),
}


class ForeignError(failure.TelegramError):
    """The answer came from something on the way, such as a firewall."""


@contextlib.contextmanager
def translated(token: str, to: Address | None = None) -> Iterator[None]:
    try:
        yield
    except failure.RetryAfter as error:
        with warnings.catch_warnings(action="ignore", category=PTBDeprecationWarning):
            wait = error.retry_after
        seconds = wait.total_seconds() if isinstance(wait, timedelta) else wait
        raise UnreachableError("rate limit", seconds) from None
    except failure.TelegramError as error:
        why = cause(error, token)
        if to and isinstance(error, failure.Forbidden | failure.BadRequest):
            for answer, remedies in _CHATS_FAULT.items():
                if re.search(answer, why, re.IGNORECASE):
                    remedy = remedies[to.group]
                    raise UndeliverableError(f"{remedy} ({why})" if remedy else why) from None
        rejected = isinstance(error, failure.BadRequest | failure.ChatMigrated)
        raise (RejectedError if rejected and not _foreign(error) else UnreachableError)(
            why
        ) from None


def cause(error: failure.TelegramError, token: str) -> str:
    if _foreign(error):
        return f"{error.message.partition('.')[0]} that is not Telegram's own"
    if isinstance(error, failure.InvalidToken):
        return "the token was rejected"  # its own text has the token in it
    if isinstance(error, failure.Conflict):
        return "another program is using this bot's token, or it has a webhook"
    return error.message.replace(token, "[token]")


def _foreign(error: BaseException) -> bool:
    return isinstance(error, ForeignError) or isinstance(error.__cause__, ForeignError)
