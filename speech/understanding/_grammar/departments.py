"""Where a sentence names departments, as the roster spells them or as a recogniser does."""

from collections.abc import Iterator
from dataclasses import replace

from speech.understanding._language import word_class
from speech.understanding._matcher import Chart, Match
from speech.understanding._situation import Situation
from speech.understanding._words.names import SURE, Name

_LONGEST_NAME = 6  # words
_LONGEST_MISHEARD = 4
_OPENING_WORDS = 6  # a caller gives their name within so many
_LIKER_THAN_A_PART = 88  # "Willoughby Hill" is Willoughby Hills, and not Willoughby


class Departments:
    def __init__(self, chart: Chart, situation: Situation, *, typed: bool) -> None:
        self._chart, self._situation, self._typed = chart, situation, typed
        self._phrases = list(chart.scan("never_a_name"))

    def find(self) -> list[Match]:
        """Each as a `department`, with its words as `in_a_name`, and as `stricken` if it is."""
        found = list(self._exact())
        taken = {index for each in self._phrases for index in range(each.start, each.end)}
        for name in sorted(self._misheard(taken), key=lambda each: -each.value.likeness):
            inside = [each for each in found if each.start < name.end and name.start < each.end]
            if taken.isdisjoint(range(name.start, name.end)) and _outranks(name, inside):
                taken.update(range(name.start, name.end))
                found = [*(each for each in found if each not in inside), self._borne_out(name)]
        found = [name for name in found if not self._is_only_a_word(name, found)]
        stricken = [n for n in found if self._situation.stricken.intersection(n.value.candidates)]
        words = (at for name in found for at in range(name.start, name.end))
        return [
            *found,
            *(name._replace(name="stricken") for name in stricken),
            *(Match("in_a_name", at, at + 1) for at in words),
        ]

    def _is_only_a_word(self, name: Match, found: list[Match]) -> bool:
        chart, alone = self._chart, name.end - name.start == 1
        alone = alone and all(other.start != name.end for other in found)
        plain = chart.at("only_a_word", name.start - 1) and not chart.at(
            "of_a_chief", name.start - 2
        )
        return alone and bool(plain)

    def _joined(self, index: int) -> str:
        """This word, unless a pause comes before it."""
        return "" if index in self._chart.openings else self._chart.words[index]

    def _key(self, start: int, end: int) -> str:
        return "".join(self._chart.words[start:end])

    def _is_a_street(self, end: int) -> bool:
        return self._joined(end) in word_class("street") - {"st"}

    def _exact(self) -> Iterator[Match]:
        index = 0
        while index < self._chart.size:
            name = self._exact_at(index)
            if name and not any(p.start <= index and name.end < p.end for p in self._phrases):
                before = self._chart.words[index - 1] if self._joined(index) else ""
                longer = self._joined(name.end) in word_class("town_ending")
                longer = longer and not self._exact_at(name.end)
                doubtful = longer or before in word_class("town_beginning")
                yield name._replace(value=replace(name.value, sure=False)) if doubtful else name
            index = name.end if name else index + 1

    def _exact_at(self, start: int) -> Match | None:
        for end in range(min(start + _LONGEST_NAME, self._chart.size), start, -1):
            name = self._situation.names.exactly(self._key(start, end))
            if name and not self._is_a_street(end):
                return Match("department", start, end, name)
        return None

    def _misheard(self, taken: set[int]) -> Iterator[Match]:
        for start in range(self._chart.size):
            for end in range(start + 1, min(start + _LONGEST_MISHEARD, self._chart.size) + 1):
                if end - 1 in taken or (end - 1 > start and not self._joined(end - 1)):
                    break
                if name := self._sounding_like(start, end):
                    yield Match("department", start, end, name)

    def _sounding_like(self, start: int, end: int) -> Name | None:
        """A faint likeness counts only where nothing but a name could stand."""
        chart, said = self._chart, self._chart.words[start:end]
        ordinary = sum(word in word_class("ordinary") or word[0].isdigit() for word in said)
        of_the_fire = all(map(self._situation.on_a_worksheet, said))  # "Maple Command"
        if ordinary == len(said) or of_the_fire or len(self._key(start, end)) < 4:
            return None
        opens = start in chart.openings or bool(chart.at("before_a_name", start - 1))
        closes = end in chart.openings or chart.at("after_a_name", end)
        placed = self._typed or (opens and closes) or chart.at("never_a_name", end)
        if not placed or self._is_a_street(end) or self._is_stray(start, end):
            return None
        name = self._situation.names.sounding_like(self._key(start, end))
        opens = opens or any(phrase.end == start for phrase in self._phrases)
        firm = opens and ordinary < 2 and chart.at("follows_a_name", end)
        return name if name and (firm or name.likeness >= SURE) else None

    def _is_stray(self, start: int, end: int) -> bool:
        """Whether it is one word, deep in talk that calls no division, with no apparatus after it.

        Among so many words, one will sound like a town by chance.
        """
        chart = self._chart
        named = self._typed or any(chart.at(what, end) for what in ("apparatus", "command", "box"))
        alone = end - start == 1 and not named
        return alone and start > _OPENING_WORDS and not any(chart.scan("division"))

    def _borne_out(self, name: Match) -> Match:
        """A doubtful name is settled by a box number that only one of its candidates has."""
        box = next(self._chart.scan("box"), None)
        owners = self._situation.boxes.get(box.value, set()) if box else set()
        fitting = tuple(each for each in name.value.candidates if each in owners)
        asking = not self._typed and not any(self._chart.scan("setting_out"))
        return name._replace(value=Name(fitting)) if len(fitting) == 1 and asking else name


def _outranks(name: Match, exact: list[Match]) -> bool:
    return all(
        name.start <= inner.start
        and inner.end <= name.end
        and name.value.likeness >= _LIKER_THAN_A_PART
        and inner.value.candidates[0] not in name.value.candidates
        for inner in exact
    )
