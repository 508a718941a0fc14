"""One transmission or chat line, with its meaningful phrases tagged."""

import copy
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from speech.understanding._grammar import senses
from speech.understanding._grammar.accounting import Accounts
from speech.understanding._grammar.calling import Opening, Role
from speech.understanding._grammar.clause_mood import Framing
from speech.understanding._grammar.mood import Mood, mood_of, questions
from speech.understanding._grammar.neighbours import Neighbours
from speech.understanding._grammar.tag import Tag, Tagged
from speech.understanding._situation import Situation
from speech.understanding._words import numbers
from speech.understanding._words.names import SURE, Name
from speech.understanding._words.phrases import COMPANIES, ORDINARY, STREETS, VERBS, Cue
from speech.understanding._words.tokens import as_said, split, vocabulary

_MEANT = (Mood.STATED, Mood.PLEASE, Mood.PROMISED)
_REPORTED = (Mood.STATED, Mood.PROMISED, Mood.DENIED)
_LONGEST_PHRASE = 7
_LONGEST_NAME = 6
# With one of these beside it, a name is another town's: Round Lake Beach, West Zion.
_TOWN_ENDINGS = vocabulary("beach park heights hills township twp grove springs lake falls village")
_TOWN_BEGINNINGS = vocabulary("north south east west new old upper lower")
_COUNTS = vocabulary("a an another more extra additional next")
_BEFORE_A_NAME = vocabulary("to from for the is and")
_AFTER_A_NAME = vocabulary("fire fd to is has can will and")


