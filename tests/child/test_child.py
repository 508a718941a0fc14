import os
import signal
import tempfile
from contextlib import closing

import pytest

from child import Child

SCRIPT = """
import os, time
from child import Failure

def serve(parent):
    while True:
        request = parent.receive()
        os.write(1, b"a native library chatters\\n")
        if request == "hang":
            time.sleep(600)
        if request == "crash":
            raise ValueError("its last words")
        parent.send(Failure("it will not") if request == "fail" else request)
"""


@pytest.fixture
def start(tmp_path):
    (script := tmp_path / "echo.py").write_text(SCRIPT)
    return lambda **options: closing(Child("echo", script, LookupError, **options))


def test_two_children_answer_whatever_they_print_and_whoever_signals_them(start):
    large = os.urandom(3_000_000)
    with start() as first, start() as second:
        assert (first.ask(1, "gone"), second.ask(2, "gone")) == (1, 2)
        os.kill(first.pid, signal.SIGTERM)
        second.close()
        assert first.ask(large, "gone") == large


def test_a_failure_a_hang_and_a_crash_each_end_it_and_say_why(start):
    with start() as child, pytest.raises(LookupError, match="echo: it will not"):
        child.ask("fail", "gone")
    assert (child.status, child.hung) == (-signal.SIGKILL, False)

    with start() as child, child.patience(0.2), pytest.raises(LookupError, match="echo: gone"):
        child.ask("hang", "gone")
    assert (child.status, child.hung) == (-signal.SIGKILL, True)

    with tempfile.TemporaryFile() as log:
        with start(log=log) as child, pytest.raises(LookupError, match="echo: gone"):
            child.ask("crash", "gone")
        log.seek(0)
        assert log.read().endswith(b"ValueError: its last words\n")


def test_children_that_come_and_go_leave_no_file_open(start):
    before = len(os.listdir("/dev/fd"))  # noqa: PTH208
    for _ in range(3):
        with start() as child:
            child.send("unanswered")
    del child
    assert len(os.listdir("/dev/fd")) <= before  # noqa: PTH208
