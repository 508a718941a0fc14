"""Recordings in, as a stream; clips and voice notes out."""

import io
import logging
import re
import stat
import wave
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain, groupby
from pathlib import Path
from typing import BinaryIO

import av
import numpy as np
import soxr
from av.container import InputContainer

from radio import RadioError
from radio._headers import Mended, audio_chunk, mp3_states_length, ogg_is_truncated
from radio.audio import RATE, Samples, pcm16, resample

logger = logging.getLogger(__name__)

# Formats that hold their own audio. A playlist could name any other file, or a host.
_OPEN_OPTIONS = {
    "format_whitelist": "wav,w64,aiff,au,caf,mp3,aac,flac,ogg,mov,matroska,asf,amr",
    "protocol_whitelist": "none",
}
_BLOCK_SECONDS = 4
_RATES = range(1000, 768_001)
# Encoder delay and padding make a lossy file's stated length a little off.
_SLACK_SECONDS = 0.25
# Other formats' durations are guesses from the bit rate.
_STATE_THEIR_LENGTH = ("flac", "mov", "ogg", "matroska", "asf", "au", "caf")


class AudioFile:
    """A local recording. `duration` is in seconds, or None if the file does not say."""

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path)
        with self._open() as container:
            self.duration = container.duration / av.time_base if container.duration else None
            self._format = container.format.name.split(",")[0]

    def blocks(self, warn: Callable[[str], None] = logger.warning) -> Iterator[Samples]:
        """The audio, mono at RATE, a few seconds at a time.

        A damaged file yields all that can be read, and then warns. RadioError if that is nothing.
        """
        mixer = _Mixer()
        seconds = 0.0
        with self._open() as container:
            decoder = _Decoder(container)
            for channels in decoder.blocks():
                seconds += len(channels) / RATE
                yield mixer.mix(channels)
        if not seconds:
            raise RadioError(f"{self.path}: the file holds no audio, or is cut short before it")
        if flaw := self._flaw(seconds, decoder.damaged_at):
            warn(f"{self.path}: {flaw}")

    @contextmanager
    def _open(self) -> Iterator[InputContainer]:
        try:
            status = self.path.stat()
            if not stat.S_ISREG(status.st_mode):
                raise RadioError(f"{self.path}: not a file")
            if not status.st_size:
                raise RadioError(f"{self.path}: the file is empty")
            with self.path.open("rb") as header:
                self._chunk = audio_chunk(header)
            with Mended(str(self.path), self._chunk) as file, _opened(file, self.path) as container:
                yield container
        except OSError as error:
            raise RadioError(f"{self.path}: {error.strerror}") from None

    def _flaw(self, seconds: float, damaged_at: float | None) -> str | None:
        if self._chunk and self._chunk.is_unfinished:
            return f"its header gives the wrong length; all {seconds:.1f} s of audio were read"
        with self.path.open("rb") as file:
            cut = self._format == "ogg" and ogg_is_truncated(file)
            stated = self._format in _STATE_THEIR_LENGTH or (
                self._format == "mp3" and mp3_states_length(file)
            )
        if cut or (self._chunk and self._chunk.is_cut_short):
            return f"the file is cut short after {seconds:.1f} s of audio"
        slack = 0.01 if self._format == "flac" else _SLACK_SECONDS
        if stated and self.duration and seconds < self.duration - slack:
            return f"the file is cut short or damaged; {self.duration - seconds:.1f} s are missing"
        if damaged_at is not None:
            return f"the audio is damaged or cut short at {damaged_at:.1f} s; the rest was read"
        return None


def decode(file: BinaryIO, name: str, most_seconds: float) -> Samples:
    """Read all that can be read of a short recording, as mono at RATE.

    Raises RadioError if that is nothing, or is longer than `most_seconds`.
    """
    mixer, blocks = _Mixer(), []
    with _opened(file, name) as container:
        for channels in _Decoder(container).blocks():
            blocks.append(mixer.mix(channels))
            if sum(map(len, blocks)) > most_seconds * RATE:
                raise RadioError(f"{name}: longer than the limit of {most_seconds:g} s")
    if not blocks:
        raise RadioError(f"{name}: the file holds no audio")
    return np.concatenate(blocks)


@contextmanager
def _opened(file: BinaryIO, name: Path | str) -> Iterator[InputContainer]:
    unreadable = f"{name}: not audio (WAV, MP3, FLAC, OGG or M4A), or damaged or cut short"
    try:
        with av.open(file, "r", options=_OPEN_OPTIONS, metadata_errors="ignore") as container:
            if not container.streams.audio:
                raise RadioError(f"{name}: the file holds no audio")
            decoder = container.streams.audio[0].codec_context
            if decoder is None or decoder.sample_rate not in _RATES:
                raise RadioError(unreadable)
            yield container
    except av.FFmpegError:
        raise RadioError(unreadable) from None


