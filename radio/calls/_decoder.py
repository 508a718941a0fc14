"""Decoding uploaded files in a child process, since FFmpeg may crash or hang on one."""

import io
import threading
from pathlib import Path

from child import Child, Parent
from radio import RadioError
from radio.audio import Samples
from radio.recordings import decode

_DECODE_SECONDS = 30.0


class Decoder:
    """Decodes whole files from memory, one at a time. Its child is replaced if it dies."""

    def __init__(self) -> None:
        self._child: Child | None = None
        self._lock = threading.Lock()

    def start(self) -> None:
        """Start the child now, so that the first file need not wait for it."""
        with self._lock:
            self._running()

    def decode(self, data: bytes, most_seconds: float) -> Samples:
        """Returns mono samples at RATE. Raises RadioError if it is not audio, or is too long."""
        with self._lock, (child := self._running()).patience(_DECODE_SECONDS):
            answer: Samples | RadioError = child.ask(
                (data, most_seconds), if_none="the decoder crashed or hung on it"
            )
        if isinstance(answer, RadioError):
            raise answer
        return answer

    def close(self) -> None:
        with self._lock:
            if self._child:
                self._child.close()

    def _running(self) -> Child:
        if self._child is None or self._child.status is not None:
            self._child = Child("audio", Path(__file__), RadioError)
        return self._child


def serve(parent: Parent) -> None:
    """This runs in the child."""
    while True:
        data, most_seconds = parent.receive()
        try:
            parent.send(decode(io.BytesIO(data), "audio", most_seconds))
        except RadioError as error:
            parent.send(error)
