"""A learned net behind the rules, for the calls for help that no pattern holds. It may only ask."""

import threading
from collections.abc import Callable, Sequence
from functools import cache

from engine import commands as cmd
from engine.commands import Command, Unread
from engine.terms import IFERN, unmarked
from speech import SpeechError
from speech.models import Kind, find_model
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._net_model import Classifier, Score, windows
from speech.understanding._readers.danger import possible_mayday
from speech.understanding._situation import Situation

_WORTH_SHOWING = 0.7  # the likelihood from which fireground talk is shown, with no sound
_FEWEST_LEFT_OVER = 2  # words; with fewer, a line that the rules acted on is all explained
_CALLS = (cmd.Mayday, cmd.PossibleMayday)
# A dispatcher's formula may tell of a collapse or of people trapped, and is no call for help.
_ANNOUNCEMENTS = (
    cmd.Announcement,
    cmd.CallAnnouncement,
    cmd.NeighboursBox,
    cmd.NeighboursStrikeOut,
    cmd.OtherAnnouncement,
    cmd.StrikeOutAnnouncement,
    cmd.TestAnnouncement,
)

_classifier_in = cache(Classifier)


def threshold(channel: str) -> float:
    """The likelihood from which the net asks.

    It keeps questions, with the rules' own, under 10 in 1,000 routine lines. The rules ask more on
    IFERN, where calls for help are also rarer.
    """
    return 0.94 if channel == IFERN else 0.87


class Net:
    """Its model is loaded, and fetched if it is missing, by `load` or on first use.

    Without the model the rules go on alone. `trouble` is told so once, and `fault` keeps saying it.
    """

    def __init__(self, trouble: Callable[[str], None]) -> None:
        self.fault: str | None = None
        self._trouble = trouble
        self._classifier: Classifier | None = None
        self._loading = threading.Lock()  # each channel is heard on a thread of its own

    def load(self) -> Classifier | None:
        with self._loading:
            if not (self._classifier or self.fault):
                try:
                    self._classifier = load_classifier()
                except (SpeechError, OSError) as error:
                    self.fault = (
                        "The net for danger is off, so a call for help in unusual words may be "
                        f"missed. Run `boxalarm models install`, and restart. The cause: {error}"
                    )
                    self._trouble(self.fault)
        return self._classifier

    def behind(
        self, commands: Sequence[Command], text: str, situation: Situation, channel: str = IFERN
    ) -> list[Command]:
        """What the rules made of a transmission, and a question if it still sounds like danger."""
        score = self.score(commands, text, situation, channel)
        if not score:
            return list(commands)
        if score.likelihood < threshold(channel):
            worrying = channel != IFERN and score.likelihood >= _WORTH_SHOWING
            return [Unread(text)] if worrying and not commands else list(commands)
        question = possible_mayday(Sentence(text, situation), channel, to_all=score.to_all)
        # The question shows the words and plays the clip, which is all that a bare `Unread` does.
        kept = (each for each in commands if not isinstance(each, Unread) or each.readings)
        return [question, *kept]

    def score(
        self, commands: Sequence[Command], text: str, situation: Situation, channel: str = IFERN
    ) -> Score | None:
        """None if the rules have left it nothing to decide, or if it has no model."""
        if any(isinstance(each, _CALLS + _ANNOUNCEMENTS) for each in commands):
            return None
        if channel == IFERN and not situation.board.open_alarms:
            return None  # as for the rules, such talk is then about another division's fire
        sentence = Sentence(text, situation)
        acted = any(not isinstance(each, Unread) for each in commands)
        if acted and len(sentence.left_over) < _FEWEST_LEFT_OVER:
            return None
        if channel == IFERN and _only_of_the_public(sentence):
            return None
        if not (classifier := self.load()):
            return None
        scores = map(classifier.score, windows(unmarked(text)))
        return max(scores, key=lambda score: score.likelihood, default=None)


def _only_of_the_public(sentence: Sentence) -> bool:
    """The model hears that somebody is hurt more surely than it hears who.

    On IFERN such words are a dispatch or a patient's report. On the fireground, a crew that has a
    victim with it may well be in trouble too.
    """
    ours = sentence.has("crew") or any(word.text in ("us", "me") for word in sentence.words)
    return sentence.has("civilian") and not ours


def load_classifier() -> Classifier:
    folder = find_model(Kind.SENTENCE)
    assert folder  # this kind has a default
    return _classifier_in(folder)
