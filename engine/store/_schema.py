"""The tables. Every row belongs to a division, so that several can share one database.

Times are seconds since 1970 in UTC, because SQLite drops time zones. A change here needs a
migration.
"""

from sqlalchemy import (
    BigInteger,
    Column,
    Double,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)

metadata = MetaData()

events = Table(
    "events",
    metadata,
    Column("division", Text, primary_key=True),
    Column("seq", BigInteger, primary_key=True, autoincrement=False),
    Column("at", Double, nullable=False),
    Column("name", Text, nullable=False),
    Column("alarm", Integer),
    Column("body", Text, nullable=False),
    Index("events_by_alarm", "division", "alarm"),
    Index("events_by_name", "division", "name", "seq"),
    Index("events_by_time", "division", "at"),
)

# The board as of one event, so that start-up need not read the whole log. Safe to delete.
snapshots = Table(
    "snapshots",
    metadata,
    Column("division", Text, primary_key=True),
    Column("seq", BigInteger, nullable=False),
    Column("shape", Text, nullable=False),
    Column("board", Text, nullable=False),
)

# Messages not yet delivered.
outbox = Table(
    "outbox",
    metadata,
    Column("division", Text, primary_key=True),
    Column("id", Text, primary_key=True),
    Column("body", Text, nullable=False),
)

clips = Table(
    "clips",
    metadata,
    Column("division", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("at", Double, nullable=False),  # by the clock in `_running_time`
    Column("audio", LargeBinary, nullable=False),
)

# What chat must remember: subscriptions, which message is an alarm's board, long buttons.
# Also each standby's faults, for the active centre to read, and the console's users and prompts.
memos = Table(
    "memos",
    metadata,
    Column("division", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("value", Text, nullable=False),
)

leases = Table(
    "leases",
    metadata,
    Column("division", Text, primary_key=True),
    Column("holder", Text, nullable=False),
    Column("epoch", BigInteger, nullable=False),
    Column("expires", Double, nullable=False),
    Column("standby", Text),
    Column("standby_seen", Double),
)
