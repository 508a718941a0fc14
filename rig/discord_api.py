"""Discord on loopback: REST with its global and per-route limits, and the gateway."""

import itertools
import json
import re
import time
from collections import defaultdict

from aiohttp import web

from rig.chat_server import ChatServer, Sent
from rig.machine import wait_until

TOKEN = "NDI0Mg.not-a-real.token_9876543210"
ENV = {"BOXALARM_DISCORD_TOKEN": TOKEN}
GUILD, BOT = 7000, 4242
DIRECT = 10**9  # a person's own channel is their ID and this
GLOBAL_LIMIT = 50  # requests a second

_ROUTES = {
    "gateway": r"GET /gateway/?",
    "limit": r"GET /gateway/bot",
    "me": r"GET /users/@me",
    "application": r"GET /oauth2/applications/@me",
    "commands": r"PUT /applications/\d+/commands",
    "open": r"POST /users/@me/channels",
    "member": r"GET /guilds/\d+/members/\d+",
    "post": r"POST /channels/\d+/messages",
    "edit": r"PATCH /channels/\d+/messages/\d+",
    "defer": r"POST /interactions/.+/callback",
    "followup": r"POST /webhooks/.+",
}
_UNLIMITED = ("gateway", "defer", "followup")


class DiscordApi(ChatServer):
    """Its own faults are "global", a 429 for everyone, and Discord's error codes. What is sent to
    a person is recorded under their ID, and without its escapes."""

    def __init__(self):
        super().__init__()
        self.settings = {"api_url": self.url, "gateway_url": f"ws://127.0.0.1:{self.port}/gateway"}
        self.members = {}  # each one's roles
        self.refusing = {}  # by chat: an error code
        self.limits = {"post": (5, 5.0), "edit": (5, 5.0)}  # in each channel: requests, seconds
        self.answers, self.sessions, self.resumes = [], 0, 0
        self.sessions_left, self.sessions_reset_after = 1000, 86400  # seconds
        self.syncs = 0
        self._ids, self._sequence = itertools.count(10**12), itertools.count(1)
        self._requests, self._windows, self._nonces = [], defaultdict(lambda: (0.0, 0)), {}
        self._shut_until, self._socket = 0.0, None

    # What people do. Each returns the bot's answer.

    def slash(self, user, name, words=""):
        options = [{"name": "words", "type": 3, "value": words}] if words else []
        return self._interact(user, 2, {"id": "1", "name": name, "type": 1, "options": options})

    def press(self, user, sent, label):
        key = next(key for text, key in sent.buttons.items() if label in text)
        button = {"type": 2, "style": 2, "label": label, "custom_id": key}
        message = _message(sent.id, sent.chat) | {
            "components": [{"type": 1, "components": [button]}]
        }
        return self._interact(user, 3, {"custom_id": key, "component_type": 2}, message=message)

    def slash_unanswered(self, user, name):
        self._send_interaction(user, 2, {"id": "1", "name": name, "type": 1, "options": []})

    def hang_up(self, code):
        self._run(self._socket.close(code=code))

    def end_session(self):
        """The library then starts another by itself."""
        self._run(self._socket.send_json({"op": 9, "d": False}))

    def ask_to_resume(self):
        self._run(self._socket.send_json({"op": 7}))

    def _interact(self, user, kind, data, **more):
        answered = len(self.answers)
        self._send_interaction(user, kind, data, **more)
        return wait_until(lambda: self.answers[answered:], 30)[0]

    def _send_interaction(self, user, kind, data, **more):
        event = {"id": str(next(self._ids)), "application_id": str(BOT), "type": kind, "data": data}
        event |= {"token": "t", "version": 1, "attachment_size_limit": 2**23, "user": _user(user)}
        event |= {"channel": _direct(user), **more}
        self._run(self._dispatch("INTERACTION_CREATE", event))

    # The gateway

    async def _gateway(self, request):
        socket = web.WebSocketResponse()
        await socket.prepare(request)
        await socket.send_json({"op": 10, "d": {"heartbeat_interval": 41250}})
        async for frame in socket:
            if frame.type is not web.WSMsgType.TEXT:
                break
            match frame.json():
                case {"op": 1}:
                    await socket.send_json({"op": 11})
                case {"op": 2, "d": {"token": token}} if token == TOKEN:
                    self._socket = socket
                    await self._ready()
                case {"op": 6}:
                    self._socket = socket
                    await self._dispatch("RESUMED", {})
                    self.resumes += 1
        return socket

    async def _ready(self):
        ready = {"user": _user(BOT), "guilds": [{"id": str(GUILD), "unavailable": True}]}
        ready |= {"session_id": "s", "resume_gateway_url": self.settings["gateway_url"]}
        await self._dispatch("READY", ready)
        held = {role for roles in self.members.values() for role in roles}
        roles = [{"id": str(role), "name": "role"} for role in held]
        await self._dispatch("GUILD_CREATE", {"id": str(GUILD), "name": "MABAS", "roles": roles})
        self.sessions += 1
        self.sessions_left -= 1

    async def _dispatch(self, name, data):
        await self._socket.send_json({"op": 0, "t": name, "s": next(self._sequence), "d": data})

    # REST

    def _route(self, request):
        asked = f"{request.method} {request.path}"
        return next(name for name, pattern in _ROUTES.items() if re.fullmatch(pattern, asked))

    def _fault(self, fault):
        if fault == "global":
            self._shut_until = time.monotonic() + self.retry_after
        if fault in (429, "global"):
            return _too_many(self.retry_after, everyone=fault == "global")
        return _error(fault, 0) if fault < 600 else _error(400 if fault == 40004 else 403, fault)

    async def _answer(self, request, route):
        now, numbers = time.monotonic(), [int(n) for n in re.findall(r"\d+", request.path)]
        if route == "gateway":
            return await self._gateway(request)
        if route not in _UNLIMITED:
            if request.headers.get("Authorization") != f"Bot {TOKEN}":
                return _error(401, 0)
            if now < self._shut_until:
                return _too_many(self._shut_until - now, everyone=True)
            self._requests = [at for at in self._requests if now - at < 1] + [now]
            if len(self._requests) > GLOBAL_LIMIT:
                self.violations.append("the global limit")
                return _too_many(1.0, everyone=True)
        if route not in self.limits:
            return await self._call(request, route, numbers)
        most, span = self.limits[route]
        ends, used = self._windows[route, numbers[0]]
        ends, used = self._windows[route, numbers[0]] = (
            (ends, used + 1) if now < ends else (now + span, 1)
        )
        if used > most:
            self.violations.append(f"{route} in {numbers[0]}")
        answer = _too_many(ends - now) if used > most else await self._call(request, route, numbers)
        limit = {"Bucket": route, "Limit": most, "Remaining": max(most - used, 0)}
        limit["Reset-After"] = ends - now
        answer.headers.update({f"X-RateLimit-{name}": str(value) for name, value in limit.items()})
        return answer

    async def _call(self, request, route, numbers):
        body, file = await _body(request)
        if route == "member":
            roles = self.members.get(numbers[1])
            member = {"user": _user(numbers[1]), "roles": list(map(str, roles or ())), "flags": 0}
            return _error(404, 10007) if roles is None else _json(member)
        if route in ("post", "edit"):
            return self._write(route, numbers, body, file)
        if route == "followup":
            self.answers.append(_plain(body))
        if route == "commands":
            self.syncs += 1
        limit = {"total": 1000, "remaining": self.sessions_left, "max_concurrency": 1}
        limit["reset_after"] = self.sessions_reset_after * 1000
        gateway = {"url": self.settings["gateway_url"], "shards": 1, "session_start_limit": limit}
        about = {"name": "boxalarm", "description": "", "icon": None, "verify_key": ""}
        about |= {"bot_public": False, "bot_require_code_grant": False, "owner": _user(1)}
        answers = {
            "me": lambda: _user(BOT),
            "application": lambda: {"id": str(BOT), **about},
            "commands": list,
            "limit": lambda: gateway,
            "open": lambda: _direct(int(body["recipient_id"])),
            "defer": lambda: {"interaction": {"id": "1", "type": 2}},
            "followup": lambda: _message(1, 1),
        }
        return _json(answers[route]())

    def _write(self, route, numbers, body, file):
        chat, text = numbers[0] % DIRECT, _plain(body)
        if code := self.refusing.get(chat):
            return _error(403, code)
        if len(body.get("content") or "") > 2000 or body["allowed_mentions"] != {"parse": []}:
            self.violations.append("too long, or it could ping someone")
            return _error(400, 50035)
        rows = body.get("components", [])
        buttons = {key["label"]: key["custom_id"] for row in rows for key in row["components"]}
        if route == "edit":
            if not (sent := next((each for each in self.sent if each.id == numbers[1]), None)):
                return _error(404, 10008)
            sent.edit(text, buttons)
        elif not (sent := body.get("enforce_nonce") and self._nonces.get(body["nonce"])):
            quiet = bool(body.get("flags", 0) & 4096)
            sent = Sent(
                next(self._ids), chat, route, text, time.monotonic(), buttons, quiet, file=file
            )
            self._nonces[body.get("nonce")] = sent
            self.sent.append(sent)
        sent.folded = _plain({"content": (body.get("content") or "").partition("\n-# ")[2]})
        return _json(_message(sent.id, numbers[0]))


async def _body(request):
    if request.content_type == "multipart/form-data":
        form = await request.post()
        return json.loads(form["payload_json"]), form["files[0]"].file.read()
    return (await request.json() if request.can_read_body else {}), None


def _plain(body):
    return re.sub(r"(?m)^-# |\\(.)", r"\1", body.get("content") or "")


def _json(body, status=200):
    headers = {"Content-Type": "application/json", "Via": "1.1 loopback"}  # discord.py needs both
    return web.Response(body=json.dumps(body).encode(), status=status, headers=headers)


def _error(status, code):
    return _json({"message": f"Error {code or status}", "code": code}, status)


def _too_many(seconds, everyone=False):
    return _json({"message": "Rate limited", "retry_after": seconds, "global": everyone}, 429)


def _user(number):
    return {"id": str(number), "username": f"User{number}", "discriminator": "0", "avatar": None}


def _direct(user):
    return {"id": str(DIRECT + user), "type": 1, "recipients": [_user(user)]}


def _message(number, channel):
    return {
        "id": str(number),
        "channel_id": str(channel),
        "type": 0,
        "content": "",
        "author": _user(BOT),
    }
