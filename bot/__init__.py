"""The command line, configuration, chat, outbox and reports, and the wiring of the rest."""

from bot._cli import main

__all__ = ["main"]
