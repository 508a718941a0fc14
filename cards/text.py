"""The one place that decodes users' text files."""

import re
import stat
import unicodedata
from pathlib import Path

from charset_normalizer import from_bytes

from cards import CardError

# What Windows and spreadsheets save. The order matters, because UTF-8 also decodes as Windows-1252.
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]
_MOST_CHAOS = 0.5  # the library's measure of garble, which another alphabet's code page exceeds
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_LINE_END = re.compile(r"\r+\n|[\r\x85\u2028\u2029]")


def read_bytes(path: Path, limit: int) -> bytes:
    """The content of a file of at most `limit` bytes."""
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise CardError(f"{path}: is a folder, not a file")
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise CardError(f"{path}: no such file") from None
    except OSError as error:
        raise CardError(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) > limit:
        raise CardError(f"{path}: is larger than the limit of {size_in_words(limit)}")
    return data


def read_text(path: Path, limit: int) -> str:
    """A text file of at most `limit` bytes, however it was saved: NFC, with "\\n" line ends."""
    data = read_bytes(path, limit)
    try:
        return decode(data)
    except CardError as error:
        raise CardError(f"{path}: {error}") from None


def decode(data: bytes) -> str:
    """As `read_text`, for bytes already read. The caller adds the file's name to an error."""
    readings = from_bytes(data, cp_isolation=_ENCODINGS, threshold=1.0)
    best = min(readings, key=lambda reading: _ENCODINGS.index(reading.encoding), default=None)
    if best is None or (best.encoding == "cp1252" and best.chaos > _MOST_CHAOS):
        raise CardError("is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")
    text = str(best).rstrip("\x00\x1a")  # padding, and the DOS end-of-file mark
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise CardError(f"is not a text file: line {line} holds the byte {ord(control[0]):#04x}")
    return unicodedata.normalize("NFC", _LINE_END.sub("\n", text.replace("\ufeff", "")))


def size_in_words(size: int) -> str:
    for unit, name in ((1 << 20, "MiB"), (1_000_000, "MB"), (1 << 10, "KiB"), (1000, "kB")):
        if size >= unit and size % unit == 0:
            return f"{size // unit} {name}"
    return f"{size:,} bytes"
