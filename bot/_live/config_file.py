"""The configuration's people, kept up with the file while the service runs.

If the file is spoiled meanwhile, its last good version is saved beside it. A restart, which may be
a power cut's, then starts from that version and does not leave the division without a service.
"""

import contextlib
import time
from pathlib import Path

from bot._config import Config, People, load_config
from bot._directory import Directory
from bot._errors import BotError
from bot._live.private_files import write_private
from cards import CardError
from engine import EngineError

_SETTLE_SECONDS = 0.3
_MISTAKES = (BotError, CardError, EngineError, OSError)
_CONNECTION = ("token_env", "token_file", "api_url", "gateway_url")


class ConfigFile:
    def __init__(self, path: Path) -> None:
        self.path, self._stamp = path, _stamp(path)
        self._spare = path.with_name(f".{path.name}.last-good")
        self.fault: str | None = None
        try:
            self.config = self._load(path)  # as the service started
        except _MISTAKES as error:
            if not self._spare.exists():
                raise
            self.config = self._load(self._spare)
            self.fault = f"The configuration's last good version is in use: {error}."
        self.directory = Directory(self.config.services, self.config.notify)
        if self.config.notify:
            from bot._chat_services.apprise import notifiers

            notifiers(self.config)  # a bad URL stops a standby now, and not when it takes over

    def refresh(self, asked: bool) -> str | None:
        """Reread it if it has changed, or if `asked`. Returns what the dispatchers should know."""
        if (stamp := _stamp(self.path)) == self._stamp and not asked:
            return None
        # An editor may be half way through saving it.
        time.sleep(_SETTLE_SECONDS)
        if _stamp(self.path) != stamp:
            return None
        self._stamp, before, fault = stamp, self.directory, self.fault
        try:
            self._take(self._load(self.path))
        except _MISTAKES as error:
            self.fault = f"The configuration was not reloaded, and the old one stands: {error}."
            try:
                if not self._spare.exists():
                    write_private(self._spare, self._last_good)
            except OSError:
                self.fault += " Mend it before any restart."
            return self.fault
        if (before, fault) == (self.directory, self.fault):
            return None
        return f"The configuration's people were reloaded. {self.fault or ''}".strip()

    def _load(self, path: Path) -> Config:
        config = load_config(path)
        self._last_good = path.read_bytes()
        if path != self._spare:
            with contextlib.suppress(OSError):
                self._spare.unlink()
        return config

    def _take(self, new: Config) -> None:
        old = self.config
        services = self.directory.services
        services = {name: new.services.get(name, was) for name, was in services.items()}
        self.directory = Directory(services, old.notify)
        stale = [
            f"[{table}]"
            for table in Config.__struct_fields__
            if _fixed(getattr(old, table)) != _fixed(getattr(new, table))
        ]
        self.fault = f"Changes to {', '.join(stale)} wait for a restart." if stale else None


def _fixed(table: object) -> object:
    """The part of a table that is read only at start-up."""
    return (
        [getattr(table, key, None) for key in _CONNECTION] if isinstance(table, People) else table
    )


def _stamp(path: Path) -> tuple[int, int, int] | None:
    try:
        stat = path.stat()
    except OSError:
        return None
    return stat.st_ino, stat.st_size, stat.st_ctime_ns
