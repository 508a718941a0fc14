"""The arguments of chat commands, read as radio traffic is. Doubt here is a refusal."""

import re
from collections.abc import Sequence
from datetime import datetime
from functools import cached_property
from zoneinfo import ZoneInfo

from msgspec.structs import replace

from cards.model import Apparatus, box_key
from engine import commands as cmd
from engine.terms import TYPED, Details, Kind, Reading, Rig, Which
from speech import UNSURE
from speech.understanding._grammar.parties import alarm_named, parties_in
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._language import language
from speech.understanding._readers.addresses import checked
from speech.understanding._readers.danger import described, no_drill
from speech.understanding._readers.details import take_details
from speech.understanding._readers.interdivisional import read_interdivisional
from speech.understanding._readers.neighbours import typed_announcement
from speech.understanding._readers.reports import reports
from speech.understanding._readers.requests import (
    as_words,
    asked_for,
    commander,
    read_request,
    stricken_name,
    whose_box,
)
from speech.understanding._situation import Situation
from speech.understanding._words import numbers, times

_AND_WHEN = re.compile(r"(?is)(?P<who>.*?)[\s,]+(?P<lead>for|until|till|til)\b(?P<when>.*)")


class Arguments:
    """Each method gives the commands that its chat command's words mean."""

    def __init__(self, text: str, situation: Situation) -> None:
        self.text = text.strip()
        self._situation = situation
        self._placed: set[int] = set()  # words that were taken for a box's bare number

    @cached_property
    def _sentence(self) -> Sentence:
        return self._read(without=("report", "releasing", "holding", "cancelling"))

    def _read(self, without: Sequence[str]) -> Sentence:
        text = _spelled_out(self.text.replace(UNSURE, ""), self._situation)
        return Sentence(text, self._situation, typed=True, without=without).corrected

    def toneout(self) -> Sequence[cmd.Command]:
        request, board = self.request(), self._situation.board
        if self._sentence.has("radio_drill"):
            return [cmd.Unsure("Radio drills are not authorized; only response drills are.")]
        asks = request.which.box or request.level or request.upgrade or request.reach
        waiting = board.inquiry or any(proposal.request for proposal in board.proposals.values())
        if waiting and not (asks or request.resources) and request.details != Details():
            return [cmd.Amend(request.details, request.which)]
        return self._misnamed("/toneout {} " + as_words(request), strict=False) or [request]

    def request(self) -> cmd.Request:
        """What /toneout or /follow asks for, before any doubt of whose it is."""
        details = take_details(self._sentence)
        request = read_request(self._sentence, details, asked_for(self._sentence))
        if details.location and f"{details.location}{UNSURE}" in self.text:
            return checked(replace(request, doubtful=("location",)), self._situation)
        return request

    def follow(self) -> Sequence[cmd.Command]:
        request = self.request()
        doubt = self._misnamed("/follow {} " + as_words(request), strict=False)
        return doubt or [cmd.Announcement(request)]

    def upgrade(self) -> Sequence[cmd.Command]:
        request = replace(self.request(), which=self._which())
        level = request.level or next(reversed(self._loose_numbers()), None)
        request = replace(request, level=level, upgrade=not (request.reach or request.resources))
        return self._misnamed("/upgrade {} " + as_words(request)) or [request]

    def update(self) -> Sequence[cmd.Command]:
        request, which = self.request(), self._which()
        said: list[cmd.Command] = [cmd.NoDrill(which)] if no_drill(self._sentence) else []
        words = as_words(request) or "this is not a drill"
        if request.details != Details():
            said.append(cmd.Amend(request.details, which))
        if not said:
            return [cmd.Unsure("Say what has changed, as in /update staging at the high school.")]
        return self._misnamed("/update {} " + words) or said

    def mayday(self) -> cmd.Mayday:
        """Any words will do: nobody is refused over wording during a MAYDAY."""
        return described(cmd.Mayday(TYPED, self.text), self._sentence)

    def strikeout(self) -> Sequence[cmd.Command]:
        strike_out = cmd.StrikeOut(self._which(), commander(self._sentence))
        return self._misnamed("/strikeout {}", strict=not strike_out.commander) or [strike_out]

    def about_an_alarm(self, verb: str) -> Which | cmd.Unsure:
        which = self._which()
        return next(iter(self._misnamed(f"/{verb} {{}}")), which)

    def unit(self) -> Sequence[cmd.Command]:
        sentence = self._read(
            without=language().intents["requests"] + language().intents["details"]
        )
        if found := reports(sentence):
            return list(found)
        if sentence.has("status_word") and (name := sentence.at("stranger", 0)):
            return [cmd.Unsure(f"{sentence.said(name)} is not in the roster.")]
        return [cmd.Unsure("Give a company and its status, as in /unit Gurnee truck responding.")]

    def fill(self) -> Sequence[cmd.Command]:
        sentence = self._sentence
        names: dict[str, str] = {}
        for part in sentence.all("part_in_a_fill"):
            name = part.get("department")
            if not name.sure:
                return [cmd.Unsure(f"Did you mean {' or '.join(name.candidates)}?")]
            if part.value == "department" and "department" in names:
                names["replaces"] = names["department"]  # "Gurnee truck with Lincolnshire"
            names[part.value] = name.department
        if stray := self._words_outside("part_in_a_fill", "rig", "number", "box"):
            return [self._not_in_the_roster(stray[0])]
        kind = Apparatus.SPECIAL if sentence.has("equipment") else sentence.value("apparatus")
        which = Which(names.get("stricken"), number=alarm_named(sentence, None).number)
        return [
            cmd.Fill(
                names.get("department"), kind and Apparatus(kind), names.get("replaces"), which
            )
        ]

    def add(self) -> Sequence[cmd.Command]:
        if found := re.fullmatch(r"(?:#([0-9]{1,9})\s+)?([0-9]{1,4})", self.text):
            return [cmd.Add(int(found[2]), Which(number=int(found[1]) if found[1] else None))]
        return [cmd.Unsure("Press an entry's Add button, or use /toneout requesting COMPANY.")]

    def neighbour(self) -> Sequence[cmd.Command]:
        """Read as if it were heard, so that an address ends where the companies begin."""
        text = _spelled_out(self.text, self._situation)
        return [typed_announcement(Sentence(text, self._situation))]

    def called(self) -> Sequence[cmd.Command]:
        number = re.search(r"#([0-9]{1,9})\b", self.text)
        center = " ".join((self.text.replace(number[0], "") if number else self.text).split())
        return [cmd.Telephoned(center, Which(number=int(number[1]) if number else None))]

    def out_of_service(self) -> Sequence[cmd.Command]:
        found = _AND_WHEN.fullmatch(self.text)
        who = Arguments(found["who"], self._situation) if found else self
        rigs = who._rigs("/out", self.text.removeprefix(who.text))
        if isinstance(rigs, cmd.Unsure):
            return [rigs]
        until = None
        if found:
            zone = ZoneInfo(self._situation.profile.timezone)
            now = datetime.fromtimestamp(self._situation.now or 0, zone)
            read = times.after if found["lead"].lower() == "for" else times.next_time
            try:
                until = read(found["when"].strip(" ."), now).timestamp()
            except times.TimeError as error:
                return [cmd.Unsure(str(error))]
        return [cmd.OutOfService(rig.department, rig.apparatus, until) for rig in rigs]

    def in_service(self) -> Sequence[cmd.Command]:
        rigs = self._rigs("/in")
        if isinstance(rigs, cmd.Unsure):
            return [rigs]
        return [cmd.InService(rig.department, rig.apparatus) for rig in rigs]

    def _rigs(self, verb: str, rest: str = "") -> list[Rig] | cmd.Unsure:
        """The companies named. This lasts for days, so a name must be exact."""
        sentence = self._sentence
        for town in sentence.all("department"):
            if town.value.likeness < 100 or not town.value.sure:
                names, said = town.value.candidates, sentence.said(town)
                readings = tuple(
                    Reading(name, f"{verb} {self.text.replace(said, name)}{rest}") for name in names
                )
                doubt = f"{said} is not in the roster. Did you mean {' or '.join(names)}?"
                return cmd.Unsure(doubt, readings)
        stray = self._words_outside("department", "rig", "joining", "in_or_out")
        if stray and not sentence.has("department"):
            return self._not_in_the_roster(stray[0])
        parties = parties_in(sentence, sentence.first("parties"))
        rigs = [Rig(p.department, p.apparatus) for p in parties if p.department and p.apparatus]
        if stray or not rigs or len(rigs) < len(parties):
            usage = f"Give a department and its apparatus, as in {verb} Gurnee truck"
            return cmd.Unsure(f"{usage}{' for 3 days' if verb == '/out' else ''}.")
        return list(dict.fromkeys(rigs))

    def interdivisional(self) -> Sequence[cmd.Command]:
        return [read_interdivisional(self._sentence)]

    def proposal(self, verb: type[cmd.Confirm]) -> cmd.Confirm | cmd.Unsure:
        key = re.sub(r"[\W_]+", "", self.text.lower())
        if re.fullmatch(r"(?:proposal)?0*[1-9][0-9]{0,8}", key):
            return verb(int(key.removeprefix("proposal")))
        sentence = self._sentence
        kinds, names = sentence.all("kind_of_proposal"), sentence.all("department")
        # This keys a transmitter, so any word that is not plainly a name refuses it.
        stray = self._words_outside("kind_of_proposal", "department", "box")
        unsure = kinds[1:] or names[1:] or any(not name.value.sure for name in names)
        if stray or unsure or (sentence.words and not (kinds or names or sentence.has("box"))):
            return cmd.Unsure(
                f"Give a proposal's number or department, or one of {', '.join(Kind)}."
            )
        which = Which(names[0].value.department if names else None, sentence.value("box"))
        return verb(None, Kind(kinds[0].value) if kinds else None, which)

    def card(self) -> Which:
        which, bare = (
            whose_box(self._sentence, asked_for(self._sentence)),
            self._sentence.at("known_box", 0),
        )
        return replace(which, box=which.box or (bare.value if bare else None))

    def subscription(self) -> tuple[int, str | None] | cmd.Unsure:
        """A level to be paged from, and the reader's own department."""
        sentence = self._sentence
        numbered = sentence.all("level", "nth", "number")
        name = sentence.value("department")
        stray = self._words_outside("level", "nth", "number", "a_box", "in_a_subscription")
        if (name and not name.sure) or (stray and not name):
            return cmd.Unsure("Give a level, a department in the roster, or both: /subscribe 2nd.")
        return (numbered[0].value or 1) if numbered else 1, name and name.department

    def _which(self) -> Which:
        """The alarm named, by a bare box number too."""
        sentence = self._sentence
        which, words = whose_box(sentence, []), sentence.words
        alarms = self._situation.board.alarms.values()
        boxes = {box_key(each.box) for each in alarms if each.answers_to(Which(which.stricken))}
        for index in self._loose():
            tries = (numbers.known_box(words[: index + n], index, boxes) for n in (4, 3, 2, 1))
            found = next(filter(None, tries), None)
            short = [b for b in boxes if b.startswith(words[index].text) and words[index].number]
            if not found and len(short) == 1 and len(words[index].text) > 1:
                found = short[0], index + 1  # "46" for 46 A-R
            if found:
                self._placed.update(range(index, found[1]))
                return replace(which, box=found[0])
        return which if sentence.has("box") else replace(which, box=None)

    def _words_outside(self, *rules: str) -> list[int]:
        sentence = self._sentence
        taken = sentence.all(*rules, "needless")
        return [
            index
            for index, word in enumerate(sentence.words)
            if not any(each.holds(index) for each in taken) and word.text != "#"
        ]

    def _loose(self) -> list[int]:
        """The words that are no name, phrase or detail."""
        sentence = self._sentence
        taken = [each for each in sentence.cover if each.name not in ("mention", "item")]
        return [
            index
            for index in self._words_outside("typed_thing")
            if sentence.word(index - 1) != "#" and index not in self._placed
            if not any(each.holds(index) for each in taken)
        ]

    def _loose_numbers(self) -> list[int]:
        words = (self._sentence.words[index] for index in self._loose())
        return [number for word in words if (number := word.nth or word.number)]

    def _misnamed(self, command: str, *, strict: bool = True) -> list[cmd.Unsure]:
        """A mistyped department must not fall through to whichever alarm is open."""
        sentence, town = self._sentence, stricken_name(self._sentence)
        if town and not town.sure:
            names = town.candidates
            readings = tuple(Reading(n, command.replace("{}", n, 1).strip()) for n in names)
            return [cmd.Unsure(f"Did you mean {' or '.join(names)}?", readings)]
        loose = [index for index in self._loose() if sentence.word(index).isalpha()]
        if not town and loose and (strict or loose[0] == 0):
            return [self._not_in_the_roster(loose[0])]
        return []

    def _not_in_the_roster(self, index: int) -> cmd.Unsure:
        return cmd.Unsure(f"{self._sentence.said(range(index, index + 1))} is not in the roster.")


def _spelled_out(text: str, situation: Situation) -> str:
    """ "S Arden" is South Arden, and must not pass for Arden."""
    for department in situation.binder.roster.departments:
        point, _, town = department.name.partition(" ")
        if town and point.lower() in ("north", "south", "east", "west"):
            short = rf"(?i)(?<![\w'’-]){point[0]}(?:\.\s*|\s+)(?={re.escape(town)}\b)"
            text = re.sub(short, f"{point} ", text)
    return text
