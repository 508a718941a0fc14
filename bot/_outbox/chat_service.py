"""What the outbox needs of a chat service, and the ways that a send can fail."""

from dataclasses import dataclass, field
from typing import Protocol

from bot._letters import Address, Attachment
from engine.terms import Reading


@dataclass(frozen=True)
class Limits:
    per_second: float  # to all chats together
    chat_gap: float  # seconds between two messages to one chat
    group_per_minute: int
    by_route: bool = False  # a wait is for posts or for edits, and not for the whole chat


@dataclass(frozen=True)
class Message:
    text: str
    nonce: str  # the same on every retry, for a service that can drop duplicates
    buttons: tuple[Reading, ...] = ()
    file: Attachment | None = None
    quiet: bool = False
    urgent: bool = False
    folded: bool = False  # its last line
    alpha: str | None = None  # for a pager or an SMS
    dire: bool = False  # a call for help
    # Where an address stands for several people, the service notes here who has the message.
    reached: set[str] = field(default_factory=set)


class UnreachableError(Exception):
    """The message did not go, and may go later.

    `wait` is how long the service asked us to wait: for this chat or, with `everyone`, for all.
    """

    def __init__(self, cause: str, wait: float | None = None, *, everyone: bool = False) -> None:
        super().__init__(cause)
        self.wait, self.everyone = wait, everyone


class NextTurnError(UnreachableError):
    """The service had to look something up first, and will send on the chat's next turn.

    Rate limits count requests, so each turn makes only one.
    """

    def __init__(self) -> None:
        super().__init__("not yet", 0.0)


class RejectedError(UnreachableError):
    """The service will not take this message, though it may take others for the same chat."""


class UndeliverableError(Exception):
    """The service names the chat as the cause: the person blocked the bot, or the chat is gone."""


class ChatService(Protocol):
    name: str
    limits: Limits

    async def send(self, to: Address, message: Message) -> int | None:
        """Returns the new message's ID."""

    async def edit(self, to: Address, number: int, message: Message) -> None:
        """Raises RejectedError when the message is gone."""
