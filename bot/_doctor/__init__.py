"""Checks of an installation.

`checks` sees it as this shell does, `systemd` as the service will, and `rehearsal` tries each card.
"""

from bot._doctor.checks import Doctor

__all__ = ["Doctor"]
