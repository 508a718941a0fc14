"""An alarm's telephone calls and teams, and who is out of service, as the page draws them."""

from collections.abc import Iterator
from typing import Literal

from bot._pages import availability, teams
from bot._pages import cards as card_words
from bot._pages.notice import Moment, which
from bot._web import choices
from engine import commands as cmd
from engine import duties, telephone
from engine.board import Alarm, Team
from engine.terms import Reading, Status, Value


class Errand(Value, frozen=True):
    text: str
    state: Literal["waiting", "late", "done"]
    buttons: tuple[Reading, ...] = ()


def of_alarm(alarm: Alarm, moment: Moment) -> list[Errand]:
    return [*_to_telephone(alarm, moment), *(_team(alarm, it, moment) for it in alarm.now.teams)]


def out_of_service(moment: Moment) -> list[dict[str, object]]:
    """Putting one back is by /in, which its own chief may use too."""
    return [
        {
            "department": each.department,
            "name": moment.name(each.rig),
            "until": availability.until(each.ends_at, moment),
            "back": Reading("Back in service", f"/in {each.department} {each.apparatus}"),
        }
        for each in moment.board.out_of_service
    ]


def _to_telephone(alarm: Alarm, moment: Moment) -> Iterator[Errand]:
    """A centre that has been called keeps its line, with a tick."""
    waiting = duties.still_to_telephone(alarm, alarm.to_telephone)
    listed = telephone.by_center((*waiting, *alarm.telephoned), moment.division)
    for center, rigs in sorted(listed.items(), key=lambda each: each[0].name):
        if untold := tuple(rig for rig in rigs if rig in waiting):
            called = moment.button("Called", cmd.Telephoned(center.name, which(alarm), untold))
            text = f"☐ Telephone {center.words} for {', '.join(map(moment.name, untold))}"
            yield Errand(text, "waiting", (called,))
        else:
            yield Errand(f"☑ Called {center.words} for {', '.join(map(moment.name, rigs))}", "done")


def _team(alarm: Alarm, team: Team, moment: Moment) -> Errand:
    """Whoever answers gets a tile. A team answers as one, and a muster by departments."""
    call, answered = team.call, alarm.answering(team.call)
    buttons: list[Reading] = []
    if not (answered or call.from_each):
        for status in (Status.RESPONDING, Status.UNAVAILABLE):
            report = cmd.Report(None, None, status, which(alarm), team=call.text)
            buttons.append(moment.button(status.words.capitalize(), report))
    buttons.append(choices.form("A department answers", "team", alarm))
    text = f"{card_words.call(call)} {teams.standing(alarm, team, moment)}"
    if answered:
        return Errand(text, "done", tuple(buttons))
    late = alarm.working and call in alarm.overdue_teams
    return Errand(text, "late" if late else "waiting", tuple(buttons))
