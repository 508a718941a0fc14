"""Act, ask or let it pass: weighs what each of a transcript's rival readings would have us do.

The rules are pure, so each reading is tried on them. Readings that would change the board in the
same way are one reading, however they are worded, and doubt about what changes nothing is no doubt.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cache

from engine import _commands as cmd
from engine import _events as ev
from engine._division import Division
from engine._rules import decide
from engine._terms import RADIO, Reading
from speech._hearing.recogniser import Transcript
from speech._understanding import Situation, understand
from speech._understanding.reports import MAX_READINGS
from speech._understanding.requests import as_words

# All in natural logs, and set on the benchmark's calibration half.
MARGIN = 2.5  # by which an action must beat every other action
MARGIN_OVER_NOTHING = 1.0  # and the likeliest reading that does nothing
ASK_WITHIN = 2.0  # an action this near to a best reading that does nothing is asked about
NOT_DUE = 2.0  # a company that was not called seldom reports
MAYDAY_WITHIN = 1.0

Changes = frozenset[tuple[Hashable, ...]]


@dataclass(frozen=True)
class _Meaning:
    behind: float
    text: str
    commands: dict[cmd.Command, Changes]

    @property
    def changes(self) -> Changes:
        return frozenset().union(*self.commands.values())


def verdict(
    transcript: Transcript, situation: Situation, channel: str
) -> tuple[str, list[cmd.Command]]:
    """The likeliest words, and the commands to give the engine."""
    meanings = sorted(_meanings(transcript, situation, channel), key=lambda m: m.behind)
    best = meanings[0]
    near = [c for m in meanings if m.behind - best.behind <= MAYDAY_WITHIN for c in m.commands]
    danger: list[cmd.Command] = [c for c in near if isinstance(c, cmd.Mayday)][:1]
    said = [command for command in best.commands if not isinstance(command, cmd.Mayday)]
    if not (rivals := [meaning for meaning in meanings if _too_close(meaning, best)]):
        return best.text, danger + said

    # What every reading agrees on stands: one doubtful company does not lose the other.
    agreed = best.changes.intersection(*(rival.changes for rival in rivals))
    kept = [
        command for command in said if best.commands[command] and best.commands[command] <= agreed
    ]
    doubted = {
        changes: command
        for meaning in reversed([best, *rivals])
        for command, changes in meaning.commands.items()
        if not changes <= agreed
    }
    if any(isinstance(c, cmd.Announcement | cmd.StrikeOutAnnouncement) for c in doubted.values()):
        kept.append(cmd.OtherAnnouncement())  # the question explains the tones
    likeliest = (c for m in (best, *rivals) for c in m.commands if c in doubted.values())
    readings = tuple(dict.fromkeys(r for command in likeliest for r in _readings(command)))
    question = cmd.Unsure(f"I am not sure of this: “{best.text}”", readings[:MAX_READINGS])
    return best.text, [*danger, *kept, question]


def _meanings(transcript: Transcript, situation: Situation, channel: str) -> Iterator[_Meaning]:
    board, division = situation.board, Division(situation.profile, situation.binder)
    # Nothing that is heard turns on the exact time, so the board's own latest will do.
    moments = [company.status_at for _, company in board.companies()]
    now = max([*moments, board.inquiry.at if board.inquiry else 0.0])

    @cache
    def changes(command: cmd.Command) -> Changes:
        _, events = decide(board, command, RADIO, now, division)
        found = [] if isinstance(command, cmd.Mayday) else map(_change, events)
        return frozenset(filter(None, found))

    for text, behind in transcript.hypotheses:
        commands = {command: changes(command) for command in understand(text, situation, channel)}
        uncalled = any(change[0] is ev.NotDue for each in commands.values() for change in each)
        yield _Meaning(behind + NOT_DUE * uncalled, text, commands)


def _change(event: ev.Event) -> tuple[Hashable, ...] | None:
    """The part of an event that must not be wrong. An address can be put right later."""
    what: tuple[Hashable, ...]
    match event:
        case ev.Reported():
            what = event.department, event.apparatus, event.status
        case ev.NotDue():
            what = (event.department,)
        case ev.Requested() | ev.Dispatched():
            what = event.level, event.drill
        case ev.Proposal(request=request):
            what = event.kind, request and (request.reach, request.resources)
        case ev.StruckOut() | ev.SpecialCall():
            what = ()
        case _:
            return None
    return type(event), event.stricken, event.box, *what


def _too_close(other: _Meaning, best: _Meaning) -> bool:
    if other.changes == best.changes:
        return False
    margin = MARGIN if other.changes - best.changes else MARGIN_OVER_NOTHING
    return other.behind - best.behind < (margin if best.changes else ASK_WITHIN)


def _readings(command: cmd.Command) -> Iterator[Reading]:
    def reading(verb: str, *words: str | None, label: str = "") -> Reading:
        said = " ".join(filter(None, words))
        return Reading(f"{label} {said}".strip(), f"/{verb} {said}".strip())

    match command:
        case cmd.Report(department, apparatus, status):
            yield reading("unit", department or "all", apparatus, status.words)
        case cmd.Request(which):
            yield reading("toneout", which.stricken, as_words(command))
        case cmd.Announcement(request):
            yield reading("follow", request.which.stricken, as_words(request))
        case cmd.StrikeOut(which) | cmd.StrikeOutAnnouncement(which):
            box = which.box and f"box {which.box}"
            yield reading("strikeout", which.stricken, box, label="Strike out")
