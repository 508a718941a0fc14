"""The unit that `init` writes, and what the doctor says the service will find under it."""

import os
import re
import subprocess

import pytest

from bot import main
from bot._config import load_config
from bot._doctor import Doctor
from bot._starter import unit
from rig.instance import configure
from rig.machine import need


@pytest.fixture
def findings(monkeypatch, tmp_path):
    """Only the doctor's checks of the unit and the configuration's file."""
    monkeypatch.setattr(unit, "INSTALLED", tmp_path / "installed.service")
    for name in dir(Doctor):
        if name.startswith("_check_") and name not in ("_check_unit", "_check_file"):
            monkeypatch.setattr(Doctor, name, lambda *_: ())

    def examine(config):
        doctor = Doctor(load_config(config), running=False, key=False, listen=0, file=config)
        return [(it.verdict, it.text) for it in doctor.examine() if it.part != "chat"]

    return examine


def write_unit(config):
    assert main(["init", "--unit", "--config", str(config)]) == 0
    return config.with_name(unit.NAME)


def test_systemd_accepts_the_unit_even_in_an_awkward_folder(tmp_path, monkeypatch):
    folder = tmp_path / "Fire & Rescue 100% $5 café"
    monkeypatch.setenv("BOXALARM_MODELS", str(folder / "models"))
    monkeypatch.delenv("XDG_RUNTIME_DIR", raising=False)
    assert main(["init", str(folder)]) == 0
    written = folder / "boxalarm.service"
    command = [need("systemd-analyze"), "verify", "--man=no", written]
    checked = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (checked.returncode, "boxalarm" in checked.stdout + checked.stderr) == (0, False)
    for line in (
        "OOMPolicy=continue",
        "KillMode=control-group",
        "UMask=0077",
        f'Environment="XDG_RUNTIME_DIR=/run/user/{os.getuid()}"',
    ):
        assert line in written.read_text().splitlines()
    read = unit.Unit(written)
    assert read.runs(folder / "config.toml")
    assert read.environment()["BOXALARM_MODELS"] == str(folder / "models")


def test_the_doctor_finds_a_sound_device_that_the_service_would_not_see(
    tmp_path, pulse, findings, monkeypatch
):
    for name, value in pulse.env.items():
        monkeypatch.setenv(name, value)
    config = configure(tmp_path, receive={"IFERN": {"device": pulse.rx()}})
    written = write_unit(config)
    assert [verdict for verdict, _ in findings(config)] == ["ok"]
    written.write_text(re.sub(r"(?m)^Environment=.*(XDG_|PULSE_|HOME).*", "", written.read_text()))
    ((verdict, text),) = findings(config)
    assert verdict == "warning"
    assert "receive.IFERN.device works here, and would not for the service" in text


def test_an_installed_unit_from_the_last_release_fails_until_it_is_renewed(tmp_path, findings):
    config = configure(tmp_path)
    new = write_unit(config).read_text()
    old = re.sub(r"(?m)^(OOMPolicy|UMask|Environment)=.*", "", new)
    unit.INSTALLED.write_text(old.replace("control-group", "mixed"))
    found = findings(config)
    assert {verdict for verdict, _ in found} == {"failed"}
    for cause in ("OOMPolicy", "KillMode", "UMask", "look for the models", "init --unit"):
        assert cause in str(found)
    unit.INSTALLED.write_text(new)
    assert [verdict for verdict, _ in findings(config)] == ["ok"]


def test_a_token_that_only_this_shell_has_is_missed(tmp_path, findings, monkeypatch):
    monkeypatch.setenv("BOXALARM_TELEGRAM_TOKEN", "1:SECRET")
    config = configure(tmp_path, telegram={"api_url": "http://127.0.0.1:9"})
    text = write_unit(config).read_text()
    assert "SECRET" not in text
    unit.INSTALLED.write_text(text.replace("/etc/boxalarm.env", str(tmp_path / "secrets")))
    assert "is not given BOXALARM_TELEGRAM_TOKEN" in str(findings(config))
    (tmp_path / "secrets").write_text("# Ours\nBOXALARM_TELEGRAM_TOKEN='1:SECRET'\n")
    assert [verdict for verdict, _ in findings(config)] == ["ok"]


def test_a_password_that_everyone_can_read_is_pointed_out(tmp_path, findings):
    config = configure(tmp_path, storage={"database": "postgresql://box:SECRET@127.0.0.1:9/log"})
    config.chmod(0o644)
    ((_, text),) = findings(config)
    assert ("chmod 600" in text, "SECRET" in text) == (True, False)
    config.chmod(0o600)
    assert findings(config) == []
