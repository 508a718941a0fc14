"""The lines of a dispatchers' page. A plain string is a duty, and only a duty makes a sound."""

from collections.abc import Iterator
from functools import singledispatch
from typing import TYPE_CHECKING

from bot._pages.notice import Moment
from engine import events as ev
from engine.terms import Reading

if TYPE_CHECKING:
    from functools import _SingleDispatchCallable

Line = str | Reading


class News(str):
    """Worth reading, with nothing to do about it."""


class Recap(News):
    """News that is left out when a proposal's own message has it."""


def wording() -> "_SingleDispatchCallable[Iterator[Line]]":
    """A table of wordings by type of event. Most events only change the board, and have none."""

    @singledispatch
    def lines(event: ev.Event, moment: Moment) -> Iterator[Line]:
        yield from ()

    return lines
