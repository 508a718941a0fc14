"""What the service will find under systemd, which gives it none of this shell's environment."""

import contextlib
import getpass
import os
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path

from bot._config import Config
from bot._starter import unit
from bot._starter.unit import Unit
from bot._uploads.endpoint import KEY_VARIABLE
from radio import RadioError
from radio.devices import Speaker, measure_level
from speech.models import models_folder

_LISTEN_SECONDS = 0.1


def unit_for(config: Path) -> Unit | None:
    """The installed unit if it runs this configuration, or else the one that lies beside it."""
    for path in (unit.INSTALLED, config.with_name(unit.NAME)):
        if os.access(path, os.R_OK) and (found := Unit(path)).runs(config):
            return found
    return None


def faults_of(found: Unit, config: Config, *, running: bool) -> Iterator[str]:
    """Each way in which the service would be worse off than a `boxalarm run` in this shell."""
    if found.setting("OOMPolicy") != "continue":
        yield "a recogniser that is killed for memory would stop the whole service (OOMPolicy)"
    if found.setting("KillMode") == "mixed":
        yield "a crash would kill the process that releases the key (KillMode)"
    if not found.setting("UMask").endswith("7"):
        yield "everyone could read the files that the service makes (UMask)"
    if (user := found.setting("User", "root")) != getpass.getuser():
        yield f"it runs as {user}, and what that user can reach cannot be checked as another"
        return
    with _in(found.environment()):
        theirs = models_folder()
    if theirs != models_folder():
        yield f"the service would look for the models in {theirs}, and not in {models_folder()}"
    for device, attempt in _devices(config, running=running):
        with _in(found.environment()):
            failure = _failure(attempt)
        if failure and not _failure(attempt):  # or the device's own check has reported it
            yield f"{device} works here, and would not for the service ({failure})"


def missing_secrets(found: Unit, config: Config) -> list[str]:
    """The variables that the service needs and would lack. None, if we may not read its files."""
    if any(file.exists() and not os.access(file, os.R_OK) for file in found.environment_files):
        return []
    needed = [
        *(it.variable(name) for name, it in config.services.items() if not it.token_file),
        *(entry.url_env for entry in config.notify),
        *(KEY_VARIABLE for each in config.receive.values() if each.talkgroup),
    ]
    given = found.environment()
    return [name for name in dict.fromkeys(needed) if not given.get(name)]


def _devices(config: Config, *, running: bool) -> Iterator[tuple[str, Callable[[], object]]]:
    """Each sound device, and a way to try it that makes no sound."""
    for name, settings in config.receive.items():
        if settings.uses_sound_device:
            yield f"receive.{name}.device", partial(measure_level, settings, _LISTEN_SECONDS)
    if config.transmit.enabled and not running:
        yield "transmit.device", lambda: Speaker(config.transmit.device).close()
    if (room := config.room.device) and not running:
        yield "room.device", lambda: Speaker(room).close()


def _failure(attempt: Callable[[], object]) -> str | None:
    try:
        attempt()
    except RadioError as error:
        return str(error)
    return None


@contextlib.contextmanager
def _in(environment: Mapping[str, str]) -> Iterator[None]:
    """Sound devices are opened by child processes, which inherit this."""
    ours = dict(os.environ)
    os.environ.clear()
    os.environ.update(environment)
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(ours)