class Sentence(Tagged):
    def __init__(self, text: str, situation: Situation, *, typed: bool = False) -> None:
        super().__init__(split(text), [], situation)
        self.text, self.typed = text, typed
        self.free: set[int] = set()
        self.tags = list(self._scan())
        misheard = [self._borne_out(tag) for tag in self._misheard_names()]
        self.tags = sorted([*self.tags, *misheard], key=lambda tag: tag.start)
        self.tags = [self._or_the_center(tag) for tag in self.tags if not self._only_a_word(tag)]
        neighbours = Neighbours(self.words, self.tags, situation)
        neighbours.name_companies_and_boxes(typed=typed)
        self.tags = neighbours.tags
        self.call = Opening(self.words, self.tags, situation).call()
        companies = self._places_of(*COMPANIES)
        self.tags = [
            tag
            for tag in self.tags
            if tag.cue is not Cue.STATUS
            or senses.is_of_a_company(self.words, tag.start, tag.end, companies)
        ]
        if post := self.call.of(Role.POST):  # "Staging from Command" is nobody's status
            self.tags = [tag for tag in self.tags if not post.start <= tag.start < post.end]
        neighbours.tags = self.tags
        neighbours.hear_as(self.call, typed=typed)
        self.tags = neighbours.tags
        named = self.all(Cue.DEPARTMENT, Cue.APPARATUS, Cue.UNIT)
        names = self._places_of(Cue.DEPARTMENT, Cue.APPARATUS, Cue.UNIT)
        self._framing = None if typed else Framing(self.words, names)
        self._asked = {} if typed else questions(self.words, {t.start: t.end for t in named})
        self._as_heard = tuple(self.words), tuple(self.tags)

    def afresh(self) -> "Sentence":
        """A copy with all that readers have untagged or corrected put back."""
        fresh = copy.copy(self)
        words, tags = self._as_heard
        fresh.words, fresh.tags, fresh.free = list(words), list(tags), set()
        return fresh

    def first(self, *cues: Cue) -> Tag | None:
        return next(iter(self.all(*cues)), None)

    def value(self, cue: Cue) -> Any:
        return next((tag.value for tag in self.tags if tag.cue is cue), None)

    @property
    def plain(self) -> str:
        return " ".join(word.text for word in self.words)

    def said(self, start: int, end: int) -> str:
        return as_said(self.text, self.words, start, end)

    def mood(self, tag: Tag) -> Mood:
        near = self._near_mood(tag)
        if not self._framing:
            return near
        mood = self._framing.mood(near, tag.cue, tag.value, tag.start, tag.end)
        acted_on = mood in (_REPORTED if tag.cue in VERBS else _MEANT)
        return Mood.UNCLEAR if acted_on and not self.accounts.covers(tag) else mood

    @property
    def accounts(self) -> Accounts:
        return Accounts(self, self.call.end)

    def firsthand(self, tags: list[Tag]) -> list[Tag]:
        framing = self._framing
        return [tag for tag in tags if not (framing and framing.secondhand(tag.cue, tag.start))]

    def _near_mood(self, tag: Tag) -> Mood:
        if tag.start in self._asked:
            return self._asked[tag.start]
        if tag.cue in (Cue.LEVEL, Cue.BOX, Cue.A_BOX) and (verb := self._asking_for(tag)):
            own = mood_of(self.words, tag.start, tag.end, verb.end)
            return self.mood(verb) if own is Mood.STATED else own
        # A "not" reaches through "able to respond", but not past a status or into the next report.
        named = max((t.start for t in self.all(Cue.DEPARTMENT) if t.end <= tag.start), default=0)
        ends = [t.end for t in self.all(*VERBS) if t.end <= named]
        closers = self.all(Cue.STATUS, Cue.BUSY, Cue.NON_EMERGENCY, Cue.TO_ALL)
        ends += [t.end for t in closers if t.end <= tag.start]
        if tag.cue is Cue.STRIKE_OUT:  # "we won't need a second alarm strike out the box"
            ends += [t.end for t in self.all(Cue.LEVEL) if t.end == tag.start]
        return mood_of(self.words, tag.start, tag.end, max(ends, default=0))

    def meant(self, *cues: Cue) -> list[Tag]:
        """Those tags that are not asked about, supposed or denied."""
        return [tag for tag in self.all(*cues) if self.mood(tag) in _MEANT]

    def _asking_for(self, thing: Tag) -> Tag | None:
        verbs = [tag for tag in self.all(Cue.WANT, Cue.UPGRADE) if 0 <= thing.start - tag.end <= 3]
        return verbs[-1] if verbs and not self.pause(verbs[-1].end - 1, thing.start) else None

    def forget(self, start: int, end: int) -> None:
        """These words are free text, such as an address, so nothing in them is a phrase."""
        self.tags = [tag for tag in self.tags if not start <= tag.start < end]
        self.free.update(range(start, end))

    @property
    def for_another_division(self) -> bool:
        named = [tag.value for tag in self.all(Cue.DIVISION)]
        return bool(named) and self.situation.profile.division not in named

    @property
    def to_us(self) -> bool:
        return bool(self.all(Cue.US, Cue.DIVISION)) and not self.for_another_division

    @property
    def among_themselves(self) -> bool:
        """Command and the fireground, who share IFERN with us: "Command to Staging"."""
        both = self.call.caller and self.call.called
        return bool(both and not self.to_us and not self.call.of(Role.CENTER, Role.DIVISION))

    @property
    def by_the_dispatcher(self) -> bool:
        """Whether it opens "Division 4 to Mundelein" or "Mundelein from Division 4"."""
        ours = self.all(Cue.US, Cue.DIVISION)
        if any(self.word(us.start - 1) == "to" for us in ours):
            return False  # "Libertyville dispatch to Division 4"
        said = min((tag.start for tag in self.all(*VERBS, Cue.WANT)), default=len(self.words))
        return any(
            self.word(us.start - 1) == "from"
            or (self.word(us.end) in ("to", "calling") and not self.pause(us.end - 1, us.end))
            for us in ours
            if us.start < said
        )

    def _scan(self) -> Iterator[Tag]:
        index = 0
        while index < len(self.words):
            found = [*self._numbered(index), *self._name(index), *self._phrase(index)]
            tag = max(found, key=lambda tag: tag.end, default=None)
            # "Trucks from the second" is all of them; "a truck from the second" is one.
            counted = self.word(index - 1) in _COUNTS or self.word(index - 1).isdecimal()
            counted = counted and self.word(tag.end if tag else index) in ("from", "off", "out")
            if (
                tag
                and tag.cue is Cue.APPARATUS
                and not counted
                and (reach := numbers.reach(self.words, tag.end))
            ):
                tag = Tag(Cue.REACH, (tag.value, reach[0]), index, reach[1])
            if tag:
                yield tag
            index = tag.end if tag else index + 1

    def _numbered(self, index: int) -> Iterator[Tag]:
        words, situation = self.words, self.situation
        at = index + (self.word(index) == "mabas" and self.word(index + 1).isalpha())
        finders: dict[Cue, tuple[object, int] | None] = {
            Cue.DIVISION: numbers.division(words, at, situation.profile.division),
            Cue.BOX: numbers.box(words, at, situation.boxes),
            Cue.LEVEL: numbers.level(words, at),
        }
        if self.typed and self.word(index) == "#" and self.word(index + 1).isdecimal():
            finders[Cue.ALARM_NUMBER] = int(self.word(index + 1)), index + 2
        for cue, found in finders.items():
            if found:
                yield Tag(cue, found[0], index, found[1])

    def _phrase(self, index: int) -> Iterator[Tag]:
        for end in range(min(index + _LONGEST_PHRASE, len(self.words)), index, -1):
            meaning = self.situation.phrases.get(tuple(w.text for w in self.words[index:end]))
            if not meaning or self.pause(index, end - 1):
                continue
            # "Mentor Fire" is a dispatch centre, but "Mentor Fire truck" is Mentor's truck.
            following = self.situation.phrases.get((self.word(end),), (None,))[0]
            its_own = following in (Cue.APPARATUS, Cue.STATUS) and not self.pause(end - 1, end)
            a_town = meaning[0] is Cue.US and end - index > 1 and its_own
            if senses.means_it(meaning[0], self.words, index, end) and not a_town:
                yield Tag(*meaning, index, end)
                return

    def _name(self, index: int) -> Iterator[Tag]:
        for end in range(min(index + _LONGEST_NAME, len(self.words)), index, -1):
            name = self.situation.names.exactly(self._key(index, end))
            if name and not self._a_street(end):
                longer = (self.word(end) in _TOWN_ENDINGS and not self.pause(end - 1, end)) or (
                    self.word(index - 1) in _TOWN_BEGINNINGS and not self.pause(index - 1, index)
                )
                starts_next = any(True for _ in self._name(end)) if longer else False
                sure = name.sure and not (longer and not starts_next)
                yield Tag(Cue.DEPARTMENT, replace(name, sure=sure), index, end)
                return

    def _key(self, start: int, end: int) -> str:
        return "".join(word.text for word in self.words[start:end])

    def _a_street(self, end: int) -> bool:
        return self.word(end) in STREETS - {"st"} and not self.pause(end - 1, end)

    def _misheard_names(self) -> Iterator[Tag]:
        """Untagged words that stand where a name would and sound like one, the likest first."""
        exact = {tag.start: tag for tag in self.all(Cue.DEPARTMENT)}
        taken = {i for t in self.tags if t.cue is not Cue.DEPARTMENT for i in range(t.start, t.end)}
        found = [
            Tag(Cue.DEPARTMENT, name, start, end)
            for start in range(len(self.words))
            for end in range(start + 1, min(start + 4, len(self.words)) + 1)
            if taken.isdisjoint(range(start, end)) and (name := self._misheard(start, end))
        ]
        for tag in sorted(found, key=lambda tag: -tag.value.likeness):
            inside = [e for e in exact.values() if e.start < tag.end and tag.start < e.end]
            if taken.isdisjoint(range(tag.start, tag.end)) and self._outranks(tag, inside):
                taken.update(range(tag.start, tag.end))
                self.tags = [other for other in self.tags if other not in inside]
                yield tag

    def _only_a_word(self, tag: Tag) -> bool:
        if tag.cue is Cue.DEPARTMENT and senses.is_a_surname(self.words, tag.start):
            return self.cue(tag.end) in (None, *VERBS)
        lone = tag.cue is Cue.DEPARTMENT and not self.starting(tag.end)
        return lone and senses.is_a_plain_word(self.words, tag.start, tag.end)

    def _places_of(self, *cues: Cue) -> set[int]:
        return {index for tag in self.all(*cues) for index in range(tag.start, tag.end)}

    def _or_the_center(self, tag: Tag) -> Tag:
        """In "Willowick to Mentor", the town that runs the centre stands for the centre."""
        center = self.situation.profile.primary.name
        if tag.cue is not Cue.DEPARTMENT or not center.startswith(f"{tag.value.department} "):
            return tag
        following = None if self.pause(tag.end - 1, tag.end) else self.starting(tag.end)
        acts = following and following.cue not in (Cue.US, Cue.DEPARTMENT)
        aside = self.pause(tag.end - 1, tag.end) or self.word(tag.start - 1) == "to" or following
        others = len(self.all(Cue.DEPARTMENT)) > 1
        burning = tag.value.department in self.situation.stricken
        return (
            replace(tag, cue=Cue.US, value=center)
            if others and aside and not (acts or burning)
            else tag
        )

    def _borne_out(self, tag: Tag) -> Tag:
        """A doubtful name is settled by a box number that only one of its candidates has."""
        owners = self.situation.boxes.get(self.value(Cue.BOX), set())
        fitting = tuple(name for name in tag.value.candidates if name in owners)
        asking = not self.all(Cue.STATUS) and not self.typed
        return replace(tag, value=Name(fitting)) if len(fitting) == 1 and asking else tag

    @staticmethod
    def _outranks(tag: Tag, exact: list[Tag]) -> bool:
        """A name inside a longer, misheard one gives way: "Willoughby Hill" is not Willoughby."""
        return all(
            tag.start <= inner.start
            and inner.end <= tag.end
            and tag.value.likeness >= 88
            and inner.value.candidates[0] not in tag.value.candidates
            for inner in exact
        )

    def _misheard(self, start: int, end: int) -> Name | None:
        window, key = self.words[start:end], self._key(start, end)
        if len(key) < 4 or self.pause(start, end - 1) or self._a_street(end):
            return None
        ordinary = sum(word.text in ORDINARY or word.text[0].isdigit() for word in window)
        if ordinary == len(window):
            return None
        if all(self.situation.on_a_worksheet(word.text) for word in window):
            return None  # "Maple Command" is not Maple Park's
        following = self.starting(end)
        before_a_phrase = following and following.cue is not Cue.NOTHING
        opens = start == 0 or self.pause(start - 1, start) or self.word(start - 1) in _BEFORE_A_NAME
        closes = end == len(self.words) or window[-1].then or self.word(end) in _AFTER_A_NAME
        if not (before_a_phrase or (opens and closes) or self.typed):
            return None
        name = self.situation.names.sounding_like(key)
        # A faint likeness counts only where nothing but a name could stand.
        firm = following and following.cue in (Cue.APPARATUS, Cue.COMMAND, Cue.BOX, *VERBS)
        firm = firm and ordinary < 2 and (opens or any(tag.end == start for tag in self.tags))
        return name if name and (firm or name.likeness >= SURE) else None
