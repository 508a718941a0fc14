"""A child process, for native code that may crash or never return.

`Child` is the parent's end, and `Parent` is the child's. A message is any value that can be
pickled. Messages go both ways over a socket, which is the child's standard input, so nothing that a
library prints can get among them. The child ends when that socket closes, which the system sees to
however the parent dies.

`multiprocessing.Process` would load the parent's whole program again in each child, and cannot give
one an environment of its own.
"""

import os
import runpy
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import IO, Any

_END_SECONDS = 3.0


@dataclass(frozen=True)
class Failure:
    """A child's last message, when it cannot go on."""

    cause: str


class Child:
    """Runs the `serve` function of the file `script`, which is given a `Parent`.

    Its failures are raised as `error`, with a text that begins with its `name`. Whatever it prints
    goes to `log`. One thread may send while another receives.
    """

    def __init__(
        self,
        name: str,
        script: Path,
        error: type[Exception],
        *,
        environment: Mapping[str, str] | None = None,
        log: IO[bytes] | None = None,
    ) -> None:
        self._name, self._error = name, error
        self.hung = False
        # It is run by its path, so that it does not load all that the script's package does.
        program = (
            f"import sys; sys.path[:] = {list(map(os.fspath, sys.path))!r}; "
            f"from {__name__} import _run; _run({str(script)!r})"
        )
        try:
            # Our end is closed when this object is dropped, and so never under a waiting thread.
            self._connection, theirs = Pipe()
            with theirs:
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-c", program],
                    stdin=theirs.fileno(),
                    stdout=log or subprocess.DEVNULL,
                    stderr=subprocess.STDOUT,
                    env={**os.environ, **(environment or {})},
                    start_new_session=True,  # a terminal's signals are for the parent to act on
                )
        except OSError as cause:
            raise error(f"{name}: cannot start its process: {cause.strerror}") from None
        self.pid = self._process.pid

    @property
    def status(self) -> int | None:
        """Its exit status, or None while it runs."""
        return self._process.poll()

    @contextmanager
    def patience(self, seconds: float) -> Iterator[None]:
        """If this block takes longer, the child is killed and `hung` is set."""

        def give_up() -> None:
            self.hung = True
            self.kill()

        timer = threading.Timer(seconds, give_up)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()

    def send(self, message: object) -> None:
        """Does nothing if the child has ended. Whoever reads its messages finds that out."""
        with suppress(OSError):
            self._connection.send(message)

    def messages(self) -> Iterator[Any]:
        """All that it sends, until it ends."""
        with suppress(OSError, EOFError):
            while True:
                yield self._connection.recv()

    def ask(self, request: object, if_none: str) -> Any:
        """Returns its next message. If that is a Failure, or never comes, the child is closed."""
        self.send(request)
        answer = next(self.messages(), Failure(if_none))
        if isinstance(answer, Failure):
            self.close()
            raise self._error(f"{self._name}: {answer.cause}")
        return answer

    def kill(self) -> None:
        """Any thread may call this. Reads and writes that were waiting then end."""
        self._process.kill()

    def close(self) -> None:
        """Kill it and wait, but not for ever, since a hung driver can keep a process alive."""
        self.kill()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_END_SECONDS)


class Parent:
    """Any thread may send."""

    def __init__(self) -> None:
        self._connection = Connection(sys.stdin.fileno())
        self._sending = threading.Lock()

    def receive(self) -> Any:
        """If the parent has gone, this process ends at once. A clean exit could hang."""
        try:
            return self._connection.recv()
        except (OSError, EOFError):
            os._exit(0)

    def listen(self, take: Callable[[Any], None] = lambda _: None) -> None:
        """From now on, receive on a thread, so that the parent's end is noticed at any time."""

        def receive_all() -> None:
            while True:
                take(self.receive())

        threading.Thread(target=receive_all, daemon=True).start()

    def send(self, message: object) -> None:
        with self._sending:
            self._connection.send(message)


def _run(script: str) -> None:
    # systemd signals every process of the service, and it is for the parent to end this one.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    try:
        runpy.run_path(script)["serve"](Parent())
        os._exit(0)
    except Exception:  # noqa: BLE001 - the parent reads it in the log
        traceback.print_exc()
    finally:
        os._exit(1)
