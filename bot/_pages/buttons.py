"""Buttons that name exactly one company, even where a card lists two alike."""

from collections.abc import Iterable, Iterator, Mapping

from bot._pages.notice import Moment
from cards.model import ordinal
from engine.board import Alarm, Company
from engine.terms import Reading, Status


def set_status(alarm: Alarm, company: Company, status: Status) -> str:
    return _command("company", alarm, company, status)


def accept_pass(alarm: Alarm, company: Company) -> str:
    return _command("accept", alarm, company, "pass")


def answers(alarm: Alarm, moment: Moment) -> dict[str, tuple[Reading, ...]]:
    """For its chiefs, each department's companies that have yet to answer."""
    found: dict[str, tuple[Reading, ...]] = {}
    for company in alarm.committed:
        if company.unanswered:
            department = company.rig.department.casefold()
            found[department] = (*found.get(department, ()), *_answers(alarm, company, moment))
    return found


def of_departments(
    answers: Mapping[str, tuple[Reading, ...]], departments: Iterable[str]
) -> tuple[Reading, ...]:
    return tuple(button for name in sorted(departments) for button in answers.get(name, ()))


def _answers(alarm: Alarm, company: Company, moment: Moment) -> Iterator[Reading]:
    rig = company.rig
    name = moment.name(rig) + f" ({ordinal(rig.nth + 1)})" * (rig.nth > 0)
    # The answer comes first, since a phone cuts a long label short.
    for word in ("responding", "pass"):
        yield Reading(f"{word.title()}: {name}", _command("answer", alarm, company, word))


def _command(verb: str, alarm: Alarm, company: Company, word: str) -> str:
    rig = company.rig
    parts = (rig.department, rig.apparatus, str(rig.nth), company.to, rig.equipment or "")
    return f"/{verb} #{alarm.number} {word} {'|'.join(parts)}"
