"""Whose call for help it is. Two calls are one only on evidence, never for coming close together.

The evidence for one caller is the same transmission, radio or unit, or that the words only speak of
a call already made. Another radio, unit or fire is evidence of two. With neither, we ask.
"""

from collections.abc import Sequence
from typing import NamedTuple

from engine import commands as cmd
from engine.board import Alarm, Alert, Board, one_for_each_incident
from engine.terms import TYPED, Crew, Identity, Which, understood

# The alert tone, or a bare "emergency traffic", belongs with what is said this close to it.
TONE_SECONDS = 60
# After so long a silence, "we have a mayday" is no longer plainly about the open one.
RELAY_SECONDS = 10 * 60

NO_MESSAGE = "alert tone sounded; no message was understood."
_BARE = frozenset("emergency traffic all units companies stand by standby for attention".split())


class Verdict(NamedTuple):
    """With neither an alert nor candidates, it is a new caller."""

    alert: Alert | None = None
    candidates: Sequence[Alert] = ()  # that it may belong to, though nothing says so


def identity_of(call: cmd.Mayday | cmd.PossibleMayday) -> Identity:
    relayed = isinstance(call, cmd.Mayday) and call.relayed  # then the radio is not the caller's
    return Identity(
        call.crews,
        (call.speaker,) if call.speaker and not relayed else (),
        () if call.transmission is None else ((call.channel, call.transmission),),
    )


def fires_of(board: Board, crews: Sequence[Crew], which: Which) -> list[Alarm]:
    """The alarms that a call may be at: by the fire that it names, else by who is in trouble."""
    alarms = [alarm for alarm in board.open_alarms if alarm.outbound is None]
    alarms = [alarm for alarm in alarms if alarm.answers_to(which)] or alarms
    named = [crew for crew in crews if crew.department or crew.number]

    def has_the_company(alarm: Alarm) -> bool:
        return any(
            company.rig.answers_to(crew.department, crew.apparatus)
            and (crew.apparatus if crew.department else crew.number == company.unit)
            for company in alarm.committed
            for crew in named
        )

    def has_the_department(alarm: Alarm) -> bool:
        there = {alarm.stricken, *(company.rig.department for company in alarm.committed)}
        return any(crew.department in there for crew in named)

    for evidence in (has_the_company, has_the_department, lambda alarm: alarm.working):
        if found := list(filter(evidence, alarms)):
            return one_for_each_incident(found)
    return one_for_each_incident(alarms)


def whose(board: Board, call: cmd.Mayday, who: Identity, now: float) -> Verdict:
    if call.channel == TYPED:
        return Verdict()
    emergency = isinstance(call, cmd.Emergency)
    # Emergency traffic may be about a MAYDAY, but a MAYDAY is never only emergency traffic.
    alerts = [alert for alert in board.alerts.values() if emergency or alert.kind == "mayday"]
    for alert in alerts:
        if who.transmissions and who.transmissions == alert.identity.transmissions[:1]:
            return Verdict(alert)
    possible = [alert for alert in alerts if not _is_another(board, call, who, alert)]
    if any(all(_another_unit(crew, a.identity) for a in possible) for crew in who.crews):
        return Verdict()
    if sure := [alert for alert in possible if same_caller(board, who, alert.identity)]:
        return Verdict(sure[-1])
    if emergency:
        if alike := [alert for alert in possible if _same_warning(call, alert, now)]:
            return Verdict(alike[-1])
        possible = [alert for alert in possible if alert.kind == "emergency"]
    if call.another:
        return Verdict(None, possible if len(possible) > 1 and call.relayed else ())
    spoken_of = [alert for alert in possible if speaks_of(call, alert, now)]
    return Verdict(spoken_of[0]) if len(spoken_of) == 1 else Verdict(None, spoken_of or possible)


def speaks_of(call: cmd.Mayday, alert: Alert, now: float) -> bool:
    """Whether the words pass on, answer or end a call that was made, and make none of their own."""
    live = not alert.over and now - alert.heard_at <= RELAY_SECONDS
    return call.over or (call.relayed and not call.triple and not call.another and live)


def same_caller(board: Board, one: Identity, other: Identity) -> bool:
    if set(one.transmissions) & set(other.transmissions):
        return True
    if one.radios and other.radios:
        return bool(set(one.radios) & set(other.radios))
    return any(_same_unit(board, ours, theirs) for ours in one.crews for theirs in other.crews)


def _is_another(board: Board, call: cmd.Mayday, who: Identity, alert: Alert) -> bool:
    known = alert.identity
    if who.radios and known.radios and not set(who.radios) & set(known.radios) and not call.over:
        return True
    if who.crews and all(_another_unit(crew, known) for crew in who.crews):
        return True
    fires = [alarm.incident for alarm in fires_of(board, who.crews, call.which)]
    its_fire = board.alarms.get(alert.alarm or 0)
    if alert.alarm and fires and (its_fire.incident if its_fire else alert.alarm) not in fires:
        return True
    calls = not (call.relayed or call.over)
    return calls and (alert.over or (alert.practice and not call.practice))


def _another_unit(crew: Crew, known: Identity) -> bool:
    pairs = [_compared(crew, theirs) for theirs in known.crews]
    clashes = [any(ours != theirs for ours, theirs in pair.values()) for pair in pairs if pair]
    return bool(clashes) and all(clashes)


def _same_unit(board: Board, one: Crew, other: Crew) -> bool:
    both = _compared(one, other)
    if any(ours != theirs for ours, theirs in both.values()):
        return False
    if both.keys() & {"number", "name"} or both.keys() >= {"department", "apparatus"}:
        return True
    # A department's name is enough only where it has one crew at work.
    crews = sum(c.committed and c.rig.department == one.department for _, c in board.companies())
    at_home = any(alarm.stricken == one.department for alarm in board.open_alarms)
    return "department" in both and crews <= 1 and not at_home


def _compared(one: Crew, other: Crew) -> dict[str, tuple[str, str]]:
    """What was said of both."""
    pairs = {name: (getattr(one, name), getattr(other, name)) for name in Crew.__struct_fields__}
    return {name: (a.casefold(), b.casefold()) for name, (a, b) in pairs.items() if a and b}


def _same_warning(call: cmd.Mayday, alert: Alert, now: float) -> bool:
    """The procedure has the tone and its announcement repeated, on every channel."""
    ours = _particulars(call.text)
    theirs = [_particulars(words.text) for words in alert.words]
    if now - alert.heard_at > TONE_SECONDS:
        return False
    if not ours:
        return not call.triple or (alert.kind == "emergency" and not any(theirs))
    if alert.kind == "mayday":
        return False
    return not any(theirs) or any(len(ours & each) >= 0.7 * len(ours) for each in theirs)


def _particulars(text: str) -> frozenset[str]:
    return frozenset() if text.endswith(NO_MESSAGE) else frozenset(understood(text).split()) - _BARE
