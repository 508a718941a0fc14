"""Decoding uploaded files in a child process, since FFmpeg may crash or hang on one."""

import io
import threading
from pathlib import Path

import numpy as np

from radio import RadioError
from radio._child import Child, Parent
from radio.audio import Samples
from radio.recordings import decode

_DECODE_SECONDS = 30.0


class Decoder:
    """Decodes whole files from memory, one at a time. Its child is replaced if it dies."""

    def __init__(self) -> None:
        self._child: Child | None = None
        self._lock = threading.Lock()

    def start(self) -> None:
        """So that the first file need not wait."""
        with self._lock:
            self._running()

    def decode(self, data: bytes, most_seconds: float) -> Samples:
        """Mono at RATE. RadioError if it is not audio, or is longer."""
        with self._lock, (child := self._running()).patience(_DECODE_SECONDS):
            request = {"seconds": most_seconds}
            answer, audio = child.ask(request, "the decoder crashed or hung on it", data)
        if "refusal" in answer:
            raise RadioError(answer["refusal"])
        return np.frombuffer(audio, np.float32).copy()

    def close(self) -> None:
        with self._lock:
            if self._child:
                self._child.close()

    def _running(self) -> Child:
        if self._child and not self._child.is_running:
            self._child.close()
            self._child = None
        self._child = self._child or Child("audio", Path(__file__))
        return self._child


def serve(parent: Parent) -> None:
    """In the child."""
    while True:
        request, data = parent.receive()
        try:
            parent.say({}, decode(io.BytesIO(data), "audio", request["seconds"]).tobytes())
        except RadioError as error:
            parent.say({"refusal": str(error)})
