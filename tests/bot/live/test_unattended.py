"""Staying up: crashes, a full disk, changing cards, health and systemd."""

import contextlib
import http.server
import os
import resource
import signal
import socket
import subprocess
import threading
import time
from pathlib import Path

import httpx
import pytest

from engine import events as ev
from engine.store import Batch
from rig.bot_api import TOKEN
from rig.faults.crashes import survive
from rig.instance import (
    BRIEF,
    CHIEF,
    DISPATCHER,
    PIPED,
    TONEOUT,
    configure,
    logged,
    open_log,
    transmitting,
)
from rig.machine import BOXALARM, free_port, wait_until
from rig.models import TINY


def test_sigkills_lose_nothing_and_never_transmit_twice(tmp_path):
    counts, faults = survive(tmp_path, kills=4, seed=3)
    assert faults == []
    assert counts["pages"]
    assert counts["keyed"]


def test_the_clocks_run_live(tmp_path, run):
    bot = run(configure(tmp_path, profile=BRIEF), "--console")
    bot.type(TONEOUT, "/confirm")
    assert bot.wait("overdue", 4)["t"] >= bot.events.one("dispatched")["t"] + 2.999


def test_a_second_instance_on_sqlite_is_refused(tmp_path, run):
    bot = run(configure(tmp_path))
    command = [BOXALARM, "run", "--json", "--config", bot.config]
    second = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert second.returncode == 1
    assert "another boxalarm is running" in second.stderr
    assert len(second.stderr.splitlines()) == 1


