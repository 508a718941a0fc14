"""Each role's page, the sign-in page, their files, and signing in and out."""

from pathlib import Path
from urllib.parse import parse_qs

import jinja2
from aiohttp import web

from bot._web.gate import Gate, check_origin

_FOLDER = Path(__file__).parent
_STATIC = _FOLDER / "static"
_VIEWS = {"dispatcher": "desk.html", "chief": "phone.html", "display": "wall.html"}
_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


class Pages:
    def __init__(self, gate: Gate) -> None:
        self._gate = gate
        self._files = {
            file.relative_to(_STATIC).as_posix(): file.read_bytes()
            for file in _STATIC.rglob("*")
            if file.suffix in _TYPES
        }
        self._templates = jinja2.Environment(
            loader=jinja2.FileSystemLoader(_FOLDER / "templates"), autoescape=True
        )

    async def home(self, request: web.Request) -> web.Response:
        try:
            account = await self._gate.admit(request)
        except web.HTTPUnauthorized:
            return _see("/sign-in")
        return self._page(_VIEWS[account.role], account=account)

    async def sign_in_form(self, _: web.Request) -> web.Response:
        return self._page("sign-in.html")

    async def sign_in(self, request: web.Request) -> web.Response:
        check_origin(request)
        form = parse_qs((await request.read()).decode(errors="replace"))
        if await self._gate.sign_in(request, form.get("key", [""])[0], home := _see("/")):
            return home
        return self._page("sign-in.html", 401, error="That key is wrong, or has been removed.")

    async def sign_out(self, request: web.Request) -> web.Response:
        check_origin(request)
        await self._gate.sign_out(request, response := _see("/sign-in"))
        return response

    async def file(self, request: web.Request) -> web.Response:
        if (name := request.match_info["name"]) not in self._files:
            raise web.HTTPNotFound
        kind = _TYPES[Path(name).suffix]
        return web.Response(body=self._files[name], content_type=kind, charset="utf-8")

    def _page(self, name: str, status: int = 200, **values: object) -> web.Response:
        text = self._templates.get_template(name).render(values)
        return web.Response(text=text, status=status, content_type="text/html")


def _see(path: str) -> web.Response:
    return web.Response(status=303, headers={"Location": path})
