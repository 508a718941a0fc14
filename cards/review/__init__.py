"""Cards for the people who keep them: described, checked, compared and sent out for review."""

from cards.review._check import Severity, check
from cards.review._circulate import as_circulated, circulate, circulation_in_words
from cards.review._describe import as_json, call_in_words, describe, note_in_words, request_in_words
from cards.review._diff import compare
from cards.review._summary import summarised

__all__ = [
    "Severity",
    "as_circulated",
    "as_json",
    "call_in_words",
    "check",
    "circulate",
    "circulation_in_words",
    "compare",
    "describe",
    "note_in_words",
    "request_in_words",
    "summarised",
]
