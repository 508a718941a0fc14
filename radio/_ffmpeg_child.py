"""The child process that decodes a stream, or uploaded files. `_ffmpeg.py` is the other end.

A request is a line of JSON, and so is its answer. A stream's is followed by 16-bit samples until it
drops; a file's by its float samples, and then the next request is read. It ends when its standard
input closes.
"""

import io
import json
import os
import signal
import ssl
import sys
import threading
from typing import BinaryIO

import av

from radio import RadioError
from radio.audio import RATE
from radio.recordings import decode

_STREAM_OPTIONS = {
    # No playlist, which could name any file or host.
    "format_whitelist": "mp3,aac,ogg,flac,wav,matroska,mpegts,flv,asf,rtsp",
    "protocol_whitelist": "http,https,httpproxy,tcp,tls",
    "rtsp_transport": "tcp",
    "allowed_media_types": "audio",
    "tls_verify": "1",
    # FFmpeg would otherwise study the first 5 s, and megabytes, before giving any.
    "probesize": "4096",
    "analyzeduration": "1",
}


def _say(out: BinaryIO, answer: object, audio: bytes = b"") -> None:
    out.write(json.dumps(answer).encode() + b"\n" + audio)
    out.flush()


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(0)


def _play(url: str, channels: int, out: BinaryIO) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    authorities = ssl.get_default_verify_paths().cafile
    options = _STREAM_OPTIONS | ({"ca_file": authorities} if authorities else {})
    try:
        container = av.open(url, "r", options=options, metadata_errors="ignore")
    except av.FFmpegError as error:
        # Only the cause: the whole error has the address in it.
        unknown = isinstance(error, ValueError)
        _say(
            out, {"error": "it is not audio; a playlist will not do" if unknown else error.strerror}
        )
        return
    if not container.streams.audio:
        _say(out, {"error": "it has no audio"})
        return
    _say(out, {})
    resampler = av.AudioResampler("s16", "stereo" if channels == 2 else "mono", RATE)
    for packet in container.demux(container.streams.audio[0]):
        try:
            frames = packet.decode()
        except av.FFmpegError:  # a stream is joined in mid-frame
            continue
        for frame in frames:
            frame.pts = None
            out.writelines(block.to_ndarray().tobytes() for block in resampler.resample(frame))
        out.flush()


def serve() -> None:
    # A service manager signals the whole group; the parent decides when the audio stops.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    out = sys.stdout.buffer
    try:
        for request in map(json.loads, sys.stdin.buffer):
            if "url" in request:
                _play(request["url"], request["channels"], out)
                return
            file = io.BytesIO(sys.stdin.buffer.read(request["size"]))
            try:
                audio = decode(file, "audio", request["seconds"]).tobytes()
                _say(out, {"size": len(audio)}, audio)
            except RadioError as error:
                _say(out, {"refusal": str(error)})
    finally:
        os._exit(0)
