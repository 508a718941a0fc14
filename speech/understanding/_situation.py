"""What the bot knows when words arrive: the cards, the roster and who is due right now."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache
from typing import Any

from cards.model import Apparatus, Binder, Call, Department, box_key
from engine.board import Alarm, Board, Company
from engine.division import Division
from engine.profile import Profile
from engine.terms import IFERN, Unit, understood
from speech.understanding._language import language
from speech.understanding._matcher import Chart
from speech.understanding._words.names import Names, names_of
from speech.understanding._words.numbers import run, text_at
from speech.understanding._words.tokens import as_said, split

Key = tuple[str, ...]  # a phrase, as its words


@lru_cache(maxsize=1024)
def _key(phrase: str) -> Key:
    return tuple(word.text for word in split(phrase))


@lru_cache(maxsize=1024)
def _standard_apparatus(words: Key) -> Apparatus | None:
    found = Chart(language().grammar, words, [False] * len(words)).at("kind", 0)
    return Apparatus(found.value) if found and found.end == len(words) else None


@lru_cache(maxsize=1024)
def kinds_in(text: str) -> dict[str, str]:
    """The kinds of work or team that a card's own words name, each with the words for it."""
    words = _key(text)
    chart = Chart(language().grammar, words, [False] * len(words))
    found = (each for rule in ("team", "kind_of_work") for each in chart.scan(rule))
    return {each.value: " ".join(words[each.start : each.end]) for each in found}


