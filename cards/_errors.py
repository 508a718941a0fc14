"""The error that the command line shows as one line."""


class CardError(Exception):
    """A card or roster cannot be used. The text names the file, the place and the cause."""
