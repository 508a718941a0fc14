"""The radio's settings, shaped to be decoded from TOML. Times are in seconds.

A wrong value raises ValueError, to which msgspec adds the place in the file.
"""

from dataclasses import dataclass, field
from typing import Literal
from urllib.parse import urlsplit

STANDARD_INPUT = "-"
_RIGCTLD_PORT = 4532


def _within(settings: object, **ranges: tuple[float, float]) -> None:
    for name, (least, most) in ranges.items():
        value = getattr(settings, name)
        if value is not None and not least <= value <= most:
            raise ValueError(f"{name} is {value}; it must be from {least:g} to {most:g}")


def _check_stream(url: str) -> None:
    """Check a stream's address. The error does not quote it, since it may hold a password."""
    try:
        parts = urlsplit(url)
        whole = parts.hostname and parts.port != 0 and url.count("@") == parts.netloc.count("@")
    except ValueError:
        whole = False
    if not (whole and url.startswith(("http://", "https://", "rtsp://", "rtsps://"))):
        raise ValueError(
            "url is like http://USER:PASSWORD@HOST:8000/MOUNT, or begins https:// or rtsp://; "
            "in a password, write / as %2F, ? as %3F and # as %23"
        )


@dataclass(frozen=True, kw_only=True)
class InputSettings:
    """Where one channel's audio comes from."""

    # Any part of a name; "default"; or "-" for 16-bit little-endian PCM on standard input.
    device: str = "default"
    # One side of a stereo input. Channels may share a device by taking a side each.
    side: Literal["left", "right"] | None = None
    # A device is opened at its own rate unless this is given.
    rate: int | None = None
    # A squelched radio on a quiet channel sounds the same as one that is switched off, so only a
    # long silence is a fault. 0 means never.
    dead_after: float = 12 * 3600.0
    # Standard input may stop while the squelch is closed, as it does from `rtl_fm -l`.
    squelched: bool = False
    # A P25 or DMR receiver, whose vocoder moves tones off their frequencies.
    digital: bool = False
    # In place of a device: an Icecast, HTTP or RTSP stream. It may hold a password.
    url: str | None = field(default=None, repr=False)
    # In place of a device: the calls that a recorder uploads, from one system or from any.
    talkgroup: int | None = None
    system: int | None = None
    # Whether the recorder's IDs on analog calls are MDC1200's. By default, those below 700 MHz are.
    mdc: bool | None = None
    # The ID of the radio that we transmit with, whose calls are passed over.
    own_radio: int | None = None

    @property
    def uses_sound_device(self) -> bool:
        return not (self.url or self.talkgroup or self.device == STANDARD_INPUT)

    def __post_init__(self) -> None:
        _within(self, rate=(8000, 384_000), dead_after=(0, 366 * 86_400))
        _within(self, talkgroup=(1, 2**32), system=(0, 2**32), own_radio=(1, 2**32))
        if sum((self.device != "default", self.url is not None, bool(self.talkgroup))) > 1:
            raise ValueError("give only one of device, url and talkgroup")
        if not self.talkgroup and (self.system, self.mdc, self.own_radio) != (None, None, None):
            raise ValueError("system, mdc and own_radio need a talkgroup")
        if self.url is not None:
            _check_stream(self.url)
        if not self.device.strip():
            raise ValueError("device is empty; name one, or say 'default'")
        if self.device == STANDARD_INPUT and self.rate is None:
            raise ValueError("raw audio on standard input needs its rate, such as rate = 24000")


@dataclass(frozen=True, kw_only=True)
class PttSettings:
    """How the transmitter is keyed."""

    method: Literal["rts", "dtr", "cm108", "rigctld", "vox"]
    # A serial port, a hidraw device, or rigctld's HOST:PORT (by default, on this machine).
    port: str = ""
    # The CM108's pin.
    gpio: int = 3
    # The longest the key is ever held. Keep it under the radio's own time-out timer.
    time_out: float = 55.0

    def __post_init__(self) -> None:
        _within(self, gpio=(1, 8), time_out=(2, 300))
        if self.method == "rigctld":
            self.address()
        elif self.method != "vox" and not self.port:
            example = "/dev/hidraw0" if self.method == "cm108" else "/dev/ttyUSB0"
            raise ValueError(f"keying by {self.method} needs a port, such as {example}")

    def address(self) -> tuple[str, int]:
        """Where rigctld listens."""
        host, colon, port = self.port.rpartition(":")
        if not colon and not port.isdecimal():
            host, port = port, str(_RIGCTLD_PORT)
        if not (port.isdecimal() and 0 < int(port) < 65_536):
            raise ValueError(f"port is {self.port!r}; rigctld's is like 'localhost:4532'")
        return host.strip("[]") or "127.0.0.1", int(port)


@dataclass(frozen=True, kw_only=True)
class TransmitSettings:
    """How a transmission sounds, and where it goes. Levels are peaks, full scale being 1."""

    device: str = "default"
    side: Literal["left", "right"] | None = None
    # A Transmitter needs this; `render` does not.
    ptt: PttSettings | None = None
    level: float = 0.5
    # The tones' level, as a part of `level`.
    tone_level: float = 0.7
    # Only for a radio that does not add its own. Its level is a part of `level`.
    ctcss_hz: float | None = None
    ctcss_level: float = 0.15
    # From key-up to the first sound, while repeaters and squelches open.
    lead_in: float = 0.5
    # From the tones to the voice, while pagers finish alerting.
    after_tones: float = 1.0
    # From the last sound to unkeying.
    tail: float = 0.3
    # How long to wait for a clear channel.
    busy_wait: float = 20.0
    # How long our own audio may go on arriving after unkeying.
    echo: float = 0.7

    def __post_init__(self) -> None:
        _within(self, level=(0.001, 1), tone_level=(0.05, 1))
        _within(self, ctcss_hz=(60, 260), ctcss_level=(0.01, 0.3))
        _within(self, lead_in=(0, 5), after_tones=(0, 10), tail=(0, 5))
        _within(self, busy_wait=(0, 600), echo=(0, 10))
        if not self.device.strip():
            raise ValueError("device is empty; name one, or say 'default'")
        if self.ptt and self.ptt.time_out < self.lead_in + self.tail + 2:
            raise ValueError("the push-to-talk time_out leaves no time between lead_in and tail")
