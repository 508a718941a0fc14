"""What a recording's own bytes say of its length, which FFmpeg either believes or passes over.

PyAV cannot tell us this. It stops at a stale header's length without a word, and with FFmpeg's
`ignore_length` it plays trailing tags as audio. For a file that is cut short it gives only the
length that is left.
"""

import io
import re
import struct
from typing import BinaryIO, NamedTuple

# A file's first bytes give the form of its lengths and the name of its audio chunk.
_FORMS = {b"RIFF": ("<I", b"data"), b"RIFX": (">I", b"data"), b"FORM": (">I", b"SSND")}
_TAGS = re.compile(rb"LIST|[iI][dD]3|TAG|APET|cue |bext|iXML|smpl|JUNK|_PMX|ANNO|NAME")
_CHUNK_NAME = re.compile(rb"(?!RIFF)[\w ]{4}")
_TAG_REACH = 1 << 20
_ID3V1_SIZE = 128
# A recorder that cannot go back leaves 0, or about 2 or 4 GiB, as the length.
_UNKNOWN_LENGTH = 0x7F000000
_LARGEST_OGG_PAGE = 65_307


class AudioChunk(NamedTuple):
    """The audio of a WAV or AIFF: where it starts, and its bytes as stated and as found."""

    form: str
    start: int
    stated: int
    found: int

    @property
    def is_cut_short(self) -> bool:
        # Some recorders count the header in.
        return self.start + self.found < self.stated < _UNKNOWN_LENGTH

    @property
    def is_unfinished(self) -> bool:
        return self.stated < self.found or self.stated >= max(_UNKNOWN_LENGTH, self.found + 1)


def audio_chunk(file: BinaryIO) -> AudioChunk | None:
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    form, audio = _FORMS.get(file.read(12)[:4], ("", b""))
    while form and len(header := file.read(8)) == 8:
        (length,) = struct.unpack(form, header[4:])
        if header[:4] == audio:
            start = file.tell()
            if start + length <= size:
                file.seek(start + length)
                if _ends_audio(file.read(9), size - start - length, form):
                    return AudioChunk(form, start, length, length)
            file.seek(max(start, size - _TAG_REACH))
            return AudioChunk(form, start, length, size - start - _tag_bytes(file.read(), form))
        file.seek(length + length % 2, io.SEEK_CUR)
    return None


def _ends_audio(following: bytes, left: int, form: str) -> bool:
    """Whether these bytes are the end of the file or another chunk, after a pad byte or none."""
    return left < 9 or any(
        _TAGS.match(following, at)
        or (_CHUNK_NAME.match(following, at) and _length(following, at, form) <= left)
        for at in (0, 1)
    )


def _tag_bytes(tail: bytes, form: str) -> int:
    """Count the bytes of tags at a file's end.

    Each tag must end exactly where the next begins, so that audio is not mistaken for one.
    """
    first = len(tail)
    if tail[-_ID3V1_SIZE:].startswith(b"TAG"):
        first -= _ID3V1_SIZE
    for at in reversed([found.start() for found in _TAGS.finditer(tail, 0, first - 4)]):
        if at + 8 <= first and first - (at + 8 + _length(tail, at, form)) in (0, 1):
            first = at
    return len(tail) - first


def _length(data: bytes, chunk: int, form: str) -> int:
    return int(struct.unpack_from(form, data, chunk + 4)[0])


class Mended(io.FileIO):
    """A file that reads as if its recorder had finished the header. It is never written to."""

    def __init__(self, path: str, chunk: AudioChunk | None) -> None:
        super().__init__(path)
        self._patches: dict[int, int] = {}
        if chunk and chunk.stated != chunk.found:
            lengths = {4: chunk.start + chunk.found - 8, chunk.start - 4: chunk.found}
            for at, length in lengths.items():
                self._patches.update(enumerate(struct.pack(chunk.form, min(length, 2**32 - 1)), at))

    def read(self, size: int | None = -1, /) -> bytes:
        start, data = self.tell(), bytearray(super().read(size))
        for at, byte in self._patches.items():
            if 0 <= at - start < len(data):
                data[at - start] = byte
        return bytes(data)


def ogg_is_truncated(file: BinaryIO) -> bool:
    """Whether the last page is shorter than its header says."""
    file.seek(max(0, file.seek(0, io.SEEK_END) - _LARGEST_OGG_PAGE))
    tail = file.read()
    page = tail[tail.rfind(b"OggS\0") :]
    if len(page) < 27:
        return True
    body = 27 + page[26]
    return len(page) < body + sum(page[27:body])


def mp3_states_length(file: BinaryIO) -> bool:
    tag = file.read(10)
    skip = 0
    if tag.startswith(b"ID3"):
        skip = 10 + sum(byte << 7 * place for place, byte in enumerate(reversed(tag[6:])))
    file.seek(skip)
    first_frame = file.read(64)
    return b"Xing" in first_frame or b"Info" in first_frame
