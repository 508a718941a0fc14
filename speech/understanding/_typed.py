"""The arguments of chat commands, read as radio traffic is. Doubt here is a refusal."""

import re
from collections.abc import Sequence

from msgspec.structs import replace

from cards.model import box_key
from engine import commands as cmd
from engine.terms import TYPED, Details, Kind, Reading, Which
from speech import UNSURE
from speech.understanding._grammar.corrections import apply_corrections
from speech.understanding._grammar.parties import parties, unknown_name
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._readers.addresses import checked
from speech.understanding._readers.crews import described, no_drill
from speech.understanding._readers.details import take_details
from speech.understanding._readers.interdivisional import read_interdivisional
from speech.understanding._readers.reports import reports
from speech.understanding._readers.requests import (
    as_words,
    read_request,
    read_strike_out,
    stricken_tag,
)
from speech.understanding._readers.resources import take_resources
from speech.understanding._situation import Situation
from speech.understanding._words import numbers
from speech.understanding._words.phrases import Cue
from speech.understanding._words.tokens import vocabulary

_HARMLESS = vocabulary("the a to for on alarm level fire department please out of by per authority")
_OPENS_NO_DRILL = vocabulary("this it that not no real actual we now")
_KINDS = {
    kind: re.compile(rf"(?i)\b(?:{words})\b")
    for kind, words in {
        Kind.RETONE: r"re[\W_]*tone",
        Kind.TONEOUT: r"tone[\W_]*out|upgrade",
        Kind.STRIKEOUT: r"strike[\W_]*out",
        Kind.FILL_IN: r"fill(?:[\W_]*in)?",
        Kind.TEST: "test",
        Kind.SAY: "say",
    }.items()
}


