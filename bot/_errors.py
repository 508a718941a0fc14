"""The error that the command line shows as one line."""


class BotError(Exception):
    """Bad configuration, script or argument. The text names the place and the cause."""
