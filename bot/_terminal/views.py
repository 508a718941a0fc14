"""Showing what happens on a terminal, for people or as JSON Lines."""

import itertools
import sys
from collections.abc import Callable, Sequence
from typing import TextIO

from msgspec.structs import astuple
from rich.console import Console
from rich.text import Text

from bot._chat.reply import Reply
from bot._desk import Outcome
from bot._directory import User
from bot._pages.notice import Priority
from bot._reports.published import record
from bot._reports.wording import describe
from bot._terminal import print_json, printable
from engine import events as ev
from engine.buttons import VERB
from engine.profile import Profile
from engine.terms import Reading

# A page repeats these word for word.
_SAID_BY_A_PAGE = ev.Unsure | ev.Unread | ev.Trouble | ev.ReadOut | ev.Proposal


def ring(streams: Sequence[TextIO], outcome: Outcome) -> None:
    """Ring the first stream that is a terminal, for any call for help or its repeat."""
    if any(
        isinstance(event, ev.Mayday | ev.AlertRepeat)
        or (isinstance(event, ev.Unsure) and event.doubt)
        for event in outcome.events
    ):
        for stream in [stream for stream in streams if stream.isatty()][:1]:
            print("\a", end="", file=stream, flush=True)


def _label(event: ev.Event) -> str:
    words = event.name.split("_")
    return " ".join(words) if len(event.name) <= 13 else words[-1]


class Buttons:
    """A terminal has nothing to press, so a button that is too long to type gets a number."""

    KEPT = 1000

    def __init__(self) -> None:
        self._numbers = itertools.count(1)
        self._commands: dict[str, str] = {}

    def short(self, button: Reading) -> str:
        if not button.command.startswith(VERB):
            return button.command
        number = next(self._numbers)
        self._commands.pop(f"{VERB} {number - self.KEPT}", None)
        self._commands[f"{VERB} {number}"] = button.command
        return f"{VERB} {number}"

    def spelled_out(self, line: str) -> str:
        return self._commands.get(line.strip(), line)


BUTTONS = Buttons()  # a process has one terminal


class JsonLines:
    def __init__(self, origin: float) -> None:
        self._origin = origin

    def outcome(self, outcome: Outcome) -> None:
        for entry in outcome.entries:
            t = round(entry.at - self._origin, 3)
            print_json({"t": t, **record(entry.event, self._origin)})

    def reply(self, at: float, user: User, reply: Reply) -> None:
        t = round(at - self._origin, 3)
        print_json({"t": t, "event": "reply", "to": user.name, "text": reply.text})


class Readable:
    def __init__(
        self, profile: Profile, stamp: Callable[[float], str], boards: bool = False
    ) -> None:
        self._profile, self._stamp, self._boards = profile, stamp, boards
        self.console = Console(file=sys.stdout, highlight=False, soft_wrap=True)

    def outcome(self, outcome: Outcome) -> None:
        for at, event in map(astuple, outcome.entries):
            if not isinstance(event, _SAID_BY_A_PAGE) and (text := describe(event, self._profile)):
                heard = isinstance(event, ev.Heard | ev.Tones | ev.Transmit)
                self.line(at, _label(event), text, "cyan" if heard else "dim")
        # In chat the board is edited in place. Here it would scroll, so it is shown less often.
        milestone = any(isinstance(e, ev.Due | ev.Filled | ev.Closed) for e in outcome.events)
        for notice in outcome.notices:
            if notice.priority <= Priority.PAGE and notice.text and not notice.edits:
                style = "bold red" if notice.priority is Priority.ALERT else "yellow"
                style = style if notice.notifies else "none"
                buttons = notice.buttons if notice.to == "dispatchers" else ()
                self.line(outcome.at, f"> {notice.to}", notice.text, style, buttons)
            elif notice.priority is Priority.BOARD and self._boards and milestone:
                self.line(outcome.at, "board", notice.text, "green")

    def reply(self, at: float, user: User, reply: Reply) -> None:
        if not reply.paged:
            self.line(at, f"> {user.name}", reply.text, "magenta", reply.buttons)

    def line(
        self, at: float, label: str, text: str, style: str, buttons: Sequence[Reading] = ()
    ) -> None:
        lead = f"{self._stamp(at)}  {label:<13} "
        rows = printable(text).split("\n")
        if buttons:
            rows.append(printable("  ".join(f"[{b.label}: {BUTTONS.short(b)}]" for b in buttons)))
        for row in rows:
            body = Text(row, style)
            room = max(self.console.width - len(lead), 30)
            # A file or a pipe gets whole lines, so that they can be searched.
            for piece in body.wrap(self.console, room) if self.console.is_terminal else [body]:
                self.console.print(Text(lead) + piece)
                lead = " " * len(lead)
