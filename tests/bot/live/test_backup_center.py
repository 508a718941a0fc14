"""Two centres on one real PostgreSQL."""

import signal
import subprocess

import pytest

from bot._live.failover.standbys import Standbys
from engine.store import Tenure
from rig.instance import BRIEF, CHIEF, DISPATCHER, PIPED, TONEOUT, configure, logged, transmitting
from rig.machine import BOXALARM, freeze, wait_until
from rig.postgres import Link

MAYDAY = "Mayday, mayday, mayday. Firefighter trapped on the second floor."


@pytest.fixture
def storage(database_server):
    return {"database": database_server.new_database()}


@pytest.fixture
def link(database_server):
    relay = Link(database_server.port)
    yield relay
    relay.close()


def through(link, storage, server):
    return {"database": storage["database"].replace(f":{server.port}/", f":{link.port}/")}


def test_the_standby_takes_over_alarms_clocks_and_unsent_pages(tmp_path, api, run, storage):
    api.stop()
    primary = run(configure(tmp_path / "primary", api, BRIEF, storage=storage), "--console")
    standby = run(configure(tmp_path / "standby", api, BRIEF, storage=storage), "--console")
    assert "standby" in standby.type("/status")
    primary.type(TONEOUT, "/confirm")
    primary.kill()
    api.start()

    api.wait(DISPATCHER, "standby has taken over. Open alarms: Millbrook Box 21")
    api.wait(CHIEF, "BOX ALARM")
    wait_until(lambda: len(logged(standby.config).named("overdue")) == 4)
    standby.type("/unit Ashford responding")
    assert standby.events.statuses == ["Ashford engine responding"]


def test_a_frozen_primary_is_replaced_and_neither_writes_nor_keys(
    tmp_path, run, storage, pulse, rig
):
    config = configure(
        tmp_path / "primary", None, BRIEF, storage=storage, transmit=transmitting(pulse, rig)
    )
    primary = run(config, "--console")
    standby = run(configure(tmp_path / "standby", storage=storage))
    primary.type(TONEOUT)
    with rig.watch() as keyings:
        freeze(primary.process.pid)
        assert standby.wait("started")["took_over"]
        primary.process.stdin.write(b"/confirm\n")
        primary.process.stdin.flush()
        primary.process.send_signal(signal.SIGCONT)
        primary.until(lambda: "is standby" in primary.type("/confirm"))
    assert keyings == []
    assert not logged(config).named("confirmed")


@pytest.mark.usefixtures("default_whisper")
def test_a_cut_off_primary_is_replaced_and_still_pages_a_mayday(
    tmp_path, api, run, storage, link, database_server
):
    far = through(link, storage, database_server)
    primary = run(configure(tmp_path / "primary", api, storage=far, receive=PIPED))
    standby = run(configure(tmp_path / "standby", storage=storage), "--console")
    primary.hears("Division 4, radio check.")
    primary.wait("heard")
    link.up.clear()
    standby.wait("started")

    primary.hears(
        "MABAS Division 4 to all locals, the Millbrook Fire Department is requesting box 21."
    )
    primary.hears(MAYDAY)
    api.wait(CHIEF, "MAYDAY")
    api.wait(DISPATCHER, "primary cannot reach the database")
    standby.type("/note the back-up has it")
    link.up.set()
    primary.until(lambda: "primary is now standby" in "".join(primary.errors))
    assert logged(standby.config).names == ["started", "started", "noted"]
    assert not api.to(CHIEF, "BOX ALARM")


@pytest.mark.usefixtures("default_whisper")
def test_a_lone_centre_works_through_a_lost_database_and_saves_it_all(
    tmp_path, api, run, storage, link, database_server
):
    far = through(link, storage, database_server)
    bot = run(configure(tmp_path / "only", api, storage=far, receive=PIPED))
    link.up.clear()
    bot.hears(MAYDAY)
    api.wait(CHIEF, "MAYDAY")
    api.press(DISPATCHER, api.wait(DISPATCHER, "MAYDAY"), "Acknowledge")
    api.wait(CHIEF, "has taken the MAYDAY")
    link.up.set()
    wait_until(lambda: logged(bot.config).named("alert_taken"))