@pytest.mark.usefixtures("default_whisper")
def test_a_full_disk_stops_no_mayday_page_and_loses_no_event(tmp_path, api, run):
    bot = run(configure(tmp_path, api, receive=PIPED))
    unlimited = (resource.RLIM_INFINITY, resource.RLIM_INFINITY)
    # The process can now write no byte to any file, as on a disk that is full.
    resource.prlimit(bot.process.pid, resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
    bot.hears("Mayday, mayday, mayday. Firefighter trapped on the second floor.")
    api.wait(CHIEF, "MAYDAY")
    api.wait(DISPATCHER, "The log cannot be saved")
    assert not logged(bot.config).named("mayday")

    resource.prlimit(bot.process.pid, resource.RLIMIT_FSIZE, unlimited)
    api.wait(DISPATCHER, "being saved again")
    assert logged(bot.config).one("mayday")


def test_cards_are_reloaded_and_a_bad_one_takes_no_other_down(tmp_path, run):
    bot = run(configure(tmp_path), "--console")
    card = tmp_path / "cards" / "millbrook-21.csv"
    (tmp_path / "cards" / "broken.csv").write_text("not, a card")
    (tmp_path / "cards" / "new.csv").write_text(card.read_text().replace("#: 21", "#: 77"))
    bot.until(lambda: "reloaded" in bot.events.pages("dispatchers"))
    assert "broken.csv" in bot.events.pages("dispatchers")
    bot.type("/toneout Millbrook box 77")
    assert bot.events.one("proposal")["box"] == "77"


def test_old_audio_is_dropped_and_its_words_are_kept(tmp_path, run):
    config = configure(tmp_path, receive=PIPED, storage={"audio_days": 1e-6})
    bot = run(config)
    bot.hears("Division 4, radio check.")
    clip = bot.wait("heard")["clip"]
    with open_log(config) as log:
        assert log.clip(clip)
        bot.kill()
        run(config)
        wait_until(lambda: log.clip(clip) is None)
    assert logged(config).one("heard")


def test_a_start_with_the_clock_years_ahead_deletes_only_what_was_already_old(tmp_path, run):
    """To a service whose clock is ten years ahead, the log is ten years old."""
    config, stopped = configure(tmp_path), time.time() - 3650 * 86400
    with open_log(config) as log:
        log.database.migrate()
        for seq, days in enumerate((91, 89, 0), 1):
            entry = ev.Entry(stopped - days * 86400, ev.Noted("words", "someone"))
            log.write([Batch(seq, [entry], clips={f"{days} days": b"audio"})])
        run(config)
        wait_until(lambda: log.clip("91 days") is None)
        assert log.clip("89 days")


def test_health_metrics_heartbeat_and_systemd(tmp_path, api, run):
    beats = []

    class Monitor(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            beats.append(self.path)
            self.send_error(404)

        def log_message(self, *_):
            pass

    monitor, port = http.server.HTTPServer(("127.0.0.1", 0), Monitor), free_port()
    threading.Thread(target=monitor.serve_forever, daemon=True).start()
    url = f"http://127.0.0.1:{monitor.server_port}/ping/secret-key"
    health = {"port": port, "heartbeat_url": url, "heartbeat_seconds": 1}
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd, monitor:
        systemd.bind(f"\0boxalarm-test-{port}")
        systemd.settimeout(30)
        config = configure(tmp_path, api, receive=PIPED, health=health)
        bot = run(config, env={"NOTIFY_SOCKET": f"@boxalarm-test-{port}"})
        assert systemd.recv(99) == b"READY=1"
        assert systemd.recv(99).startswith(b"WATCHDOG=1")

        def get(path):
            return httpx.get(f"http://127.0.0.1:{port}/{path}", trust_env=False, timeout=30)

        wait_until(lambda: get("health").status_code == 200 and beats)
        for figure in ("receiver_level_db{", "backlog 0", "outbox_age_seconds{", "hearing_seconds"):
            assert f"boxalarm_{figure}" in get("metrics").text
        assert "boxalarm_hearing_behind_seconds 0" in get("metrics").text
        bot.process.stdin.close()
        wait_until(lambda: get("health").status_code == 503)
        assert get("health").json()["problems"] == ["IFERN: standard input has ended"]
        api.wait(DISPATCHER, "standard input has ended")
        assert bot.finish() == 1
        assert "standard input has ended; stopping" in bot.errors[-1]
        monitor.shutdown()
    assert "secret-key" not in "".join(bot.errors)


def test_a_rejected_token_is_reported_and_never_shown(tmp_path, api, run):
    config = configure(tmp_path, api, telegram={"dispatch_chat": -5})
    wrong = {"BOXALARM_TELEGRAM_TOKEN": TOKEN + "x"}
    bot = run(config, env=wrong)
    assert "the token was rejected" in bot.wait("trouble")["text"]
    for env, verdict in (
        (wrong, "the token was rejected"),
        ({"BOXALARM_TELEGRAM_TOKEN": TOKEN}, "@box_bot"),
    ):
        command = [BOXALARM, "doctor", "--config", config]
        doctor = subprocess.run(command, capture_output=True, text=True, env=os.environ | env)
        assert verdict in doctor.stdout
        assert ("in privacy mode" in doctor.stdout) == (env is not wrong)
        assert doctor.returncode == (env is wrong)
        assert TOKEN not in doctor.stdout + doctor.stderr


def test_standard_input_that_is_already_at_its_end_is_paged_before_the_exit(tmp_path, api):
    command = [BOXALARM, "run", "--config", configure(tmp_path, api, receive=PIPED)]
    env = os.environ | {"BOXALARM_TELEGRAM_TOKEN": TOKEN}
    assert (
        subprocess.run(command, input=b"", capture_output=True, env=env, timeout=120).returncode
        == 1
    )
    assert api.to(DISPATCHER, "standard input has ended")


def recogniser_of(process):
    lists = Path(f"/proc/{process.pid}/task").glob("*/children")
    children = [pid for each in lists for pid in each.read_text().split()]
    for pid in children:
        with contextlib.suppress(OSError):  # pactl comes and goes
            if "_worker" in Path(f"/proc/{pid}/cmdline").read_text():
                return int(pid)
    return None


def test_every_idle_fault_is_paged_and_listed(tmp_path, api, run, pulse, rig):
    port, receive = free_port(), {"IFERN": PIPED["IFERN"] | {"squelched": False}}
    tables = {"receive": receive, "transmit": transmitting(pulse, rig), "health": {"port": port}}
    (model := tmp_path / "model").symlink_to(TINY)
    bot = run(configure(tmp_path, api, speech={"whisper_model": str(model)}, **tables))
    rig.stop()
    model.unlink()
    os.kill(recogniser_of(bot.process), signal.SIGKILL)
    (tmp_path / "cards" / "broken.csv").write_text("not, a card")
    (tmp_path / "data" / "boxalarm.db").unlink()
    faults = ["broken.csv", "has given nothing", "nothing can be transmitted", "db is gone"]
    for fault in faults:
        api.wait(DISPATCHER, fault)
    api.wait(DISPATCHER, "Whisper crashed")
    faults.append("Whisper has stopped")
    url = f"http://127.0.0.1:{port}/health"
    bot.until(lambda: faults[-1] in httpx.get(url, trust_env=False, timeout=30).text)
    api.type(CHIEF, "/status")
    status = api.wait(CHIEF, "Open faults").text
    assert [fault for fault in faults if fault not in status] == []
    assert "Hearing is up to date." in status
    health = httpx.get(url, trust_env=False, timeout=30)
    assert health.status_code == 503
    assert [fault for fault in faults if fault not in health.text] == ["broken.csv"]
