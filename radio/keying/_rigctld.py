"""Keying through Hamlib's daemon, which stays keyed when its client goes away."""

import socket
import time
from contextlib import suppress
from io import BufferedIOBase

_ANSWER_SECONDS = 2.0
_TRIES = 4
_SETTLE_SECONDS = 0.05
_MOST_LINES = 4
# "Not implemented" and "not available": a rig that can be keyed, but not asked.
_CANNOT_TELL = ("-4", "-11")


class _GarbledError(OSError):
    """As one client leaves, Hamlib 4.5 now and then drops another or gives it a third's answer."""


class RigctldLine:
    """The connection is held, since `rigctld -R` closes the rig when its last client leaves."""

    def __init__(self, address: tuple[str, int]) -> None:
        self._address = address
        self._stream: BufferedIOBase | None = None
        self._vfo = ""

    def set(self, keyed: bool) -> None:
        # "RPRT 0" is no proof: Hamlib also says it of a command that it has skipped.
        for _ in range(_TRIES):
            if (code := self._ask("T", "set_ptt", f" {keyed:d}")["RPRT"]) != "0":
                raise OSError(f"rigctld answered 'RPRT {code}'")
            if self.read() in (keyed, None):
                return
            time.sleep(_SETTLE_SECONDS)
        raise OSError(f"rigctld agreed, but the rig is {'not' if keyed else 'still'} keyed")

    def read(self) -> bool | None:
        answer = self._ask("t", "get_ptt")
        if answer["RPRT"] in _CANNOT_TELL:
            return None
        if answer["RPRT"] != "0":
            raise OSError(f"rigctld answered 'RPRT {answer['RPRT']}'")
        if "PTT:" not in answer:
            raise OSError("rigctld takes the rig for switched off, and ignores commands")
        return answer["PTT:"] != "0"

    def close(self) -> None:
        stream, self._stream = self._stream, None
        if stream:
            with suppress(OSError):
                stream.close()

    def _ask(self, command: str, name: str, value: str = "") -> dict[str, str]:
        """Send a command, and return the answer's lines, each under its first word.

        The "+" asks for the extended answer, which begins with the command's `name`. That is how we
        know that the answer is ours.
        """
        for _ in range(_TRIES):
            try:
                stream = self._stream or self._connect()
                if not _exchange(stream, f"+{command}{self._vfo}{value}").startswith(name):
                    raise _GarbledError
                return _rest_of_answer(stream)
            except (_GarbledError, ConnectionResetError, BrokenPipeError):
                self.close()
            except BaseException:
                # A late answer must not be taken for the next one.
                self.close()
                raise
        raise OSError("the answer is not rigctld's")

    def _connect(self) -> BufferedIOBase:
        with socket.create_connection(self._address, _ANSWER_SECONDS) as connection:
            self._stream = stream = connection.makefile("rwb")
        # Started with --vfo, it wants one named in every command.
        mode = _exchange(stream, "+\\chk_vfo").upper()
        if not mode.startswith(("CHKVFO", "RPRT")):
            raise _GarbledError
        self._vfo = " currVFO" if mode.startswith("CHKVFO") and mode.endswith("1") else ""
        return stream


def _exchange(stream: BufferedIOBase, command: str) -> str:
    stream.write(f"{command}\n".encode())
    stream.flush()
    return _line(stream)


def _rest_of_answer(stream: BufferedIOBase) -> dict[str, str]:
    answer = {}
    for _ in range(_MOST_LINES):
        word, _space, rest = _line(stream).partition(" ")
        answer[word] = rest
        if word == "RPRT":
            return answer
    raise _GarbledError


def _line(stream: BufferedIOBase) -> str:
    return stream.readline(80).decode("ascii", "replace").strip()
