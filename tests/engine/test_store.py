"""The log's format and its promises, on SQLite and PostgreSQL."""

import contextlib
import math
import shutil
import sqlite3
import time
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import msgspec
import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from bot._directory import Subscription
from bot._letters import Letter
from bot._reports import incidents
from bot._reports.export import FORMATS
from engine import events as ev
from engine.store import Batch, Database, DeposedError, Log, StoreError, _lease, _log, _schema
from engine.store._lease import RowLease
from engine.terms import Details
from rig.division import CARDS
from rig.postgres import postgres

FIRST_FORMAT = Path(__file__).with_name("format-1.db")
NOTE = ev.Entry(1.0, ev.Noted("nul \0, quote ' and 🔥", "someone"))
STARTED = ev.Started("centre", took_over=False)
DAY, YEAR = 86400, 365 * 86400
FILES = ("log.db", "log.db-wal", "log.db-shm")


@pytest.fixture(scope="module")
def server():
    with postgres() as running:
        yield running


@pytest.fixture(params=["sqlite", "postgresql"])
def log(request, tmp_path):
    shared = request.param == "postgresql"
    address = request.getfixturevalue("server").new_database() if shared else tmp_path / "log.db"
    with contextlib.closing(Database(address)) as database:
        database.migrate()
        yield Log(database, "test")


def test_the_migrations_make_the_schema(log):
    with log.database.transaction() as connection:
        assert compare_metadata(MigrationContext.configure(connection), _schema.metadata) == []


@pytest.mark.parametrize("statement", ["UPDATE events SET at = 2", "DELETE FROM events"])
def test_the_database_itself_refuses_to_rewrite_an_event(log, statement):
    log.write([Batch(1, [NOTE])])
    with pytest.raises(StoreError, match="append-only"), log.database.transaction(write=True) as it:
        it.execute(sa.text(statement))


def test_a_commit_that_is_repeated_is_stored_once(log):
    for _ in range(2):
        log.write([Batch(1, [NOTE], letters={"a": "{}"})])
    assert (list(log.entries()), log.letters()) == ([NOTE], ["{}"])


def test_events_and_their_messages_commit_together_or_not_at_all(log):
    log.write([Batch(1, [NOTE], letters={"a": "{}"})])
    with pytest.raises(StoreError):
        log.write([Batch(2, [NOTE], letters={"a": "again"})])
    assert len(list(log.entries())) == 1


def test_entries_are_found_by_words_alarm_and_time_across_pages(log, monkeypatch):
    monkeypatch.setattr(_log, "_PAGE", 2)
    notes = [ev.Entry(n, ev.Noted(f"Oak \0 {n}", "Pat", alarm=n % 2)) for n in range(5)]
    heard = [ev.Entry(9 + late, ev.Heard("IFERN", "oak", 1, 2, late=late)) for late in (0.0, 60.0)]
    log.write([Batch(1, notes + heard, clips={"1.ogg": b"audio"})])
    assert list(log.containing(["oak", "pat"], ["noted"], newest_first=True)) == notes[::-1]
    assert list(log.containing(["o_k"], ["noted"])) == []
    assert list(log.entries(names=["noted"], alarms=[0], between=(1, math.inf))) == notes[2::2]
    assert list(log.uploaded_late(-math.inf)) == heard[1:]
    assert [log.next_time(at) for at in (-math.inf, 4.5, 70)] == [0, 9, None]
    log.write([Batch(8, [ev.Entry(5, ev.Opened(CARDS[0], Details(), 5, alarm=2))])])
    assert [log.alarms_opened(at, math.inf) for at in (5, 6)] == [[2], []]
    assert log.kept_clips(["3.ogg", "2.ogg", "1.ogg"]) == {"1.ogg"}


def test_a_holder_whose_lease_ran_out_and_was_taken_cannot_write(server):
    with contextlib.closing(Database(server.new_database())) as database:
        database.migrate()
        first, second = (RowLease(database, "test", name) for name in ("first", "second"))
        assert (first.claim().ours, second.claim().ours) == (True, False)
        with database.transaction(write=True) as connection:
            connection.execute(sa.update(_schema.leases).values(expires=0))
        assert second.claim().ours
        stale = partial(first.fence, 1)
        with pytest.raises(DeposedError):
            Log(database, "test").write([Batch(1, [NOTE])], stale)
        second.release()
        again = first.claim()
        assert (again.ours, again.alone) == (True, False)
        with pytest.raises(DeposedError):
            Log(database, "test").write([Batch(1, [NOTE])], stale)
        Log(database, "test").write([Batch(1, [NOTE])], partial(first.fence, again.epoch))


