"""Companies that are out of service, and the calls that reach those whom the radio does not."""

from collections.abc import Iterable, Iterator

from bot._pages.lines import Line, News, wording
from bot._pages.notice import Moment, which
from engine import commands as cmd
from engine import duties, telephone
from engine import events as ev
from engine.board import Absence
from engine.terms import Rig

lines = wording()


def until(ends_at: float | None, moment: Moment) -> str:
    if ends_at is None:
        return "until further notice"
    end = moment.division.local(ends_at)
    if end.date() == moment.division.local(moment.now).date():
        return f"until {end:%H:%M}"
    return f"until {end:%a %b} {end.day}, {end:%H:%M}"


def absence(each: Absence, moment: Moment) -> str:
    return f"{moment.name(each.rig)}, {until(each.ends_at, moment)}"


@lines.register
def _out(event: ev.OutOfService, moment: Moment) -> Iterator[Line]:
    rig = Rig(event.department, event.apparatus)
    words = f"{moment.name(rig)} is out of service {until(event.ends_at, moment)} ({event.who})."
    yield words if event.by_chief else News(words)
    if alarm := moment.board.alarm_with(rig):
        yield News(f"It is still on {alarm.title}.")


@lines.register
def _in(event: ev.InService, moment: Moment) -> Iterator[Line]:
    name = moment.name(Rig(event.department, event.apparatus))
    if event.who:
        yield News(f"{name} is back in service ({event.who}).")
    else:
        yield f"{name} is back in service: its time out has ended."
        yield moment.button("It is still out", cmd.OutOfService(event.department, event.apparatus))


def to_telephone(rigs: Iterable[Rig], moment: Moment) -> list[str]:
    """For a proposal: the calls that will have to follow it."""
    far = telephone.beyond_our_tones(rigs, moment.division)
    return [
        f"To telephone: {center.words}, for {', '.join(map(moment.name, theirs))}"
        for center, theirs in telephone.by_center(far, moment.division).items()
    ]


@lines.register
def _to_telephone(event: ev.ToTelephone, moment: Moment) -> Iterator[Line]:
    alarm, center = moment.about(event), telephone.DispatchCenter(event.center, event.telephone)
    if rigs := duties.still_to_telephone(alarm, event.rigs):
        why = "No answer to the re-tone. " if event.after_retone else ""
        yield f"{why}Telephone {center.words} for {', '.join(map(moment.name, rigs))}."
        called = cmd.Telephoned(center.name, which(alarm), tuple(rigs))
        yield moment.button(f"Called {center.name}", called)
