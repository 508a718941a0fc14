"""The dispatcher's duties and questions, in chat's own words, until each is done or overtaken.

They are memos, so that every screen has the same list, and a restart or a standby has it too.
"""

import secrets
from collections.abc import Sequence

import msgspec
from msgspec.structs import replace

from bot._desk import Desk, Outcome
from bot._pages import dispatchers, questions
from bot._pages.lines import News, Recap
from bot._pages.notice import Moment, drill
from engine import events as ev
from engine.board import Alarm
from engine.terms import Reading, Rig, Value

KEPT_SECONDS = 30 * 60
MOST = 40

_PREFIX = "prompt:"
# A newer one, about the same alarm, says all that the older did.
_REPEATED = ev.Benchmark | ev.Filled | ev.Shortfall | ev.ParOverdue


class Prompt(Value, frozen=True):
    id: str
    at: float
    kind: str  # its event's name
    title: str
    text: str
    buttons: tuple[Reading, ...] = ()
    clip: str | None = None
    alarm: int | None = None
    awaits: Rig | None = None  # the company whose answer ends it
    doubt: int | None = None  # a possible MAYDAY's number
    inquiry: bool = False  # it asks for the rest of a request


def waiting(desk: Desk, moment: Moment) -> list[Prompt]:
    """Possible MAYDAYs, and then the newest."""
    standing = [prompt for prompt in _kept(desk) if _stands(prompt, moment)]
    return sorted(standing, key=lambda prompt: (not prompt.doubt, -prompt.at))[:MOST]


def keep(desk: Desk, outcome: Outcome) -> None:
    moment, kept = desk.moment(), _kept(desk)
    for event in outcome.events:
        if prompt := _prompt(event, outcome.events, moment):
            supersedes = prompt.awaits or isinstance(event, _REPEATED)
            for old in kept:
                if _gist(old) == _gist(prompt) and (supersedes or old.text == prompt.text):
                    put_away(desk, old.id)
            kept.append(prompt)
            desk.remember(_PREFIX + prompt.id, msgspec.json.encode(prompt).decode())
    standing = waiting(desk, moment)
    for prompt in kept:
        if prompt not in standing:
            put_away(desk, prompt.id)


def put_away(desk: Desk, prompt: str) -> None:
    if _PREFIX + prompt in desk.memos:
        desk.remember(_PREFIX + prompt, None)


def _kept(desk: Desk) -> list[Prompt]:
    stored = [value for key, value in desk.memos.copy().items() if key.startswith(_PREFIX)]
    return [msgspec.json.decode(value, type=Prompt) for value in stored]


def _gist(prompt: Prompt) -> tuple[object, ...]:
    return prompt.kind, prompt.alarm, prompt.awaits, prompt.doubt


def _prompt(event: ev.Event, events: Sequence[ev.Event], moment: Moment) -> Prompt | None:
    said = dispatchers.lines(event, moment)
    match event:
        case ev.Trouble():
            return None  # a fault is shown for as long as it lasts
        case ev.Requested():  # its proposal marks the fields themselves
            said = dispatchers.lines(replace(event, doubtful=(), likely=(), missing=()), moment)
        case ev.Unsure():
            said = [questions.quoted(event, events), *event.readings]
        case ev.Unread():
            said = [f"Not understood: “{event.text}”", *event.readings]
    buttons = tuple(line for line in said if isinstance(line, Reading))
    words = [line for line in said if isinstance(line, str) and not isinstance(line, Recap)]
    if all(isinstance(line, News) for line in words):
        return None
    alarm = moment.alarm(event.alarm)
    silent = isinstance(event, ev.Overdue) and event.action != "replace"
    prompt = Prompt(
        secrets.token_hex(6),
        moment.now,
        event.name,
        f"{drill(alarm)}{alarm.title}" if alarm else "",
        "\n".join(words),
        buttons,
        getattr(event, "clip", None),
        event.alarm,
    )
    if isinstance(event, ev.Unsure):
        return replace(
            prompt, doubt=event.doubt and event.doubt.number, inquiry=bool(event.request)
        )
    if isinstance(event, ev.CompanyEvent) and (silent or isinstance(event, ev.Due | ev.Passed)):
        return replace(prompt, awaits=event.rig)
    return prompt


def _stands(prompt: Prompt, moment: Moment) -> bool:
    board = moment.board
    if moment.now - prompt.at > KEPT_SECONDS or (prompt.inquiry and not board.inquiry):
        return False
    if prompt.doubt:
        return any(doubt.number == prompt.doubt for doubt in board.doubts.recent)
    alarm = moment.alarm(prompt.alarm)
    return _stands_on(alarm, prompt) if alarm else not prompt.alarm


def _stands_on(alarm: Alarm, prompt: Prompt) -> bool:
    if company := prompt.awaits and alarm.company(prompt.awaits):
        passing = prompt.kind == "passed"
        return alarm.is_open and bool(alarm.passed_by(company) if passing else company.unanswered)
    conditions = {
        "benchmark": alarm.working,
        "filled": alarm.working and alarm.now.filled,
        "shortfall": alarm.working and bool(alarm.now.short),
        "par_overdue": bool(alarm.par),
    }
    # A strike-out can close its alarm before it is read out, and an undo leaves calls to make.
    return not prompt.awaits and conditions.get(prompt.kind, True)
