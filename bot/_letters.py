"""A message for one chat, as the outbox stores it, and what each service lets one hold."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from bot._config import ServiceName
from bot._pages.chiefs import MAP
from bot._pages.notice import Priority
from engine.terms import Reading, Value

_PREFACE_ROOM = 140  # for the words that say that a page is late or overtaken, and a fold's mark


class Address(Value, frozen=True):
    service: Literal[ServiceName, "notify"]
    id: int
    group: bool = False  # a group or channel, not one person
    guild: int | None = None  # set when only a role on this Discord server entitles the person
    topic: int | None = None  # in a Telegram forum
    # A [[notify]] entry's. It stands for the URL, which is a secret, wherever the entry is moved.
    variable: str | None = None

    @property
    def outbox(self) -> str:
        return f"${self.variable}" if self.variable else self.service

    def __str__(self) -> str:
        if self.variable:
            return self.outbox
        topic = f", topic {self.topic}" if self.topic else ""
        return f"{self.service.title()} {'chat' if self.group else 'user'} {self.id}{topic}"


class Letter(Value, frozen=True, omit_defaults=True):
    id: str  # sorts in the order written
    to: Address
    at: float
    priority: Priority
    text: str = ""
    buttons: tuple[Reading, ...] = ()
    clip: str | None = None  # makes it a voice note
    key: str | None = None
    name: str | None = None  # of its message, so that a later letter can edit it
    quiet: bool = False  # however urgent; with a name, it is that edit
    folded: bool = False  # its last line
    alpha: str | None = None  # for a pager or an SMS
    dire: bool = False  # a call for help
    alert: int | None = None  # the number of the one that it is about
    alarm: int | None = None  # likewise
    fault: bool = False  # it tells only of the service's own trouble

    @property
    def subject(self) -> str | None:
        """Letters on one subject keep their order, and one that is overtaken says so."""
        if self.priority is Priority.ALERT:
            return f"alert {self.alert}"
        return f"alarm {self.alarm}" if self.alarm and self.notifies else None

    @property
    def notifies(self) -> bool:
        return self.priority <= Priority.PAGE and not (self.quiet or self.clip)

    @property
    def memo(self) -> str | None:
        """Where its message's ID is kept. A board is named by its key."""
        name = self.key if self.priority is Priority.BOARD else self.name
        return name and f"{name}:{self.to.service}:{self.to.id}"


@dataclass(frozen=True)
class Attachment:
    name: str
    content: bytes

    @property
    def is_voice(self) -> bool:
        return self.name.endswith(".ogg")


def discord_text(text: str) -> str:
    """Text with no Discord markup left in it. Only our own map link stays a link."""
    ours = rf"(?m)(^Map: {re.escape(MAP)}[A-Za-z0-9%.-]*$)"
    markup = r"(?m)[\\*_~`|<>\[\]@]|^\s*[#+-]|:(?=\w+:|//)"
    return "".join(
        part
        if index % 2
        else re.sub(markup, lambda found: f"{found[0][:-1]}\\{found[0][-1]}", part)
        for index, part in enumerate(re.split(ours, text))
    )


def utf16_length(text: str) -> int:
    return len(text.encode("utf-16-le", "replace")) // 2


_ROOM: dict[str, tuple[int, Callable[[str], int]]] = {
    "telegram": (4096, utf16_length),
    "discord": (2000, lambda text: utf16_length(discord_text(text))),
}


def split(text: str, service: str) -> Iterator[str]:
    """The text in parts that each fit a message, cut at a line or a space where there is one."""
    limit, length = _ROOM[service]
    while length(text) > limit - _PREFACE_ROOM:
        end = min(len(text), limit)
        while (excess := length(text[:end]) - (limit - _PREFACE_ROOM)) > 0:
            end -= max(1, excess // 2)
        breaks = (text.rfind(mark, end // 2, end) + 1 for mark in "\n ")
        end = next(filter(None, breaks), end)
        yield text[:end]
        text = text[end:]
    if text.strip():
        yield text
