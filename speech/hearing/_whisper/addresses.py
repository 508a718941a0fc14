"""A heard address, scored against its rivals: the town's streets, and numbers that sound alike."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from msgspec.structs import replace

from engine.commands import Amend, Announcement, Command, Request, Unsure
from engine.terms import Reading
from speech.diction import spoken
from speech.hearing._meaning import Meanings
from speech.hearing._vocabulary import letters
from speech.hearing._whisper.passes import Passes
from speech.understanding import (
    Arguments,
    Sentence,
    as_a_place,
    distances,
    is_listed,
    sound_of,
    streets_for,
    streets_in,
    streets_named,
    streets_near,
    take_details,
)

_HOUSE_NUMBER = re.compile(r"\d+(?= )")
_RUN_TOGETHER = re.compile(r"^(?=\d{4})(\d{2,}?)([1-9]\d?(?:st|nd|rd|th))\b")  # "9185th Avenue"
_MOST_STREETS, _MOST_NUMBERS, _MOST_LIKELY = 3, 3, 4
_MOST_DIGITS = 5
_CONTENDS = 0.1  # a street that sounds this much further off than the nearest is not scored
_RESPELLED = 0.1  # one that is nearer is much the same word, however sure of its own Whisper is
_FAR = 0.4  # is one that sounds like none in the town
_AS_LONG = 0.8  # a reading any shorter has left words out, which its score may not show
# All in natural logs, and set on the benchmark's tuning half.
_DISTANCE = 60.0  # what a street would lose by sounding nothing like Whisper's readings
_LISTED = 30.0  # what it gains by being in the town; Whisper thinks most of them rare words
_READ = 2.0  # what a number gains by being in every reading
_MARGIN, _OVER_A_BLUR = 4.0, 2.5  # by which a number or a street must beat any other
_LIKELY_WITHIN = 14.0  # a number any further behind is not worth a button
# A listed street that fits worse than what was heard may stand for one that the list lacks. Past
# the first figure it is marked, and past the second it is only a button.
_OVERRULED, _ANOTHER_STREET = 4.0, 6.0
_SURE = -0.5  # words so likely leave too little for any rival
_GUESSED_SHORT_NUMBER, _GUESSED_LONG_NUMBER = -0.3, -1.0
_GUESSED_WORDS = -1.5

_Span = tuple[int, int]


class _Choice(NamedTuple):
    """Of the house number, or of one street."""

    ranked: list[str]
    sure: bool


def with_its_address(command: Command, passes: Passes, meanings: Meanings) -> Command:
    """The same command, with the likeliest location and any doubt of it."""
    match command:
        case Announcement(request):
            return replace(command, request=with_its_address(request, passes, meanings))
        case Request() | Amend() if command.details.location:
            return _Address(command, passes, meanings).settled()
        case Unsure(readings=readings):
            asked = (_with_its_place(each, passes, meanings) for each in readings)
            return replace(command, readings=tuple(asked))
    return command


def _with_its_place(reading: Reading, passes: Passes, meanings: Meanings) -> Reading:
    """The button on a question types a request, and what is typed is believed unless marked."""
    verb, _, words = reading.command.partition(" ")
    if verb not in ("/toneout", "/follow"):
        return reading
    heard = Arguments(words, meanings.situation).request()
    if not heard.details.location:
        return reading
    places = as_a_place(heard), as_a_place(_Address(heard, passes, meanings).settled())
    return Reading(reading.label.replace(*places), reading.command.replace(*places))


class _Address:
    def __init__(self, command: Request | Amend, passes: Passes, meanings: Meanings) -> None:
        self._command, self._passes = command, passes
        self._streets = streets_for(command, meanings.situation)
        heard = command.details.location or ""
        texts = (passes.in_words(heard), *passes.readings)
        readings = (Sentence(text, meanings.situation) for text in texts)
        others = filter(None, (take_details(each).location for each in readings))
        self._heard, *self._others = (_RUN_TOGETHER.sub(r"\1 \2", it) for it in (heard, *others))

    def settled(self) -> Request | Amend:
        """With the likeliest location, and if that is in doubt, the next likeliest."""
        heard = self._best_parted()
        self._passes.reword(self._heard, heard)
        self._heard = heard
        choices = {span: self._if_the_only_one(self._street(span)) for span in self._spans}
        if number := _HOUSE_NUMBER.match(heard):
            # With the right street after it, since one's last sound is the other's first.
            choices[number.span()] = self._number(number.span(), _with(heard, _best(choices)))
        sure = all(choice.sure for choice in choices.values()) and self._is_whole(list(choices))
        self._passes.reword(heard, location := _with(heard, best := _best(choices)))
        likely = [
            _with(heard, best | {span: choice.ranked[rank]})
            for rank in range(1, _MOST_LIKELY + 1)
            for span, choice in choices.items()
            if not choice.sure and rank < len(choice.ranked)
        ]
        return replace(
            self._command,
            details=replace(self._command.details, location=location),
            doubtful=() if sure else ("location",),
            likely=tuple(likely[:_MOST_LIKELY]),
        )

    def _best_parted(self) -> str:
        """Another reading may have a number that this one lost, or end it elsewhere."""
        heard, (number, street) = self._heard, _parted(self._heard)
        readings = dict.fromkeys((heard, *self._others))
        rivals = [
            other
            for other in (*filter(None, map(self._parted_sooner, readings)), *readings)
            if _parted(other)[0] not in ("", number)
            and (letters(_parted(other)[1]) != letters(street) or not number)
            and len(_sound(other)) > _AS_LONG * len(_sound(heard))
        ]
        if not rivals:
            return heard
        scores = self._both_ways(heard, (0, len(heard)), [heard, *rivals[:_MOST_STREETS]])
        return max(scores, key=lambda it: scores[it] - _DISTANCE * self._nearest(_parted(it)[1]))

    def _parted_sooner(self, location: str) -> str | None:
        """If that brings it nearer to a listed street: "3910 a Drive" is 39 Tania Drive."""
        number, street = _parted(location)
        longer = f"{spoken(number[-2:])} {street}"
        nearer = len(number) > 2 and self._nearest(longer) < self._nearest(street)
        return f"{number[:-2]} {longer}" if nearer else None

    @property
    def _spans(self) -> list[_Span]:
        """Of the streets. Whisper may make two of one: "seats at Chase Drive" is Steeplechase."""
        heard, (number, rest) = self._heard, _parted(self._heard)
        spans = streets_in(heard)
        if not number or (len(spans) == 1 and spans[0][1] == len(heard)):
            return spans
        apart = [self._nearest(heard[slice(*span)]) for span in spans] or [_FAR]
        one = apart[0] > 0 and self._nearest(rest) < max(apart)
        return [(len(heard) - len(rest), len(heard))] if one else spans

    def _nearest(self, street: str) -> float:
        """How far it sounds from any in the town."""
        return min(streets_near((street,), self._streets, 1).values(), default=_FAR)

    def _is_whole(self, chosen: list[_Span]) -> bool:
        """A number or a street alone has lost the other. Any words beside them must be clear."""
        heard = self._heard
        rest = _with(heard, {(start, end): "_" * (end - start) for start, end in chosen})
        words = [found.span() for found in re.finditer(r"[^_,]*[^\W_][^_,]*", rest)]
        lone = len(chosen) == 1 or (not chosen and heard[0].isdecimal())
        clear = all(self._fit(heard, span) > _GUESSED_WORDS for span in words)
        return clear and not lone and heard == self._command.details.location

    def _number(self, span: _Span, location: str) -> _Choice:
        heard = location[slice(*span)]
        read = [number for number, _ in map(_parted, self._others) if number]
        respelled = location != self._heard
        misread = [number_before(location[span[1] :], self._heard)] if respelled else []
        rivals = _others(heard, [*read[:1], *misread, *numbers_like(heard), *read])[:_MOST_NUMBERS]
        scores = self._both_ways(location, span, [heard, *rivals])
        odds = {
            number: score + _READ * read.count(number) / (len(read) or 1)
            for number, score in scores.items()
            if len(number) <= _MOST_DIGITS
        } or scores
        best, *rest = _ranked(odds)
        # Hiss takes sounds and adds none, so a 15 that was heard is seldom a 50.
        clear = all(
            scores[best] - scores[each] > (_OVER_A_BLUR if _blurs_to(best, each) else _MARGIN)
            for each in scores
            if each != best
        )
        agreed = best == heard and all(each in heard for each in read)  # some lose a part
        floor = _GUESSED_LONG_NUMBER if len(heard) > 2 else _GUESSED_SHORT_NUMBER
        sure = clear and agreed and any(fit > floor for fit in self._fits(location, span))
        likely = (each for each in rest if odds[best] - odds[each] < _LIKELY_WITHIN)
        return _Choice([best, *likely], sure)

    def _fits(self, location: str, span: _Span) -> Iterator[float]:
        """Of a house number, in each way that Whisper writes one: 1234, 12-34 and 12 34."""
        number = location[slice(*span)]
        parted = [f"{number[:-2]}{gap}{number[-2:]}" for gap in "- " if len(number) > 2]
        return (self._fit(_with(location, {span: it}), (0, len(it))) for it in (number, *parted))

    def _both_ways(self, location: str, span: _Span, parts: list[str]) -> dict[str, float]:
        """In words a number is held to its sound, and in digits it may have been said any way."""
        if len(parts) == 1:
            return dict.fromkeys(parts, 0.0)
        scores = self._scores(location, span, [*parts, *map(spoken, parts)])
        return {part: (scores[part] + scores[spoken(part)]) / 2 for part in parts}

    def _street(self, span: _Span) -> _Choice:
        heard, streets = self._heard[slice(*span)], self._streets
        apart = self._rivals(heard)
        listed = {each for each in apart if is_listed(each, streets)}
        nearest = min(apart[each] for each in listed or apart)
        known = heard in listed or not streets
        if self._fit(self._heard, span) > _SURE and (known or nearest > _RESPELLED):
            return _Choice(list(apart), sure=known)
        close = [each for each in apart if each != heard and apart[each] <= nearest + _CONTENDS]
        scores = self._scores(self._heard, span, [heard, *close[:_MOST_STREETS]])
        odds = {s: scores[s] - _DISTANCE * apart[s] + _LISTED * (s in listed) for s in scores}
        best, *rest = _ranked(odds)
        worse, respelled = scores[heard] - scores[best], apart[best] <= _RESPELLED
        if worse > _ANOTHER_STREET and not (respelled or heard in listed) and streets_in(heard):
            return _Choice(list(dict.fromkeys([heard, best, *rest, *apart])), sure=False)
        if streets:
            # Whisper scores a rare spelling badly, so a listed street is judged more by its sound.
            fits = best in listed and respelled and worse < _OVERRULED
        else:
            place = span[0], span[0] + len(best)
            fits = self._fit(_with(self._heard, {span: best}), place) > _GUESSED_WORDS
        clear = not rest or odds[best] - odds[rest[0]] > _MARGIN
        return _Choice(list(dict.fromkeys([best, *rest, *apart])), fits and clear)

    def _if_the_only_one(self, choice: _Choice) -> _Choice:
        """A point of the compass is easily lost, and the town may have the street at two."""
        best, *rest = choice.ranked
        named = streets_named(best, self._streets)
        ranked = list(dict.fromkeys([best, *named, *rest]))
        return _Choice(ranked, sure=False) if len(named) > 1 else choice

    def _rivals(self, heard: str) -> dict[str, float]:
        """It and then the streets that it may be, with how far each sounds from every reading."""
        # Of a crossing's two streets, each would be taken for the other's rival.
        others = self._others if len(self._spans) == 1 else []
        if _parted(self._heard)[1] == heard != self._heard:
            readings = (heard, *(rest for number, rest in map(_parted, others) if number))
        else:
            readings = (heard, *(other[a:b] for other in others for a, b in streets_in(other)[-1:]))
        own = [heard] if self._streets else [heard, *_others(heard, readings)]
        sounds = [_sound(each) for each in readings]
        apart = dict(zip(own, distances(sounds, [*map(_sound, own)]).tolist(), strict=True))
        same = streets_named(heard, self._streets)
        near = streets_near(readings, self._streets, _MOST_LIKELY + 1)
        return apart | {s: d for s, d in near.items() if streets_named(s, self._streets) != same}

    def _scores(self, location: str, span: _Span, parts: list[str]) -> dict[str, float]:
        locations = [_with(location, {span: part}) for part in parts]
        scored = self._passes.scores_with(self._heard, locations)
        return {part: each.logprob for part, each in zip(parts, scored, strict=True)}

    def _fit(self, location: str, span: _Span) -> float:
        """The log probability of these words alone."""
        (scored,) = self._passes.scores_with(self._heard, [location])
        first, last = (len(location[:end].split()) for end in span)
        return sum(map(sum, scored.words[first:last]))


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


def number_before(street: str, heard: str) -> str:
    """The two may have been parted wrongly: "30 Gate Milford" is 38, if the street is Milford."""
    number = heard.partition(" ")[0]
    endings = (*map(str, range(100)), *(f"0{units}" for units in range(10)))
    numbers = [number, *(number[:-1] + units for units in ("", *endings[:10]))]
    if len(number) <= 2:
        numbers += [number + ending for ending in endings]
    sounds = [_sound(each) + _sound(street) for each in numbers]
    return numbers[int(distances([_sound(heard)], sounds).argmin())] or number


def _parted(location: str) -> tuple[str, str]:
    """Its house number, if any, and the rest."""
    number = found[0] if (found := _HOUSE_NUMBER.match(location)) else ""
    return number, location.removeprefix(number).strip()


def _sound(text: str) -> str:
    return sound_of(re.findall(r"[\w']+", spoken(text).lower()))


def _ranked(odds: dict[str, float]) -> list[str]:
    return sorted(odds, key=lambda each: -odds[each])


def _blurs_to(number: str, other: str) -> bool:
    """Whether the other has a "-ty" for this one's "-teen"."""
    return other in numbers_like(number) and other.count("1") < number.count("1")


def _best(choices: dict[_Span, _Choice]) -> dict[_Span, str]:
    return {span: choice.ranked[0] for span, choice in choices.items()}


def _others(heard: str, rivals: Iterable[str]) -> list[str]:
    return [each for each in dict.fromkeys(rivals) if letters(each) != letters(heard)]


def _with(location: str, parts: dict[_Span, str]) -> str:
    for (start, end), part in sorted(parts.items(), reverse=True):
        location = location[:start] + part + location[end:]
    return location
