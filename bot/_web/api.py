"""What a page or a program may ask for, and the one way that it acts: a chat command."""

import msgspec
from aiohttp import web

from bot._chat.commands import Chat
from bot._chat.threads import carry_out, read_clip
from bot._web import cards, choices
from bot._web.console import Console
from bot._web.keys import Account
from engine.terms import Value
from radio.recordings import as_mp3


class _Command(Value, frozen=True):
    text: str


class Api:
    def __init__(self, console: Console) -> None:
        self._console = console

    async def board(self, request: web.Request, account: Account) -> web.Response:
        return _json(self._console.picture())

    async def command(self, request: web.Request, account: Account) -> web.Response:
        if account.role == "display":
            raise web.HTTPForbidden(text="A display only looks.")
        try:
            text = msgspec.json.decode(await request.read(), type=_Command).text
        except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
            raise web.HTTPBadRequest(text=f'Send {{"text": "/COMMAND"}}. {error}') from None
        chat = self._chat()
        reply = await carry_out(text, lambda: chat.handle(account.user, text))
        answer = {
            "text": reply.text,
            "refused": reply.refused,
            "buttons": reply.buttons,
            "file": reply.file and {"name": reply.file.name, "base64": reply.file.content},
        }
        return _json(answer, 403 if reply.forbidden else 200)

    async def menu(self, request: web.Request, account: Account) -> web.Response:
        moment = self._chat().desk.moment()
        alarm = moment.alarm(int(request.match_info["number"]))
        return _json(choices.menu(alarm, request.query.get("company"), moment) if alarm else [])

    async def clip(self, request: web.Request, account: Account) -> web.Response:
        chat, name = self._console.chat, f"{request.match_info['number']}.ogg"
        source = chat.desk.clip if chat else self._console.log.clip
        if not (audio := await read_clip(lambda: source(name))):
            raise web.HTTPNotFound(text="That audio is not kept.")
        if request.match_info["format"] == "ogg":
            return _in_range(request, audio, "audio/ogg")
        return _in_range(request, await read_clip(lambda: as_mp3(audio)), "audio/mpeg")

    async def cards(self, request: web.Request, account: Account) -> web.Response:
        return _json(cards.in_force(self._console.post().division))

    def _chat(self) -> Chat:
        chat, post = self._console.chat, self._console.post()
        if not (chat and post.takes_commands):
            text = f"This instance is {post.role}, so it takes no commands."
            raise web.HTTPServiceUnavailable(text=text)
        return chat


def _json(value: object, status: int = 200) -> web.Response:
    body = msgspec.json.encode(value)
    return web.Response(body=body, status=status, content_type="application/json")


def _in_range(request: web.Request, audio: bytes, kind: str) -> web.Response:
    """Safari asks for audio in parts, and plays nothing from a server that sends it whole."""
    headers = {"Accept-Ranges": "bytes", "Content-Type": kind}
    if "Range" not in request.headers:
        return web.Response(body=audio, headers=headers)
    try:
        part = range(len(audio))[request.http_range]
    except ValueError:
        part = range(0)
    if not part:
        raise web.HTTPRequestRangeNotSatisfiable(headers={"Content-Range": f"bytes */{len(audio)}"})
    headers["Content-Range"] = f"bytes {part[0]}-{part[-1]}/{len(audio)}"
    return web.Response(body=audio[part.start : part.stop], status=206, headers=headers)
