"""Whether a service is running from a configuration on this machine, whatever its database."""

import contextlib
import fcntl
import os
from pathlib import Path


def announce(config: Path) -> None:
    """Hold a lock on the configuration's folder until the process ends.

    A lock on the file itself would be lost when an editor replaced it.
    """
    with contextlib.suppress(OSError):
        fcntl.flock(os.open(config.parent, os.O_RDONLY), fcntl.LOCK_SH)


def is_running(config: Path) -> bool:
    folder = os.open(config.parent, os.O_RDONLY)
    try:
        fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    finally:
        os.close(folder)
    return False
