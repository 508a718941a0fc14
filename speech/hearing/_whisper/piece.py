"""As much of a transmission as Whisper takes at once, and all that has been made of it so far."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from speech.hearing import _vad
from speech.hearing._transcript import RATE, Floats
from speech.hearing._vocabulary import letters
from speech.hearing._whisper.model import Decoded, Model, Scored, Search

_LEAST_WINDOW, _OPENING_WINDOW = 8, 4  # seconds
_BEAM = Search()


@dataclass(eq=False)
class Piece:
    model: Model
    samples: Floats
    voice: Floats  # the voice detector's probabilities
    least_window: int = _LEAST_WINDOW
    best: str = ""
    readings: list[str] = field(default_factory=list)  # that are worth weighing
    plain: str = ""  # the plain reading
    avg_logprob: float = 0.0  # of that
    no_speech_prob: float = 0.0
    decoded: list[str] = field(default_factory=list)  # all else that Whisper came to by itself
    forced: list[str] = field(default_factory=list)  # what it read when held to our words
    in_words: str | None = None  # read once, though each button of a question asks for it
    _scores: dict[tuple[str, str], Scored] = field(default_factory=dict)  # by prompt and text

    @property
    def seconds(self) -> float:
        return len(self.samples) / RATE

    def opening(self, lead: float, length: float) -> "Piece":
        """From `lead` seconds before the first word until `length` after it begins."""
        start, end = (_vad.onset(self.voice) + round(each * RATE) for each in (-lead, length))
        return Piece(self.model, self.samples[max(start, 0) : end], self.voice[:0], _OPENING_WINDOW)

    def decode(self, prompt: str, search: Search = _BEAM) -> list[Decoded]:
        return self.model.decode(self.samples, self._window, prompt, search)

    def scores(self, texts: list[str], prompt: str = "") -> dict[str, Scored]:
        if new := [text for text in texts if (prompt, text) not in self._scores]:
            scored = self.model.score(self.samples, self._window, prompt, new)
            self._scores |= {(prompt, text): each for text, each in zip(new, scored, strict=True)}
        return {text: self._scores[prompt, text] for text in texts}

    def unprompted(self, text: str) -> Scored:
        return self.scores([text])[text]

    def cross_entropy(self, text: str) -> float:
        alone = self.unprompted(text)
        return -alone.logprob / alone.tokens

    def guesses(self, text: str, floor: float, but: Iterable[str] = ()) -> list[int]:
        """The places of the words that fit the audio worse than `floor`, `but` for these."""
        spared = " ".join([*but, "mayday"]).lower().split()
        scored = zip(text.split(), self.unprompted(text).words, strict=False)
        return [
            at
            for at, (word, logprobs) in enumerate(scored)
            if logprobs and min(logprobs) < floor and letters(word) not in spared
        ]

    @property
    def _window(self) -> float:
        """With some silence to spare. The encoder's time grows faster than its window."""
        return max(self.least_window, round(self.seconds * 1.12 + 2))


def cut(model: Model, samples: Floats, voice: Floats, longest: float) -> list[Piece]:
    """Pieces of at most `longest` seconds, leaving out any in which nobody speaks."""
    pieces = (Piece(model, *each) for each in _vad.pieces(samples, voice, longest))
    return [piece for piece in pieces if _vad.has_voice(piece.voice)]