@dataclass(frozen=True)
class Situation:
    board: Board
    binder: Binder
    profile: Profile
    today: date
    now: float | None = None  # when the words began; without it, each transmission stands alone
    # Whose radio keyed up, by the roster: a department, and its unit if known ("Engine 301").
    speaker: tuple[str, str | None] | None = None

    @cached_property
    def names(self) -> Names:
        """The roster, and anyone else on a card or an alarm, such as another division's engine."""
        roster = self.binder.roster.departments
        others = {card.department for card in self.binder.cards if not card.interdivisional}
        others |= self.stricken | {c.rig.department for _, c in self.board.companies()}
        others -= {department.name for department in roster}
        strangers = sorted(name for name in others if not name.lower().startswith("division "))
        return names_of((*roster, *map(Department, strangers)))

    @cached_property
    def wording(self) -> dict[Key, str]:
        """The division's own phrases, and what each means. None may hide a department's name."""
        phrases = {_key(phrase): meaning for phrase, meaning in self.profile.phrases.items()}
        return {key: phrases[key] for key in phrases if not self.names.exactly("".join(key))}

    @cached_property
    def local_apparatus(self) -> dict[Key, Apparatus]:
        kinds = {name: kind for kind, name in self.profile.apparatus.items()}
        kinds |= self.profile.synonyms
        return {_key(name + s): kind for name, kind in kinds.items() for s in ("", "s")}

    @cached_property
    def local_equipment(self) -> dict[Key, str]:
        """The special units on the board, and those that a card has called by name."""
        names = [each.rig.equipment for _, each in self.board.companies() if not each.call]
        names += [call.text for call in self.calls if not (call.from_each or call.division)]
        return {_key(name): name for name in names if name}

    @cached_property
    def calls(self) -> list[Call]:
        """The teams, chiefs and musters that the open alarms' cards have called."""
        return [call for alarm in self.board.open_alarms for call in alarm.calls]

    @cached_property
    def hospitals(self) -> dict[Key, str]:
        """Those that patients have gone to. "Mercy" will do for Mercy Hospital."""
        names = [company.hospital for _, company in self.board.companies() if company.hospital]
        return {key: name for name in names for key in (_key(name)[:-1], _key(name)) if key}

    @cached_property
    def neighbours_boxes(self) -> list[Alarm]:
        return [alarm for alarm in self.board.open_alarms if alarm.neighbours]

    def is_neighbour(self, department: str | None) -> bool:
        """Whether it is in another division, by the roster or by a box of theirs that we follow."""
        if any(alarm.stricken == department for alarm in self.neighbours_boxes):
            return True
        return Division(self.profile, self.binder).is_neighbour(department or "")

    def is_member(self, department: str | None) -> bool:
        return Division(self.profile, self.binder).is_member(department or "")

    @cached_property
    def centers(self) -> dict[Key, str]:
        return {
            _key(name): center.name
            for center in (self.profile.primary, self.profile.backup)
            for parted in [re.sub(r"(?<=[a-z])(?=[A-Z])", " ", center.name)]  # "Cen Com"
            for name in (center.name, parted, *center.aliases)
        }

    @cached_property
    def staging_areas(self) -> dict[Key, str]:
        areas = filter(None, (alarm.details.staging for alarm in self.board.open_alarms))
        return {_key(re.sub(r"(?i)^the ", "", area)): area for area in areas}

    def apparatus_named(self, *words: str) -> Apparatus | None:
        return self.local_apparatus.get(words) or _standard_apparatus(words)

    @cached_property
    def boxes(self) -> dict[str, set[str]]:
        """The departments that have each box number, in force or not."""
        boxes: dict[str, set[str]] = {}
        for card in (*self.binder.cards, *(alarm.card for alarm in self.board.alarms.values())):
            boxes.setdefault(box_key(card.box), set()).add(card.department)
        return boxes

    @cached_property
    def stricken(self) -> set[str]:
        return {alarm.stricken for alarm in self.board.alarms.values()}

    @cached_property
    def units(self) -> dict[str, list[Unit]]:
        """Who has each number, by the roster, the open alarms' cards and what has been heard."""
        slots = (slot for alarm in self.board.open_alarms for slot in alarm.card.slots)
        on_cards = (Unit(s.unit, s.department, s.apparatus) for s in slots if s.unit)
        units: dict[str, list[Unit]] = {}
        for unit in dict.fromkeys((*self._rostered(), *on_cards, *self.board.units)):
            units.setdefault(unit.number, []).append(unit)
        for unit in self._just_named():
            units.setdefault(unit.number, [unit])
        return units

    def _just_named(self) -> Iterator[Unit]:
        """The due companies that the conversation has called in full: "Halsey Engine 301"."""
        for words in map(_key, self.talking(IFERN)):
            for at in range(1, len(words)):
                name, kind = (
                    self.names.exactly("".join(words[:at])),
                    self.apparatus_named(words[at]),
                )
                number = "".join(words[at + 1 :])
                if name and name.sure and kind and number and self.companies(name.department, kind):
                    yield Unit(number, name.candidates[0], kind)

    def _rostered(self) -> Iterator[Unit]:
        for department in self.binder.roster.departments:
            for words in (re.findall(r"[a-z]+|\d+", unit.lower()) for unit in department.units):
                if words and words[-1].isdecimal():
                    yield Unit(words[-1], department.name, self.apparatus_named(*words[:-1]))

    def unit(self, number: str, department: str | None, kind: Apparatus | None) -> Unit | None:
        """The one unit that fits. Many towns have an Engine 1, so those on an alarm come first."""
        fitting = [
            unit
            for unit in self.units.get(number, ())
            if department in (None, unit.department)
            and (not kind or unit.apparatus in (None, kind))
        ]
        here = [
            (unit, company)
            for unit in fitting
            for _, company in self.board.companies()
            if company.rig.answers_to(unit.department, unit.apparatus)
        ]
        found = [unit for unit, company in here if company.unit == number]
        found = found or [unit for unit, company in here if not company.unit]
        found = found or (fitting if department or len(number) > 2 else [])
        return found[0] if len({unit.department for unit in found}) == 1 else None

    @cached_property
    def conversations(self) -> dict[str, Any]:
        """Where `_conversation` keeps what it has worked out, by channel."""
        return {}

    def talking(self, channel: str) -> tuple[str, ...]:
        """Who has just been named on a channel, the latest first: "Halsey Engine 301"."""
        named = (name for text in reversed(self.said_on(channel)) for name in self._named(text))
        return tuple(dict.fromkeys(named))

    def _named(self, text: str) -> Iterator[str]:
        words, start = split(text), 0
        while start < len(words):
            keys = (
                (end, "".join(w.text for w in words[start:end]))
                for end in range(start + 4, start, -1)
            )
            end = next((min(end, len(words)) for end, key in keys if self.names.exactly(key)), 0)
            if end:
                following = "" if words[end - 1].then else text_at(words, end)
                end += following == "command" or bool(self.apparatus_named(following))
                end = end if words[end - 1].then else run(words, end)[1]
                yield as_said(text, words, start, end)
            start = end or start + 1

    def on_a_worksheet(self, word: str) -> bool:
        """Whether a word is in what is known of an open alarm. Command is named for its street."""
        return word in self._worksheets

    def town_with_the_street(self, word: str) -> str | None:
        """Whose alarm has this word in its address, if only one town's does."""
        towns = {
            alarm.stricken
            for alarm in self.board.open_alarms
            if word in understood(alarm.details.location or "").split()
        }
        return towns.pop() if len(towns) == 1 else None

    @cached_property
    def _worksheets(self) -> set[str]:
        known: list[str | None] = []
        for alarm in self.board.open_alarms:
            details = alarm.details
            known += [details.location, details.staging, details.nature, details.rally_point]
            known += alarm.card.stations.values()
        return set(understood(" ".join(filter(None, known))).split())

    def said_on(self, channel: str) -> tuple[str, ...]:
        """The transmissions that the next one on this channel follows on from, oldest first."""
        said = () if self.now is None else self.board.conversation(channel, self.now)
        return tuple(each.text for each in said)

    def companies(self, department: str | None, apparatus: Apparatus | None) -> list[Company]:
        """Those at work that fit; None fits any."""
        return [
            company
            for _, company in self.board.companies()
            if company.committed and company.rig.answers_to(department, apparatus)
        ]
