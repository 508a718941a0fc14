"""The log's own clock, which moves only while a service is active on it.

Whatever is deleted for its age is timed by this clock. The system's clock will not do: a start
with that clock a year ahead looks exactly like a start after a year's rest.
"""

import time

import sqlalchemy as sa

from engine.store._schema import clips, events, memos

RUNNING_TIME = "running-time"  # the memo that holds it, in seconds


def read(connection: sa.Connection, division: str) -> float | None:
    """What the clock reads, or None if no service has yet started on this log."""
    stored = connection.scalar(sa.select(memos.c.value).where(_memo(division)))
    return None if stored is None else float(stored)


def begin(connection: sa.Connection, division: str) -> None:
    """Start the clock, unless it is running already.

    It starts at the time of the last event, so that audio which is already stored keeps its age.
    Call this before a start's own events are written, since their time may be wrong.
    """
    if read(connection, division) is not None:
        return
    last = sa.select(events.c.at).where(events.c.division == division).order_by(events.c.seq.desc())
    now = connection.scalar(last.limit(1)) or time.time()
    row = {"division": division, "key": RUNNING_TIME, "value": repr(now)}
    connection.execute(sa.insert(memos).values(row))
    from_the_future = (clips.c.division == division, clips.c.at > now)
    connection.execute(sa.update(clips).where(*from_the_future).values(at=now))


def advance(connection: sa.Connection, division: str, seconds: float) -> float | None:
    """Move the clock on, if it has been started, and return what it now reads."""
    if (now := read(connection, division)) is None:
        return None
    connection.execute(sa.update(memos).where(_memo(division)).values(value=repr(now + seconds)))
    return now + seconds


def _memo(division: str) -> sa.ColumnElement[bool]:
    return sa.and_(memos.c.division == division, memos.c.key == RUNNING_TIME)
