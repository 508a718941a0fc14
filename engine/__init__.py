"""Alarms, fill-ins, clocks, profiles and announcements, on an append-only log."""

__all__: list[str] = []
