"""Those who deal with a service that is being killed, and what each of them is owed.

Each `wrong` lists what was promised and is not so. Its `chaos` gives the next fault, or None.
"""

import contextlib
import json
import re
import socket
import threading
import time
from collections import Counter
from http.client import HTTPException

import httpx

from bot._uploads.endpoint import KEY_VARIABLE
from bot._web import keys
from rig.audio import say
from rig.instance import DISPATCHER, open_log
from rig.machine import free_port
from rig.notify_servers import Webhooks
from rig.recorders import KEY, post, trunk_recorder
from rig.web import client

_TALKGROUP = 1240
_PREFACE = re.compile(r"^(\[[^]]+ late\] )?(\[Overtaken by “.*?”\] )?")
_ORDER = re.compile(r".* (FILLS IN|IS DUE|MOVES UP|is STOOD DOWN|is RELEASED)\b")
_TIMES = ("t", "at", "start", "end")  # the terminal counts them from its own start
_ENDED = ("transmit", "transmit_failed", "cancelled", "lapsed")


def lost_events(shown, log):
    def key(event):
        return json.dumps({k: v for k, v in event.items() if k not in _TIMES}, sort_keys=True)

    missing = Counter(key(e) for e in shown if e["event"] != "reply") - Counter(map(key, log))
    return [f"lost event {event}" for event in missing]


def pages_owed(log, to):
    """A repeat is withdrawn by the next one, or by the alert's end."""
    texts = (page["text"] for page in log.named("page", to=to))
    owed = [text for text in texts if "NOT ACKNOWLEDGED" not in text]
    return [text for text in owed if to != "chiefs" or not _ORDER.match(text)]


def lost_orders(log, server, chief):
    """An order to a company goes only to its own department's chiefs, as `chief` is of all."""
    texts = (page["text"] for page in log.named("page", to="chiefs"))
    owed = _orders(text for text in texts if _ORDER.match(text))
    sent = _orders(as_written(message.text) for message in server.to(chief))
    return [f"lost order {order!r}" for order in owed - sent]


def _orders(texts):
    return Counter(line for text in texts for line in text.splitlines() if _ORDER.match(line))


def as_written(text):
    return _PREFACE.sub("", text)


def stale_messages(log, server, chiefs):
    """The messages whose last edit has not arrived, and how many were owed one."""
    sent = {}
    for message in list(server.sent):
        sent.setdefault(message.chat, []).append(message)
    decided = {event["number"] for name in _ENDED for event in log.named(name)}
    stale = [
        f"proposal {number} still asks to be confirmed"
        for number in decided
        if not any(
            re.search(rf"Proposal {number}\b", it.text) and "Cancel" not in it.buttons
            for it in sent.get(DISPATCHER, ())
        )
    ]
    calls = {event["number"]: event["text"] for event in log.named("mayday")}
    false = [calls[event["number"]] for event in log.named("alert_cleared", false=True)]
    stale += [
        f"{words!r} is not marked false for {chief}"
        for words in false
        for chief in chiefs
        if not any(words in it.text and "FALSE ALARM" in it.text for it in sent.get(chief, ()))
    ]
    return stale, len(decided) + len(false) * len(chiefs)


class Pagers(Webhooks):
    """Chiefs who are paged through Apprise."""

    def __init__(self, count):
        super().__init__()
        self.env = {f"PAGER{n}": f"json://{self.host}/PAGER{n}" for n in range(count)}
        self.entries = [{"url_env": name} for name in self.env]

    def owed(self, log):
        return Counter((to, text) for text in pages_owed(log, "chiefs") for to in self.env)

    def wrong(self, log):
        delivered = Counter((it.route, as_written(it.text)) for it in list(self.sent))
        return [f"Apprise lost {text!r} to {to}" for to, text in self.owed(log) - delivered]


