"""A message for an audience, before it has recipients or a service's markup."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Literal

from engine.board import Alarm, Board, Company
from engine.buttons import button
from engine.commands import Command
from engine.division import Division
from engine.events import Event
from engine.terms import Reading, Rig, Which

STOP = Reading("Stop transmitting", "/stop")


class Priority(IntEnum):
    """Within one chat, lower goes first."""

    ALERT = 0
    PAGE = 1
    BOARD = 2
    AUDIO = 3
    CHATTER = 4


@dataclass(frozen=True)
class Notice:
    to: Literal["chiefs", "dispatchers", "transcript"]
    text: str
    priority: Priority = Priority.PAGE
    buttons: tuple[Reading, ...] = ()
    alarm: int | None = None
    clip: str | None = None
    key: str | None = None  # a newer notice with this key replaces one still waiting
    level: int | None = None  # chiefs who take pages only from a higher level are left out
    due: dict[str, str] | None = None  # by department, for the reader's own line
    also_for: frozenset[str] = frozenset()  # departments whose chiefs get it at any level
    only_for: dict[str, str] | None = None  # departments whose chiefs alone get it, and their text
    escalate: bool = False
    name: str | None = None  # of its message, so that a later notice can edit it
    quiet: bool = False  # however urgent; with a name, it is that edit
    folded: bool = False  # its last line is for whoever cares to open it
    answers: dict[str, tuple[Reading, ...]] | None = None  # a chief's buttons, by department
    ack: Reading | None = None  # the escalation list's button
    alpha: str | None = None  # for a pager or an SMS, if the start of the text will not do
    dire: bool = False  # a call for help, which should break through Do Not Disturb
    alert: int | None = None  # the number of the one that it is about
    chat_only: bool = False
    fault: bool = False  # it tells only of the service's own trouble, so other pages go first
    outage: bool = False  # of chat, so it must also go to those who take only alerts

    @property
    def notifies(self) -> bool:
        return self.priority <= Priority.PAGE and not self.quiet

    @property
    def edits(self) -> bool:
        return self.priority is Priority.BOARD or bool(self.quiet and self.name)

    def as_edit(self) -> "Notice":
        return replace(self, quiet=True, key=self.name)

    def as_voice_note(self, clip: str) -> "Notice":
        """For the same people, and as urgent."""
        about = Notice(self.to, "", self.priority, alarm=self.alarm, alert=self.alert)
        return replace(about, clip=clip, quiet=True)


@dataclass(frozen=True)
class Moment:
    """What a page is written from: the board after its events, and the time."""

    board: Board
    division: Division
    now: float

    def alarm(self, number: int | None) -> Alarm | None:
        return self.board.alarms.get(number or 0)

    def about(self, event: Event) -> Alarm:
        return self.board.alarms[event.alarm or 0]

    def button(self, label: str, *commands: Command) -> Reading:
        """It works only for as long as its object stays as it is now."""
        return button(label, self.board, *commands)

    def clock(self, at: float) -> str:
        return f"{self.division.local(at):%H:%M}"

    def name(self, rig: Rig) -> str:
        return self.division.profile.company_name(rig)

    def names(self, companies: Iterable[Company]) -> str:
        return ", ".join(self.name(company.rig) for company in companies)

    def heading(self, alarm: Alarm, special_call: bool = False) -> str:
        """The line for a lock screen: level, department, box, nature, address."""
        what = ", ".join(filter(None, (alarm.details.nature, alarm.details.location)))
        return self.title(alarm, special_call) + (what and f": {what}")

    def title(self, alarm: Alarm, special_call: bool = False) -> str:
        level = self.division.profile.level_name(alarm.now.level).upper()
        title = f"{level} {alarm.title}"
        if alarm.neighbours:
            title = f"NEIGHBOUR'S {title}"
        elif alarm.outbound is not None:
            division = f" (Division {alarm.outbound})" if alarm.outbound else ""
            title = f"INTERDIVISIONAL to {alarm.stricken}{division}"
        elif not alarm.card.levels:
            title = f"SPECIAL CALL {alarm.stricken}"
        elif special_call:
            title = f"SPECIAL CALL {alarm.title}"
        return drill(alarm) + title


def which(alarm: Alarm) -> Which:
    return Which(number=alarm.number)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def drill(alarm: Alarm | None) -> str:
    return "RESPONSE DRILL: " if alarm and alarm.details.drill else ""