def test_handover_transfers_on_purpose(tmp_path, run, storage):
    primary = run(configure(tmp_path / "primary", storage=storage), "--console")
    assert "No back-up" in primary.type("/handover")
    standby = run(configure(tmp_path / "standby", storage=storage), "--console")
    primary.type(TONEOUT)
    primary.until(lambda: "Handing over to standby" in primary.type("/handover"))
    standby.wait("started")
    standby.type("/confirm")
    assert standby.events.named("dispatched")
    assert "takes no commands" in primary.type("/status")


def test_divisions_share_a_database_without_meeting(tmp_path, run, storage):
    four = run(configure(tmp_path / "four", storage=storage), "--console")
    five = run(configure(tmp_path / "five", storage=storage, division={"number": 5}), "--console")
    four.type(TONEOUT, "/confirm")
    assert five.type("/status") == "No alarm is open."
    assert not logged(five.config).named("dispatched")


def test_backup_and_restore_move_a_working_division_to_postgresql(tmp_path, run, storage):
    def boxalarm(config, *words):
        return subprocess.run(
            [BOXALARM, *words, "--config", config], capture_output=True, text=True
        )

    old = run(configure(tmp_path / "old"), "--console")
    old.type(TONEOUT, "/confirm")
    assert boxalarm(old.config, "backup", tmp_path / "one.db").returncode == 0
    new = configure(tmp_path / "new", storage=storage)
    assert boxalarm(new, "restore", tmp_path / "one.db").returncode == 0
    assert logged(new) == logged(old.config)
    assert "already has a log" in boxalarm(new, "restore", tmp_path / "one.db").stderr
    assert "Ashford Engine: due" in run(new, "--console").type("/status")
    assert boxalarm(new, "backup", tmp_path / "two.db").returncode == 0
    assert "Millbrook Box 21" in boxalarm(new, "log", "--database", tmp_path / "two.db").stdout


@pytest.mark.usefixtures("default_whisper")
def test_a_centre_that_starts_without_its_database_pages_a_mayday_and_logs_it_later(
    tmp_path, api, run, storage, database_server
):
    database_server.stop()
    try:
        bot = run(configure(tmp_path, api, storage=storage, receive=PIPED))
        bot.hears(MAYDAY)
        api.wait(CHIEF, "MAYDAY")
        api.wait(DISPATCHER, "work from paper")
    finally:
        database_server.start()
    api.wait(DISPATCHER, "has the database again")
    wait_until(lambda: logged(bot.config).named("mayday"))


def test_a_standbys_faults_reach_the_dispatchers_and_hold_up_a_handover(tmp_path, run, storage):
    primary = run(configure(tmp_path / "primary", storage=storage), "--console")
    deaf = {"IFERN": {"device": "unplugged"}}
    standby = run(configure(tmp_path / "standby", storage=storage, receive=deaf))
    fault = "At the back-up centre standby, IFERN: unplugged"
    assert fault in primary.wait("page", to="dispatchers")["text"]
    assert fault in primary.type("/status")
    assert f"Not handed over.\n{fault}" in primary.type("/handover")
    assert "Handing over" in primary.type("/handover anyway")
    assert standby.wait("started")["took_over"]


def test_a_standby_that_goes_away_is_reported_and_so_is_its_return():
    said = []
    standbys = Standbys(said.append)
    for other, faults in (("old", None), (None, None), ("b", ()), (None, None), (None, None)):
        standbys.update(Tenure(True, 1, other, faults=faults))
    assert said == standbys.faults() == ["At the back-up centre b, it is no longer standing by"]
    standbys.update(Tenure(True, 1, "b", faults=()))
    assert (len(said), standbys.faults()) == (2, [])


def test_a_database_that_is_not_utf_8_is_refused_in_one_line(tmp_path, database_server):
    config = configure(tmp_path, storage={"database": database_server.new_database("SQL_ASCII")})
    command = [BOXALARM, "run", "--config", config]
    refused = subprocess.run(command, capture_output=True, text=True, timeout=60)
    (line,) = refused.stderr.splitlines()
    assert (refused.returncode, "SQL_ASCII, and boxalarm needs UTF-8" in line) == (1, True)
