"""A small process that releases the key if ours is killed, or freezes, while holding it.

It is told of each press and release on its standard input, so it never lets go of a key that
someone else pressed. It is not a `child.Child`, which ends with its parent: its work begins then.
"""

import dataclasses
import json
import math
import os
import queue
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from radio import RadioError
from radio.keying._methods import CONFIRMATIONS, unkey
from radio.settings import PttSettings

# A serial port's pins drop when its process ends, and a VOX's audio stops.
_OUTLAST_US = ("rigctld", "cm108")
_HELD, _FREE, _ENDED = b"1", b"0", b""
_TICK_SECONDS = 0.25
# Our own time-out gets the first chance.
_GRACE_SECONDS = 2.0
_PATIENCE_SECONDS = 30.0
_PROGRAM = f"import sys; sys.path.insert(0, sys.argv[1]); import {__name__} as it; it.watch()"


class Guardian:
    """The service's handle on the guardian. One thread at a time may use it."""

    def __init__(self, settings: PttSettings) -> None:
        self._settings = settings
        self._process: subprocess.Popen[bytes] | None = None

    def tell(self, *, held: bool) -> None:
        """Tell the guardian whether we hold the key, starting it if need be. May raise OSError."""
        if self._settings.method not in _OUTLAST_US:
            return
        if self._process is None or self._process.poll() is not None:
            self.dismiss()
            settings = json.dumps(dataclasses.asdict(self._settings))
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM, Path(__file__).parents[2], settings],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                bufsize=0,
                # Out of reach of a signal to our whole group.
                start_new_session=True,
            )
        assert self._process.stdin
        self._process.stdin.write(_HELD if held else _FREE)

    def dismiss(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            process.communicate()


def watch() -> None:
    """The guardian's main loop, in its own process."""
    # systemd sends SIGTERM to the whole service when it stops, and SIGABRT when it has frozen.
    for number in (signal.SIGINT, signal.SIGABRT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    settings, parent = PttSettings(**json.loads(sys.argv[2])), os.getppid()
    words: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(words,), daemon=True).start()
    deadline, ended = math.inf, False
    word: bytes | None
    while not ended:
        try:
            word = words.get(timeout=_TICK_SECONDS)
        except queue.Empty:
            # A forked child of the parent's may be holding the pipe open.
            word = None if os.getppid() == parent else _ENDED
        if word == _HELD:
            deadline = min(deadline, time.monotonic() + settings.time_out + _GRACE_SECONDS)
        elif word == _FREE:
            deadline = math.inf
        ended = word == _ENDED
        if deadline < (math.inf if ended else time.monotonic()):
            _let_go(settings)
            deadline = math.inf


def _listen(words: queue.SimpleQueue[bytes]) -> None:
    while word := os.read(0, 1):
        words.put(word)
    words.put(_ENDED)


def _let_go(settings: PttSettings) -> None:
    owed, until = CONFIRMATIONS, time.monotonic() + _PATIENCE_SECONDS
    while owed and time.monotonic() < until:
        with suppress(RadioError):
            unkey(settings)
            owed -= 1
        time.sleep(_TICK_SECONDS)
