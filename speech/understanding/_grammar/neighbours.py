"""Phrases whose meaning comes from those beside them, or from who is speaking.

"Level two" is a place to a company and an alarm to Command; "send" is an offer or an order.
"""

from collections.abc import Iterator
from dataclasses import replace

from cards.model import box_key
from engine.terms import Status
from speech.understanding._grammar.calling import Call, Role
from speech.understanding._grammar.tag import Tag, Tagged
from speech.understanding._words import numbers
from speech.understanding._words.phrases import COMMON, COMPANIES, STREETS, VERBS, Cue
from speech.understanding._words.tokens import vocabulary

_RIGS = (Cue.APPARATUS, Cue.EQUIPMENT)
_STATIONS = (Cue.US, Cue.DIVISION, Cue.COMMAND)
_CREWS = vocabulary("companies units crews assignment")
_BEFORE_A_UNIT = vocabulary("show showing put mark have and is from release return cancel cut")
_AFTER_A_UNIT = vocabulary("is has have will can to and we i you go going are just now at in on")
_BEING = vocabulary("is are am be now going us")
_ORDERING = vocabulary("send get start page dispatch add tone order roll bring")
_STRIKING = vocabulary("strike hit fill run make take put go")
_MORE = vocabulary("another more additional extra")
_SENDING_HOME = vocabulary("return returning disregard cancel canceling cancelling")
_MOVING = vocabulary("send sending cut cutting turn turning let")
_HOMEWARD = vocabulary("home back loose around go")
_TRAVELLING = vocabulary("going running started proceeding moving")
_AFTER_A_CALL = {"", *vocabulary("please now too started coming rolling this we i")}
_AFTER_A_BOX = COMMON | {"", "please", "through"}
_SUBJECTS = vocabulary("i we they he she will to not")
_BEFORE_A_THING = vocabulary("the our all a my number")


