"""Opening a database, SQLite or PostgreSQL, at the current format."""

import contextlib
import os
import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError, DBAPIError, SQLAlchemyError

from engine import EngineError

FORMAT = "1"  # the newest migration's revision
PRIVATE = 0o600  # the log holds addresses and voices
_BUSY_SECONDS = 10
_LARGEST_IDLE_WAL = 8 * 2**20  # bytes; twice what SQLite lets it reach between checkpoints
_MIGRATION_LOCK = 0x626F78  # "box"

# A frozen instance must not keep a row locked, nor a lost link hold a caller for minutes.
_POSTGRESQL = {
    "connect_timeout": 3,
    "tcp_user_timeout": 4000,
    "keepalives_idle": 2,
    "keepalives_interval": 1,
}
_SESSION = "-c idle_in_transaction_session_timeout=4000 -c lock_timeout=5000"


class StoreError(EngineError):
    """The database cannot be reached, read or written."""


class UnfitError(StoreError):
    """The database answers, and trying again will not help."""


class Database:
    def __init__(self, address: str | Path, *, scratch: bool = False) -> None:
        """`address` is a file or a postgresql:// address. A scratch file is never synced."""
        url = _url(address)
        self.shared = url.get_backend_name() == "postgresql"
        self.path = None if self.shared else Path(url.database or "")
        self.name = str(self.path or url.set(query={}, drivername="postgresql"))  # no password
        arguments = _postgresql(url) if self.shared else {"timeout": _BUSY_SECONDS}
        self._engine = sa.create_engine(url, connect_args=arguments, hide_parameters=True)
        if self.path:
            _tune_sqlite(self._engine, self.path, scratch)

    @contextlib.contextmanager
    def transaction(self, *, write: bool = False) -> Iterator[sa.Connection]:
        try:
            with self._engine.connect() as connection:
                connection.execution_options(write=write)
                if write and self.shared:  # reading is allowed, so that a log can be moved out
                    self._require_utf8(connection)
                with connection.begin():
                    yield connection
        except SQLAlchemyError as error:
            cause = str(error.orig if isinstance(error, DBAPIError) else error).splitlines()[0]
            raise StoreError(f"{self.name}: {cause}") from None

    def migrate(self) -> None:
        if self.path:
            self.path.parent.mkdir(0o700, parents=True, exist_ok=True)
        with self.transaction() as connection:
            found = self._format(connection)
        if self.path:
            _shut_others_out(self.path)
        if found == FORMAT:
            return
        from alembic import command, config

        with self.transaction(write=True) as connection:
            if self.shared:
                # Two centres may start at once, and Alembic takes its time to load.
                connection.execute(sa.text("SET LOCAL idle_in_transaction_session_timeout = 0"))
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
            settings = config.Config(attributes={"connection": connection})
            scripts = str(Path(__file__).with_name("_migrations"))
            settings.set_main_option("script_location", scripts.replace("%", "%%"))
            command.upgrade(settings, FORMAT)

    def shrink(self) -> None:
        """Give the write-ahead log's space back to the disk, unless someone is using it.

        It waits for nobody, because a checkpoint that waits for a reader holds up every writer.
        """
        if not self.path:
            return
        with (
            contextlib.suppress(sqlite3.Error, SQLAlchemyError),  # the next write reports it
            contextlib.closing(self._engine.raw_connection()) as connection,
        ):
            cursor = connection.cursor()
            cursor.execute("PRAGMA busy_timeout=0")
            try:
                cursor.execute("PRAGMA wal_checkpoint(PASSIVE)")  # copies, with no write lock
                cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            finally:
                cursor.execute(f"PRAGMA busy_timeout={_BUSY_SECONDS * 1000}")

    def close(self) -> None:
        self._engine.dispose()

    def _require_utf8(self, connection: sa.Connection) -> None:
        encoding = connection.connection.driver_connection.info.parameter_status("server_encoding")  # type: ignore[union-attr]
        if encoding != "UTF8":
            raise UnfitError(
                f"{self.name}: its encoding is {encoding}, and boxalarm needs UTF-8; make a "
                "database with `createdb --encoding=UTF8 --locale=C --template=template0 NAME`"
            )

    def _format(self, connection: sa.Connection) -> str | None:
        tables = sa.inspect(connection).get_table_names()
        if "alembic_version" not in tables:
            if self.path and tables:
                raise UnfitError(f"{self.name}: another program's database")
            return None
        found = str(connection.scalar(sa.text("SELECT version_num FROM alembic_version")))
        if not found.isdecimal():
            raise UnfitError(f"{self.name}: another program's database")
        if int(found) > int(FORMAT):
            raise UnfitError(f"{self.name}: format {found} is from a newer boxalarm; upgrade")
        return found


def _url(address: str | Path) -> sa.URL:
    if isinstance(address, Path) or "://" not in address:
        return sa.URL.create("sqlite", database=str(address))
    try:
        url = sa.make_url(address)
    except (ArgumentError, ValueError):
        url = None
    if url and url.get_backend_name() in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if url and url.get_backend_name() == "sqlite" and url.database:
        return url
    raise StoreError("the database must be a file, or postgresql://USER@HOST/NAME")


def _postgresql(url: sa.URL) -> dict[str, Any]:
    """What is given here would otherwise replace what the address says."""
    theirs = url.normalized_query.get("options") or [os.environ.get("PGOPTIONS", "")]
    defaults = {key: value for key, value in _POSTGRESQL.items() if key not in url.query}
    return defaults | {"options": " ".join([*theirs, _SESSION]), "client_encoding": "UTF8"}


def _shut_others_out(path: Path) -> None:
    """Make a log private if everyone can read it. One that is shared only with a group stays so."""
    for ending in ("", "-wal", "-shm"):
        file = Path(f"{path.resolve()}{ending}")
        with contextlib.suppress(OSError):  # it is not there, or is not ours to change
            if (mode := file.stat().st_mode) & 0o007:
                file.chmod(mode & PRIVATE)


def _tune_sqlite(engine: sa.Engine, path: Path, scratch: bool) -> None:
    @sa.event.listens_for(engine, "do_connect")
    def before_connect(*_: object) -> None:
        # SQLite would make it readable by all, and gives its other two files this one's mode.
        with contextlib.suppress(OSError):
            path.touch(PRIVATE, exist_ok=False)

    @sa.event.listens_for(engine, "connect")
    def on_connect(connection: Any, _: object) -> None:
        connection.isolation_level = None  # the driver's own BEGIN leaves DDL out
        if connection.execute("PRAGMA page_count").fetchone() == (0,):
            # The file shrinks when audio is deleted. Only an empty one can be given this.
            connection.execute("PRAGMA auto_vacuum=FULL")
        connection.execute("PRAGMA journal_mode=WAL")
        connection.execute(f"PRAGMA journal_size_limit={_LARGEST_IDLE_WAL}")
        connection.execute("PRAGMA secure_delete=ON")  # or deleted voices stay in the file
        connection.execute(f"PRAGMA synchronous={'OFF' if scratch else 'FULL'}")

    @sa.event.listens_for(engine, "begin")
    def on_begin(connection: sa.Connection) -> None:
        write = connection.get_execution_options().get("write")
        connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
