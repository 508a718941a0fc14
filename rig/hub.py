"""A local server of files, which also answers as the Hugging Face Hub does."""

import contextlib
import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Site(ThreadingHTTPServer):
    """`files` maps a path to its body, or to the path that it redirects to.

    A body longer than `cut_after` is broken off there, or with `stalls` left hanging.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files, self.checksums = {}, {}
        self.requests = []  # of (method, path, first byte)
        self.cut_after, self.stalls, self.resumes = None, False, True
        self.released = threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *_):
        self.released.set()
        self.shutdown()
        self.server_close()

    def publish(self, folder, files):
        """Large files go by SHA-256 and a redirect, small ones as git blobs."""
        for name, body in files.items():
            path, stored = f"/{folder}/{name}", f"/store/{folder}/{name}"
            self.files[path], self.files[stored] = stored, body
            if len(body) > 1e7:
                digest = hashlib.sha256(body)
            else:
                digest = hashlib.sha1(b"blob %d\0" % len(body) + body)
            self.checksums[path] = self.checksums[stored] = digest.hexdigest()

    def starts(self, name):
        """The byte at which each download of this published file began."""
        stored = (each for each in self.requests if each[1].startswith("/store/"))
        return [at for method, path, at in stored if method == "GET" and path.endswith(f"/{name}")]


class _Handler(BaseHTTPRequestHandler):
    def do_HEAD(self):
        site, headers = self.server, {}
        start = int(self.headers.get("Range", "bytes=0-")[6:-1]) if site.resumes else 0
        site.requests.append((self.command, self.path, start))
        body = site.files.get(self.path)
        if self.path in site.checksums:
            headers["ETag"] = f'"{site.checksums[self.path]}"'
        if body is None:
            status, body = 404, b""
        elif isinstance(body, str):
            status, headers["Location"], body = 302, body, b""
        elif start >= len(body):
            status, body = 416, b""
        elif start:
            headers["Content-Range"] = f"bytes {start}-{len(body) - 1}/{len(body)}"
            status, body = 206, body[start:]
        else:
            status = 200
        self.send_response(status)
        for name, value in (headers | {"Content-Length": len(body)}).items():
            self.send_header(name, value)
        self.end_headers()
        return body

    def do_GET(self):
        body, cut = self.do_HEAD(), self.server.cut_after
        with contextlib.suppress(ConnectionError):
            self.wfile.write(body[:cut])
            if self.server.stalls and len(body) > cut:
                self.server.released.wait()
                self.wfile.write(body[cut:])

    def log_message(self, *_):
        pass
