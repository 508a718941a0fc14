"""A small child process, for native code that may crash or never return."""

import json
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any, cast

from radio import RadioError

_END_SECONDS = 3.0


class Child:
    """Runs a script. It answers with a line of JSON, which audio may follow."""

    def __init__(self, name: str, *arguments: str) -> None:
        self._name = name
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", *arguments],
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

    def send(self, data: bytes) -> None:
        """OSError if it has ended."""
        rest = memoryview(data)
        while rest:
            rest = rest[self.input.write(rest) :]

    def read_answer(self, if_none: str) -> dict[str, Any]:
        """If that is an error, or there is none, the child is closed and this raises RadioError."""
        line = self.output.readline()
        answer: dict[str, Any] = json.loads(line) if line.endswith(b"\n") else {"error": if_none}
        if "error" in answer:
            self.close()
            raise RadioError(f"{self._name}: {answer['error']}")
        return answer

    def kill(self) -> None:
        """Any thread may call this. Reads and writes that were waiting then end."""
        self._process.kill()

    def close(self) -> None:
        self.kill()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_END_SECONDS)
        self.input.close()
        self.output.close()
