"""A command's answer to its sender, and what commands need from the running service."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from bot._letters import Attachment
from engine.terms import Reading, Script


@dataclass(frozen=True)
class Reply:
    text: str
    buttons: tuple[Reading, ...] = ()
    file: Attachment | None = None
    refused: bool = False
    paged: bool = False  # the dispatchers' own page says it all, to whoever gets that
    forbidden: bool = False  # refused for who sent it


class RefusedError(Exception):
    def __init__(self, reason: str, buttons: Sequence[Reading] = ()) -> None:
        super().__init__(reason)
        self.buttons = tuple(buttons)


class ForbiddenError(RefusedError):
    """The command is not the sender's to give."""


class Controls(Protocol):
    def stop(self) -> None:
        """Unkey, and empty the transmit queue."""

    def preview(self, script: Script) -> bytes:
        """The words as a voice note."""

    def handover(self, who: str, anyway: bool) -> str:
        """Begin passing dispatch to the standby, and say so; or raise RefusedError.

        A standby with faults is refused, unless `anyway`.
        """
