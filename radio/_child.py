"""A small child process, for native code that may crash or never return.

Both ways, a message is a line of JSON, followed by as many bytes as its "size" says. The parent
asks, and the child answers; an answer with an "error" is its last. `Child` is the parent's end, and
`Parent` is the child's. A child ends when its standard input closes.
"""

import json
import os
import runpy
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, TypeAlias, cast

from radio import RadioError

Message: TypeAlias = dict[str, Any]

_END_SECONDS = 3.0


def _packed(message: Message, data: bytes) -> bytes:
    return json.dumps(message | {"size": len(data)}).encode() + b"\n" + data


def _read(pipe: IO[bytes]) -> tuple[Message, bytes] | None:
    """None if the other end has gone."""
    line = pipe.readline()
    if not line.endswith(b"\n"):
        return None
    message, data = json.loads(line), bytearray()
    while missing := message["size"] - len(data):
        if not (piece := pipe.read(min(missing, 1 << 16))):
            return None
        data += piece
    return message, bytes(data)


class Child:
    """Runs the `serve` function of a file, which is given a `Parent`."""

    def __init__(self, name: str, script: Path) -> None:
        self._name = name
        # By its path, so that the child does not load all that the script's package does.
        program = (
            f"import sys; sys.path[:] = {list(map(os.fspath, sys.path))!r}; "
            f"from {__name__} import run; run({str(script)!r})"
        )
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", program],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                bufsize=0,
            )
        except OSError as error:
            raise RadioError(f"{name}: cannot start its process: {error.strerror}") from None
        self.pid = self._process.pid
        self.input = cast(IO[bytes], self._process.stdin)
        self.output = cast(IO[bytes], self._process.stdout)

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    @contextmanager
    def patience(self, seconds: float) -> Iterator[None]:
        """It is killed if this block takes longer."""
        timer = threading.Timer(seconds, self.kill)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()

    def send(self, message: Message, data: bytes = b"") -> None:
        """OSError if it has ended."""
        rest = memoryview(_packed(message, data))
        while rest:
            rest = rest[self.input.write(rest) :]

    def messages(self) -> Iterator[tuple[Message, bytes]]:
        """All that it sends, until it ends or is closed."""
        with suppress(OSError, ValueError):
            while message := _read(self.output):
                yield message

    def ask(self, request: Message, if_none: str, data: bytes = b"") -> tuple[Message, bytes]:
        """If the answer is an error, or there is none, it is closed and this raises RadioError."""
        with suppress(OSError):
            self.send(request, data)
        answer, data = next(self.messages(), ({"error": if_none}, b""))
        if "error" in answer:
            self.close()
            raise RadioError(f"{self._name}: {answer['error']}")
        return answer, data

    def kill(self) -> None:
        """Any thread may call this. Reads and writes that were waiting then end."""
        self._process.kill()

    def close(self) -> None:
        self.kill()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_END_SECONDS)
        self.input.close()
        self.output.close()


class Parent:
    def __init__(self) -> None:
        # Native libraries print, so standard output is put out of their reach.
        self._output = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)

    def receive(self) -> tuple[Message, bytes]:
        """The process ends if the parent has: not cleanly, which might wait for a hung device."""
        return _read(sys.stdin.buffer) or os._exit(0)

    def listen(self, take: Callable[[bytes], None] = lambda _: None) -> None:
        """From now on, receive on a thread, so that the parent's end is noticed at any time."""

        def receive_all() -> None:
            while True:
                take(self.receive()[1])

        threading.Thread(target=receive_all, daemon=True).start()

    def say(self, message: Message, data: bytes = b"") -> None:
        self._output.write(_packed(message, data))
        self._output.flush()


def run(script: str) -> None:
    # A service manager signals the whole group; the parent decides when the audio stops.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    try:
        parent = Parent()
        runpy.run_path(script)["serve"](parent)
    finally:
        os._exit(0)
