"""Live audio in and out. Each sound device is held by a child process."""

from radio.devices._level_meter import Level
from radio.devices._listener import Listener, measure_level
from radio.devices._loudspeaker import Loudspeaker
from radio.devices._sound_device import STALL_SECONDS, Speaker, device_names

__all__ = [
    "STALL_SECONDS",
    "Level",
    "Listener",
    "Loudspeaker",
    "Speaker",
    "device_names",
    "measure_level",
]
