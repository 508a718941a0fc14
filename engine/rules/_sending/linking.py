"""One incident with several boxes, such as a fire that takes a life-safety box too."""

import re

from msgspec.structs import replace

from cards.model import Card
from engine import places
from engine.board import Alarm, Board, one_for_each_incident
from engine.commands import Request

# The kinds of card that are mostly asked for on top of another.
_COMPANION = re.compile(
    r"(?i)life.?safety|\bmci\b|\bems\b|casualt|ambulance|medical|investigat|foam|rehab|"
    r"water supply|tender|tanker"
)


def incidents_in(board: Board, stricken: str | None) -> list[Alarm]:
    """The first box of each incident that the town has going."""
    ours = (a for a in board.open_alarms if a.stricken == stricken and a.outbound is None)
    return one_for_each_incident(alarm for alarm in ours if alarm.working)


def linked(board: Board, request: Request, card: Card) -> Request:
    """A new box is for an incident that is going if it is at that address.

    With no address, its kind of card must be one that goes with another. Anything less is no
    evidence, and the proposal has a button that joins the two.
    """
    if request.separate or request.second_incident or request.which.number:
        return replace(request, incident=None)
    going = incidents_in(board, request.which.stricken)
    if request.incident:
        fitting = board.boxes_of(request.incident)[:1]
    elif request.details.location:
        fitting = [a for a in going if a.details.location]
        fitting = [a for a in fitting if not places.differ(a.details, request.details)]
    else:
        fitting = going if _COMPANION.search(f"{card.box} {card.type}") else []
    if len(fitting) != 1:
        return replace(request, incident=None)
    if location := fitting[0].details.location:
        # The address is the incident's, so that a correction reaches this box too.
        details = replace(request.details, location=location)
        request = replace(request, details=details, doubtful=(), likely=())
    return replace(request, incident=fitting[0].incident)
