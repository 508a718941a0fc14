"""Uploads that have been accepted and not yet heard. Each is a file, to outlive a crash."""

import os
import time
import uuid
from pathlib import Path

import msgspec

from radio.calls import RecordedCall, Timing


class Upload(msgspec.Struct, frozen=True):
    channel: str
    call: RecordedCall
    audio: bytes
    timing: Timing
    arrived: float  # by the system clock
    uptime: float  # as it arrived, by the steady clock, which runs on between our processes

    def waited(self) -> float:
        """The seconds since it arrived. The system clock is asked only after a reboot."""
        now = time.monotonic()
        return now - self.uptime if now >= self.uptime else max(now, time.time() - self.arrived)


class Spool:
    """A folder of uploads. Its methods raise OSError when the disk fails."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def files(self) -> list[Path]:
        return sorted(self.folder.glob("*.call"))

    def store(self, upload: Upload) -> Path:
        """Write an upload, and return its path once the disk has it."""
        self.folder.mkdir(0o700, parents=True, exist_ok=True)
        path = self.folder / f"{upload.arrived:.3f}-{uuid.uuid4().hex}.call"
        try:
            with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                file.write(msgspec.msgpack.encode(upload))
                file.flush()
                os.fsync(file.fileno())
            _sync(self.folder)
        except OSError:
            path.unlink(missing_ok=True)
            raise
        return path

    def read(self, path: Path) -> Upload | None:
        """Returns None if a crash cut the file short. Such an upload was never answered."""
        try:
            return msgspec.msgpack.decode(path.read_bytes(), type=Upload)
        except msgspec.DecodeError:
            return None


def _sync(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
