"""Who a sentence is about: the companies in it, and the alarm that it names."""

from dataclasses import dataclass, replace

from cards.model import Apparatus, box_key
from engine.terms import Which
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._words import numbers
from speech.understanding._words.names import Name
from speech.understanding._words.phrases import COMPANIES, ORDINARY, Cue
from speech.understanding._words.tokens import vocabulary

_TOWARDS = vocabulary("to for at in into on toward towards covering")
_AUXILIARIES = vocabulary("is are can will")
_RIGS = (Cue.APPARATUS, Cue.EQUIPMENT)


@dataclass(frozen=True)
class Party:
    """A company as it was named, or everyone."""

    start: int
    name: Name | None = None
    apparatus: Apparatus | None = None
    equipment: str | None = None
    unit: str | None = None
    everyone: bool = False
    other: bool = False  # "our other engine", which is nobody that we know
    stranger: str | None = None  # an unknown word where its department should be
    inherits: bool = False  # its department was named for the company before it
    level: int | None = None  # everyone who was called on it

    @property
    def department(self) -> str | None:
        return self.name.department if self.name else None


def commanding(sentence: Sentence) -> Tag | None:
    """The department in "Libertyville Command" or "Eastlake Vine Street Command"."""
    for command in sentence.all(Cue.COMMAND):
        for tag in reversed(sentence.all(Cue.DEPARTMENT)):
            between = range(tag.end, command.start)
            near = tag.end <= command.start and len(between) <= 4
            apart = any(sentence.word(i) in ("to", "from") or sentence.starting(i) for i in between)
            if near and not apart and not sentence.pause(tag.end - 1, command.start):
                return tag
    return None


def unknown_name(sentence: Sentence, before: int) -> str | None:
    """The words just before this place, if they are no name or phrase that we know."""
    tagged = {i for tag in sentence.tags for i in range(tag.start, tag.end)}
    start, center = before, sentence.call.of(Role.CENTER)
    tagged.update(range(center.start, center.end) if center else ())
    while start > 0 and before - start < 3 and not sentence.pause(start - 1, start):
        word = sentence.words[start - 1]
        if start - 1 in tagged or word.text in ORDINARY or word.number is not None:
            break
        start -= 1
    return sentence.said(start, before) if start < before else None


def places(sentence: Sentence) -> list[Tag]:
    """Departments named as where the fire is, not as whose company it is."""
    departments, command = sentence.all(Cue.DEPARTMENT), commanding(sentence)
    found = []
    for tag in departments:
        if its_rig(sentence, tag) and tag is not command:
            continue
        if sentence.call.by(Role.US) and tag.start < sentence.call.end and tag is not command:
            continue  # "Division 4 to Willow Grove"
        lead = tag.start - 1 - (sentence.word(tag.start - 1) == "the")
        towards = sentence.word(lead) in _TOWARDS and not sentence.pause(lead, tag.start)
        towards = towards and sentence.cue(lead) is not Cue.DIVISION  # "Division for"
        following = None if sentence.pause(tag.end - 1, tag.end) else sentence.starting(tag.end)
        its_box = following and following.cue in (Cue.BOX, Cue.A_BOX, Cue.LEVEL)
        listed = "and" in (sentence.word(tag.end), sentence.word(tag.start - 1))
        reports = (following and following.cue is Cue.STATUS) or sentence.word(tag.end) == "is"
        aside = len(departments + sentence.all(Cue.UNIT)) > 1 and not listed and not reports
        stricken = tag.value.department in sentence.situation.stricken
        if tag is command or towards or its_box or (stricken and aside and tag.start > 0):
            found.append(tag)
    return found


def alarm_named(sentence: Sentence, stricken: str | None) -> Which:
    key = sentence.value(Cue.BOX)
    alarms = [a for a in sentence.situation.board.alarms.values() if stricken in (None, a.stricken)]
    if key and key not in sentence.situation.boxes:
        # Once 46 A-R is going, everyone calls it "box 46".
        key = next((a.box for a in alarms if box_key(a.box).startswith(key)), key)
    return Which(stricken, key, sentence.value(Cue.ALARM_NUMBER))


def parties(sentence: Sentence) -> list[Party]:
    """The companies named, in order. An apparatus with no department takes the last one named."""
    skipped = {*places(sentence), *_set_aside(sentence)}
    tags = [tag for tag in sentence.all(*COMPANIES) if tag not in skipped]
    found: list[Party] = []
    for index, tag in enumerate(tags):
        last = found[-1] if found else None
        if tag.cue is Cue.EVERYONE:
            _add_everyone(sentence, found, tag)
        elif tag.cue is Cue.UNIT:
            if last and last.name and not last.unit and tags[index - 1].end == tag.start:
                found[-1] = replace(last, unit=tag.value)
            else:
                found.append(Party(tag.start, unit=tag.value))
        elif tag.cue is Cue.DEPARTMENT:
            nameless = last and (last.inherits or not last.name)
            if last and nameless and _named_afterwards(sentence, tags[index - 1], tag):
                found[-1] = replace(last, name=tag.value, stranger=None)
            elif last and last.everyone and not last.name and tags[index - 1].end == tag.start:
                rig = its_rig(sentence, tag)  # "both Justice engines", not "both X and Y"
                every = not rig or sentence.word(rig.start).endswith("s")
                found[-1] = Party(
                    last.start, tag.value, everyone=every and sentence.word(tag.end) != "and"
                )
            elif not (last and last.name == tag.value and not (last.apparatus or last.unit)):
                found.append(Party(tag.start, tag.value))
        else:
            _add_rig(sentence, found, tag, tags[index - 1] if index else None)
    return [_by_its_number(sentence, party) for party in found]


