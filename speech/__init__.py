"""Recognisers, understanding (words to engine commands) and the voice."""

UNSURE = "(?)"  # follows a word that may be misheard


class SpeechError(Exception):
    """A model is missing or unusable. The text names it and how to get it."""
