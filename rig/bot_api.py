"""A Telegram Bot API server on loopback, which enforces the documented limits."""

import asyncio
import itertools
import json
import re
import time
from collections import defaultdict
from email.utils import formatdate

from aiohttp import web

from rig.chat_server import ChatServer, Sent

TOKEN = "4242:not-a-real-token_0123456789"
_BOT = {"id": 4242, "is_bot": True, "first_name": "boxalarm", "username": "box_bot"}
_RIGHTS = """be_edited manage_chat delete_messages manage_video_chats restrict_members
    promote_members change_info invite_users post_stories edit_stories delete_stories"""
_ADMINISTRATOR = {"status": "administrator", "is_anonymous": False}
_ADMINISTRATOR |= {f"can_{right}": False for right in _RIGHTS.split()}


class RefusalError(Exception):
    def __init__(self, status, description, **parameters):
        self.body = {"ok": False, "error_code": status, "description": description}
        self.body |= {"parameters": parameters} if parameters else {}


class BotApi(ChatServer):
    """Its routes, for `faults`, are the API's methods."""

    def __init__(self):
        super().__init__()
        self.toasts, self.moved = [], {}
        self.refusing = {}  # by chat, or by chat and topic: a status and its description
        self.privacy, self.administrator = True, False
        self.polls = 0
        self.ahead = 0  # the seconds by which its clock is ahead of this machine's
        self._updates, self._ids = [], itertools.count(1)
        self._times = defaultdict(list)

    # What people do

    def type(self, user, text, chat=None, age=0, kind="message", **extra):
        message = self._message(next(self._ids), chat or user, text=text, **extra)
        message |= {"from": _person(user), "date": int(time.time() + self.ahead - age)}
        self._updates.append({"update_id": next(self._ids), kind: message})

    def press(self, user, sent, label):
        data = next(data for text, data in sent.buttons.items() if label in text)
        query = {"id": str(next(self._ids)), "from": _person(user), "chat_instance": "1"}
        topic = {"message_thread_id": sent.topic, "is_topic_message": True} if sent.topic else {}
        query |= {
            "data": data,
            "message": self._message(sent.id, sent.chat, text=sent.text, **topic),
        }
        self._updates.append({"update_id": next(self._ids), "callback_query": query})

    # The API

    def _route(self, request):
        return request.path.rpartition("/")[2]

    def _fault(self, fault):
        wait = {"retry_after": self.retry_after} if fault == 429 else {}
        return web.json_response(RefusalError(fault, "Injected", **wait).body, status=fault)

    async def _answer(self, request, route):
        try:
            if request.path != f"/bot{TOKEN}/{route}":
                raise RefusalError(401, "Unauthorized")
            result = await self._call(route, await request.post())
        except RefusalError as refusal:
            return web.json_response(refusal.body, status=refusal.body["error_code"])
        date = formatdate(time.time() + self.ahead, usegmt=True)
        return web.json_response({"ok": True, "result": result}, headers={"Date": date})

    async def _call(self, method, form):
        match method:
            case "getMe":
                return _BOT | {"can_read_all_group_messages": not self.privacy}
            case "getChatMember":
                rights = _ADMINISTRATOR if self.administrator else {"status": "member"}
                return {"user": _BOT, **rights}
            case "getUpdates":
                return await self._poll(int(form.get("offset", 0)), int(form.get("timeout", 0)))
            case "setMyCommands":
                for command in json.loads(form["commands"]):
                    self._check(re.fullmatch("[a-z0-9_]{1,32}", command["command"]), "command name")
            case "answerCallbackQuery":
                self._check(len(form.get("text", "")) <= 200, "toast is too long")
                self.toasts.append(form.get("text", ""))
            case _:
                return self._send(method, form)
        return True

    async def _poll(self, offset, timeout):
        self.polls += timeout > 0
        until = time.monotonic() + timeout
        while self._updates and self._updates[0]["update_id"] < offset:
            self._updates.pop(0)
        while not self._updates and time.monotonic() < until:
            await asyncio.sleep(0.005)
        return self._updates[:100]

    def _send(self, method, form):
        chat, text = int(form["chat_id"]), form.get("text") or form.get("caption", "")
        topic = int(form.get("message_thread_id", 0)) or None
        if refusal := self.refusing.get(chat) or self.refusing.get((chat, topic)):
            raise RefusalError(*refusal)
        if chat in self.moved:
            raise RefusalError(400, "Bad Request: migrated", migrate_to_chat_id=self.moved[chat])
        units = text.encode("utf-16-le")
        self._check(len(units) // 2 <= (4096 if "text" in form else 1024), "message is too long")
        self._check(text.strip() or "text" not in form, "message text is empty")
        self._check("parse_mode" not in form, "users' text would be read as markup")
        rows = json.loads(form.get("reply_markup", "{}")).get("inline_keyboard", [])
        buttons = {key["text"]: key["callback_data"] for row in rows for key in row}
        self._check(
            all(len(data.encode()) <= 64 for data in buttons.values()), "BUTTON_DATA_INVALID"
        )
        self._pace(chat)

        folded = ""
        for entity in json.loads(form.get("entities") or form.get("caption_entities") or "[]"):
            start, size = 2 * entity["offset"], 2 * entity["length"]
            self._check(0 < size <= len(units) - start, "an entity lies outside the text")
            if entity["type"] == "code":
                units = units[:start] + bytes(size) + units[start + size :]
            elif entity["type"] == "expandable_blockquote":
                folded = text.encode("utf-16-le")[start : start + size].decode("utf-16-le")
        pings = re.findall(r"@\w+", units.decode("utf-16-le"))
        if method == "editMessageText":
            return self._edit(chat, int(form["message_id"]), text, pings, buttons, folded)
        sent = Sent(next(self._ids), chat, method, text, time.monotonic(), buttons, pings=pings)
        sent.topic, sent.folded = topic, folded
        sent.quiet = form.get("disable_notification") == "true"
        upload, extra = form.get("voice") or form.get("document"), {}
        sent.file = upload.file.read() if isinstance(upload, web.FileField) else None
        if method == "sendVoice":
            self._check(not sent.file or b"OpusHead" in sent.file[:64], "not OGG/Opus")
            extra["voice"] = {"file_id": f"v{sent.id}", "file_unique_id": "v", "duration": 1}
        self.sent.append(sent)
        return self._message(sent.id, chat, **extra)

    def _edit(self, chat, number, text, pings, buttons, folded):
        old = next((each for each in self.sent if (each.chat, each.id) == (chat, number)), None)
        if not old or (old.text, old.buttons) == (text, buttons):
            cause = "message is not modified" if old else "message to edit not found"
            raise RefusalError(400, f"Bad Request: {cause}")
        old.edit(text, buttons)
        old.pings, old.folded = pings, folded
        return self._message(number, chat, text=text)

    def _pace(self, chat):
        now = time.monotonic()
        limits = [("all", 30, 1.0), (chat, 1, 1.0)]
        if chat < 0:  # a group
            limits.append((chat, 20, 60.0))
        for key, most, span in limits:
            if len(self._times[key]) >= most and now - self._times[key][-most] < span:
                self.violations.append(f"{most} in {span} s to {key}")
                raise RefusalError(429, "Too Many Requests", retry_after=1)
        self._times["all"].append(now)
        self._times[chat].append(now)

    def _check(self, holds, fault):
        if not holds:
            self.violations.append(fault)
            raise RefusalError(400, f"Bad Request: {fault}")

    def _message(self, number, chat, **fields):
        where = {"id": chat, "type": "private" if chat > 0 else "supergroup"}
        date = int(time.time() + self.ahead)
        return {"message_id": number, "date": date, "chat": where, **fields}


def _person(user):
    return {"id": user, "is_bot": False, "first_name": f"User{user}"}


def bot_api():
    return BotApi()
