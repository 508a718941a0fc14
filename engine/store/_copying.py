"""Copying a division from one database to another, for back-ups and moves."""

import sqlalchemy as sa

from engine.store import _schema
from engine.store._database import Database, StoreError

_TABLES = (_schema.events, _schema.snapshots, _schema.outbox, _schema.clips, _schema.memos)
_ROWS = 500


def divisions(database: Database) -> list[str]:
    # One that has never run may already have users, among its memos.
    names = sa.union(*(sa.select(table.c.division) for table in (_schema.events, _schema.memos)))
    with database.transaction() as connection:
        return sorted(connection.scalars(names))


def copy_division(source: Database, target: Database, division: str, to: str) -> int:
    """Copy one moment's state, all or nothing, and return how many events it has."""
    with source.transaction() as reading, target.transaction(write=True) as writing:
        if source.shared:
            reading.execute(sa.text("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"))
        for connection, database in ((reading, source), (writing, target)):
            if database.shared:
                connection.execute(sa.text("SET LOCAL idle_in_transaction_session_timeout = 0"))
        if _events(writing, to):
            raise StoreError(
                f"{target.name}: already has a log for {to}; restore into an empty one"
            )
        for table in _TABLES:
            writing.execute(sa.delete(table).where(table.c.division == to))
            query = sa.select(table).where(table.c.division == division)
            for rows in reading.execute(query.execution_options(yield_per=_ROWS)).partitions():
                writing.execute(sa.insert(table), [{**r._asdict(), "division": to} for r in rows])
        return _events(writing, to)


def _events(connection: sa.Connection, division: str) -> int:
    query = sa.select(sa.func.count()).where(_schema.events.c.division == division)
    return connection.scalar(query) or 0
