"""Whether each phrase of a sentence is really stated.

It is not if a frame reaches it ("if", "supposedly", a question mark), nor if it hangs on words that
no pattern took: "ComEd is on scene", "remind me to strike it out". So a gap in the language costs a
look from the dispatcher, and not a wrong action. What may follow a phrase is in its own pattern.
"""

from collections.abc import Iterator, Sequence
from enum import StrEnum, auto
from typing import NamedTuple

from speech.understanding._language import Frame, language, word_class
from speech.understanding._matcher import Chart, Match
from speech.understanding._words.tokens import Word

_LEAD_TO_A_REPORT = ("report", "mention", "aside", "second_thought")
_ON_A_CONDITION = 5  # words, at most, between a phrase and the "if" that it waits on


class Mood(StrEnum):
    """Where two apply, the one that is written first holds."""

    ASKED = auto()
    REFUSED = auto()  # "we never said so", which does not say the opposite either
    WITHDRAWN = auto()
    SUPPOSED = auto()
    ORDERED = auto()  # a company is told to be somewhere, and is not there yet
    DENIED = auto()
    HEARSAY = auto()
    CONDITIONAL = auto()  # "if it spreads, give me a second alarm"
    UNACCOUNTED = auto()
    STATED = auto()


class Verdict(NamedTuple):
    mood: Mood = Mood.STATED
    because: range = range(0)  # the words that make it so


class Judgement:
    def __init__(self, chart: Chart, words: Sequence[Word], phrases: list[Match]) -> None:
        self._chart, self._words, self._phrases = chart, words, phrases
        self.verdicts: dict[int, Verdict] = {}  # by each phrase's first word
        frames, order = language().frames, list(Mood)
        reaches = [
            (frames[each.name], self._reach(each, frames[each.name]), each)
            for each in phrases
            if each.name in frames
        ]
        for phrase in phrases:
            found = [
                Verdict(Mood(frame.mood), range(match.start, match.end))
                for frame, reach, match in reaches
                if (phrase.end - 1 if frame.reach == "back" else phrase.start) in reach
            ]
            found += [*self._by_its_clause(phrase), self._by_what_leads_to_it(phrase)]
            self.verdicts[phrase.start] = min(found, key=lambda each: order.index(each.mood))

    def _opens(self, index: int) -> bool:
        paused = index == 0 or bool(self._words[index - 1].then)
        return paused or self._chart.words[index] in word_class("turn")

    def _clause(self, index: int) -> range:
        start = next(at for at in range(index, -1, -1) if self._opens(at))
        ends = (at for at in range(index + 1, self._chart.size) if self._opens(at))
        return range(start, next(ends, self._chart.size))

    def _reach(self, match: Match, frame: Frame) -> range:
        size, clause = self._chart.size, self._clause(match.start)
        if frame.reach == "back":
            alone = clause.start == match.start > 0
            return range((self._clause(clause.start - 1) if alone else clause).start, match.start)
        if frame.reach == "sentence":
            ends = (at + 1 for at in range(match.start, size) if self._words[at].then in (".", "?"))
            return range(match.end, next(ends, size))
        stop = self._clause(match.end - 1).stop
        if stop == match.end < size and clause.start == match.start:
            stop = self._clause(stop).stop
        later = range(match.end, stop) if frame.until else ()
        until = (at for at in later if self._chart.at(frame.until or "", at))
        return range(match.end, next(until, stop))

    def _by_its_clause(self, phrase: Match) -> Iterator[Verdict]:
        clause = self._clause(phrase.end - 1)
        later = [each for each in self._phrases if phrase.end <= each.start < clause.stop]
        own_question = any(each.name == "question" for each in later)
        if self._words[clause[-1]].then == "?" and not (phrase.first("please") or own_question):
            yield Verdict(Mood.ASKED, range(clause.stop - 1, clause.stop))
        for condition in (each for each in self._phrases if each.name == "condition"):
            if self._waits_on(phrase, condition):
                mood = Mood.SUPPOSED if phrase.first("later") else Mood.CONDITIONAL
                yield Verdict(mood, range(condition.start, condition.end))

    def _waits_on(self, phrase: Match, condition: Match) -> bool:
        terms = self._clause(condition.start)
        if phrase.start >= terms.stop:
            # "If this spreads we are in trouble" has had its consequence.
            rest = self._chart.words[condition.end + 2 : terms.stop]
            whole = not word_class("we").isdisjoint(rest) or "will" in rest
            leads = self._words[terms[-1]].then == "," and phrase.start in self._clause(terms.stop)
            return leads and not whole
        between = self._chart.words[phrase.end : condition.start]
        joined = phrase.end > terms.start or (phrase.end == terms.start and phrase.first("later"))
        near = phrase.end <= condition.start and len(between) <= _ON_A_CONDITION
        return bool(joined) and near and "and" not in between

    def _by_what_leads_to_it(self, phrase: Match) -> Verdict:
        chart, start = self._chart, phrase.start
        if start in chart.openings or chart.words[start - 1] in word_class("turn"):
            return Verdict()
        fresh = chart.at("fresh_start", start)
        before = next((each for each in self._phrases if each.end == start), None)
        if before and before.name not in language().frames:
            leans = phrase.name == "report" and not phrase.first("subject", "speaker")
            loose = self.verdicts[before.start].mood is Mood.UNACCOUNTED and not fresh
            loose = loose and (leans or before.name == "mention")
            accounted = not loose and (not leans or before.name in _LEAD_TO_A_REPORT)
        elif before:
            accounted = True
        elif chart.words[start - 1] in word_class("joining"):
            # Not "one patient treated and released".
            opening = self._clause(start).start
            known = any(each.holds(opening) for each in self._phrases) or opening == start - 1
            # The caller is the subject in "Garvey truck has had an accident and cannot continue".
            known = known or any(
                opening < at < start and chart.at("finite", at) for at in chart.openings
            )
            accounted = bool(fresh or known or phrase.name != "report")
        else:
            accounted = bool(fresh) and not chart.at("leads_into", start - 1)
        return Verdict() if accounted else Verdict(Mood.UNACCOUNTED, range(start - 1, start))
