"""Files that hold addresses, voices or passwords are their owner's alone."""

import os
from pathlib import Path

import pytest

from bot import main


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = os.umask(0o022)
    yield tmp_path
    os.umask(before)


def test_the_configuration_logs_backups_and_reports_are_private(folder):
    Path("script.txt").write_text("00:00 dispatcher: /follow Millbrook box 21 at 410 Maple Street")
    Path("replaced.csv").write_text("an older report")
    for command in (
        "init",
        "replay script.txt --save replay.db",
        "restore replay.db",
        "backup backup.db",
        "log 1 --output report.html",
        "log 1 --output replaced.csv",
    ):
        assert main(command.split()) == 0
    made = ["config.toml", "replay.db", "backup.db", "report.html", "replaced.csv"]
    for file in (*map(Path, made), *Path("data").iterdir()):
        assert (file.name, file.stat().st_mode & 0o777) == (file.name, 0o600)
    assert "Ashford Engine" in Path("replaced.csv").read_text()
