"""Who answers a card's calls: a team, a division's chiefs, or people from each department.

They hold no seat, and nobody fills in for them. Each joins the board with its first report.
"""

import re

from msgspec.structs import replace

from cards.model import Apparatus, Call
from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm, Company, Team
from engine.rules._turn import Turn, UnclearError, label
from engine.terms import Rig, Status, Which

# Words that any team's name may have, and so say nothing of which one is meant.
_GENERAL = frozenset(
    "team teams unit units division div mabas from each the and with of for one two additional "
    "member members tech techs technician technicians dept department departments".split()
)
_SAME = {"hazardous": "hazmat", "haz": "hazmat", "diver": "dive", "underwater": "dive"}

Called = tuple[Alarm, Team]


def members(turn: Turn, said: cmd.Report) -> list[tuple[Alarm, Company]]:
    """Those on the board that words about a team could mean."""
    words = _words(said.team)

    exact = any(said.team == call.text for alarm in turn.board.open_alarms for call in alarm.calls)

    def fits(company: Company) -> bool:
        rig = company.rig
        if exact and not (company.call and company.call.text == said.team):
            return False
        its = _words(rig.equipment) | _words(company.call.text if company.call else None)
        if said.department:
            of_a_team = company.call or rig.equipment
            alike = of_a_team and (words & its or not words or rig.equipment == said.team)
            return rig.department == said.department and bool(alike)
        if company.call and said.status.before(Status.RELEASED):
            return rig.department == rig.equipment and _same_team(words, its)
        return _same_team(words, its)

    return [
        (alarm, company)
        for alarm, company in turn.board.companies()
        if alarm.answers_to(said.which) and fits(company)
        if company.committed or said.status is Status.RETURNED
        if not _called_again(alarm, company, said)
    ]


def _same_team(words: set[str], its: set[str]) -> bool:
    """ "Hazmat 4400" is not "Hazmat 4500", nor the hazmat technicians."""
    return bool(words & its) and {word for word in words if word.isdecimal()} <= its


def _called_again(alarm: Alarm, company: Company, said: cmd.Report) -> bool:
    """A higher level has asked each department for more people, and these are they."""
    if not (company.call and company.call.from_each and said.status.before(Status.STAGED)):
        return False
    newest = [call for call in alarm.calls if call.from_each][-1]
    already_out = not company.status.before(said.status)
    return company.call != newest and already_out


def join(turn: Turn, said: cmd.Report) -> bool:
    """Put whoever answers a call on the board. False means that no call is theirs."""
    if not (fitting := _calls_for(turn, said)):
        return False
    alarms = {alarm.number: alarm for alarm, _ in fitting}
    if len({alarm.incident for alarm in alarms.values()}) > 1:
        raise turn.which_one(
            [(label(it), replace(said, which=Which(number=n))) for n, it in alarms.items()]
        )
    alarm, team = fitting[0]
    rig = _its_rig(alarm, team.call, said)
    if other := turn.board.alarm_with(rig):
        raise UnclearError(f"{turn.profile.company_name(rig)} is already on {other.title}.")
    reported = ev.Reported(said.status, turn.caller.name, said.unit, **ev.of(rig))
    turn.emit(replace(reported, call=team.call, people=said.people), alarm.number)
    return True


def _calls_for(turn: Turn, said: cmd.Report) -> list[Called]:
    """The calls that fit best. Of two alike, the later one, which has had less time to be met."""
    scored = [
        (fit, alarm, team)
        for alarm in turn.board.open_alarms
        if alarm.answers_to(said.which)
        for team in reversed(alarm.now.teams)
        if (fit := _fit(turn, team.call, said))
    ]
    best = max((fit for fit, _, _ in scored), default=None)
    return [(alarm, team) for fit, alarm, team in scored if fit == best]


def _fit(turn: Turn, call: Call, said: cmd.Report) -> tuple[int, ...]:
    """How well a report answers a call, the weightiest evidence first. Empty means not at all."""
    listed = turn.division.binder.roster.named(said.department or "")
    division = listed.division if listed else None
    in_its_division = not (call.division and division) or call.division == division
    words, its = _words(said.team), _words(call.text)
    if said.team == call.text:
        return (3,)
    if said.team or said.people:
        if not (_same_team(words, its) or (not words and (call.from_each or said.team))):
            return ()
        muster = bool(said.department and (said.people or "team" not in (said.team or "").lower()))
        return 2, bool(call.from_each) == muster, in_its_division, len(words & its)
    if not (said.department and in_its_division):
        return ()
    chiefs = call.apparatus is Apparatus.CHIEF or "chief" in its
    if said.apparatus is Apparatus.CHIEF:
        return (1, chiefs) if chiefs or call.from_each else ()
    if said.apparatus in (None, Apparatus.SPECIAL):
        return () if chiefs else (1, bool(call.from_each))
    # A card may call a division's engines or tenders without naming the departments.
    return (1,) if said.apparatus is call.apparatus else ()


def _its_rig(alarm: Alarm, call: Call, said: cmd.Report) -> Rig:
    if not said.department:
        name = call.text if not call.from_each else said.team or call.text
        rig = Rig(name, Apparatus.SPECIAL, 0, name)
    elif said.team or said.people or said.apparatus in (None, Apparatus.SPECIAL):
        kind = said.team or ("members" if call.from_each else "team")
        rig = Rig(said.department, Apparatus.SPECIAL, 0, kind)
    else:
        rig = Rig(said.department, said.apparatus or Apparatus.SPECIAL)
    while (here := alarm.company(rig)) and here.committed:
        rig = replace(rig, nth=rig.nth + 1)
    return rig


def _words(text: str | None) -> set[str]:
    """The words that tell one team from another, less their endings."""
    plain = re.sub(r"(?i)\bdiv(?:ision|\.)?\s*#?\d+|^\W*\d\b", "", text or "").casefold()
    found = (word.removesuffix("s") for word in re.findall(r"\w+", plain) if word not in _GENERAL)
    return {_SAME.get(word, _SAME.get(f"{word}s", word)) for word in found}


def overdue(number: int, call: Call, minutes: float, turn: Turn) -> None:
    turn.emit(ev.TeamOverdue(call, minutes), number)
