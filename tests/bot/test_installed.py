"""The demo, from an installation outside the checkout."""

import os
import site
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from radio.recordings import AudioFile

CHECKOUT = Path(__file__).parents[2]


@pytest.fixture
def call(tmp_path):
    def call(*command):
        env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, env=env)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return call


@pytest.fixture
def install(tmp_path, call):
    """Gives the program, and the folder of its packages."""

    def install(target):
        venv.create(tmp_path / "env")
        (packages,) = (tmp_path / "env").glob("lib/python*/site-packages")
        # The dependencies are borrowed. A path entry does not run their .pth files, so the checkout
        # itself stays out of reach.
        (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
        python, boxalarm = (tmp_path / "env" / "bin" / name for name in ("python", "boxalarm"))
        flags = ("--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed")
        call(python, "-m", "pip", "install", "--no-compile", *flags, target)
        assert call(python, "-c", "import bot; print(bot.__file__)").startswith(str(packages))
        call(boxalarm, "init", "site")
        return boxalarm, packages

    return install


def test_an_installation_from_git_has_every_file(install, call):
    _, packages = install(f"git+{CHECKOUT.as_uri()}")
    ours = ("bot", "cards", "child", "engine", "radio", "speech")
    files = call("git", "-C", CHECKOUT, "ls-tree", "-r", "--name-only", "HEAD", *ours).splitlines()
    assert "bot/__init__.py" in files
    assert [name for name in files if not (packages / name).is_file()] == []


@pytest.mark.timeout(900)
def test_the_demo_runs_from_a_wheel(tmp_path, install, call, default_whisper):
    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, CHECKOUT)
    boxalarm, _ = install(*tmp_path.glob("*.whl"))
    shown = call(boxalarm, "demo")
    assert "the audio is synthetic" in shown
    assert "did not act on that" not in shown
    for line in (
        "page tones",
        "Riverton Truck fills in for Fairview",
        "MAYDAY at",
        "Box 21 closed",
    ):
        assert line in shown
    assert AudioFile(tmp_path / "boxalarm-demo" / "toneout.wav").duration > 20
    assert "Millbrook Box 21" in call(boxalarm, "log", "--database", "boxalarm-demo/demo.db")
