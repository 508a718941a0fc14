"""Recognisers, understanding (words to engine commands) and the voice."""

__all__: list[str] = []
