"""One command's pass through the rules."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date

from msgspec.structs import replace

from engine import buttons
from engine.board import Alarm, Board, apply
from engine.commands import Command, Request
from engine.division import Division
from engine.events import Event, time_of
from engine.profile import Profile
from engine.terms import Caller, Reading, Via, Which


class UnclearError(Exception):
    """The command cannot be carried out: a refusal in chat, a question when it was heard."""

    def __init__(
        self,
        reason: str,
        readings: Sequence[Reading] = (),
        *,
        request: Request | None = None,
        not_ours: bool = False,
    ) -> None:
        super().__init__(reason)
        self.readings = tuple(readings)
        self.request = request
        self.not_ours = not_ours  # IFERN is shared, so traffic about no alarm of ours is no news


class StaleError(UnclearError):
    """What the command names has changed or gone since it was shown."""

    def __init__(self, reason: str, alarm: int | None = None) -> None:
        super().__init__(reason)
        self.alarm = alarm


@dataclass
class Turn:
    """Each event is applied as it is emitted, so a later rule sees an earlier one's work."""

    board: Board
    division: Division
    now: float
    caller: Caller
    clip: str | None = None
    delay: float = 0.0  # seconds since the transmission ended
    cause: int | None = None
    events: list[Event] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.before = self.board

    @property
    def said(self) -> float:
        return self.now - self.delay

    @property
    def profile(self) -> Profile:
        return self.division.profile

    @property
    def today(self) -> date:
        return self.division.local(self.now).date()

    @property
    def by_radio(self) -> bool:
        return self.caller.via is Via.RADIO

    def emit(self, event: Event, about: int | None = None) -> None:
        event = replace(event, cause=self.cause)
        if about in self.board.alarms:
            alarm = self.board.alarms[about]
            event = replace(event, alarm=about, stricken=alarm.stricken, box=alarm.box)
        self.board = apply(self.board, event, time_of(event, self.said, self.now))
        self.events.append(event)

    def trial(self) -> "Turn":
        """A copy to try something on."""
        return Turn(self.board, self.division, self.now, self.caller)

    def choice(self, label: str, *commands: Command) -> Reading:
        """A button for an UnclearError, which puts the board back as it was."""
        return buttons.button(label, self.before, *commands)

    def alarm(self, number: int) -> Alarm:
        return self.board.alarms[number]

    def the_alarm(
        self,
        command: Command,
        prefer: Callable[[Alarm], bool] = lambda alarm: alarm.working,
        *,
        neighbours: bool = False,
    ) -> Alarm:
        """The one open alarm that fits the command's `which`.

        Another division's box is a last resort, unless the command is as likely to be about one.
        """
        which: Which = getattr(command, "which")  # noqa: B009 - only some commands have it
        fitting = [alarm for alarm in self.board.open_alarms if alarm.answers_to(which)]
        fitting = [alarm for alarm in fitting if neighbours or not alarm.neighbours] or fitting
        fitting = [alarm for alarm in fitting if prefer(alarm)] or fitting
        if not fitting:
            raise UnclearError(f"There is no open alarm{described(which)}.", not_ours=True)
        if len(fitting) > 1:
            raise self.which_one(
                [(label(it), replace(command, which=Which(number=it.number))) for it in fitting]
            )
        return fitting[0]

    def which_one(self, options: Sequence[tuple[str, Command]]) -> UnclearError:
        question = f"Which alarm: {' or '.join(name for name, _ in options)}?"
        return UnclearError(question, [self.choice(name, command) for name, command in options])


def label(alarm: Alarm) -> str:
    """With its address, since two fires may have the same box."""
    place = f", {alarm.details.location}" if alarm.details.location else ""
    return f"{alarm.title} (#{alarm.number}{place})"


def described(which: Which) -> str:
    parts = [which.stricken, which.box and f"Box {which.box}", which.number and f"#{which.number}"]
    words = " ".join(part for part in parts if part)
    return f" for {words}" if words else ""
