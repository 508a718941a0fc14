"""The child process that holds one connection to a stream. `_stream.py` is the other end.

It answers once the server has. Each message after that is one packet's 16-bit samples, with a
checksum of the packet as it was sent.
"""

import socket
import ssl
import sys
import threading
import time
import zlib
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import TypeAlias

import av
from av.container import InputContainer

from child import Failure, Parent
from radio.audio import RATE

Decoded: TypeAlias = Iterator[tuple[bytes, list[av.AudioFrame]]]

_OPTIONS = {
    # No playlist, which could name any file or host.
    "format_whitelist": "data,mp3,aac,ogg,flac,wav,matroska,mpegts,flv,asf,rtsp",
    "protocol_whitelist": "http,https,httpproxy,tcp,tls",
    "rtsp_transport": "tcp",
    "allowed_media_types": "audio",
    "tls_verify": "1",
    # FFmpeg would otherwise study the first 5 s, and megabytes, before giving any.
    "probesize": "4096",
    "analyzeduration": "1",
}
_MOST_UNRECOGNISED_BYTES = 2**18
# A server that has vanished is found out after 5 s of quiet, and three probes 2 s apart.
_KEEPALIVE = {"TCP_KEEPIDLE": 5, "TCP_KEEPINTVL": 2, "TCP_KEEPCNT": 3}


def serve(parent: Parent) -> None:
    url, channels = parent.receive()
    parent.listen()
    layout = "stereo" if channels == 2 else "mono"
    try:
        packets = _rtsp(url, parent) if url.startswith("rtsp") else _http(url, parent)
        form, resampler = None, av.AudioResampler()
        for packet, frames in packets:
            blocks = []
            for frame in frames:
                # A source may change its rate or its channels whenever it likes.
                if form != (form := (frame.rate, frame.layout.name, frame.format.name)):
                    resampler = av.AudioResampler("s16", layout, RATE)
                frame.pts = None
                blocks += [block.to_ndarray().tobytes() for block in resampler.resample(frame)]
            parent.send((zlib.crc32(packet), b"".join(blocks)))
    except LookupError:
        parent.send(Failure("it has no audio"))
    except av.FFmpegError as error:
        # Only the cause: the whole error has the address in it.
        unknown = isinstance(error, ValueError | EOFError)
        cause = "it is not audio; a playlist will not do" if unknown else error.strerror
        parent.send(Failure(str(cause)))


def _open(source: "str | _Body", form: str | None = None) -> InputContainer:
    authorities = ssl.get_default_verify_paths().cafile
    options = _OPTIONS | ({"ca_file": authorities} if authorities else {})
    return av.open(source, "r", form, options, metadata_errors="ignore")


def _http(url: str, parent: Parent) -> Decoded:
    # As plain data first, since FFmpeg does not finish opening audio until some has come.
    chunks = _received(_open(url, "data"))
    _keep_connections_alive()
    parent.send("connected")
    start, sample = _recognised(chunks)
    chunks = chain([start], chunks)
    if sample.format.name not in ("mp3", "aac"):
        return _demuxed(_open(_Body(chunks)))
    # Their demuxers wait for whole blocks, and so keep a transmission's end until the next one.
    codec = av.CodecContext.create(sample.streams.audio[0].codec_context.name, "r")
    assert isinstance(codec, av.AudioCodecContext)
    return _decoded((packet for data in chunks for packet in codec.parse(data)), codec)


def _received(response: InputContainer) -> Iterator[bytes]:
    with suppress(av.FFmpegError):  # a stream has no length, so any end is an error
        yield from (bytes(packet) for packet in response.demux() if packet.size)


def _recognised(chunks: Iterator[bytes]) -> tuple[bytes, InputContainer]:
    """Read just enough to recognise the format. Returns those bytes, and their container.

    FFmpeg by itself would wait for many more.
    """
    start = b""
    for chunk in chunks:
        start += chunk
        with suppress(av.FFmpegError):
            sample = _open(_Body(iter([start])))
            if any(stream.codec_context and stream.rate for stream in sample.streams.audio):
                return start, sample
        if len(start) > _MOST_UNRECOGNISED_BYTES:
            break
    return start, _open(_Body(iter([start])))


def _rtsp(url: str, parent: Parent) -> Decoded:
    def answer_once_connected() -> None:
        while not _keep_connections_alive() and not opened.is_set():
            time.sleep(0.1)
        parent.send("connected")

    opened, answering = threading.Event(), threading.Thread(target=answer_once_connected)
    answering.start()
    try:
        return _demuxed(_open(url))
    finally:
        opened.set()
        answering.join()


def _demuxed(container: InputContainer) -> Decoded:
    stream = container.streams.audio[0]
    return _decoded(container.demux(stream), stream.codec_context)


def _decoded(
    packets: "Iterator[av.Packet[av.AudioStream]]", codec: av.AudioCodecContext
) -> Decoded:
    with suppress(av.FFmpegError):  # the connection has ended
        for packet in packets:
            with suppress(av.FFmpegError):  # a stream is joined in mid-frame
                yield bytes(packet), codec.decode(packet)


class _Body:
    """An HTTP response, as a file that gives whatever has come."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._rest = chunks, b""

    def read(self, size: int) -> bytes:
        data = self._rest or next(self._chunks, b"")
        self._rest = data[size:]
        return data[:size]


def _keep_connections_alive() -> bool:
    """Turn on TCP's keep-alive, and return whether there was a connection to turn it on for.

    FFmpeg does not give out its socket, but the only other one here is the parent's.
    """
    found = False
    descriptors = {int(path.name) for path in Path("/dev/fd").iterdir()}
    for descriptor in descriptors - {sys.stdin.fileno()}:
        with suppress(OSError):
            connection = socket.socket(fileno=descriptor)
            try:
                connection.getpeername()
                connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, True)
                for option in _KEEPALIVE.keys() & dir(socket):  # macOS lacks the first
                    connection.setsockopt(
                        socket.IPPROTO_TCP, getattr(socket, option), _KEEPALIVE[option]
                    )
                found = True
            finally:
                connection.detach()
    return found
