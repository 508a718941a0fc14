"""From a transmission's audio to its words and what they mean. `Ears` is the way in."""

from speech import UNSURE
from speech.hearing._ears import Ears, Turn
from speech.hearing._hearing import Hearing
from speech.hearing._transcript import UNINTELLIGIBLE

__all__ = ["UNINTELLIGIBLE", "UNSURE", "Ears", "Hearing", "Turn"]
