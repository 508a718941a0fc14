"""Calls from a trunked system's recorder, which come whole, after the radios have unkeyed."""

from radio.calls._call import MAX_SECONDS, KeyUp, Part, RecordedCall, Source
from radio.calls._clock import LATE_SECONDS, RecorderClock, Timing
from radio.calls._decoder import Decoder
from radio.calls._feed import Feed
from radio.calls._folder import Recorded, read_folder
from radio.calls._repeats import Repeats

__all__ = [
    "LATE_SECONDS",
    "MAX_SECONDS",
    "Decoder",
    "Feed",
    "KeyUp",
    "Part",
    "Recorded",
    "RecordedCall",
    "RecorderClock",
    "Repeats",
    "Source",
    "Timing",
    "read_folder",
]