class Centres:
    """Two on one database. Time passes when it is told to, and that database's clock may step."""

    def __init__(self, database, monkeypatch):
        self._patch, self._elapsed, self._steps = monkeypatch, 0, 0
        monkeypatch.setattr(_lease, "time", SimpleNamespace(monotonic=lambda: self._elapsed))
        self.first, self.second = (RowLease(database, "test", name) for name in ("first", "second"))
        self.step(0)

    def step(self, seconds):
        self._steps += seconds
        now = sa.literal(2e9 + self._elapsed + self._steps, sa.Double)
        self._patch.setattr(_lease, "_NOW", now)

    def claims(self, *leases, seconds=1):
        """The last of them's tenure, for each second."""
        found = []
        for _ in range(seconds):
            self._elapsed += 1
            self.step(0)
            found.append([lease.claim() for lease in leases][-1])
        return found


@pytest.fixture
def centres(server, monkeypatch):
    with contextlib.closing(Database(server.new_database())) as database:
        database.migrate()
        both = Centres(database, monkeypatch)
        both.claims(both.first, both.second, seconds=2)
        yield both


@pytest.mark.parametrize("step", [YEAR, -YEAR])
def test_a_step_of_the_databases_clock_takes_no_lease_from_a_live_centre(centres, step):
    centres.step(step)
    for tenure in centres.claims(centres.second, centres.first, seconds=10):
        assert (tenure.ours, tenure.epoch, tenure.other) == (True, 1, "second")


@pytest.mark.parametrize("step", [YEAR, -YEAR])
def test_a_dead_centre_is_replaced_on_time_whatever_the_databases_clock_does(centres, step):
    centres.step(step)
    assert [it.ours for it in centres.claims(centres.second, seconds=8)] == [False] * 7 + [True]


@pytest.mark.parametrize("step", [YEAR, -YEAR])
def test_a_standby_that_has_gone_is_missed_and_not_forgotten_after_a_step(centres, step):
    centres.claims(centres.first)
    centres.step(step)
    last = centres.claims(centres.first, seconds=8)[-1]
    assert (last.other, last.alone) == (None, False)


def write_event(log, at, event=NOTE.event, **clips):
    log.write([Batch(len(list(log.entries())) + 1, [ev.Entry(at, event)], clips=clips)])


def older_than(log, days, after_running=0):
    lots = log.old_clips(log.count_running_time(after_running * DAY) - days * DAY)
    return {name for lot in lots for name in lot}


@pytest.mark.parametrize("step", [YEAR, -YEAR])
def test_audio_ages_by_the_time_that_we_run_and_not_by_the_clock(log, step):
    now = time.time()
    write_event(log, now, STARTED)
    write_event(log, now, before=b"audio")
    log.count_running_time(10 * DAY)
    write_event(log, now + step, STARTED)
    write_event(log, now + step, during=b"audio")
    write_event(log, now + 10 * DAY, STARTED)
    assert older_than(log, 90, after_running=79) == set()
    assert older_than(log, 90, after_running=2) == {"before"}
    assert older_than(log, 90, after_running=10) == {"before", "during"}


def test_an_earlier_releases_audio_keeps_the_age_that_its_log_shows(log):
    now = time.time()
    write_event(log, now + YEAR, future=b"audio")
    write_event(log, now - 100 * DAY, old=b"audio")
    write_event(log, now, new=b"audio")
    write_event(log, now + YEAR, STARTED)
    assert older_than(log, 90) == {"old"}
    assert older_than(log, 90, after_running=91) == {"old", "new", "future"}


def test_deleted_audio_goes_in_small_lots_and_gives_its_space_back(tmp_path):
    def size():
        return sum(file.stat().st_size for file in tmp_path.iterdir())

    with contextlib.closing(Database(tmp_path / "log.db", scratch=True)) as database:
        database.migrate()
        log = Log(database, "test")
        write_event(log, 1.0, **{f"{number}.ogg": b"a voice." * 2**13 for number in range(320)})
        lots = log.old_clips(2.0)
        assert [len(lot) for lot in lots] == [32] * 10
        with database.transaction() as backup:
            backup.execute(sa.select(_schema.events)).all()
            for lot in lots:
                log.drop_clips(lot)
            began = time.monotonic()
            database.shrink()
            assert time.monotonic() - began < 5  # had it waited for the reader, it would take 10
        assert size() > 20 * 2**20
        database.shrink()
        assert size() < 2**20
        assert b"a voice." not in database.path.read_bytes()


