"""What a page or a program may ask for, and the one way that it acts: a chat command."""

from typing import TypeVar

import msgspec
from aiohttp import web

from bot._chat.commands import Chat
from bot._chat.threads import carry_out, read_clip
from bot._web import cards, choices, forms
from bot._web.console import Console
from bot._web.keys import Account
from engine.terms import Value
from radio.recordings import as_mp3

T = TypeVar("T")


class _Command(Value, frozen=True):
    text: str


class Api:
    def __init__(self, console: Console) -> None:
        self._console = console

    async def board(self, request: web.Request, account: Account) -> web.Response:
        return _json(self._console.picture())

    async def command(self, request: web.Request, account: Account) -> web.Response:
        _refuse_a_display(account)
        body = await _read(request, _Command, 'Send {"text": "/COMMAND"}.')
        return await self._carry_out(body.text, account)

    async def form(self, request: web.Request, account: Account) -> web.Response:
        return _json(self._form(request, account).view())

    async def send_form(self, request: web.Request, account: Account) -> web.Response:
        typed = await _read(request, dict[str, str], "Send each field's name and its text.")
        try:
            command = self._form(request, account).command(typed)
        except forms.FormError as error:
            raise web.HTTPBadRequest(text=f"Not done. {error}") from None
        return await self._carry_out(command, account)

    async def division_menu(self, request: web.Request, account: Account) -> web.Response:
        return _json(choices.division_menu())

    async def menu(self, request: web.Request, account: Account) -> web.Response:
        moment = self._chat().desk.moment()
        alarm = moment.alarm(int(request.match_info["number"]))
        return _json(choices.menu(alarm, request.query.get("company"), moment) if alarm else [])

    async def clip(self, request: web.Request, account: Account) -> web.Response:
        _refuse_a_display(account)  # a clip of any age can be asked for, so it is a record
        chat, name = self._console.chat, f"{request.match_info['number']}.ogg"
        source = chat.desk.clip if chat else self._console.log.clip
        if not (audio := await read_clip(lambda: source(name))):
            raise web.HTTPNotFound(text="That audio is not kept.")
        if request.match_info["format"] == "ogg":
            return _in_range(request, audio, "audio/ogg")
        return _in_range(request, await read_clip(lambda: as_mp3(audio)), "audio/mpeg")

    async def cards(self, request: web.Request, account: Account) -> web.Response:
        return _json(cards.in_force(self._console.post().division))

    async def _carry_out(self, command: str, account: Account) -> web.Response:
        chat = self._chat()
        reply = await carry_out(command, lambda: chat.handle(account.user, command))
        answer = {
            "text": reply.text,
            "refused": reply.refused,
            "buttons": reply.buttons,
            "file": reply.file and await _file(reply.file.name, reply.file.content),
        }
        return _json(answer, 403 if reply.forbidden else 200)

    def _form(self, request: web.Request, account: Account) -> forms.Form:
        _refuse_a_display(account)
        name, number = request.match_info["name"], request.query.get("alarm")
        if name not in forms.FORMS:
            raise web.HTTPNotFound(text="There is no such form.")
        if account.role == "chief" and name not in forms.FOR_CHIEFS:
            raise web.HTTPForbidden(text="Only a dispatcher may use that form.")
        moment = self._chat().desk.moment()
        alarm = next((it for it in moment.board.open_alarms if str(it.number) == number), None)
        if number and not alarm:
            raise web.HTTPNotFound(text="That alarm is no longer open.")
        company = choices.company_of(alarm, request.query.get("company")) if alarm else None
        try:
            return forms.FORMS[name](forms.Context(moment, account.user, alarm, company))
        except forms.FormError as error:
            raise web.HTTPNotFound(text=str(error)) from None

    def _chat(self) -> Chat:
        chat, post = self._console.chat, self._console.post()
        if not (chat and post.takes_commands):
            text = f"This instance is {post.role}, so it takes no commands."
            raise web.HTTPServiceUnavailable(text=text)
        return chat


def _refuse_a_display(account: Account) -> None:
    if account.role == "display":
        raise web.HTTPForbidden(text="A display only looks.")


async def _read(request: web.Request, shape: type[T], advice: str) -> T:
    try:
        return msgspec.json.decode(await request.read(), type=shape)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise web.HTTPBadRequest(text=f"{advice} {error}") from None


async def _file(name: str, content: bytes) -> dict[str, object]:
    """A voice note goes as MP3, as clips do."""
    if name.endswith(".ogg"):
        mp3 = await read_clip(lambda: as_mp3(content))
        return {"name": f"{name.removesuffix('.ogg')}.mp3", "base64": mp3}
    return {"name": name, "base64": content}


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
