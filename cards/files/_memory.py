"""The last good version of a folder's cards, in a file that outlasts a restart."""

import logging
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

import msgspec

from cards.model import Binder, Card

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Memory:
    folder: str
    binder: Binder
    files: dict[str, list[Card]]  # each file's cards, by its name
    has_roster_file: bool


def recall(file: Path, folder: Path) -> Memory | None:
    """What was last kept for this folder, if anything."""
    try:
        memory = msgspec.json.decode(file.read_bytes(), type=Memory)
    except FileNotFoundError:
        return None
    except (OSError, msgspec.DecodeError) as error:
        logger.warning("%s: cannot read the last good cards (%s)", file, error)
        return None
    return memory if memory.folder == str(folder.absolute()) else None


def keep(file: Path, memory: Memory) -> None:
    """The file is private, and a crash leaves either the old one or the new. Raises OSError."""
    file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=file.parent) as folder:
        draft = Path(folder, file.name)
        draft.touch(mode=0o600)
        with draft.open("wb") as out:
            out.write(msgspec.json.encode(memory))
            out.flush()
            os.fsync(out.fileno())
        draft.replace(file)
