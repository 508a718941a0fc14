import os
import pty
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import msgspec
import pytest
import serial
from serial.urlhandler import protocol_loop

from radio import RadioError
from radio.keying import PushToTalk, unkey
from radio.settings import InputSettings, PttSettings, TransmitSettings
from rig.machine import wait_until
from rig.radio_parts import rigctld


@pytest.fixture
def faults():
    return []


@pytest.fixture
def open_key(faults):
    keys = []

    def open_key(settings, *more):
        keys.append(PushToTalk(settings, faults.append, *more))
        return keys[-1]

    yield open_key
    for key in keys:
        key.close()


@pytest.mark.parametrize(("method", "pressed"), [("rts", (True, False)), ("dtr", (False, True))])
def test_a_serial_port_keys_by_its_one_pin(open_key, method, pressed):
    key = open_key(PttSettings(method=method, port="loop://"))
    port = key.line.port
    # The loop wires RTS to CTS and DTR to DSR.
    assert (port.cts, port.dsr) == (False, False)
    key.press()
    assert (port.cts, port.dsr) == pressed
    key.release()
    assert (port.cts, port.dsr) == (False, False)


def test_opening_a_serial_port_does_not_key_it(open_key, monkeypatch):
    pins = []
    monkeypatch.setattr(
        protocol_loop.Serial, "_update_rts_state", lambda port: pins.append((port.rts, port.dtr))
    )
    open_key(PttSettings(method="rts", port="loop://"))
    assert set(pins) == {(False, False)}


def test_a_serial_port_that_has_reset_is_opened_again(open_key, monkeypatch):
    key = open_key(PttSettings(method="rts", port="loop://"))
    key.press()
    stale = key.line.port
    monkeypatch.setattr(stale, "_update_rts_state", lambda: os.close(-1))
    assert key.release()
    assert key.line.port is not stale
    assert not key.line.port.cts


@pytest.mark.parametrize(("gpio", "mask"), [(3, 4), (1, 1)])
def test_a_cm108_gets_its_reports(open_key, gpio, mask):
    ours, device = pty.openpty()
    key = open_key(PttSettings(method="cm108", port=os.ttyname(device), gpio=gpio))
    key.press()
    key.close()
    off, on = bytes([0, 0, 0, mask, 0]), bytes([0, 0, mask, mask, 0])
    with os.fdopen(ours, "rb") as reports, os.fdopen(device, "wb"):
        assert reports.read(15) == off + on + off


def test_an_ordinary_file_is_not_written_to_as_a_cm108(tmp_path):
    (tmp_path / "notes").write_text("keep")
    with pytest.raises(RadioError, match="notes: cannot unkey: not a hidraw device"):
        unkey(PttSettings(method="cm108", port=str(tmp_path / "notes")))
    assert (tmp_path / "notes").read_text() == "keep"


@pytest.mark.parametrize("method", ["rts", "cm108"])
def test_a_missing_port_is_reported_and_cannot_be_keyed(open_key, faults, tmp_path, method):
    key = open_key(PttSettings(method=method, port=str(tmp_path / "gone")))
    with pytest.raises(RadioError, match="gone: cannot key: No such file"):
        key.press()
    assert not key.is_keyed
    assert [fault.kind for fault in faults] == ["keying"]


def test_a_key_left_down_is_released_at_start_up_or_by_unkey(open_key, rig):
    for let_go in (unkey, open_key):
        rig.key()
        let_go(rig.settings())
        assert not rig.is_keyed()


def test_rigctld_is_keyed_reliably_while_other_clients_come_and_go(open_key, faults, rig):
    key = open_key(rig.settings())
    with ThreadPoolExecutor(2) as others:
        asked = others.map(lambda _: rig.is_keyed(), range(600))
        assert all(key.press() and key.release() for _ in range(150))
        assert True in list(asked)
    assert faults == []


def test_closing_releases_for_good(open_key, rig):
    key = open_key(rig.settings())
    assert key.press()
    assert rig.is_keyed()
    key.close()
    assert not key.press()
    assert not rig.is_keyed()


