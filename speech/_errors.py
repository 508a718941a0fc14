"""The error that the command line shows as one line."""


class SpeechError(Exception):
    """A model is missing or unusable. The text names it and how to get it."""
