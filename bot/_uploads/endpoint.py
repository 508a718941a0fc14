"""`POST /api/call-upload`. The replies are rdio-scanner's, since clients look for their words."""

import asyncio
import hmac
import logging
import os
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from aiohttp import BodyPartReader, web
from aiohttp.http import HttpProcessingError

from bot._config import Config
from bot._errors import BotError
from bot._uploads.form import Form, FormError
from bot._uploads.intake import Intake
from radio import RadioError
from radio.calls import LATE_SECONDS, Call

KEY_VARIABLE = "BOXALARM_UPLOAD_KEY"
MAX_BYTES = 20 * 2**20
CALLS_A_MINUTE = 120  # on each channel
MAX_BACKLOG = 500  # transmissions waiting to be heard; old calls are refused at half of it

_MAX_FIELDS = 64
# Trunk Recorder sends its key after the audio, so a stranger's upload is read before it is known.
_MAX_HELD_BYTES = 10 * MAX_BYTES
_READ_SECONDS = 120
# What aiohttp raises for a bad form varies with its version.
_BROKEN = (
    AssertionError,
    HttpProcessingError,
    OSError,
    RuntimeError,
    ValueError,
    web.RequestPayloadError,
)

logger = logging.getLogger(__name__)


def upload_key(config: Config) -> str:
    """Empty if there is none. BotError if a channel needs uploads that could never come."""
    key = os.environ.get(KEY_VARIABLE, "").strip()
    if name := next((name for name, it in config.receive.items() if it.talkgroup), None):
        if not config.web.port:
            raise BotError(f"receive.{name}.talkgroup: calls come to the web port; set web.port")
        if not key:
            raise BotError(f"receive.{name}.talkgroup: put the recorder's key in {KEY_VARIABLE}")
    return key


class _RefusedError(Exception):
    def __init__(self, status: int, text: str) -> None:
        super().__init__(text)
        self.status = status


class Endpoint:
    def __init__(self, key: str, intake: Intake, backlog: Callable[[], int]) -> None:
        self._key, self._intake, self._backlog = os.fsencode(key), intake, backlog
        # Its own, so that a burst of calls cannot take the threads that the desk and lease use.
        self._thread = ThreadPoolExecutor(1, "upload")
        self._taken_at: dict[tuple[str, bool], deque[float]] = {}
        self._held = 0
        self._warned_at = 0.0

    def routes(self) -> list[web.RouteDef]:
        return [web.post("/api/call-upload", self._post)] if self._key else []

    async def _post(self, request: web.Request) -> web.Response:
        fields: dict[str, bytearray] = {}
        try:
            await self._read(request, fields)
            await self._take(Form({name: bytes(value) for name, value in fields.items()}))
        except FormError as error:
            return web.Response(status=417, text=f"{error}\n")
        except _RefusedError as error:
            if time.time() - self._warned_at > 60:
                self._warned_at = time.time()
                logger.warning("an upload from %s was refused: %s", request.remote, error)
            headers = {"Retry-After": "60"} if error.status == 429 else None
            return web.Response(status=error.status, text=f"{error}\n", headers=headers)
        finally:
            self._held -= sum(map(len, fields.values()))
        return web.Response(text="Call imported successfully.\n")

    async def _read(self, request: web.Request, fields: dict[str, bytearray]) -> None:
        if request.content_type != "multipart/form-data":
            raise _RefusedError(400, "Not a multipart content")
        self._check_size(request.content_length or 0)
        try:
            async with asyncio.timeout(_READ_SECONDS):
                async for part in await request.multipart():
                    if not isinstance(part, BodyPartReader) or len(fields) >= _MAX_FIELDS:
                        raise ValueError("not a call's fields")
                    # Only the first of a name counts.
                    name = part.name if part.name and part.name not in fields else f"{len(fields)}"
                    value = fields.setdefault(name, bytearray())
                    while not part.at_eof():
                        value += (chunk := await part.read_chunk(2**16))
                        self._held += len(chunk)
                        self._check_size(request.content.total_bytes)
        except _BROKEN:
            raise _RefusedError(417, "multipart: the form is damaged or cut short") from None

    def _check_size(self, size: int) -> None:
        if size > MAX_BYTES:
            raise _RefusedError(413, f"The upload is over the limit of {MAX_BYTES >> 20} MiB.")
        if self._held > _MAX_HELD_BYTES:
            raise _RefusedError(429, "Too much is being uploaded at once.")

    async def _take(self, form: Form) -> None:
        if not hmac.compare_digest(form.key, self._key):
            whose = f"system {form.system or 0} talkgroup {form.talkgroup or 0}"
            raise _RefusedError(401, f"Invalid API key for {whose}.")
        call, now = form.call(), time.time()
        if (name := call.channel(self._intake.channels)) is None:
            return
        if excess := self._excess(name, call, now):
            self._intake.refused(name, excess)
            raise _RefusedError(429, f"Too many calls: {excess}.")
        try:
            await asyncio.wrap_future(
                self._thread.submit(self._intake.take, name, call, form.audio, now)
            )
        except RadioError as error:
            self._intake.refused(name, str(error))
            raise _RefusedError(417, f"Invalid call data: {error}") from None

    def _excess(self, name: str, call: Call, now: float) -> str | None:
        """Old calls are counted apart, so that a recorder catching up cannot shut out a new one."""
        old = now - call.key_ups[-1].start > LATE_SECONDS
        taken_at = self._taken_at.setdefault((name, old), deque(maxlen=CALLS_A_MINUTE))
        if len(taken_at) == CALLS_A_MINUTE and time.monotonic() - taken_at[0] < 60:
            return f"the limit is {CALLS_A_MINUTE} a minute"
        if (waiting := self._backlog()) >= (MAX_BACKLOG // 2 if old else MAX_BACKLOG):
            return f"{waiting} transmissions are waiting to be heard"
        taken_at.append(time.monotonic())
        return None
