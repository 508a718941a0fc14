"""Buttons that name exactly one company, even where a card lists two alike."""

from collections.abc import Iterable, Iterator, Mapping

from bot._pages.notice import Moment
from cards.model import ordinal
from engine.board import Alarm, Company
from engine.commands import SetStatus
from engine.terms import Assignment, Reading, Status


def assignment(alarm: Alarm, company: Company) -> Assignment:
    return Assignment(alarm.number, company.rig, company.to)


def set_status(
    label: str, alarm: Alarm, company: Company, status: Status, moment: Moment
) -> Reading:
    return moment.button(label, SetStatus(assignment(alarm, company), status))


def answers(alarm: Alarm, moment: Moment) -> dict[str, tuple[Reading, ...]]:
    """For its chiefs, each department's companies that have yet to answer."""
    found: dict[str, tuple[Reading, ...]] = {}
    for company in alarm.committed:
        if company.unanswered:
            department = company.rig.department.casefold()
            found[department] = (*found.get(department, ()), *answers_for(alarm, company, moment))
    return found


def of_departments(
    answers: Mapping[str, tuple[Reading, ...]], departments: Iterable[str]
) -> tuple[Reading, ...]:
    return tuple(button for name in sorted(departments) for button in answers.get(name, ()))


def answers_for(alarm: Alarm, company: Company, moment: Moment) -> Iterator[Reading]:
    rig = company.rig
    name = f"{moment.name(rig)} ({ordinal(rig.nth + 1)})" if rig.nth else moment.name(rig)
    whose = "|".join((rig.department, rig.apparatus, str(rig.nth), company.to, rig.equipment or ""))
    # The answer comes first, since a phone cuts a long label short.
    for word in ("responding", "pass"):
        yield Reading(f"{word.title()}: {name}", f"/answer #{alarm.number} {word} {whose}")
