"""A heard location, held against the town's list of streets."""

from typing import TypeVar

from msgspec.structs import replace

from engine.commands import Amend, Announcement, Command, Request
from speech.understanding._situation import Situation
from speech.understanding._words.streets import is_listed, streets_in, streets_near

MOST_LIKELY = 4


_Said = TypeVar("_Said", bound=Command)


def checked(command: _Said, situation: Situation) -> _Said:
    """Marked doubtful, with the likely locations, if it names a street that the town lacks."""
    if isinstance(command, Announcement):
        return replace(command, request=checked(command.request, situation))
    if not isinstance(command, Request | Amend) or not (location := command.details.location):
        return command
    streets = streets_for(command, situation)
    spans = streets_in(location) if streets else []
    unknown = [(a, b) for a, b in spans if not is_listed(location[a:b], streets)]
    if not unknown:
        return command
    likely = [
        location[:start] + street + location[end:]
        for start, end in unknown
        for street in streets_near((location[start:end],), streets, MOST_LIKELY)
    ]
    return replace(command, doubtful=("location",), likely=tuple(likely[:MOST_LIKELY]))


def streets_for(command: Request | Amend, situation: Situation) -> tuple[str, ...]:
    """Its town's. Unsaid, that is the box's owner, or the only one that is asking or has a fire."""
    waiting = {p.stricken for p in situation.board.proposals.values() if p.stricken and not p.alarm}
    towns = situation.boxes.get(command.which.box or "") or waiting or situation.stricken
    town = command.which.stricken or (next(iter(towns)) if len(towns) == 1 else None)
    return situation.binder.streets.of(town)
