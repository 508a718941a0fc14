"""Where PulseAudio sends a process's audio.

When an output vanishes, PulseAudio moves its streams to another and tells the player nothing.
"""

import os
import re
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from radio import RadioError

_ANSWER_SECONDS = 5.0


class Sink(NamedTuple):
    # An output that is plugged in again keeps its name, and gets a new number.
    number: str
    name: str


def is_client(pid: int) -> bool:
    """Whether the process has a stream open through PulseAudio.

    PulseAudio's library gives its thread a name, which is what we look for.
    """
    for thread in Path(f"/proc/{pid}/task").glob("*/comm"):
        with suppress(OSError):
            if thread.read_text().strip() == "threaded-ml":
                return True
    return False


def sink_of(pid: int) -> Sink:
    number = sink_number(pid)
    named = re.search(rf"(?m)^{number}\t(\S+)", _list("short", "sinks"))
    return Sink(number, named[1] if named else "")


def sink_number(pid: int) -> str:
    for stream in _list("sink-inputs").split("\n\n"):
        sink = re.search(r"(?m)^\s*Sink: (\d+)$", stream)
        if sink and f'application.process.id = "{pid}"' in stream:
            return sink[1]
    raise RadioError("PulseAudio is not playing our audio")


def _list(*what: str) -> str:
    try:
        return subprocess.run(
            ["pactl", "list", *what],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            check=True,
            timeout=_ANSWER_SECONDS,
            env=os.environ | {"LC_ALL": "C"},
        ).stdout.decode(errors="replace")
    except FileNotFoundError:
        raise RadioError(
            "PulseAudio may move our audio elsewhere, and there is no pactl to tell; "
            "install pulseaudio-utils, or name the sound card itself"
        ) from None
    except (OSError, subprocess.SubprocessError):
        raise RadioError("PulseAudio does not say where our audio goes") from None