class Neighbours(Tagged):
    def name_companies_and_boxes(self, *, typed: bool) -> None:
        self._adopt(list(self._bare_boxes()))
        if self.all(*VERBS) or not typed:  # the 3 of "/upgrade Dunmore 3" is no unit
            self._adopt(list(self._units()))
        self._adopt(list(self._levels_as_companies()))

    def hear_as(self, call: Call, *, typed: bool) -> None:
        self._adopt(list(self._staging_levels(call)))
        self._adopt(list(self._second_thoughts(call)))
        self._adopt(list(self._reaches()))
        self._adopt(list(self._bound_for_the_fire()))
        self._adopt(list(self._strikes(call)))
        stricken = call.caller and call.caller.name in self.situation.stricken
        if not typed and (call.by(Role.COMMAND) or stricken):
            self._adopt(list(self._releases()))
            self._adopt(list(self._orders(call)))
            self._adopt(list(self._teams()))
        self._adopt(list(self._has_none(call)))

    def _adopt(self, found: list[Tag]) -> None:
        if found:
            kept = [
                t for t in self.tags if not any(n.start < t.end and t.start < n.end for n in found)
            ]
            self.tags = sorted(kept + found, key=lambda tag: tag.start)

    def _bare_boxes(self) -> Iterator[Tag]:
        """As in "tone out 215". "I need water" asks for no box, whatever the cards are called."""
        for verb in self.all(Cue.WANT, Cue.A_BOX, Cue.LEVEL):
            on = self.word(verb.end) == "on"  # "the second on 215"
            if verb.cue is Cue.LEVEL and not on:
                continue
            start = self._past_articles(verb.end + on)
            found = numbers.known_box(self.words, start, self.situation.boxes)
            if not found or found[0].isalpha():
                continue
            ends = self.pause_before(found[1]) or self.word(found[1]) in _AFTER_A_BOX
            if ends and not self.over(start):
                yield Tag(Cue.BOX, found[0], start, found[1])

    def _units(self) -> Iterator[Tag]:
        """A number after a department, or a known one that stands where a company would."""
        index = 0
        while index < len(self.words):
            number, end = numbers.run(self.words, index)
            before = self.over(index - 1)
            if not number or self.over(index):
                index += 1
                continue
            joined = before and not self.pause_before(index)
            opens = not index or self.pause_before(index) or self.word(index - 1) in _BEFORE_A_UNIT
            opens = opens or self.cue(index - 1) in _STATIONS
            closes = self.pause_before(end) or self.word(end) in _AFTER_A_UNIT | {"", "loose"}
            closes = closes or self.cue(end) in (*VERBS, Cue.LEVEL, *_STATIONS)
            if before and joined and before.cue is Cue.DEPARTMENT:
                is_a_unit = number not in self.situation.boxes
            else:
                known = len(number) > 1 and self.situation.unit(number, None, None)
                is_a_unit = bool(opens and known) and not (
                    before and joined and before.cue in _RIGS
                )
            if is_a_unit and closes:
                yield Tag(Cue.UNIT, number, index, end)
            index = end

    def _levels_as_companies(self) -> Iterator[Tag]:
        """As in "the second alarm companies", and "release the second alarm"."""
        for index, word in enumerate(self.words):
            level = 1 if word.text == "box" else word.nth
            end = index + 1
            while self.word(end) in ("alarm", "level"):
                end += 1
            if not level or end == index + 1:
                continue
            start = index
            while self.word(start - 1) in ("the", "all", "of", "whole", "entire", "on", "from"):
                start -= 1
            before, after = self.over(start - 1), self.over(end + (self.word(end) in _BEING))
            if before and before.cue is Cue.EVERYONE:
                yield Tag(Cue.EVERYONE, level, before.start, end)  # "everyone on the second alarm"
            elif self.word(start - 1) in _CREWS:
                yield Tag(Cue.EVERYONE, level, start - 1, end)
            elif self.word(end) in _CREWS and (
                self.word(start - 1) == "send" or (before and before.cue in (Cue.WANT, Cue.UPGRADE))
            ):
                if self.pause_before(end + 1) or self.word(end + 1) in _AFTER_A_CALL:
                    yield Tag(Cue.LEVEL, level, index, end + 1)
                elif self.word(end + 1) in _HOMEWARD:
                    yield Tag(Cue.EVERYONE, level, start, end + 1)
            elif self.word(end) in _CREWS:
                crews = self.word(end) != "assignment" or self._goes_home(
                    before, self.over(end + 2)
                )
                yield from [Tag(Cue.EVERYONE, level, start, end + 1)] * crews
            elif (
                word.nth
                and self.word(start) not in ("on", "from")
                and self._goes_home(before, after)
            ):
                yield Tag(Cue.EVERYONE, level, start, end)

    def _goes_home(self, *beside: Tag | None) -> bool:
        return any(tag and tag.value is Status.RELEASED for tag in beside)

    def _staging_levels(self, call: Call) -> Iterator[Tag]:
        if call.by(Role.COMMAND) or self.all(Cue.WANT, Cue.UPGRADE, Cue.BOX):
            return
        for tag in self.all(Cue.LEVEL):
            said = self.word(tag.start) == "level" and tag.value in (1, 2)
            if said and (self.all(Cue.UNIT, *_RIGS) or self.word(tag.start - 1) in _BEING):
                yield replace(tag, cue=Cue.STATUS, value=Status.STAGED)

    def _second_thoughts(self, call: Call) -> Iterator[Tag]:
        """A "no" on its own takes back a phrase: "a third alarm, no, a second"."""
        first = next((tag.end for tag in self.tags if tag.start >= call.end), len(self.words))
        opens = self.word(call.end) in ("no", "negative") and self.pause_before(call.end + 1)
        number, street = numbers.run(self.words, call.end + 1)
        if opens and number and self.situation.on_a_worksheet(self.word(street)):
            yield Tag(Cue.CORRECTION, None, call.end, call.end + 1)  # "negative, 462 Maple"
        for index, word in enumerate(self.words[first:], first):
            alone = self.pause_before(index) and (word.then or not self.word(index + 1))
            anew = self.cue(index - 1) and self.word(index + 1) in ("a", "an", "the")
            if word.text in ("no", "negative") and (alone or anew):
                yield Tag(Cue.CORRECTION, None, index, index + 1)

    def _reaches(self) -> Iterator[Tag]:
        """A level for some apparatus: "a second alarm for tenders only"."""
        levels = self.all(Cue.LEVEL)
        if len(levels) != 1:
            return
        level = levels[0]
        kinds = [tag for tag in self.all(Cue.APPARATUS) if self.word(tag.end - 1).endswith("s")]
        kinds = [tag for tag in kinds if not self.word(tag.start - 1).isdecimal()] or [
            tag for tag in self.all(Cue.APPARATUS) if self.word(tag.end) == "only"
        ]
        beside = {self.word(at) for tag in kinds for at in (tag.start - 2, tag.start - 1, tag.end)}
        link = " ".join(w.text for w in self.words[level.end : kinds[0].start]) if kinds else ""
        follows = kinds and level.end <= kinds[0].start and not self.pause_before(level.end)
        if beside & {"only", "just"} or (follows and link in ("", "for", "of", "on", "for the")):
            yield replace(level, cue=Cue.NOTHING)
            yield from (replace(t, cue=Cue.REACH, value=(t.value, level.value)) for t in kinds)

    def _bound_for_the_fire(self) -> Iterator[Tag]:
        """As in "going to Alder", "started your way" and "can't make Alder"."""
        burning = [
            t for t in self.all(Cue.DEPARTMENT) if t.value.department in self.situation.stricken
        ]
        for tag in burning:
            if (self.word(tag.start - 2), self.word(tag.start - 1)) == ("not", "make"):
                yield Tag(Cue.ABLE, None, tag.start - 1, tag.start)
        for index, word in enumerate(self.words):
            if word.text not in _TRAVELLING or self.word(index - 1) in ("we", "i"):
                continue
            place = self.starting(index + 2) if self.word(index + 1) == "to" else None
            name = place.value.department if place and place.cue is Cue.DEPARTMENT else None
            towards_us = (self.word(index + 1), self.word(index + 2)) == ("your", "way")
            if not self.over(index) and (towards_us or name in self.situation.stricken):
                yield Tag(Cue.STATUS, Status.RESPONDING, index, index + 1)

    def _strikes(self, call: Call) -> Iterator[Tag]:
        """To "strike" a box that is out already, and to no level, is to strike it out."""
        named = {tag.value.department for tag in self.all(Cue.DEPARTMENT) if tag.start < call.end}
        boxes = {
            box_key(alarm.box)
            for alarm in self.situation.board.open_alarms
            if named <= {alarm.stricken} and not self.all(Cue.LEVEL, Cue.SECOND_INCIDENT)
        }
        for index, word in enumerate(self.words):
            if not boxes or word.text not in ("strike", "striking") or self.over(index):
                continue
            at = self._past_articles(index + 1)
            box = self.starting(at + (self.cue(at) is Cue.DEPARTMENT))
            is_out = box and box.cue is Cue.BOX and box.value in boxes
            if is_out or self.word(at) == "alarm":
                yield Tag(Cue.STRIKE_OUT, None, index, index + 1)

    def _releases(self) -> Iterator[Tag]:
        """Command's "return the ambulance", "cut the truck loose", "send everyone home"."""
        for index, word in enumerate(self.words):
            free_to_go = word.text in ("go", "leave") and self.word(index - 1) in ("can", "may")
            if free_to_go and (word.then or not self.word(index + 1)):
                yield Tag(Cue.STATUS, Status.RELEASED, index - 1, index + 1)
            if word.text not in _SENDING_HOME | _MOVING or word.then:
                continue
            start = index + 1
            while self.word(start) in _BEFORE_A_THING and self.cue(start) not in COMPANIES:
                start += 1
            end = start
            while self.cue(end) in COMPANIES or (end > start and self._continues_a_list(end)):
                end += 1
            everyone = self.cue(start) is Cue.EVERYONE and word.text.startswith(
                ("cancel", "disregard")
            )
            ends = self.word(end) in _HOMEWARD and self.word(end + 1) not in ("in", "up", "the")
            ends = ends and (self.word(end + 1) != "to" or self.word(end + 2) == "quarters")
            if end > start and not everyone and (word.text in _SENDING_HOME or ends):
                yield Tag(Cue.STATUS, Status.RELEASED, index, index + 1)

    def _continues_a_list(self, index: int) -> bool:
        word = self.word(index)
        return word.isdecimal() or (
            word in ("and", "the") and self.word(index + 1) not in _SUBJECTS
        )

    def _orders(self, call: Call) -> Iterator[Tag]:
        """Command's "send the canteen" asks for it, where a company's "send" offers."""
        for index, word in enumerate(self.words[call.end :], call.end):
            tag, lead = self.over(index), self.word(index - 1)
            free = not tag or (tag.cue in (Cue.ABLE, Cue.US) and tag.end - tag.start == 1)
            ordered = lead not in _SUBJECTS or self.word(index - 2) in ("you", "need")
            things = (self.cue(index + 1), self.cue(index + 2))
            verb = word.text in _ORDERING or (word.text in _STRIKING and Cue.LEVEL in things)
            verb = verb or (word.text == "have" and Cue.EQUIPMENT in things)
            more = _MORE.intersection((self.word(index + 1), self.word(index + 2)))
            verb = verb or (word.text in ("have", "put", "throw") and bool(more))
            if (lead, word.text) == ("will", "take") and (more or Cue.LEVEL in things):
                verb = ordered = True
            if word.text == "with" and lead == "ahead" and Cue.LEVEL in things:
                verb = True
            if verb and free and ordered and self.word(index + 1) not in STREETS:
                yield Tag(Cue.WANT, None, index, index + 1)

    def _teams(self) -> Iterator[Tag]:
        """To Command "hazmat" is an incident, but "I need hazmat" is a team."""
        for verb in self.all(Cue.WANT):
            at = verb.end + (self.word(verb.end) == "the")
            if (
                self.word(at) == "hazmat"
                and not self.over(at)
                and self.word(at + 1) not in ("box", "card")
            ):
                yield Tag(Cue.EQUIPMENT, "Hazmat Team", at, at + 1)

    def _has_none(self, call: Call) -> Iterator[Tag]:
        """A department's "no truck today", or "we will not have a tender"."""
        caller = call.caller
        to_another = call.called and not call.to(Role.US)
        if not (caller and caller.name) or to_another or self.all(Cue.STATUS, Cue.ABLE):
            return
        for rig in self.all(Cue.APPARATUS):
            lead = " ".join(word.text for word in self.words[call.end : rig.start])
            due = any(c.unanswered for c in self.situation.companies(caller.name, rig.value))
            if (
                due
                and lead.endswith(("no", "not have a", "not have an"))
                and "if" not in lead.split()
            ):
                at = max(at for at in range(rig.start) if self.word(at) in ("no", "not"))
                yield Tag(Cue.STATUS, Status.UNAVAILABLE, at, at + 1)

    def _past_articles(self, index: int) -> int:
        while self.word(index) in _BEFORE_A_THING:
            index += 1
        return index
