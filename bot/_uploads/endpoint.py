"""`POST /api/call-upload`. The replies are rdio-scanner's, since clients look for their words."""

import asyncio
import hmac
import logging
import os
import time
from concurrent.futures import ThreadPoolExecutor

from aiohttp import BodyPartReader, web
from aiohttp.http import HttpProcessingError

from bot._config import Config
from bot._errors import BotError
from bot._uploads.form import Form, FormError
from bot._uploads.intake import Intake, StoppingError
from bot._uploads.limits import ExcessError
from radio import RadioError

KEY_VARIABLE = "BOXALARM_UPLOAD_KEY"
MAX_BYTES = 20 * 2**20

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
    """The key that recorders must send, or "" if none is set.

    Raises BotError if a channel depends on uploads that could never come.
    """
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


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise _RefusedError(413, f"The upload is over the limit of {MAX_BYTES >> 20} MiB.")


class Endpoint:
    def __init__(self, key: str, intake: Intake) -> None:
        self._key, self._intake = os.fsencode(key), intake
        # Its own, so that a burst of calls cannot take the threads that the desk and lease use.
        self._thread = ThreadPoolExecutor(1, "upload")
        self._reading: dict[asyncio.Timeout, int] = {}  # the bytes so far, by each one's deadline
        self._warned_at = 0.0

    def routes(self) -> list[web.RouteDef]:
        return [web.post("/api/call-upload", self._post)] if self._key else []

    async def _post(self, request: web.Request) -> web.Response:
        try:
            await self._take(request, await self._read(request))
        except FormError as error:
            return web.Response(status=417, text=f"{error}\n")
        except _RefusedError as error:
            if time.time() - self._warned_at > 60:
                self._warned_at = time.time()
                logger.warning("an upload from %s was refused: %s", request.remote, error)
            headers = {"Retry-After": "60"} if error.status == 429 else None
            return web.Response(status=error.status, text=f"{error}\n", headers=headers)
        return web.Response(text="Call imported successfully.\n")

    async def _read(self, request: web.Request) -> Form:
        if request.content_type != "multipart/form-data":
            raise _RefusedError(400, "Not a multipart content")
        _check_size(request.content_length or 0)
        fields: dict[str, bytearray] = {}
        deadline = asyncio.timeout(_READ_SECONDS)
        self._reading[deadline] = 0
        try:
            async with deadline:
                async for part in await request.multipart():
                    if not isinstance(part, BodyPartReader) or len(fields) >= _MAX_FIELDS:
                        raise ValueError("not a call's fields")
                    # Only the first of a name counts.
                    name = part.name if part.name and part.name not in fields else f"{len(fields)}"
                    value = fields.setdefault(name, bytearray())
                    while not part.at_eof():
                        value += await part.read_chunk(2**16)
                        _check_size(request.content.total_bytes)
                        self._make_room(deadline, request.content.total_bytes)
        except TimeoutError:
            raise _RefusedError(503, "The upload is too slow, or too much is being sent.") from None
        except _BROKEN:
            raise _RefusedError(417, "multipart: the form is damaged or cut short") from None
        finally:
            self._reading.pop(deadline, None)
        return Form({name: bytes(value) for name, value in fields.items()})

    def _make_room(self, deadline: asyncio.Timeout, size: int) -> None:
        """Note how much of an upload has come. If too much is held, cut off the largest.

        The newest is not chosen, since it may be an emergency.
        """
        if deadline in self._reading:
            self._reading[deadline] = size
        if sum(self._reading.values()) > _MAX_HELD_BYTES:
            largest = max(self._reading, key=self._reading.__getitem__)
            del self._reading[largest]
            if not largest.expired():
                largest.reschedule(0)

    async def _take(self, request: web.Request, form: Form) -> None:
        if not hmac.compare_digest(form.key, self._key):
            whose = f"system {form.system or 0} talkgroup {form.talkgroup or 0}"
            raise _RefusedError(401, f"Invalid API key for {whose}.")
        call = form.call()
        if (name := call.channel(self._intake.channels)) is None:
            return
        # Each recorder has a clock of its own, even behind a proxy.
        recorder = (request.remote, request.headers.get("X-Forwarded-For"), form.system)
        taking = (name, call, form.audio, recorder, time.monotonic())
        try:
            await asyncio.wrap_future(self._thread.submit(self._intake.take, *taking))
        except ExcessError as error:
            raise _RefusedError(429, f"Too many calls: {error}.") from None
        except StoppingError:
            raise _RefusedError(503, "The service is stopping; send the call again.") from None
        except RadioError as error:
            raise _RefusedError(417, f"Invalid call data: {error}") from None
