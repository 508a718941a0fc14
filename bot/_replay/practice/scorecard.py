"""The trainee's times, and how the companies did against the profile's clocks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from engine import events as ev
from engine.profile import Clock, Profile


@dataclass(eq=False)
class Task:
    """Something that the trainee had to do, from when it came up on the board."""

    what: str
    began_at: float
    ended_at: float | None = None
    by_partner: bool = False  # the trainee ran out of time
    repeats: int = 0  # how often Command had to ask again


def scorecard(
    tasks: Sequence[Task], entries: Sequence[ev.Entry], profile: Profile, now: float
) -> Iterator[str]:
    """Whole sentences, which read as well in a banner as on lines of their own."""
    for task in tasks:
        yield f"{task.what}: {_result(task, now)}."
    dues = [entry for entry in entries if isinstance(entry.event, ev.Due)]
    if not dues:
        return
    outbound = any(isinstance(it.event, ev.Opened) and it.event.outbound for it in entries)
    clocks = profile.outbound.clocks if outbound else profile.clocks
    if not clocks:
        yield f"{profile.name} sets no clock for a company's answer."
    for clock in clocks:
        yield _against(clock, entries, profile, now)


def _result(task: Task, now: float) -> str:
    taken = _minutes((task.ended_at or now) - task.began_at)
    if task.ended_at is None:
        result = f"still waiting after {taken}"
    else:
        result = f"MISSED, not done in {taken}" if task.by_partner else taken
    return f"{result} (Command asked {task.repeats + 1} times)" if task.repeats else result


def _against(clock: Clock, entries: Sequence[ev.Entry], profile: Profile, now: float) -> str:
    in_time, late = 0, []
    for place, entry in enumerate(entries):
        if isinstance(due := entry.event, ev.Due):
            answers = (
                later.at
                for later in entries[place:]
                if isinstance(report := later.event, ev.Reported)
                and (report.alarm, report.rig) == (due.alarm, due.rig)
                and not clock.runs_for(report.status)
            )
            answered_at, name = next(answers, None), profile.company_name(due.rig)
            taken = (answered_at or now) - entry.at
            if taken >= clock.minutes * 60:
                late.append(f"{name} {_minutes(taken) if answered_at else 'never'}")
            elif answered_at:
                in_time += 1
    words = (
        f"{profile.name} allows {_minutes(clock.minutes * 60)} until a company is {clock.until}: "
        f"{in_time} of {in_time + len(late)} answered in time"
    )
    return f"{words}; late were {', '.join(late)}." if late else f"{words}."


def _minutes(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(round(seconds), 60))
