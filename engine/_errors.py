"""The error that the command line shows as one line."""


class EngineError(Exception):
    """A profile or database cannot be used. The text names the place and the cause."""
