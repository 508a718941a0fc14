"""Unpacks a zip or tar archive, within its folder and within the limit.

Neither `shutil.unpack_archive` nor pooch limits the unpacked size, and the filter that keeps a tar
file inside its folder needs Python 3.11.4, which is newer than Debian 12's.
"""

import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO

from speech import SpeechError
from speech.models._download import LARGEST_BYTES


def unpack(archive: Path, folder: Path, source: str) -> None:
    total = 0
    try:
        for name, size, open_member in _members(archive):
            target = (folder / name).resolve()
            if not target.is_relative_to(folder.resolve()):
                raise SpeechError(f"{source}: {name} would be written outside the model's folder")
            if (total := total + size) > LARGEST_BYTES:
                raise SpeechError(f"{source}: larger than {LARGEST_BYTES >> 30} GiB once unpacked")
            target.parent.mkdir(parents=True, exist_ok=True)
            if member := open_member():
                with member, target.open("wb") as out:
                    shutil.copyfileobj(member, out)
    except (zipfile.BadZipFile, tarfile.TarError, zlib.error, EOFError, RuntimeError):
        raise SpeechError(f"{source}: not a zip or tar archive, or damaged") from None


def _members(archive: Path) -> Iterator[tuple[str, int, Callable[[], IO[bytes] | None]]]:
    """Each plain file's name, size and opener. Links are left out, as they could point anywhere."""
    if zipfile.is_zipfile(archive):
        with zipfile.ZipFile(archive) as zipped:
            for entry in zipped.infolist():
                if not entry.is_dir():
                    yield entry.filename, entry.file_size, partial(zipped.open, entry)
    else:
        with tarfile.open(archive) as tarred:
            for member in tarred:
                if member.isfile():
                    yield member.name, member.size, partial(tarred.extractfile, member)
