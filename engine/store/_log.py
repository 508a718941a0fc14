"""One division's log: appending to it, and reading it back."""

import functools
import hashlib
import operator
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, field

import msgspec
import sqlalchemy as sa

from engine.board import Board, apply
from engine.events import Entry, Event, Heard, Started, event_types
from engine.store import _running_time, _schema
from engine.store._database import Database, StoreError

_PAGE = 2000  # rows a query, so that no transaction stays open for long
_LOT_BYTES = 2 * 2**20  # of audio in one deletion, which a page may have to wait for
_LAST_SEQ = 2**63 - 1
_DECODER = msgspec.json.Decoder(functools.reduce(operator.or_, event_types()))

Fence = Callable[[sa.Connection], None]


@dataclass
class Batch:
    """What commits together: events, and the messages and audio that go with them."""

    seq: int = 0  # the first entry's
    entries: Sequence[Entry] = ()
    letters: dict[str, str] = field(default_factory=dict)
    delivered: Sequence[str] = ()
    clips: dict[str, bytes] = field(default_factory=dict)
    memos: dict[str, str | None] = field(default_factory=dict)  # None removes one
    snapshot: Board | None = None  # as of the last entry


class Log:
    def __init__(self, database: Database, division: str) -> None:
        self.database, self.division = database, division

    def write(self, batches: Sequence[Batch], fence: Fence | None = None) -> None:
        """Commit all of the batches or none.

        The answer to a commit can be lost, so a batch that is already stored is passed over.
        """
        with self.database.transaction(write=True) as connection:
            if fence:
                fence(connection)
            stored = self._highest(connection, _schema.events.c.seq)
            for batch in batches:
                if not batch.entries or batch.seq > stored:
                    self._write(connection, batch)

    def board(self) -> tuple[Board, int]:
        """The board as of the last event, and that event's number."""
        with self.database.transaction() as connection:
            row = connection.execute(self._select(_schema.snapshots)).first()
        board, seq = Board(), 0
        if row and row.shape == _shape():
            board, seq = msgspec.json.decode(row.board, type=Board), row.seq
        for later, entry in self._read(after=seq):
            board, seq = apply(board, entry.event, entry.at), later
        return board, seq

    def entries(
        self,
        *,
        names: Sequence[str] = (),
        alarms: Sequence[int] | None = None,
        between: tuple[float, float] | None = None,
    ) -> Iterator[Entry]:
        """The entries that fit all that is given, in the order in which they were logged."""
        events = _schema.events.c
        few = alarms is not None or between is not None
        filters = []
        if names:
            # Among few rows, joining "" to the name keeps SQLite from choosing that index.
            filters.append((events.name + "" if few else events.name).in_(names))
        if alarms is not None:
            filters.append(events.alarm.in_(alarms))
        if between:
            filters.append(events.at.between(*between))
        return (entry for _, entry in self._read(0, *filters, few=few))

    def containing(
        self, fragments: Sequence[str], names: Sequence[str], *, newest_first: bool = False
    ) -> Iterator[Entry]:
        """The entries whose stored JSON has all of these ASCII fragments, in any letter case."""
        events = _schema.events.c
        # SQLite's LIKE already ignores case, and is much faster without lower().
        has = events.body.icontains if self.database.shared else events.body.contains
        filters = [events.name.in_(names), *(has(each, autoescape=True) for each in fragments)]
        after = _LAST_SEQ if newest_first else 0
        return (entry for _, entry in self._read(after, *filters, backwards=newest_first))

    def uploaded_late(self, since: float) -> Iterator[Entry]:
        """The transmissions that were logged since then, and had been delayed on their way."""
        events = _schema.events.c
        filters = (events.name == "heard", events.at >= since, ~events.body.contains('"late":0.0'))
        entries = (entry for _, entry in self._read(0, *filters))
        return (it for it in entries if isinstance(it.event, Heard) and it.event.late)

    def alarms_opened(self, start: float, end: float) -> list[int]:
        """Their numbers. It is much quicker than reading the events, which each hold a card."""
        events = _schema.events.c
        query = sa.select(events.alarm, events.at).order_by(events.seq)
        query = query.where(events.division == self.division, events.name == "opened")
        with self.database.transaction() as connection:
            return [alarm for alarm, at in connection.execute(query) if start <= at < end]

    def next_time(self, at: float) -> float | None:
        """The earliest time in the log that is not before this one."""
        events = _schema.events.c
        query = sa.select(sa.func.min(events.at)).where(events.division == self.division)
        with self.database.transaction() as connection:
            found: float | None = connection.scalar(query.where(events.at >= at))
        return found

    def latest(self, count: int) -> Iterator[Entry]:
        """The last entries, oldest first."""
        with self.database.transaction() as connection:
            last = self._highest(connection, _schema.events.c.seq)
        return (entry for _, entry in self._read(last - count))

    def last_alarm(self) -> int:
        with self.database.transaction() as connection:
            return self._highest(connection, _schema.events.c.alarm)

    def last_heard(self) -> float:
        """When the radio last put something in the log."""
        events = _schema.events.c
        query = self._select(_schema.events).where(events.name == "heard")
        with self.database.transaction() as connection:
            row = connection.execute(query.order_by(events.seq.desc()).limit(1)).first()
        return float(row.at) if row else 0.0

    def letters(self) -> list[str]:
        with self.database.transaction() as connection:
            query = self._select(_schema.outbox).order_by(_schema.outbox.c.id)
            return [row.body for row in connection.execute(query)]

    def memos(self, prefix: str = "") -> dict[str, str]:
        query = self._select(_schema.memos).where(_schema.memos.c.key.startswith(prefix))
        with self.database.transaction() as connection:
            return {row.key: row.value for row in connection.execute(query)}

    def clip(self, name: str) -> bytes | None:
        with self.database.transaction() as connection:
            query = self._select(_schema.clips).where(_schema.clips.c.name == name)
            row = connection.execute(query).first()
        return bytes(row.audio) if row else None

    def kept_clips(self, names: Sequence[str]) -> set[str]:
        """Those of these clips that have not been deleted."""
        clips = _schema.clips.c
        query = sa.select(clips.name).where(clips.division == self.division)
        kept: set[str] = set()
        for first in range(0, len(names), _PAGE):
            with self.database.transaction() as connection:
                lot = names[first : first + _PAGE]
                kept.update(connection.scalars(query.where(clips.name.in_(lot))))
        return kept

    def count_running_time(self, seconds: float) -> float | None:
        """Add to the time for which a service has been active, and return that clock's reading."""
        with self.database.transaction(write=True) as connection:
            return _running_time.advance(connection, self.division, seconds)

    def old_clips(self, before: float, kept: Container[str] = ()) -> list[list[str]]:
        """The names of the clips from before that running time, except those to be `kept`.

        They are given in lots, each of which is small enough to be deleted in a moment.
        """
        clips = _schema.clips.c
        query = sa.select(clips.name, sa.func.length(clips.audio))
        query = query.where(clips.division == self.division, clips.at < before).order_by(clips.at)
        lots: list[list[str]] = []
        room = 0
        with self.database.transaction() as connection:
            for name, size in connection.execute(query):
                if name in kept:
                    continue
                if room <= 0 or len(lots[-1]) == _PAGE:
                    lots.append([])
                    room = _LOT_BYTES
                lots[-1].append(name)
                room -= size
        return lots

    def drop_clips(self, names: Sequence[str]) -> None:
        with self.database.transaction(write=True) as connection:
            connection.execute(self._delete(_schema.clips).where(_schema.clips.c.name.in_(names)))

    def _select(self, table: sa.Table) -> sa.Select:  # type: ignore[type-arg]
        return sa.select(table).where(table.c.division == self.division)

    def _delete(self, table: sa.Table) -> sa.Delete:
        return sa.delete(table).where(table.c.division == self.division)

    def _highest(self, connection: sa.Connection, column: sa.Column[int]) -> int:
        query = sa.select(sa.func.max(column)).where(_schema.events.c.division == self.division)
        return connection.scalar(query) or 0

    def _read(
        self,
        after: int,
        *filters: sa.ColumnElement[bool],
        few: bool = False,
        backwards: bool = False,
    ) -> Iterator[tuple[int, Entry]]:
        events = _schema.events.c
        # For a few rows, "+ 0" keeps SQLite from walking the whole log to save itself a sort.
        place = events.seq + 0 if few else events.seq
        query = sa.select(events.seq, events.at, events.body)
        query = query.where(events.division == self.division, *filters)
        query = query.order_by(place.desc() if backwards else place).limit(_PAGE)
        while True:
            with self.database.transaction() as connection:
                page = query.where(place < after if backwards else place > after)
                rows = connection.execute(page).all()
            for after, at, body in rows:
                yield after, Entry(at, self._decode(after, body))
            if len(rows) < _PAGE:
                return

    def _decode(self, seq: int, body: str) -> Event:
        try:
            event: Event = _DECODER.decode(body)
        except msgspec.DecodeError as error:
            raise StoreError(f"{self.database.name}: event {seq} is unreadable: {error}") from None
        return event

    def _write(self, connection: sa.Connection, batch: Batch) -> None:
        def insert(table: sa.Table, rows: list[dict[str, object]]) -> None:
            if rows:
                connection.execute(sa.insert(table).values(division=self.division), rows)

        def delete(key: sa.Column[str], keys: Sequence[str]) -> None:
            if keys:
                connection.execute(self._delete(key.table).where(key.in_(keys)))

        if any(isinstance(entry.event, Started) for entry in batch.entries):
            _running_time.begin(connection, self.division)
        insert(_schema.events, [_row(seq, e) for seq, e in enumerate(batch.entries, batch.seq)])
        insert(_schema.outbox, [{"id": key, "body": body} for key, body in batch.letters.items()])
        delete(_schema.outbox.c.id, batch.delivered)
        for name, audio in batch.clips.items():
            heard_at = batch.entries[0].at if batch.entries else 0.0
            at = _running_time.read(connection, self.division) or heard_at
            insert(_schema.clips, [{"name": name, "at": at, "audio": audio}])
        delete(_schema.memos.c.key, list(batch.memos))
        insert(_schema.memos, [{"key": k, "value": v} for k, v in batch.memos.items() if v])
        if batch.snapshot:
            connection.execute(self._delete(_schema.snapshots))
            seq, board = batch.seq + len(batch.entries) - 1, _json(batch.snapshot)
            insert(_schema.snapshots, [{"seq": seq, "shape": _shape(), "board": board}])


def _row(seq: int, entry: Entry) -> dict[str, object]:
    event = entry.event
    return {
        "seq": seq,
        "at": entry.at,
        "name": event.name,
        "alarm": event.alarm,
        "body": _json(event),
    }


def _json(value: object) -> str:
    return msgspec.json.encode(value).decode()


@functools.cache
def _shape() -> str:
    """A hash of the board's fields, by which another release's snapshot is known and ignored."""
    return hashlib.sha256(_json(msgspec.json.schema(Board)).encode()).hexdigest()[:16]
