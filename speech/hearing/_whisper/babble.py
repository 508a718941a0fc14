"""What Whisper writes when it cannot make out the words: loops, its prompt, and stock phrases."""

import re

from speech.hearing._transcript import UNINTELLIGIBLE
from speech.hearing._vocabulary import letters
from speech.hearing._whisper.prompts import PLAIN_CALL_SIGNS

# Whisper learned from videos, and ends one when it cannot make out the words.
_SIGN_OFF = re.compile(r"for watching|(?:next|of the) video\b|subscribe|subtitles", re.IGNORECASE)
_DRONE = re.compile(r"([a-z])\1{7}", re.IGNORECASE)  # how it spells a buzz
_LOOP = re.compile(r"\b(?!mayday|emergency|evacuate)(\w.{1,60}?\W+)\1{3,}(.*)", re.IGNORECASE)
_RECITED_WORDS = 4
_COUNTED = 5  # numbers in a row


def is_legible(text: str) -> bool:
    """Whether it has words, and no loop."""
    return bool(letters(text)) and not _LOOP.search(f"{text} ")


def ends_in_a_loop(text: str) -> bool:
    return unlooped(text).endswith(UNINTELLIGIBLE)


def is_made_up(text: str) -> bool:
    return bool(_SIGN_OFF.search(text) or _DRONE.search(text))


def is_made_of(text: str, prompt: str) -> bool:
    """Whether every word of it is in the prompt."""
    return set(map(letters, text.split())) <= set(map(letters, prompt.split()))


def recites(text: str, prompt: str) -> bool:
    """Whether it has one of the prompt's call signs, or several of its words in a row."""
    words = prompt.split()
    starts = range(len(words) - _RECITED_WORDS + 1)
    runs = ["".join(words[at : at + _RECITED_WORDS]) for at in starts]
    call_signs = [each for each in PLAIN_CALL_SIGNS if each in prompt]
    return any(letters(each) in letters(text) for each in (*call_signs, *runs))


def counts(text: str) -> bool:
    """Whether it counts upwards. A radio check does, and so may Whisper after our digits."""
    numbers = [int(word) if word.isdecimal() else None for word in re.findall(r"\w+", text)]
    runs = (numbers[at : at + _COUNTED] for at in range(len(numbers)))
    return any(run[0] is not None and run == [*range(run[0], run[0] + _COUNTED)] for run in runs)


def without_the_prompts_call_up(text: str, plain: str) -> str:
    """The roster's prompt ends with "MABAS Division 4", which Whisper writes for "Division 4"."""
    return text.removeprefix("MABAS ") if letters(plain).startswith("division") else text


def unlooped(text: str) -> str:
    """Cut a loop short.

    A phrase that repeats to the end of the text is Whisper's own loop, which has hidden whatever
    was said. If other words follow it, the speaker did repeat it, and three times are kept.
    """

    def shortened(loop: re.Match[str]) -> str:
        phrase, rest = loop.groups()
        if letters(phrase).startswith(letters(rest)):
            return phrase + UNINTELLIGIBLE
        return phrase * 3 + unlooped(rest)

    return _LOOP.sub(shortened, f"{text} ").strip()
