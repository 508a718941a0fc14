"""The ways to key a radio. A line opens itself when needed, and raises OSError when it fails."""

import os
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Protocol, TypeVar

from radio import RadioError
from radio.keying._rigctld import RigctldLine
from radio.settings import PttSettings

# A daemon that was hung may act on its backlog in any order, so one release is not proof.
CONFIRMATIONS = 3

_Result = TypeVar("_Result")


class Line(Protocol):
    def set(self, keyed: bool) -> None: ...

    def read(self) -> bool | None:
        """Check that the line is there, without changing it.

        Returns whether it is keyed, or None if this kind of line cannot tell.
        """

    def close(self) -> None: ...


def unkey(settings: PttSettings) -> None:
    """Release the key, whoever pressed it. Raises RadioError if that cannot be done."""
    line = line_for(settings)
    try:
        attempt("unkey", lambda: line.set(False), line, settings)
    finally:
        line.close()


def attempt(verb: str, act: Callable[[], _Result], line: Line, settings: PttSettings) -> _Result:
    """Call `act`, and once more on a reopened line if it fails.

    A second failure is raised as a RadioError that says "cannot" and the `verb`.
    """
    try:
        try:
            return act()
        except TimeoutError:
            raise
        except OSError:
            # A USB adapter that has reset needs opening again.
            with suppress(OSError):
                line.close()
            return act()
    except (OSError, ValueError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number) if number > 0 else error
        raise RadioError(f"{settings.port or settings.method}: cannot {verb}: {cause}") from None


def line_for(settings: PttSettings) -> Line:
    match settings.method:
        case "rts" | "dtr":
            return SerialLine(settings.port, settings.method)
        case "cm108":
            return Cm108Line(settings.port, settings.gpio)
        case "rigctld":
            return RigctldLine(settings.address())
        case "vox":
            return VoxLine()


class SerialLine:
    def __init__(self, url: str, pin: str) -> None:
        self._url = url
        self._pin = pin
        self.port: Any = None

    def set(self, keyed: bool) -> None:
        # Kept open, because Linux raises both pins for an instant on every open.
        if self.port is None:
            self.port = self._open()
        setattr(self.port, self._pin, keyed)

    def read(self) -> None:
        if self.port is not None:
            _ = self.port.in_waiting  # fails once the adapter is unplugged
        elif self._url.startswith("/"):
            Path(self._url).stat()  # opening it would key the radio for an instant
        else:
            self.port = self._open()

    def _open(self) -> Any:
        import serial

        try:
            port = serial.serial_for_url(self._url, do_not_open=True)
            # pyserial would otherwise raise both, and key the radio.
            port.rts = port.dtr = False
            port.open()
        except ValueError as error:
            raise OSError(str(error)) from None
        return port

    def close(self) -> None:
        port, self.port = self.port, None
        if port is not None:
            port.close()


class Cm108Line:
    """A GPIO pin of a C-Media USB sound chip, through Linux's hidraw. It outlasts our process."""

    def __init__(self, path: str, gpio: int) -> None:
        self._path = path
        self._mask = 1 << (gpio - 1)

    def set(self, keyed: bool) -> None:
        with self._open() as device:
            # The report's number, a spare byte, the pins' values, which pins are outputs, a spare.
            os.write(device, bytes([0, 0, self._mask if keyed else 0, self._mask, 0]))

    def read(self) -> None:
        with self._open():
            pass

    @contextmanager
    def _open(self) -> Iterator[int]:
        device = os.open(self._path, os.O_WRONLY | os.O_NOCTTY)
        try:
            if not stat.S_ISCHR(os.fstat(device).st_mode):
                raise OSError("not a hidraw device")
            yield device
        finally:
            os.close(device)

    def close(self) -> None:
        """Nothing stays open."""


class VoxLine:
    """The audio itself keys the radio, and stopping it is the only release."""

    def set(self, keyed: bool) -> None:
        """There is no wire."""

    def read(self) -> None:
        """There is no wire."""

    def close(self) -> None:
        """There is no wire."""
