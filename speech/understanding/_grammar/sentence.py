"""One transmission or chat line: its words, who is calling, and the phrases that cover it."""

from collections.abc import Collection
from enum import StrEnum, auto
from functools import cached_property
from typing import Any

from speech.understanding._grammar.calling import Opening, Role, find_call
from speech.understanding._grammar.departments import Departments
from speech.understanding._grammar.judgement import Judgement, Mood, Verdict
from speech.understanding._grammar.things import boxes_by_name, things_in
from speech.understanding._language import language
from speech.understanding._matcher import Chart, Match
from speech.understanding._situation import Situation
from speech.understanding._words.numbers import text_at
from speech.understanding._words.tokens import as_said, reworded, split

_A_WORD_OF_THE_CALL = 0.95  # worth a little less than in a phrase, of which it may be the subject
_MOST_CORRECTIONS = 4


class Cue(StrEnum):
    """The rules that other packages may look for."""

    APPARATUS = auto()
    BOX = auto()
    COMMAND = auto()
    DEPARTMENT = auto()
    DIVISION = auto()
    LEVEL = auto()
    STATUS = "status_word"


class Sentence:
    def __init__(
        self, text: str, situation: Situation, *, typed: bool = False, without: Collection[str] = ()
    ) -> None:
        """`without` names intents that it cannot have, as a chat command's verb may tell."""
        self.text, self.situation, self.typed = text, situation, typed
        self._without = {*without, *(language().frames if typed else ())}
        self.heard = text  # before its corrections were applied
        self.words = reworded(split(text), situation.wording)
        texts, pauses = [word.text for word in self.words], [bool(word.then) for word in self.words]
        self.chart = Chart(language().grammar, texts, pauses)
        self._scans: dict[str, list[Match]] = {}
        facts = {
            "typed": typed,
            "by_command": typed,
            "teams_called": bool(situation.calls),
            "a_muster": any(call.from_each for call in situation.calls),
        }
        self.chart.learn(things_in(text, self.words, situation), filter(facts.get, facts))
        towns = Departments(self.chart, situation, typed=typed).find()
        self.chart.learn([*towns, *(boxes_by_name(self.words, towns, situation) if typed else ())])
        self.call = Opening() if typed else find_call(self.chart, situation)
        self._note_who_is_speaking()

    def _note_who_is_speaking(self) -> None:
        caller, a_company = self.call.caller, self.call.by(Role.COMPANY)
        at_home = bool(caller and caller.name in self.situation.stricken)
        facts = {
            "by_command": at_home if a_company else self.has("command"),
            "by_a_company": a_company and not (at_home or self.has("box", "want")),
            "names_a_box": self.has("box"),
        }
        self.chart.openings.add(self.call.end)
        self.chart.learn(facts=filter(facts.get, facts))

    def word(self, index: int) -> str:
        return text_at(self.words, index)

    def said(self, match: Match | range) -> str:
        """Its words as they were written, with spoken numbers in digits."""
        end = match.stop if isinstance(match, range) else match.end
        return as_said(self.text, self.words, match.start, end) if end > match.start else ""

    def text_from(self, index: int) -> str:
        return self.text[self.words[index].start :] if index < len(self.words) else ""

    def pause(self, start: int, end: int) -> bool:
        """Whether there is a pause anywhere between these two words."""
        return any(word.then for word in self.words[max(start, 0) : end])

    def at(self, rule: str, index: int) -> Match | None:
        return self.chart.at(rule, index)

    def all(self, *rules: str) -> list[Match]:
        """Wherever these rules match, whatever the words around them."""
        return sorted((each for rule in rules for each in self._scan(rule)), key=lambda m: m.start)

    def _scan(self, rule: str) -> list[Match]:
        if rule not in self._scans:
            self._scans[rule] = list(self.chart.scan(rule))
        return self._scans[rule]

    def first(self, *rules: str) -> Match | None:
        return next(iter(self.all(*rules)), None)

    def has(self, *rules: str) -> bool:
        return any(map(self._scan, rules))

    def value(self, rule: str) -> Any:
        found = self.first(rule)
        return found.value if found else None

    def opens_with(self, rule: str) -> bool:
        """Of the message, which follows the call."""
        return bool(self.at(rule, self.call.end))

    @property
    def has_a_message(self) -> bool:
        return self.call.start > 0 or self.call.end < len(self.words)

    @cached_property
    def cover(self) -> list[Match]:
        """The phrases that account best for the words."""
        call = self.call
        names = [name for name in language().phrases if name not in self._without]
        starts = [call.end, *(station.match.start for station in call.stations), 0]
        worth = {start: start * _A_WORD_OF_THE_CALL for start in starts}
        return self.chart.cover(names, None if call.start else worth)

    @cached_property
    def _verdicts(self) -> dict[int, Verdict]:
        if self.typed:
            return {}
        self.chart.openings |= {station.match.start for station in self.call.stations}
        return Judgement(self.chart, self.words, self.cover).verdicts

    def verdict(self, phrase: Match) -> Verdict:
        return self._verdicts.get(phrase.start, Verdict())

    def mood(self, phrase: Match) -> Mood:
        return self.verdict(phrase).mood

    def phrases(self, *intents: str, moods: tuple[Mood, ...] = tuple(Mood)) -> list[Match]:
        return [each for each in self.cover if each.name in intents and self.mood(each) in moods]

    def stated(self, *intents: str) -> list[Match]:
        return self.phrases(*intents, moods=(Mood.STATED,))

    def phrase_at(self, index: int) -> Match | None:
        return next((each for each in self.cover if each.holds(index)), None)

    @property
    def left_over(self) -> list[int]:
        """The words that neither the call nor any phrase took."""
        outside = (i for i in range(len(self.words)) if not self.call.start <= i < self.call.end)
        return [index for index in outside if not self.phrase_at(index)]

    @property
    def for_another_division(self) -> bool:
        """Not "Division 2 dive team is en route", when a card of ours has called that team."""
        called = {call.division for call in self.situation.calls}
        named = [
            each.value
            for each in self.all("division")
            if not (each.value in called and self.at("divisions_team", each.start))
        ]
        return bool(named) and self.situation.profile.division not in named

    @property
    def to_us(self) -> bool:
        named = self.has("us", "division") or self.call.to(Role.US)
        return named and not self.for_another_division

    @property
    def among_themselves(self) -> bool:
        """Command and the fireground, who share IFERN with us: "Command to Staging"."""
        both = self.call.caller and self.call.called
        return bool(both and not self.to_us and not self.call.of(Role.CENTER, Role.DIVISION))

    @property
    def by_the_dispatcher(self) -> bool:
        """Whether it opens "Division 4 to Mundelein" or "Mundelein from Division 4"."""
        return (
            self.call.linked and self.call.by(Role.US, Role.DIVISION) and not self.call.to(Role.US)
        )

    @cached_property
    def corrected(self) -> "Sentence":
        """With second thoughts in place: "Gurnee engine, correction, truck responding"."""
        sentence = self
        for _ in range(_MOST_CORRECTIONS):
            texts = map(sentence._with_it_in_place, sentence.all("correction_of"))
            if not (text := next(filter(None, texts), None)):
                break
            sentence = Sentence(text, self.situation, typed=self.typed, without=self._without)
            sentence.heard = self.heard
        return sentence

    def _with_it_in_place(self, correction: Match) -> str | None:
        """What follows "correction" replaces the last thing of its kind before it."""
        new = correction.all("correctable")[0]
        options = (self.chart.rule("correctable", 2 * at + 1) for at in range(correction.start))
        alike = [each for found in options for each in found.values() if each.value == new.value]
        alike = [each for each in alike if each.end <= correction.start]
        if not (old := max(alike, key=lambda each: (each.end, -each.start), default=None)):
            return None
        reports = [each.start for each in self.all("status_word") if each.start >= old.end]
        if reports and reports[0] < correction.start < reports[-1]:
            return None  # it is a whole new report
        text, words = self.text, self.words
        return "".join(
            (
                text[: words[old.start].start],
                text[words[new.start].start : words[new.end - 1].end],
                text[words[old.end - 1].end : words[correction.start - 1].end],
                text[words[new.end - 1].end :],
            )
        )