def test_a_process_that_dies_of_an_exception_releases(rig):
    program = f"""
from radio.keying import PushToTalk
from radio.settings import PttSettings
assert PushToTalk(PttSettings(method="rigctld", port="{rig.address}"), print).press()
raise KeyError("while keyed")
"""
    died = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "KeyError: 'while keyed'" in died.stderr
    assert not rig.is_keyed()


@contextmanager
def holder(press=True, **settings):
    """Another process, in a group of its own, with the key pressed or already let go."""
    program = f"""
from radio.keying import PushToTalk
from radio.settings import PttSettings
key = PushToTalk(PttSettings(**{settings}), print)
print(key.press() and ({press} or key.release()), flush=True)
input()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], **pipes, process_group=0) as process:
        assert process.stdout.readline() == b"True\n"
        (guardian,) = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        try:
            yield process
        finally:
            os.killpg(process.pid, signal.SIGKILL)
            wait_until(lambda: not Path(f"/proc/{guardian}/cwd").exists())


def test_the_guardian_releases_rigctld_when_our_whole_group_is_killed(rig):
    with holder(method="rigctld", port=rig.address):
        assert rig.is_keyed()
    assert not rig.is_keyed()


def ignored_signals(status):
    return int(status.read_text().partition("SigIgn:")[2].split()[0], 16)


def test_the_guardian_outlasts_what_systemds_watchdog_sends_to_the_whole_service(rig):
    with holder(method="rigctld", port=rig.address) as process:
        guardian = int(Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text())
        status = Path(f"/proc/{guardian}/status")
        wait_until(lambda: ignored_signals(status) >> (signal.SIGTERM - 1) & 1)  # it has started
        os.kill(guardian, signal.SIGABRT)
    assert not rig.is_keyed()


def test_the_guardian_releases_a_cm108():
    ours, device = pty.openpty()
    with os.fdopen(ours, "rb", 0) as reports, os.fdopen(device, "wb"):
        with holder(method="cm108", port=os.ttyname(device)):
            pass
        assert reports.read(99)[2::5][:3] == bytes([0, 4, 0])


def test_the_guardian_keeps_the_time_out_for_a_frozen_process(rig):
    with holder(method="rigctld", port=rig.address, time_out=2) as process:
        process.send_signal(signal.SIGSTOP)
        wait_until(lambda: not rig.is_keyed())


def test_the_guardian_leaves_alone_a_key_that_someone_else_pressed(rig):
    with holder(press=False, method="rigctld", port=rig.address):
        rig.key()
    assert rig.is_keyed()


def test_a_command_that_hamlib_skips_is_not_believed(open_key, faults, rig):
    key = open_key(rig.settings())
    key.press()
    rig.power(False)
    assert not key.release()
    assert "cannot unkey: rigctld takes the rig for switched off" in faults[0].text
    with pytest.raises(RadioError, match=r"cannot key: .*switched off"):
        key.press()
    rig.power(True)
    wait_until(lambda: faults[-1].cleared and not rig.is_keyed())


@pytest.mark.parametrize("flag", ["--vfo", "-R"])
def test_rigctld_is_keyed_however_it_was_started_and_the_connection_is_held(faults, flag):
    with rigctld(flag) as rig, closing(PushToTalk(rig.settings(), faults.append)) as key:
        key.press()
        established = f"0100007F:{rig.port:04X} 01 "
        assert established in Path("/proc/net/tcp").read_text()
        assert rig.is_keyed()
        assert key.release()
        assert not rig.is_keyed()
    assert faults == []


def test_a_dead_rigctld_and_its_return_are_noticed_while_idle(open_key, faults, rig):
    open_key(rig.settings())
    rig.stop()
    wait_until(lambda: faults)
    assert "cannot reach the key: Connection refused" in faults[0].text
    rig.start()
    with rig.watch() as changes:
        wait_until(lambda: faults[-1].cleared)
    assert (len(faults), changes) == (2, [])


@pytest.mark.parametrize("method", ["rts", "cm108"])
def test_an_unplugged_adapter_and_its_return_are_noticed_while_idle(
    open_key, faults, tmp_path, monkeypatch, method
):
    pins = []  # a pseudo-terminal has none
    monkeypatch.setattr(serial.Serial, "_update_rts_state", lambda port: pins.append(port.rts))
    monkeypatch.setattr("radio.keying._push_to_talk._CHECK_SECONDS", 0.1)

    @contextmanager
    def plugged_in():
        ours, device = pty.openpty()
        (tmp_path / "usb").symlink_to(os.ttyname(device))
        with os.fdopen(ours, "rb", 0) as written, os.fdopen(device, "wb"):
            os.set_blocking(ours, False)
            yield written
            (tmp_path / "usb").unlink()

    with plugged_in():
        key = open_key(PttSettings(method=method, port=str(tmp_path / "usb")))
    wait_until(lambda: faults)
    assert "usb: cannot reach the key: No such file" in faults[0].text
    pins.clear()
    with plugged_in() as written:
        wait_until(lambda: faults[-1].cleared)
        key.close()
        assert (written.read(), pins) == (None, [])


def test_the_time_out_releases_with_no_help_from_anyone(open_key, rig):
    times = []
    key = open_key(rig.settings(time_out=2), lambda: times.append(time.monotonic()))
    pressed_at = time.monotonic()
    key.press()
    wait_until(lambda: times)
    assert not rig.is_keyed()
    assert times[0] - pressed_at >= 2


def test_a_failed_release_is_reported_once_and_retried_until_it_works(open_key, faults, rig):
    key = open_key(rig.settings())
    key.press()
    rig.stop()
    assert not key.release()
    assert not key.release()
    rig.start()
    rig.key()
    wait_until(lambda: not rig.is_keyed() and faults[-1].cleared)
    assert [fault.cleared for fault in faults] == [False, True]
    assert "cannot unkey: Connection refused" in faults[0].text


def test_a_press_that_a_hung_rig_acts_on_late_is_undone(open_key, faults, rig):
    key = open_key(rig.settings())
    with rig.frozen(), pytest.raises(RadioError, match="cannot key: timed out"):
        key.press()
    wait_until(lambda: faults[-1].cleared and not rig.is_keyed())
    assert not key.is_keyed


@pytest.mark.parametrize(
    ("port", "address"),
    [
        ("", ("127.0.0.1", 4532)),
        ("4600", ("127.0.0.1", 4600)),
        ("localhost", ("localhost", 4532)),
        ("[::1]:4600", ("::1", 4600)),
    ],
)
def test_rigctlds_address_may_be_given_in_part(port, address):
    assert PttSettings(method="rigctld", port=port).address() == address


def test_settings_decode_from_toml():
    toml = 'level = 1\nctcss_hz = 210.7\n[ptt]\nmethod = "rts"\nport = "COM3"'
    assert msgspec.toml.decode(toml, type=TransmitSettings) == TransmitSettings(
        level=1, ctcss_hz=210.7, ptt=PttSettings(method="rts", port="COM3")
    )


@pytest.mark.parametrize(
    ("kind", "toml", "cause"),
    [
        (TransmitSettings, "level = 50", "level is 50.0; it must be from 0.001 to 1"),
        (TransmitSettings, "tail = nan", "tail is nan"),
        (TransmitSettings, 'ptt.method = "rts"', r"needs a port.*\$\.ptt"),
        (TransmitSettings, 'ptt = {method = "vox", time_out = 2}', "leaves no time"),
        (PttSettings, 'method = "vox"\ntime_out = 0', "time_out is 0"),
        (PttSettings, 'method = "rigctld"\nport = "localhost:x"', "like 'localhost:4532'"),
        (InputSettings, 'device = "-"', "needs its rate"),
        (InputSettings, 'device = " "', "device is empty"),
    ],
)
def test_a_wrong_setting_is_named(kind, toml, cause):
    with pytest.raises(msgspec.ValidationError, match=cause):
        msgspec.toml.decode(toml, type=kind)
