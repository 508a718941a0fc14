"""The dispatcher's duties and questions, as the page draws them."""

from bot._pages import duties as duty_words
from bot._pages.notice import Moment, drill
from engine import events as ev
from engine.board import Duty
from engine.duties import standing
from engine.terms import Reading, Value


class Prompt(Value, frozen=True):
    id: str
    at: float
    kind: str  # its event's name
    title: str
    text: str
    buttons: tuple[Reading, ...]
    done: Reading | None  # puts it away
    clip: str | None
    alarm: int | None
    doubt: int | None  # a possible MAYDAY's number
    raise_at: float | None  # when that becomes an alert by itself


def waiting(moment: Moment) -> list[Prompt]:
    """Possible calls for help come first, and then the rest with the newest at the top."""
    prompts = filter(None, (_prompt(duty, moment) for duty in standing(moment.board)))
    return sorted(prompts, key=lambda prompt: (not prompt.raise_at, not prompt.doubt, -prompt.at))


def _prompt(duty: Duty, moment: Moment) -> Prompt | None:
    if not (said := duty_words.lines(duty, moment)):
        return None
    event, alarm = duty.event, moment.alarm(duty.event.alarm)
    doubt = event.doubt if isinstance(event, ev.Unsure) else None
    raise_at = doubt.raise_at if doubt else None
    label = "Dismiss" if isinstance(event, ev.Unsure | ev.Unread) else "Done"
    return Prompt(
        duty.id,
        duty.at,
        event.name,
        f"{drill(alarm)}{alarm.title}" if alarm else "",
        "\n".join(line for line in said if isinstance(line, str)),
        tuple(line for line in said if isinstance(line, Reading)),
        None if raise_at else Reading(label, f"/done {duty.id}"),
        getattr(event, "clip", None),
        event.alarm,
        doubt.number if doubt else None,
        raise_at,
    )
