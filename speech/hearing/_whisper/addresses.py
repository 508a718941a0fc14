"""A heard address, scored against its rivals: the town's streets, and numbers that sound alike."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from engine.commands import Amend, Request
from speech.hearing._meaning import Meanings
from speech.hearing._vocabulary import letters
from speech.hearing._whisper.looks import Looks
from speech.hearing._whisper.rivals import alike
from speech.understanding import is_listed, streets_for, streets_in, streets_like, streets_named

_HOUSE_NUMBER = re.compile(r"\d+(?= )")
_MOST_STREETS, _MOST_NUMBERS, _MOST_LIKELY = 5, 3, 4
_CONFUSABLE = 80  # out of 100; a street less alike is no rival to one that the town has
# All in natural logs, and set on the benchmark's tuning half.
_LISTED = 12.0  # what a street gains by being in the town; Whisper thinks most of them rare words
_MARGIN = 4.0  # by which a number or a street must beat any other
_LIKELY_WITHIN = 14.0  # any further behind is not worth a button
_OVERRULED = 2.0  # a listed street that fits worse than this may stand for one that the list lacks
_SURE = -0.5  # words so likely leave too little for any rival
_GUESSED_NUMBER, _GUESSED_STREET, _GUESSED_LISTED = -0.7, -1.5, -8.0


class _Choice(NamedTuple):
    """Of the house number, or of one street."""

    ranked: list[str]
    sure: bool


class Address:
    def __init__(self, command: Request | Amend, looks: Looks, meanings: Meanings) -> None:
        self._command, self._looks = command, looks
        self._location = re.sub(r"^(\d+),", r"\1", command.details.location or "")
        self._streets = streets_for(command, meanings.situation)
        self._others = [place for text in looks.readings for place in meanings.of(text).locations]

    def settled(self) -> Request | Amend:
        """With the likeliest location, and if that is in doubt, the next likeliest."""
        heard = self._location
        number = _HOUSE_NUMBER.match(heard)
        choices = {number.span(): self._number(number[0])} if number else {}
        choices |= {span: self._if_the_only_one(self._street(*span)) for span in streets_in(heard)}
        if not choices:  # a building's name
            choices = {
                (0, len(heard)): _Choice([heard], self._fit(0, len(heard)) > _GUESSED_STREET)
            }
        best = {span: choice.ranked[0] for span, choice in choices.items()}
        self._looks.reword(heard, location := _with(heard, best))
        likely = [
            _with(heard, best | {span: choice.ranked[rank]})
            for rank in range(1, _MOST_LIKELY + 1)
            for span, choice in choices.items()
            if not choice.sure and rank < len(choice.ranked)
        ]
        return replace(
            self._command,
            details=replace(self._command.details, location=location),
            doubtful=() if all(choice.sure for choice in choices.values()) else ("location",),
            likely=tuple(likely[:_MOST_LIKELY]),
        )

    def _number(self, heard: str) -> _Choice:
        read = (found[0] for other in self._others if (found := _HOUSE_NUMBER.match(other)))
        rivals = _others(heard, [*numbers_like(heard), *read])[:_MOST_NUMBERS]
        scores = self._scores(0, len(heard), rivals)
        ranked, clear = _ranked(scores)
        fit = self._fit(0, len(heard))
        return _Choice(ranked, clear and ranked[0] == heard and fit > _GUESSED_NUMBER)

    def _street(self, start: int, end: int) -> _Choice:
        heard, streets = self._location[start:end], self._streets
        known = not streets or is_listed(heard, streets)
        if known and self._fit(start, end) > _SURE:
            return _Choice([heard], sure=True)
        scores = self._scores(start, end, self._streets_like(heard, known))
        odds = {s: score + _LISTED * is_listed(s, streets) for s, score in scores.items()}
        ranked, clear = _ranked(odds)
        best = ranked[0]
        floor = _GUESSED_LISTED if streets else _GUESSED_STREET
        sure = (
            clear
            and (not streets or is_listed(best, streets))
            and scores[heard] - scores[best] < _OVERRULED
            and self._fit(start, end, best) > floor
        )
        return _Choice(ranked, sure)

    def _if_the_only_one(self, choice: _Choice) -> _Choice:
        """A point of the compass is easily lost, and the town may have the street at two."""
        best, *rest = choice.ranked
        named = streets_named(best, self._streets)
        return _Choice([best, *named, *rest], sure=False) if len(named) > 1 else choice

    def _streets_like(self, heard: str, known: bool) -> list[str]:
        # Of a crossing's two streets, each would be taken for the other's rival.
        alone = len(streets_in(self._location)) == 1
        rivals = [other[a:b] for other in self._others for a, b in streets_in(other)] * alone
        if streets := self._streets:
            near = streets_like(heard, streets, _MOST_STREETS)
            rivals = [s for each in rivals for s in streets_like(each, streets, _MOST_STREETS)[:1]]
            rivals += [each for each in near if not known or alike(each, heard) >= _CONFUSABLE]
        return _others(heard, rivals)[:_MOST_STREETS]

    def _scores(self, start: int, end: int, rivals: list[str]) -> dict[str, float]:
        parts = [self._location[start:end], *rivals]
        locations = [_with(self._location, {(start, end): part}) for part in parts]
        scored = self._looks.scores_with(self._location, locations)
        return {part: each.logprob for part, each in zip(parts, scored, strict=True)}

    def _fit(self, start: int, end: int, part: str | None = None) -> float:
        """The log probability of these words alone."""
        part = part or self._location[start:end]
        location = _with(self._location, {(start, end): part})
        (scored,) = self._looks.scores_with(self._location, [location])
        first = len(location[:start].split())
        return sum(map(sum, scored.words[first : first + len(part.split())]))


def numbers_like(number: str) -> Iterator[str]:
    """It is said in pairs: "twelve fifty" is near "twelve fifteen", and 398 near 3098."""
    for end in range(len(number), 1, -2):
        before, after = number[: end - 2], number[end:]
        tens, units = number[end - 2], number[end - 1]
        if tens == "1" and units >= "3":
            yield f"{before}{units}0{after}"
        elif tens >= "3" and units == "0":
            yield f"{before}1{tens}{after}"
    if len(number) == 3 and number[0] >= "2":
        yield f"{number[0]}0{number[1:]}"


def _ranked(odds: dict[str, float]) -> tuple[list[str], bool]:
    """The likely ones, best first, and whether the best is clear of the rest."""
    best, *rest = sorted(odds, key=lambda each: -odds[each])
    rest = [each for each in rest if odds[best] - odds[each] < _LIKELY_WITHIN]
    return [best, *rest], not rest or odds[best] - odds[rest[0]] > _MARGIN


def _others(heard: str, rivals: Iterable[str]) -> list[str]:
    return [each for each in dict.fromkeys(rivals) if letters(each) != letters(heard)]


def _with(location: str, parts: dict[tuple[int, int], str]) -> str:
    for (start, end), part in sorted(parts.items(), reverse=True):
        location = location[:start] + part + location[end:]
    return location