def modes(folder):
    return {file.name: file.stat().st_mode & 0o777 for file in folder.iterdir()}


def test_a_new_log_is_private(tmp_path):
    with contextlib.closing(Database(tmp_path / "data" / "log.db")) as database:
        database.migrate()
        assert modes(tmp_path) == {"data": 0o700}
        assert modes(tmp_path / "data") == dict.fromkeys(FILES, 0o600)


@pytest.mark.parametrize(("was", "now"), [(0o644, 0o600), (0o664, 0o600), (0o640, 0o640)])
def test_a_log_that_everyone_could_read_is_made_private(tmp_path, was, now):
    shutil.copy(FIRST_FORMAT, path := tmp_path / "log.db")
    path.chmod(was)
    with contextlib.closing(Database(path)) as database:
        database.migrate()
        assert modes(tmp_path) == dict.fromkeys(FILES, now)


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1"])
def test_another_encoding_is_refused_but_a_log_in_it_can_be_moved_out(
    server, encoding, monkeypatch
):
    entry = ev.Entry(1.0, ev.Noted("café", "someone"))
    with contextlib.closing(Database(server.new_database(encoding))) as database:
        log = Log(database, "test")
        with monkeypatch.context() as earlier_release:
            earlier_release.setattr(Database, "_require_utf8", lambda *_: None)
            database.migrate()
            log.write([Batch(1, [entry])])
        with pytest.raises(StoreError, match=f"{encoding}, and boxalarm needs UTF-8"):
            log.write([Batch(2, [entry])])
        database.migrate()
        assert list(log.entries()) == [entry]


def test_an_addresss_options_are_kept_beside_ours(server, monkeypatch):
    monkeypatch.setenv("PGCLIENTENCODING", "LATIN1")
    address = f"{server.new_database()}?options=-csearch_path%3Dfire"
    with contextlib.closing(Database(address)) as database:
        with database.transaction() as connection:
            connection.execute(sa.text("CREATE SCHEMA fire"))
        database.migrate()
        Log(database, "test").write([Batch(1, [NOTE])])
        with database.transaction() as connection:
            assert connection.scalar(sa.text("SELECT count(*) FROM fire.events")) == 1
            assert connection.scalar(sa.text("SHOW lock_timeout")) == "5s"


def test_a_password_is_never_shown():
    with pytest.raises(StoreError) as error:
        Database("postgresql://box:hunter2@127.0.0.1:9/log?password=hunter2").migrate()
    assert "hunter2" not in str(error.value)


def test_a_newer_format_is_refused_untouched(tmp_path):
    shutil.copy(FIRST_FORMAT, path := tmp_path / "log.db")
    with contextlib.closing(sqlite3.connect(path)) as raw, raw:
        raw.execute("UPDATE alembic_version SET version_num = '999'")
    with pytest.raises(StoreError, match="newer boxalarm"):
        Database(path).migrate()


def test_a_database_of_the_first_format_opens_whole(center, tmp_path):
    """Never remake format-1.db: it stands for what users have stored."""
    shutil.copy(FIRST_FORMAT, path := tmp_path / "log.db")
    with contextlib.closing(sqlite3.connect(path)) as raw:
        stored = [name for (name,) in raw.execute("SELECT name FROM events ORDER BY seq")]
        (last,) = raw.execute("SELECT max(at) FROM events").fetchone()
    opened = center(path=path, origin=last)
    assert [entry.event.name for entry in opened.log.entries()] == stored

    first = incidents.load(opened.log, 1, opened.desk.division.profile)
    assert first.line().endswith("Alder Box 46 A-R: 4th Alarm, structure fire, 9 Mill Road")
    assert b"data:audio/ogg" in FORMATS["html"](first)
    letters = [msgspec.json.decode(body, type=Letter) for body in opened.log.letters()]
    assert any(letter.text.startswith("BOX ALARM Dunmore") for letter in letters)
    assert (
        msgspec.json.decode(
            opened.desk.memos["subscription:telegram:2"], type=Subscription
        ).from_level
        == 2
    )
    assert opened.chat("/confirm toneout").one("dispatched")["stricken"] == "Dunmore"