def _by_its_number(sentence: Sentence, party: Party) -> Party:
    """With whatever its number tells. "Halsey, Engine 511" is not Halsey's, if 511 is known."""
    if not party.unit or party.stranger or (party.name and not party.name.sure):
        return party
    department = None if party.inherits else party.department
    situation = sentence.situation
    unit = situation.unit(party.unit, party.department, party.apparatus)
    if not (unit := unit or situation.unit(party.unit, department, party.apparatus)):
        return party
    return replace(
        party, name=Name((unit.department,)), apparatus=party.apparatus or unit.apparatus
    )


def its_rig(sentence: Sentence, department: Tag) -> Tag | None:
    index = department.end
    while sentence.word(index) in ("fire", "department", "fd"):
        index += 1
    tag = sentence.starting(index)
    its_own = (
        tag and tag.cue in (*_RIGS, Cue.UNIT) and not sentence.pause(department.end - 1, index)
    )
    return tag if its_own else None


def _set_aside(sentence: Sentence) -> list[Tag]:
    """Neither "filling in for Gurnee's truck" nor "not Gurnee's truck" reports on that truck."""
    ends = [marker.end for marker in sentence.all(Cue.INSTEAD_OF)]
    for at, word in enumerate(sentence.words):
        if word.text == "not" and not word.then and sentence.word(at - 1) not in _AUXILIARIES:
            ends.append(at + 1)
    found = []
    for end in ends:
        tag = sentence.starting(end + (sentence.word(end) in ("the", "our")))
        if tag and tag.cue in (Cue.DEPARTMENT, *_RIGS):
            found += [tag, *filter(None, [its_rig(sentence, tag)])]
    return found


def _named_afterwards(sentence: Sentence, rig: Tag, department: Tag) -> bool:
    """As in "Engine 4311 from Mundelein"."""
    between = [word for word in sentence.words[rig.end : department.start] if word.number is None]
    link = " ".join(word.text for word in between)
    owned = any(its_rig(sentence, other) is rig for other in sentence.all(Cue.DEPARTMENT))
    linked = rig.cue in _RIGS and link in ("", "from", "out of", "of")
    return linked and not owned and not its_rig(sentence, department)


def _add_everyone(sentence: Sentence, found: list[Party], tag: Tag) -> None:
    if tag.value:
        found.append(Party(tag.start, everyone=True, level=tag.value))
    elif found and found[-1].name and not (found[-1].apparatus or sentence.all(Cue.EXCEPT)):
        found[-1] = replace(found[-1], everyone=True)
    elif sentence.word(tag.start) in ("all", "both") and tag.end - tag.start == 1:
        following = sentence.starting(tag.end)
        of_what = following and following.cue in (Cue.DEPARTMENT, Cue.QUARTERS, *_RIGS)
        if of_what or (sentence.typed and not found):
            found.append(Party(tag.start, everyone=True))
    elif not found or sentence.all(Cue.EXCEPT):
        found.append(Party(tag.start, everyone=True))


def _someone_elses(sentence: Sentence, rig: Party, last: Party) -> bool:
    """In "Halsey en route, the ambulance is behind us", unless Halsey's ambulance is due."""
    situation = sentence.situation
    if unit := situation.unit(rig.unit or "", None, rig.apparatus):
        return bool(last.unit) or unit.department != last.department
    theirs = situation.companies(last.department, None) if last.department else []
    another_kind = theirs and all(company.rig.apparatus != rig.apparatus for company in theirs)
    return bool(another_kind) and sentence.word(rig.start - 1) in ("the", "no")


def _add_rig(sentence: Sentence, found: list[Party], tag: Tag, previous: Tag | None) -> None:
    special = tag.cue is Cue.EQUIPMENT
    unit = "" if sentence.pause_before(tag.end) else numbers.run(sentence.words, tag.end)[0]
    party = Party(
        tag.start,
        apparatus=Apparatus.SPECIAL if special else tag.value,
        equipment=tag.value if special else None,
        other=sentence.word(tag.start - 1) in ("other", "spare", "reserve"),
        unit=unit or None,
    )
    last = found[-1] if found else None
    adjacent = previous and previous.end == tag.start
    listed = "and" in (sentence.word(tag.start - 2), sentence.word(tag.start - 3))
    if (
        last
        and last.apparatus
        and "as" in (sentence.word(tag.start - 1), sentence.word(tag.start - 2))
    ):
        found[-1] = replace(
            last, apparatus=party.apparatus
        )  # "Squad 305, responding as the engine"
    elif not adjacent and (not last or listed) and (stranger := unknown_name(sentence, tag.start)):
        found.append(replace(party, stranger=stranger))
    elif last and not adjacent and _someone_elses(sentence, party, last):
        found.append(party)
    elif (
        last
        and not last.apparatus
        and (adjacent or not (last.unit or (last.everyone and not last.name)))
    ):
        found[-1] = replace(last, apparatus=party.apparatus, equipment=party.equipment)
        found[-1] = replace(found[-1], other=party.other, unit=party.unit or last.unit)
    else:
        anyones = sentence.word(tag.start - 1) == "the" and sentence.word(tag.start).endswith("s")
        name = last.name if last and not anyones else None
        found.append(replace(party, name=name, inherits=True))
