"""A card's calls in words: its teams and chiefs, and its musters counted by department."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from bot._pages import cards
from bot._pages.lines import Line, wording
from bot._pages.notice import Moment, which
from cards.model import Call
from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm, Company, Team
from engine.terms import Status

lines = wording()


@dataclass(frozen=True)
class Muster:
    people: dict[str, int]  # by each department that is coming
    uncounted: tuple[str, ...]  # those of them that did not say how many
    silent: tuple[str, ...]  # members that have not answered

    @property
    def words(self) -> str:
        counts = [
            f"{name} {'?' if name in self.uncounted else n}" for name, n in self.people.items()
        ]
        total = sum(self.people.values())
        coming = f"{'At least ' if self.uncounted else ''}{total} coming: {', '.join(counts)}."
        coming = coming if counts else "Nobody is coming yet."
        silent = f" Not heard from: {', '.join(self.silent)}." if self.silent else ""
        return coming + silent


def muster(alarm: Alarm, call: Call, moment: Moment) -> Muster:
    answers = alarm.answering(call)
    # A department that has only acknowledged has not said that anyone is coming.
    coming = [
        c for c in answers if c.status is not Status.UNAVAILABLE and (c.people or not c.unanswered)
    ]
    people: Counter[str] = Counter()
    for company in coming:
        people[company.rig.department] += company.people or 1
    heard = {company.rig.department for company in answers} | {alarm.stricken}
    division = moment.division
    ours = call.division in (None, division.profile.division)
    members = (each.name for each in division.binder.roster.departments if ours)
    return Muster(
        dict(people),
        tuple(company.rig.department for company in coming if not company.people),
        tuple(name for name in members if name not in heard and division.is_member(name)),
    )


def answer_by(alarm: Alarm, team: Team, moment: Moment) -> float | None:
    minutes = moment.division.profile.team_minutes
    running = minutes and alarm.working and not alarm.answering(team.call)
    return team.due_at + minutes * 60 if running else None


def standing(alarm: Alarm, team: Team, moment: Moment) -> str:
    """Who has answered the call, or by when someone should."""
    if not (answers := alarm.answering(team.call)):
        if not (limit := answer_by(alarm, team, moment)):
            return "No answer."
        late = team.call in alarm.overdue_teams
        return f"No answer, {'OVERDUE since' if late else 'answer by'} {moment.clock(limit)}."
    if team.call.from_each:
        return muster(alarm, team.call, moment).words
    return f"{', '.join(_answer(company, team.call, moment) for company in answers)}."


def _answer(company: Company, call: Call, moment: Moment) -> str:
    if company.rig.department == call.text:
        return company.status.words.capitalize()
    return f"{moment.name(company.rig)} {company.status.words}"


def row(alarm: Alarm, team: Team, moment: Moment) -> str:
    return f"☎ {cards.call(team.call)} {standing(alarm, team, moment)}"


@lines.register
def _overdue(event: ev.TeamOverdue, moment: Moment) -> Iterator[Line]:
    call, its = event.call, which(moment.about(event))
    how = call.footnote or "Page or telephone them."
    yield f"{call.text}: no answer in {event.minutes:g} minutes. {how}"
    for status in () if call.from_each else (Status.RESPONDING, Status.UNAVAILABLE):
        report = cmd.Report(None, None, status, its, team=call.text)
        yield moment.button(f"{call.text} {status.words}", report)
