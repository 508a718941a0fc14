"""Writing a file that holds addresses, voices or passwords."""

import contextlib
import os
import stat
from pathlib import Path

_OWNER_ONLY = 0o600


def write_private(path: Path, content: bytes) -> None:
    """Write a file that only its owner can read, even if it replaces one that others could."""
    with open(path, "wb", opener=lambda name, flags: os.open(name, flags, _OWNER_ONLY)) as file:
        if stat.S_ISREG(os.fstat(file.fileno()).st_mode):  # not /dev/stdout
            with contextlib.suppress(PermissionError):  # another's file, or a disk with no modes
                os.fchmod(file.fileno(), _OWNER_ONLY)
        file.write(content)
