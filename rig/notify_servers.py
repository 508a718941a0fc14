"""What Apprise delivers to, on loopback: any HTTP service, and a mail server."""

import email
import email.policy
import json
from dataclasses import dataclass

from aiohttp import web
from aiosmtpd.controller import Controller

from rig.chat_server import ChatServer
from rig.machine import free_port, wait_until


@dataclass
class Posted:
    route: str
    fields: dict
    headers: dict

    @property
    def text(self):
        return self.fields.get("message") or self.fields["Body"]


class Webhooks(ChatServer):
    """A route is a path's first part. `refusing` holds the telephone numbers that get a 400."""

    def __init__(self):
        super().__init__()
        self.host, self.refusing = f"127.0.0.1:{self.port}", set()

    def to(self, chat, words="", method=None):
        return [each for each in self.sent if each.route == chat and words in each.text]

    def _route(self, request):
        return request.path.split("/")[1]

    def _fault(self, fault):
        """A status, or a status and the service's own code."""
        if isinstance(fault, int):
            return web.Response(status=fault)
        return web.json_response(
            {"code": fault[1], "error": "No", "message": "No"}, status=fault[0]
        )

    async def _answer(self, request, route):
        form = request.content_type == "application/x-www-form-urlencoded"
        fields = dict(await request.post()) if form else json.loads(await request.read())
        if fields.get("To") in self.refusing:
            self.injected[400] += 1
            return web.Response(status=400)
        self.sent.append(Posted(route, fields, dict(request.headers)))
        return web.json_response({})


class MailServer:
    def __init__(self):
        self.port, self.mail, self._controller = free_port(), [], None

    def url(self, more=""):
        return f"mailto://127.0.0.1:{self.port}?from=bot@example.org&to=chief@example.org{more}"

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        self._controller = Controller(
            self, "127.0.0.1", self.port, server_hostname="localhost", ready_timeout=60
        )
        self._controller.start()

    def stop(self):
        if controller := self._controller:
            self._controller = None
            controller.stop()

    async def handle_DATA(self, _server, _session, envelope):  # noqa: N802 - aiosmtpd's name
        self.mail.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    def wait(self, subject):
        return wait_until(lambda: [it for it in self.mail if subject in it["Subject"]], 60)[-1]
