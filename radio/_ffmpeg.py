"""Decoding other people's audio in a child process: `_ffmpeg_child.py` is the other end."""

import json
import os
import sys
import threading
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit

import numpy as np

from radio import RadioError
from radio._child import Child
from radio.audio import Samples

_CONNECT_SECONDS = 20.0
_DECODE_SECONDS = 30.0


class _FFmpeg(Child):
    def __init__(self, name: str) -> None:
        path = f"import sys; sys.path[:] = {list(map(os.fspath, sys.path))!r}"
        super().__init__(name, "-c", f"{path}; from radio._ffmpeg_child import serve; serve()")

    def ask(self, request: dict[str, Any], if_none: str, data: bytes = b"") -> dict[str, Any]:
        # Not as an argument, where any user of the machine could read a password.
        with suppress(OSError):
            self.send(json.dumps(request).encode() + b"\n" + data)
        return self.read_answer(if_none)


def stream_name(url: str) -> str:
    """All of it that is safe to show. A path or a query may hold a key as well."""
    return f"the stream from {urlsplit(url).hostname}"


def open_stream(url: str, channels: int) -> Child:
    """A child that is writing 16-bit samples at RATE. RadioError if it cannot connect."""
    child = _FFmpeg(stream_name(url))
    with child.patience(_CONNECT_SECONDS):
        child.ask({"url": url, "channels": channels}, "it does not answer")
    return child


class Decoder:
    """Decodes whole files from memory, one at a time. Its child is replaced if it dies."""

    def __init__(self) -> None:
        self._child: _FFmpeg | None = None
        self._lock = threading.Lock()

    def start(self) -> None:
        """So that the first file need not wait."""
        with self._lock:
            self._running()

    def decode(self, data: bytes, most_seconds: float) -> Samples:
        """Mono at RATE. RadioError if it is not audio, or is longer."""
        with self._lock, (child := self._running()).patience(_DECODE_SECONDS):
            request = {"size": len(data), "seconds": most_seconds}
            answer = child.ask(request, "the decoder crashed or hung on it", data)
            if "refusal" in answer:
                raise RadioError(answer["refusal"])
            audio = bytearray()
            while missing := answer["size"] - len(audio):
                if not (piece := child.output.read(min(missing, 1 << 16))):
                    raise RadioError("audio: the decoder crashed on it")
                audio += piece
        return np.frombuffer(audio, np.float32)

    def close(self) -> None:
        with self._lock:
            if self._child:
                self._child.close()

    def _running(self) -> _FFmpeg:
        if self._child and not self._child.is_running:
            self._child.close()
            self._child = None
        self._child = self._child or _FFmpeg("audio")
        return self._child
