"""The systemd unit: writing one for this user, and reading what one will give the service."""

import getpass
import json
import os
import pwd
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path
from string import Template

NAME = "boxalarm.service"
INSTALLED = Path("/etc/systemd/system") / NAME

_SYSTEMD_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"
# These say where the models and the sound server are. A service inherits none from a login.
_CARRIED = (
    "HOME",
    "XDG_RUNTIME_DIR",
    "XDG_CONFIG_HOME",
    "XDG_DATA_HOME",
    "PULSE_SERVER",
    "BOXALARM_MODELS",
)


def written_for(config: Path) -> str:
    """A unit that runs this configuration as this user, with what this shell can see."""
    found = {"XDG_RUNTIME_DIR": f"/run/user/{os.getuid()}", **os.environ}
    carried = [_quoted(f"{name}={found[name]}") for name in _CARRIED if found.get(name)]
    return Template(Path(__file__).with_name(NAME).read_text("utf-8")).substitute(
        user=getpass.getuser(),
        uid=os.getuid(),
        folder=str(config.parent).replace("%", "%%"),
        environment="\n".join(f"Environment={each}" for each in carried),
        command=_argument(Path(sys.executable).with_name("boxalarm")),
        config=_argument(config),
    )


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("%", "%%")


def _argument(path: Path) -> str:
    return _quoted(str(path)).replace("$", "$$")


class Unit:
    """A unit's file, with its drop-ins."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._values: dict[str, list[str]] = {}
        for file in (path, *sorted(Path(f"{path}.d").glob("*.conf"))):
            for key, value in _assignments(file):
                # An empty value clears the earlier ones.
                earlier = self._values.get(key, [])
                self._values[key] = [*earlier, value.replace("%%", "%")] if value else []

    def setting(self, key: str, default: str = "") -> str:
        return (self._values.get(key) or [default])[-1]

    def runs(self, config: Path) -> bool:
        return str(config) in _words(self.setting("ExecStart").replace("$$", "$"))

    @property
    def environment_files(self) -> list[Path]:
        return [Path(name.removeprefix("-")) for name in self._values.get("EnvironmentFile", [])]

    def environment(self) -> dict[str, str]:
        """The service's environment variables, except those in a file that we may not read."""
        user = pwd.getpwuid(os.getuid())
        given = {"PATH": _SYSTEMD_PATH, "HOME": user.pw_dir, "USER": user.pw_name}
        for line in self._values.get("Environment", []):
            given |= {word.partition("=")[0]: word.partition("=")[2] for word in _words(line)}
        for file in self.environment_files:
            if os.access(file, os.R_OK):
                given |= {name: " ".join(_words(value)) for name, value in _assignments(file)}
        return {name: value for name, value in given.items() if name.isidentifier()}


def _assignments(file: Path) -> Iterator[tuple[str, str]]:
    for line in file.read_text("utf-8", "replace").replace("\\\n", " ").splitlines():
        key, sign, value = line.strip().partition("=")
        if sign and not key.startswith(("#", ";")):
            yield key.strip(), value.strip()


def _words(text: str) -> list[str]:
    try:
        return shlex.split(text)
    except ValueError:  # a quote that is never closed
        return [text]
