"""From each channel's audio to the engine's commands."""

from bot._listening.channel import Channel
from bot._listening.listening import Listening

__all__ = ["Channel", "Listening"]
