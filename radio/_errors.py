"""The error that the command line shows as one line."""


class RadioError(Exception):
    """An audio file, sound device or keying line failed. The text names it and the cause."""
