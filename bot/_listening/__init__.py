"""From each channel's audio to the engine's commands."""

from bot._listening.listening import Channel, Listening

__all__ = ["Channel", "Listening"]
