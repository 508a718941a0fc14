"""What a run needs of this machine: its programs, a free port, and patience."""

import os
import shutil
import signal
import socket
import sys
import time
from pathlib import Path

import pytest

BOXALARM = str(Path(sys.executable).with_name("boxalarm"))


def wait_until(condition, seconds=20.0):
    """The condition's first true value. The limit is generous, for a loaded machine."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still not so after {seconds} s"
        time.sleep(0.005)
    return value


def freeze(child):
    """Stop a child process. The signal alone returns while its other threads may still run."""
    os.kill(child, signal.SIGSTOP)
    os.waitid(os.P_PID, child, os.WSTOPPED)


def need(program):
    if not shutil.which(program):
        pytest.fail(f"{program} is not installed; `make test` installs it", pytrace=False)
    return program


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]