class Console:
    """A dispatcher who sends commands over the web port, and watches its event stream."""

    def __init__(self):
        self.port = free_port()
        self.shown, self.notes, self.injected = [], [], Counter()
        self.chaos = lambda: None

    def sign_in(self, config):
        with open_log(config) as log:
            log.database.migrate()
            self._key = keys.add(log, "console", "dispatcher")

    def watch(self):
        """Until the service dies."""

        def follow():
            with (
                contextlib.suppress(httpx.HTTPError, ValueError),  # the kill cuts it short
                self._client() as web,
                web.stream("GET", "/api/events") as stream,
            ):
                for line in filter(None, stream.iter_lines()):
                    if (event := json.loads(line.removeprefix("data: ")))["event"] != "board":
                        self.shown.append(event)

        threading.Thread(target=follow, daemon=True).start()

    def type(self, *lines):
        """Raises OSError once the service has died."""
        for line in lines:
            if fault := self.chaos():
                self.injected[fault] += 1
                self._misbehave(fault)
            try:
                with self._client() as web:
                    reply = web.post("/api/command", json={"text": line}).raise_for_status().json()
            except httpx.TransportError as error:
                raise OSError from error
            if line.startswith("/note ") and not reply["refused"]:
                self.notes.append(line.removeprefix("/note "))

    def wrong(self, log):
        noted = Counter(event["text"] for event in log.named("noted"))
        lost = [f"{text!r} is noted {noted[text]} times" for text in self.notes if noted[text] != 1]
        return lost + lost_events(self.shown, log)

    def _client(self):
        return client(f"http://127.0.0.1:{self.port}", self._key)

    def _misbehave(self, fault):
        """A browser that goes away in the middle of a command, or of the stream."""
        start = "POST /api/command" if fault == "cut command" else "GET /api/events"
        head = f"Host: 127.0.0.1:{self.port}\r\nAuthorization: Bearer {self._key}\r\n"
        body = 'Content-Length: 99\r\n\r\n{"text": "/close"' if fault == "cut command" else "\r\n"
        with socket.create_connection(("127.0.0.1", self.port)) as connection:
            connection.sendall(f"{start} HTTP/1.1\r\n{head}{body}".encode())


class Recorder:
    """Uploads calls, each from a radio of its own, each again and again until it is taken."""

    def __init__(self, port):
        self.tables = {
            "receive": {"Red": {"talkgroup": _TALKGROUP}},
            "speech": {"whisper_model": "tiny"},
        }
        self.env = {KEY_VARIABLE: KEY}
        self.taken, self.injected = [], Counter()
        self.chaos = lambda: None
        self._port, self._words, self._senders = port, say("Engine five, go ahead"), []

    def send(self, after=0.0):
        radio = 10_000 + len(self._senders)
        self._senders.append(threading.Timer(after, self._send, [radio]))
        self._senders[-1].daemon = True
        self._senders[-1].start()

    def wrong(self, log):
        heard = Counter(event["radio"] for event in log.named("heard"))
        waiting = ["a call was never taken" for sender in self._senders if sender.is_alive()]
        counts = ((radio, heard[str(radio)]) for radio in self.taken)
        return waiting + [f"call {radio} was heard {n} times" for radio, n in counts if n != 1]

    def _send(self, radio):
        upload = trunk_recorder(_TALKGROUP, time.time() - 3, [(radio, self._words)])
        while radio not in self.taken:
            time.sleep(0.1)
            with contextlib.suppress(OSError, HTTPException):
                if fault := self.chaos():
                    self._misbehave(fault, *upload)
                    self.injected[fault] += 1
                elif post(self._port, upload)[0] == 200:
                    self.taken.append(radio)

    def _misbehave(self, fault, body, headers):
        """The connection breaks in the middle of the upload, or before its answer."""
        fields = headers | {"Host": "127.0.0.1", "Content-Length": len(body)}
        head = "".join(f"{name}: {value}\r\n" for name, value in fields.items())
        sent = body[: len(body) // 2] if fault == "cut upload" else body
        with socket.create_connection(("127.0.0.1", self._port)) as connection:
            connection.sendall(f"POST /api/call-upload HTTP/1.1\r\n{head}\r\n".encode() + sent)
            time.sleep(0.05)
