"""Audio streams on loopback. Each connection gets the next of `sessions`, and is then dropped."""

import base64
import contextlib
import socketserver
import struct
import threading

import numpy as np

from radio.audio import RATE, resample

USER, PASSWORD = "listener", "hunter2-stream"
_SIGNED_IN = "Basic " + base64.b64encode(f"{USER}:{PASSWORD}/1".encode()).decode()
_TITLE_EVERY = 4000
_TITLE = b"\x02" + b"StreamTitle='Fire';".ljust(32, b"\0")
_SDP = "v=0\r\ns=radio\r\nm=audio 0 RTP/AVP 96\r\na=rtpmap:96 L16/8000\r\na=control:audio\r\n"


class _Handler(socketserver.StreamRequestHandler):
    def read_request(self):
        verb, headers = self.rfile.readline().decode().partition(" ")[0], {}
        while line := self.rfile.readline().decode().strip():
            name, _, value = line.partition(": ")
            headers[name.lower()] = value
        return verb, headers

    def reply(self, *lines, body=""):
        self.wfile.write("\r\n".join([*lines, "", body]).encode())


class Icecast(_Handler):
    """A session is MP3's bytes, or a list of those and of waits, each a function to be called.

    Titles are sent among the bytes.
    """

    scheme = "http"

    def handle(self):
        _, headers = self.read_request()
        if headers.get("authorization") != _SIGNED_IN:
            self.reply("HTTP/1.0 401 Unauthorized", 'WWW-Authenticate: Basic realm="Icecast"')
        elif (session := next(self.server.sessions, None)) is None:
            self.reply("HTTP/1.0 404 File Not Found")
        else:
            self.reply(
                "HTTP/1.0 200 OK", "Content-Type: audio/mpeg", f"icy-metaint: {_TITLE_EVERY}"
            )
            self.sent = 0
            for step in session if isinstance(session, list) else [session]:
                step() if callable(step) else self.send(step)
            if self.server.hangs:
                self.rfile.read()

    def send(self, audio):
        while audio:
            room = _TITLE_EVERY - self.sent % _TITLE_EVERY
            piece, audio = audio[:room], audio[room:]
            self.sent += len(piece)
            self.wfile.write(piece + _TITLE if len(piece) == room else piece)


class Rtsp(_Handler):
    """A session is samples, sent as RTP in the same connection."""

    scheme = "rtsp"

    def handle(self):
        verb = None
        while verb not in ("PLAY", ""):
            verb, headers = self.read_request()
            body = _SDP * (verb == "DESCRIBE")
            lines = [f"CSeq: {headers.get('cseq')}", "Session: 1", f"Content-Length: {len(body)}"]
            if verb == "SETUP":
                lines.append("Transport: RTP/AVP/TCP;unicast;interleaved=0-1")
            self.reply("RTSP/1.0 200 OK", *lines, body=body)
        samples = next(self.server.sessions, np.zeros(0, np.float32))
        audio = (resample(samples, RATE, 8000) * 32767).astype(">i2")
        for number, at in enumerate(range(0, len(audio), 160)):
            packet = struct.pack(">BBHII", 0x80, 96, number, at, 1) + audio[at : at + 160].tobytes()
            self.wfile.write(b"$\0" + len(packet).to_bytes(2) + packet)


class _Server(socketserver.ThreadingTCPServer):
    daemon_threads = True

    def handle_error(self, *_):
        """Listeners hang up as they please."""


@contextlib.contextmanager
def stream(kind, *sessions, hangs=False, tls=None):
    """Yields the stream's URL."""
    with _Server(("127.0.0.1", 0), kind) as server:
        server.sessions, server.hangs = iter(sessions), hangs
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        scheme = f"{kind.scheme}s" if tls else kind.scheme
        try:
            yield f"{scheme}://{USER}:{PASSWORD}%2F1@localhost:{server.server_address[1]}/fire"
        finally:
            server.shutdown()
