"""A chat on the terminal. Whoever is at the keyboard is a dispatcher."""

import contextlib
import logging
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from bot._chat.reply import Reply
from bot._directory import Role, User
from bot._live.private_files import write_private
from bot._live.service import Service
from bot._terminal.views import BUTTONS

USER = User("console", Role.DISPATCHER)  # the log names this user after the --console flag

logger = logging.getLogger(__name__)


def read_commands(service: Service, show: Callable[[float, User, Reply], None]) -> None:
    def read() -> None:
        for line in _lines():
            try:
                show(time.time(), USER, _answer(service, line))
            except Exception:
                logger.exception("the command failed")
        config = service.config
        people = config.services or config.notify or config.web.port
        if not (people or config.receive or config.transmit.enabled):
            os.kill(os.getpid(), signal.SIGTERM)  # the terminal was all there was

    threading.Thread(target=read, name="terminal", daemon=True).start()


def _lines() -> Iterator[str]:
    # Not sys.stdin: a thread blocked inside its buffer can abort the interpreter at exit.
    pending = b""
    with contextlib.suppress(OSError):  # the terminal has hung up
        while data := os.read(0, 4096):
            *lines, pending = (pending + data).split(b"\n")
            yield from (line.decode(errors="replace") for line in lines if line.strip())
    if pending.strip():
        yield pending.decode(errors="replace")


def _answer(service: Service, line: str) -> Reply:
    if not service.term or service.leadership.adrift:
        return Reply(
            f"This instance is {service.leadership.role}, so it takes no commands.", refused=True
        )
    reply = service.term.center.chat.handle(USER, BUTTONS.spelled_out(line))
    if not reply.file:
        return reply
    folder = service.database.path.parent if service.database.path else Path()
    write_private(folder / reply.file.name, reply.file.content)
    return Reply(f"{reply.text}\nSaved as {folder / reply.file.name}")
