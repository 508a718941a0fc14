"""Calls to other dispatch centres, for the companies that the radio does not reach."""

from collections.abc import Iterable

from engine import commands as cmd
from engine import duties, telephone
from engine import events as ev
from engine.board import Alarm
from engine.division import Division
from engine.rules._turn import Turn, UnclearError
from engine.terms import Rig, Status

RETONE_SECONDS = 2 * 60  # for an answer to a re-tone


def list_new_orders(turn: Turn, number: int) -> None:
    """Of the companies that this turn made due, those whom nothing on the air will tell."""
    alarm = turn.board.alarms.get(number)
    if not alarm or alarm.neighbours or any(isinstance(e, ev.Aid) for e in turn.events):
        return  # the other division calls them
    ordered = {e.rig for e in turn.events if isinstance(e, ev.Due) and e.alarm == number}
    due = [c for c in alarm.committed if c.rig in ordered and c.status is Status.DUE]
    profile = turn.profile

    def by_telephone(announced: bool) -> bool:
        if alarm.outbound is not None:
            return profile.outbound.by == "telephone"
        return profile.fill_in_by == "telephone" and not announced

    far = telephone.beyond_our_tones((company.rig for company in due), turn.division)
    _list(turn, number, (c.rig for c in due if c.rig in far or by_telephone(c.announced)))


def silent_after_a_retone(alarm: Alarm, division: Division) -> dict[Rig, float]:
    """When to telephone each company that a re-tone has not raised, if we know whom to call."""
    silent = {company.rig for company in alarm.committed if company.status is Status.DUE}
    return {
        each.rig: each.at + RETONE_SECONDS
        for each in alarm.retoned
        if each.rig in silent and telephone.center_of(each.rig.department, division)
    }


def list_the_silent(number: int, turn: Turn) -> None:
    silent = silent_after_a_retone(turn.alarm(number), turn.division)
    _list(turn, number, (rig for rig, at in silent.items() if at <= turn.now), after_retone=True)


def _list(turn: Turn, number: int, rigs: Iterable[Rig], *, after_retone: bool = False) -> None:
    for center, theirs in telephone.by_center(rigs, turn.division).items():
        turn.emit(ev.ToTelephone(center.name, center.telephone, theirs, after_retone), number)


def telephoned(turn: Turn, said: cmd.Telephoned) -> None:
    def waiting(alarm: Alarm) -> dict[str, tuple[Rig, ...]]:
        rigs = duties.still_to_telephone(alarm, said.rigs or alarm.to_telephone)
        found: dict[str, tuple[Rig, ...]] = {}
        for center, theirs in telephone.by_center(rigs, turn.division).items():
            if said.center.casefold() in center.name.casefold():
                found[center.name] = found.get(center.name, ()) + theirs
        return {said.center: found[said.center]} if said.center in found else found

    alarm = turn.the_alarm(said, prefer=lambda alarm: bool(waiting(alarm)))
    if not (centers := waiting(alarm)):
        raise UnclearError(f"No call to {said.center or 'anyone'} is waiting for {alarm.title}.")
    if len(centers) > 1:
        choices = [turn.choice(name, cmd.Telephoned(name, said.which)) for name in centers]
        raise UnclearError(f"Which did you call: {' or '.join(centers)}?", choices)
    for name, rigs in centers.items():
        turn.emit(ev.Telephoned(name, rigs, turn.caller.name), alarm.number)
