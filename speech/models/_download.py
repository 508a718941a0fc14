"""Downloads through huggingface_hub. Each resumes where it was cut off, and is checked.

The library does the transfer and its retries. Its `hf_hub_download` is not used, and nor is pooch,
because both throw a partial file away, and a station's link may never carry 1 GB in one piece.
"""

import contextlib
import hashlib
import logging
import os
import re
from collections.abc import Iterator
from functools import partial
from http import HTTPStatus
from pathlib import Path
from typing import Any, Self, TextIO, cast

from huggingface_hub import constants, get_hf_file_metadata, hf_hub_url
from huggingface_hub.errors import HfHubHTTPError, OfflineModeIsEnabled
from huggingface_hub.file_download import http_get
from huggingface_hub.utils import httpx  # type: ignore[attr-defined]
from rich.console import Console
from rich.filesize import decimal
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn, TimeRemainingColumn

from speech import SpeechError
from speech.models._catalogue import Checksum, Download, HubModel

LARGEST_BYTES = 4 << 30  # of a download, and of an archive once unpacked
_MOST_RESTARTS = 3

# A cut loses the chunk in hand, and the library's 10 MB is more than a poor link may ever carry.
constants.DOWNLOAD_CHUNK_SIZE = 1 << 16
constants.HF_HUB_DISABLE_TELEMETRY = True  # or it calls huggingface.co even with a mirror
logging.getLogger("huggingface_hub").setLevel(logging.ERROR)  # it warns of each retry


class DownloadError(SpeechError):
    """The server or the way to it failed. What arrived is kept."""

    def __init__(self, url: str, cause: str, status: int | None = None) -> None:
        super().__init__(f"{url}: cannot download ({cause})")
        self.status = status


def hub_files(model: HubModel, mirror: str | None) -> Iterator[Download]:
    """A model's files, with the checksum and size that the Hub gives for each."""
    site = (mirror or os.environ.get("HF_ENDPOINT") or constants.ENDPOINT).rstrip("/")
    for path in (*model.files, *model.optional):
        url = hf_hub_url(model.repository, path, revision=model.revision, endpoint=site)
        try:
            with _explained(url):
                found = get_hf_file_metadata(url, token=False, endpoint=site)
        except DownloadError as error:
            if error.status and path in model.optional:
                continue
            raise
        if not found.etag or not re.fullmatch(r"[0-9a-f]{40}|[0-9a-f]{64}", found.etag):
            raise DownloadError(url, "the answer is not the Hub's: it has no checksum")
        checksum = Checksum("git" if len(found.etag) == 40 else "sha256", found.etag)
        yield Download(url, path.rpartition("/")[2], checksum, found.size)


def download(wanted: Download, file: Path, out: TextIO) -> None:
    """Complete `file`, which may hold the start of it. Progress is shown on `out`."""
    if file.exists():
        if _digest(file, wanted.checksum) == wanted.checksum.digest:
            return
        try:
            _append(wanted, file, out)
        except DownloadError as error:
            if error.status != HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
                raise
        if _digest(file, wanted.checksum) == wanted.checksum.digest:
            return
        file.unlink()  # what was kept was damaged, or of another version
    _append(wanted, file, out)
    try:
        verify(file, wanted.checksum, wanted.url)
    except SpeechError:
        file.unlink()
        raise


def verify(file: Path, checksum: Checksum, source: str) -> None:
    if (found := _digest(file, checksum)) != checksum.digest:
        raise SpeechError(
            f"{source}: its {checksum.algorithm} checksum is {found}, not {checksum.digest}; "
            "nothing was installed"
        )


def _digest(file: Path, checksum: Checksum) -> str:
    algorithm, start = checksum.algorithm, b""
    if algorithm == "git":
        algorithm, start = "sha1", b"blob %d\0" % file.stat().st_size
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, lambda: hashlib.new(algorithm, start)).hexdigest()


def _append(wanted: Download, file: Path, out: TextIO) -> None:
    with file.open("ab") as stream, _explained(wanted.url):
        bar = cast(Any, partial(_Bar, wanted, out))
        http_get(wanted.url, stream, resume_size=stream.tell(), tqdm_class=bar)


@contextlib.contextmanager
def _explained(url: str) -> Iterator[None]:
    try:
        yield
    except (HfHubHTTPError, httpx.HTTPStatusError) as error:
        status, reason = error.response.status_code, error.response.reason_phrase
        raise DownloadError(url, f"the server answered {status} {reason}", status) from None
    except OfflineModeIsEnabled:
        raise DownloadError(url, "HF_HUB_OFFLINE is set") from None
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise DownloadError(url, str(error) or type(error).__name__) from None


class _Bar:
    """What `http_get` reports to, in tqdm's place: a bar on a terminal, and one line in a log."""

    def __init__(
        self, wanted: Download, out: TextIO, *, total: int | None, initial: int, **_: object
    ) -> None:
        self._url, self._done, self._restarts = wanted.url, initial, 0
        size = total or wanted.size
        self._limit(size or 0)
        console = Console(file=out)
        name = TextColumn("{task.description}", markup=False)
        columns = name, BarColumn(), DownloadColumn(), TimeRemainingColumn()
        self._bars = Progress(*columns, console=console, redirect_stdout=False)
        self._task = self._bars.add_task(wanted.name, total=size, completed=initial)
        if console.is_terminal:
            self._bars.start()
        else:
            verb = "Resuming" if initial else "Downloading"
            amount = f" ({decimal(size)})" if size else ""
            print(f"{verb} {wanted.name}{amount}", file=out, flush=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._bars.live.stop()

    def update(self, count: int) -> None:
        self._done += count
        self._limit(self._done)
        # The library would go on for ever with a server that always breaks off and cannot resume.
        if count < 0:  # the library has gone back to the start
            self._restarts += 1
        if self._restarts > _MOST_RESTARTS:
            raise DownloadError(self._url, "it keeps breaking off, and the server cannot resume")
        self._bars.update(self._task, completed=self._done)

    def _limit(self, size: int) -> None:
        if size > LARGEST_BYTES:
            raise SpeechError(f"{self._url}: larger than {LARGEST_BYTES >> 30} GiB")
