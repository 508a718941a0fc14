"""Checks of an installation, as this shell sees it (`checks`) and as systemd will (`systemd`)."""

from bot._doctor.checks import Doctor

__all__ = ["Doctor"]
