"""Documents that only LibreOffice can read for us: doc, odt and rtf."""

import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

from cards import CardError, _limits
from cards.text import read_bytes

_PROGRAMS = ("soffice", "libreoffice", "/Applications/LibreOffice.app/Contents/MacOS/soffice")


def as_docx(data: bytes, suffix: str) -> bytes:
    program = next(filter(None, map(shutil.which, _PROGRAMS)), None)
    if not program:
        raise CardError(
            f"is a {suffix} file, which needs LibreOffice; install it, or save as .docx"
        )
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, f"card{suffix}")
        source.write_bytes(data)
        # A profile of its own, or a LibreOffice that is already open would take the job.
        profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
        _run([program, profile, "--headless", "--convert-to", "docx", "--outdir", folder, source])
        if not source.with_suffix(".docx").exists():
            raise CardError("is damaged or password-protected: LibreOffice cannot open it")
        return read_bytes(source.with_suffix(".docx"), _limits.FILE_BYTES)


def _run(command: list[str | Path]) -> None:
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True
    ) as office:
        try:
            office.wait(_limits.CONVERSION_SECONDS)
        except subprocess.TimeoutExpired:
            os.killpg(office.pid, signal.SIGKILL)  # the program is a launcher, with children
            limit = _limits.CONVERSION_SECONDS
            raise CardError(f"took LibreOffice more than the limit of {limit} seconds") from None