class Arguments:
    """Each method gives the commands that its chat command's words mean."""

    def __init__(self, text: str, situation: Situation) -> None:
        self.text = text.strip()
        self._situation = situation

    def toneout(self) -> Sequence[cmd.Command]:
        sentence, request = self._request()
        if sentence.all(Cue.RADIO_DRILL):
            return [cmd.Unsure("Radio drills are not authorized; only response drills are.")]
        asks = request.which.box or request.level or request.upgrade or request.reach
        if not (asks or request.resources) and request.details != Details():
            board = self._situation.board
            if board.inquiry or any(proposal.request for proposal in board.proposals.values()):
                return [cmd.Amend(request.details, request.which)]
        return self._named(sentence, "/toneout {} " + as_words(request), strict=False) or [request]

    def request(self) -> cmd.Request:
        """What /toneout or /follow asks for, before any doubt of whose it is."""
        return self._request()[1]

    def follow(self) -> Sequence[cmd.Command]:
        sentence, request = self._request()
        doubt = self._named(sentence, "/follow {} " + as_words(request), strict=False)
        return doubt or [cmd.Announcement(request)]

    def upgrade(self) -> Sequence[cmd.Command]:
        sentence, request = self._request()
        request = replace(request, which=self._which(sentence))
        if not request.level:
            loose = [sentence.words[index] for index in self._untagged(sentence)]
            level = next((n for w in reversed(loose) if (n := w.nth or w.number)), None)
            request = replace(request, level=level)
        request = replace(request, upgrade=not (request.reach or request.resources))
        return self._named(sentence, "/upgrade {} " + as_words(request)) or [request]

    def update(self) -> Sequence[cmd.Command]:
        sentence, request = self._request()
        if no_drill(sentence):
            which = self._which(sentence)
            amends = [cmd.Amend(request.details, which)] if request.details != Details() else []
            doubt = self._named(sentence, "/update {} this is not a drill", strict=False)
            begins_with_a_name = sentence.word(0) not in _OPENS_NO_DRILL
            return doubt if doubt and begins_with_a_name else [cmd.NoDrill(which), *amends]
        if request.details == Details():
            return [cmd.Unsure("Say what has changed, as in /update staging at the high school.")]
        amend = cmd.Amend(request.details, self._which(sentence))
        return self._named(sentence, "/update {} " + as_words(request)) or [amend]

    def mayday(self) -> cmd.Mayday:
        """Any words will do: nobody is refused over wording during a MAYDAY."""
        sentence = self._sentence()
        return described(cmd.Mayday(TYPED, self.text), sentence)

    def strikeout(self) -> Sequence[cmd.Command]:
        sentence = self._sentence()
        strike_out = read_strike_out(sentence)
        strike_out = replace(strike_out, which=self._which(sentence))
        doubt = self._named(sentence, "/strikeout {}", strict=not strike_out.commander)
        return doubt or [strike_out]

    def about_an_alarm(self, verb: str) -> Which | cmd.Unsure:
        sentence = self._sentence()
        which = self._which(sentence)
        return next(iter(self._named(sentence, f"/{verb} {{}}")), which)

    def unit(self) -> Sequence[cmd.Command]:
        sentence = self._sentence()
        apply_corrections(sentence)
        if found := reports(sentence):
            return list(found)
        verb = sentence.first(Cue.STATUS)
        if verb and (name := unknown_name(sentence, verb.start)):
            return [cmd.Unsure(f"{name} is not in the roster.")]
        return [cmd.Unsure("Give a company and its status, as in /unit Gurnee truck responding.")]

    def fill(self) -> Sequence[cmd.Command]:
        sentence = self._sentence()
        which, names = Which(number=sentence.value(Cue.ALARM_NUMBER)), {}
        for tag in sentence.all(Cue.DEPARTMENT):
            before = sentence.word(tag.start - 1)
            if not tag.value.sure:
                return [cmd.Unsure(f"Did you mean {' or '.join(tag.value.candidates)}?")]
            if before in ("on", "at", "to"):
                which = replace(which, stricken=tag.value.department)
            elif before in ("for", "of", "replacing", "replaces"):
                names["replaces"] = tag.value.department
            elif "department" in names:  # "Gurnee truck with Lincolnshire"
                names = {"replaces": names["department"], "department": tag.value.department}
            else:
                names["department"] = tag.value.department
        rig = next((party for party in parties(sentence) if party.apparatus), None)
        loose = [i for i in self._untagged(sentence) if sentence.word(i) not in ("with", "at")]
        if stray := [i for i in loose if sentence.words[i].number is None]:
            return [cmd.Unsure(f"{sentence.said(stray[0], stray[0] + 1)} is not in the roster.")]
        apparatus = rig.apparatus if rig else None
        return [cmd.Fill(names.get("department"), apparatus, names.get("replaces"), which)]

    def add(self) -> Sequence[cmd.Command]:
        if found := re.fullmatch(r"(?:#([0-9]{1,9})\s+)?([0-9]{1,4})", self.text):
            return [cmd.Add(int(found[2]), Which(number=int(found[1]) if found[1] else None))]
        return [cmd.Unsure("Press an entry's Add button, or use /toneout requesting COMPANY.")]

    def interdivisional(self) -> Sequence[cmd.Command]:
        return [read_interdivisional(self._sentence())]

    def proposal(self, verb: type[cmd.Confirm]) -> cmd.Confirm | cmd.Unsure:
        key = re.sub(r"[\W_]+", "", self.text.lower())
        if re.fullmatch(r"(?:proposal)?0*[1-9][0-9]{0,8}", key):
            return verb(int(key.removeprefix("proposal")))
        kind = next((k for k, words in _KINDS.items() if re.search(words, self.text)), None)
        rest = re.sub(_KINDS[kind], " ", self.text) if kind else self.text
        sentence = Arguments(rest, self._situation)._sentence()
        # This keys a transmitter, so any word that is not plainly a name refuses it.
        name, box = sentence.value(Cue.DEPARTMENT), sentence.value(Cue.BOX)
        cues = [tag.cue for tag in sentence.tags if tag.cue is not Cue.BOX]
        stray = self._untagged(sentence) or cues != [Cue.DEPARTMENT] * bool(name)
        if stray or (name and not name.sure) or (sentence.words and not (name or box)):
            return cmd.Unsure(
                f"Give a proposal's number or department, or one of {', '.join(Kind)}."
            )
        return verb(None, kind, Which(name and name.department, box))

    def card(self) -> Which:
        sentence = self._sentence()
        which = read_request(sentence, Details()).which
        bare = numbers.known_box(sentence.words, 0, self._situation.boxes)
        return replace(which, box=which.box or (bare and bare[0]))

    def subscription(self) -> tuple[int, str | None] | cmd.Unsure:
        """A level to be paged from, and the reader's own department."""
        sentence = self._sentence()
        loose = [sentence.words[index] for index in self._untagged(sentence)]
        level = sentence.value(Cue.LEVEL) or next((n for w in loose if (n := w.nth or w.number)), 1)
        name = sentence.value(Cue.DEPARTMENT)
        stray = {w.text for w in loose if w.text.isalpha()} - {"from", "up", "and", "everything"}
        if (name and not name.sure) or (stray and not name):
            return cmd.Unsure("Give a level, a department in the roster, or both: /subscribe 2nd.")
        return level, name and name.department

    def _sentence(self) -> Sentence:
        text = _spelled_out(self.text.replace(UNSURE, ""), self._situation)
        return Sentence(text, self._situation, typed=True)

    def _request(self) -> tuple[Sentence, cmd.Request]:
        sentence = self._sentence()
        self._tag_a_bare_name(sentence)
        details = take_details(sentence)
        apply_corrections(sentence)
        rig = sentence.first(Cue.APPARATUS, Cue.EQUIPMENT)
        if rig and not sentence.all(Cue.WANT):
            # The command itself is the asking: "/toneout Gurnee two tenders".
            counted = rig.start
            while sentence.word(counted - 1).isdecimal() and rig.start - counted < 1:
                counted -= 1
            sentence.tags.append(Tag(Cue.WANT, None, counted, counted))
        resources = take_resources(sentence)
        request = replace(read_request(sentence, details), resources=resources)
        if details.location and f"{details.location}{UNSURE}" in self.text:
            request = checked(replace(request, doubtful=("location",)), self._situation)
        return sentence, request

    def _tag_a_bare_name(self, sentence: Sentence) -> None:
        """ "/toneout Gurnee divers" is Gurnee's Box DIVERS, if it has one, and not a dive team."""
        named = sentence.starting(0)
        if not named or named.cue is not Cue.DEPARTMENT or sentence.all(Cue.BOX):
            return
        boxes = self._situation.boxes
        theirs = [
            box for box in boxes if box[:1].isalpha() and named.value.department in boxes[box]
        ]
        if found := numbers.known_box(sentence.words, named.end, theirs):
            rest = [tag for tag in sentence.tags if tag.start >= found[1]]
            sentence.tags = [named, Tag(Cue.BOX, found[0], named.end, found[1]), *rest]

    def _which(self, sentence: Sentence) -> Which:
        """The alarm named, by a bare box number too."""
        which = read_request(sentence, Details()).which
        stricken = stricken_tag(sentence)
        alarms = [
            a for a in self._situation.board.alarms.values() if a.answers_to(Which(which.stricken))
        ]
        for index in self._untagged(sentence):
            words, boxes = sentence.words, {box_key(alarm.box) for alarm in alarms}
            tries = (numbers.known_box(words[: index + n], index, boxes) for n in (4, 3, 2, 1))
            found = next(filter(None, tries), None)
            short = [b for b in boxes if b.startswith(words[index].text) and words[index].number]
            if not found and len(short) == 1 and len(words[index].text) > 1:
                found = short[0], index + 1  # "46" for 46 A-R
            if found:
                sentence.tags.append(Tag(Cue.BOX, found[0], index, found[1]))
                return replace(which, box=found[0])
        return which if sentence.all(Cue.BOX) or not stricken else replace(which, box=None)

    def _untagged(self, sentence: Sentence) -> list[int]:
        tagged = {i for tag in sentence.tags for i in range(tag.start, tag.end)} | sentence.free
        return [
            index
            for index, word in enumerate(sentence.words)
            if index not in tagged and word.text not in _HARMLESS
        ]

    def _named(self, sentence: Sentence, command: str, *, strict: bool = True) -> list[cmd.Unsure]:
        """A mistyped department must not fall through to whichever alarm is open."""
        tag = stricken_tag(sentence)
        if tag and not tag.value.sure:
            names = tag.value.candidates
            readings = tuple(Reading(n, command.replace("{}", n, 1).strip()) for n in names)
            return [cmd.Unsure(f"Did you mean {' or '.join(names)}?", readings)]
        loose = [index for index in self._untagged(sentence) if sentence.word(index).isalpha()]
        if not tag and loose and (strict or loose[0] == 0):
            return [cmd.Unsure(f"{sentence.said(loose[0], loose[0] + 1)} is not in the roster.")]
        return []


def _spelled_out(text: str, situation: Situation) -> str:
    """ "S Arden" is South Arden, and must not pass for Arden."""
    for department in situation.binder.roster.departments:
        point, _, town = department.name.partition(" ")
        if town and point.lower() in ("north", "south", "east", "west"):
            short = rf"(?i)(?<![\w'’-]){point[0]}(?:\.\s*|\s+)(?={re.escape(town)}\b)"
            text = re.sub(short, f"{point} ", text)
    return text