class _Decoder:
    """Decodes to (frames, channels) blocks at RATE, passing over packets that are damaged."""

    def __init__(self, container: InputContainer) -> None:
        self._container = container
        self._seconds = 0.0
        self.damaged_at: float | None = None

    def blocks(self) -> Iterator[Samples]:
        # Recordings that were joined end to end may change rate or layout on the way.
        for _, frames in groupby(self._frames(), lambda f: (f.rate, f.layout.name, f.format.name)):
            yield from (block for block in _convert(frames) if len(block))

    def _frames(self) -> Iterator[av.AudioFrame]:
        try:
            for packet in self._container.demux(self._container.streams.audio[0]):
                for frame in self._decode(packet):
                    self._seconds += frame.samples / frame.rate
                    yield frame
        except av.FFmpegError:
            self._note_damage()

    def _decode(self, packet: "av.Packet[av.AudioStream]") -> list[av.AudioFrame]:
        try:
            return packet.decode()
        except av.FFmpegError:
            # A tag between MP3 frames fails too, and is no loss.
            if not re.search(b"ID3|TAG", bytes(packet)):
                self._note_damage()
            return []

    def _note_damage(self) -> None:
        if self.damaged_at is None:
            self.damaged_at = self._seconds


def _convert(frames: Iterator[av.AudioFrame]) -> Iterator[Samples]:
    first = next(frames)
    count = first.layout.nb_channels
    # Packed, because PyAV cannot list the planes of eight or more channels.
    to_float = av.AudioResampler("flt", frame_size=first.rate * _BLOCK_SECONDS)
    to_rate = soxr.ResampleStream(first.rate, RATE, count)
    for frame in chain([first], frames, [None]):
        if frame is not None:
            frame.pts = None
        for block in to_float.resample(frame):
            channels = np.asarray(block.to_ndarray(), np.float32).reshape(-1, count)
            yield to_rate.resample_chunk(np.nan_to_num(channels, posinf=1, neginf=-1))
    yield to_rate.resample_chunk(np.zeros((0, count), np.float32), last=True)


class _Mixer:
    """Mixes channels to mono.

    A channel that is wired backwards is inverted, so that it does not cancel the others. An unused
    one is not counted, so that it does not make the mix quieter.
    """

    def __init__(self) -> None:
        self._products = np.zeros((0, 0))

    def mix(self, channels: Samples) -> Samples:
        if channels.shape[1] == 1:
            return channels[:, 0]
        products = np.einsum("ij,ik->jk", channels, channels, dtype=np.float64)
        if products.shape == self._products.shape:
            products += self._products / 2
        self._products = products
        power = products.diagonal()
        loudest = power.argmax()
        opposed = products[loudest] < -0.3 * np.sqrt(power * power[loudest])
        in_use = max(1, np.count_nonzero(power > power[loudest] / 100))
        weights = np.where(opposed, -1, 1) / in_use
        return np.asarray((channels * weights).sum(axis=1), np.float32)


def write_wav(path: Path | str, samples: Samples, rate: int = RATE) -> None:
    try:
        with Path(path).open("wb") as file, wave.open(file, "wb") as out:
            out.setparams((1, 2, rate, len(samples), "NONE", ""))
            out.writeframes(pcm16(samples))
    except OSError as error:
        raise RadioError(f"{path}: {error.strerror}") from None


def encode_opus(samples: Samples, rate: int = RATE) -> bytes:
    """An OGG/Opus voice note, as chat services play in place."""
    audio = np.clip(resample(samples, rate), -1, 1)
    # A file with no packet at all is not valid.
    audio = np.pad(audio, (0, max(0, RATE // 50 - len(audio))))
    frame = av.AudioFrame.from_ndarray(audio[None, :], format="flt", layout="mono")
    frame.sample_rate = RATE
    frame.pts = 0
    note = io.BytesIO()
    with av.open(note, "w", format="ogg") as container:
        stream = container.add_stream(
            "libopus", RATE, {"b": "24000", "compression_level": "5"}, layout="mono"
        )
        container.mux(stream.encode(frame))
        container.mux(stream.encode(None))
    return note.getvalue()


def as_mp3(note: bytes) -> bytes:
    """A voice note again, for a browser. Safari played no OGG before 2025, and all play MP3."""
    copy = io.BytesIO()
    with _opened(io.BytesIO(note), "the clip") as source, av.open(copy, "w", format="mp3") as mp3:
        stream = mp3.add_stream("libmp3lame", 24000, {"b": "48000"}, layout="mono")
        for frame in source.decode(audio=0):
            mp3.mux(stream.encode(frame))
        mp3.mux(stream.encode(None))
    return copy.getvalue()
