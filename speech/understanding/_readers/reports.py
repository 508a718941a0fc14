"""Company reports: who is responding, has arrived, cannot come or is going home."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from msgspec.structs import replace

from cards.model import Destination
from engine.commands import Report, Unsure
from engine.terms import Reading, Status, Which, understood
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.mood import Mood
from speech.understanding._grammar.parties import Party, alarm_named, parties, places
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._readers.elsewhere import bound_elsewhere
from speech.understanding._readers.statuses import HOMEWARD, statuses_of
from speech.understanding._words.phrases import VERBS, Cue
from speech.understanding._words.tokens import vocabulary

MAX_READINGS = 6
_DETERMINERS = vocabulary("the our a an that their")
_SOME = vocabulary("incoming inbound rest balance remainder")
_THE_COMPANY = vocabulary("crew company unit rig apparatus personnel")


@dataclass
class Clause:
    """Companies, and everything said of them."""

    parties: list[Party] = field(default_factory=list)
    verbs: list[Tag] = field(default_factory=list)


def reports(sentence: Sentence) -> list[Report | Unsure]:
    found: list[Report | Unsure] = []
    named = [
        party for party in parties(sentence) if not (party.everyone and _held(sentence, party))
    ]
    if (
        sentence.all(Cue.EXCEPT)
        and any(p.everyone and not p.name for p in named)
        and len(named) > 1
    ):
        return _all_but(sentence, named)
    for clause in _clauses(sentence):
        for party in clause.parties:
            if party.other or bound_elsewhere(sentence, clause.verbs):
                continue
            if statuses := statuses_of(sentence, sentence.firsthand(clause.verbs), party):
                found += _report(sentence, party, statuses, clause)
            elif Status.UNAVAILABLE in statuses_of(sentence, clause.verbs, party):
                found += _rumour(sentence, party)
    found = list(dict.fromkeys(found))
    if sentence.typed or not sentence.situation.board.open_alarms:
        return found
    return _takes_back(sentence) or found or _cancelled(sentence)


def _rumour(sentence: Sentence, party: Party) -> list[Unsure]:
    """Only a company that may not come is worth a question, since it would need a fill-in."""
    due = party.department and sentence.situation.companies(party.department, party.apparatus)
    if not due:
        return []
    readings = _question(sentence, party, party.department, (Status.UNAVAILABLE,)).readings
    return [Unsure(f"A company may be unavailable, unconfirmed: “{sentence.text}”", readings)]


def _all_but(sentence: Sentence, named: list[Party]) -> list[Report | Unsure]:
    """As in "release everyone except the Gurnee truck", or "hold it and release the rest"."""
    everyone = next(party for party in named if party.everyone and not party.name)
    kept = [party for party in named if party is not everyone]
    statuses = statuses_of(sentence, sentence.firsthand(sentence.all(*VERBS)), everyone)
    if not statuses or not _speaks_for_all(sentence, statuses[0]):
        return []
    if len(statuses) > 1 or any(p.stranger or (p.name and not p.department) for p in kept):
        return [Unsure(f"I cannot tell which companies are kept: “{sentence.text}”")]
    besides = tuple((party.department, party.apparatus) for party in kept)
    which = _which(sentence, statuses[0])
    return [Report(None, everyone.apparatus, statuses[0], which, everyone=True, besides=besides)]


def _speaks_for_all(sentence: Sentence, status: Status) -> bool:
    in_command = sentence.all(Cue.COMMAND) or sentence.meant(Cue.STRIKE_OUT)
    return sentence.typed or (status in HOMEWARD and bool(in_command))


def _takes_back(sentence: Sentence) -> list[Report | Unsure]:
    """An earlier transmission corrected: "correction, that was Grayslake, not Gurnee"."""
    marker = sentence.first(Cue.CORRECTION)
    names = sentence.all(Cue.DEPARTMENT)
    if not marker or any(tag.start < marker.start for tag in names):
        return []
    if not any(sentence.word(tag.start - 1) == "not" for tag in names):
        return []
    undo = Reading("Undo the last change", "/undo")
    return [Unsure(f"An earlier report is being corrected: “{sentence.text}”", (undo,))]


def _cancelled(sentence: Sentence) -> list[Report | Unsure]:
    """Either Command's release or the company's refusal: "cancel the Gurnee truck"."""
    cancels = [t for t in sentence.all(Cue.WITHDRAW) if sentence.word(t.start).startswith("cancel")]
    if not any(sentence.mood(tag) is Mood.STATED for tag in cancels):
        return []
    if any(party.everyone for party in parties(sentence)):
        coming = [
            c for c in sentence.situation.companies(None, None) if c.status.before(Status.STAGED)
        ]
        names = dict.fromkeys(f"{c.rig.department} {c.rig.apparatus}" for c in coming)
        readings = tuple(Reading(f"Release {n}", f"/unit {n} released") for n in names)
        return [Unsure(f"Command may be cancelling companies: “{sentence.text}”", readings)]
    return [
        _question(sentence, party, party.department, (Status.RELEASED, Status.UNAVAILABLE))
        for party in parties(sentence)
        if party.department and sentence.situation.companies(party.department, party.apparatus)
    ]


def _held(sentence: Sentence, party: Party) -> bool:
    holds = [tag.end for tag in sentence.all(Cue.EXCEPT) if sentence.word(tag.start) != "but"]
    return any(0 <= party.start - end <= 1 for end in holds)


def _clauses(sentence: Sentence) -> list[Clause]:
    verbs = [verb for verb in sentence.all(*VERBS) if not _of_something_else(sentence, verb)]
    free = [party for party in parties(sentence) if not _held(sentence, party)]
    items: list[Party | Tag] = [
        *free,
        *(verbs or _at_a_station(sentence) or _at_the_staging_area(sentence)),
    ]
    clauses = [Clause()]
    verb_first = False  # "release the Gurnee truck", "we cannot send the engine"
    for item in sorted(items, key=lambda item: item.start):
        clause = clauses[-1]
        if isinstance(item, Tag):
            if verb_first and clause.parties and not _is_courtesy(clause):
                clauses.append(clause := Clause())
            verb_first = not clause.parties
            clause.verbs.append(item)
        elif clause.verbs and not verb_first and not _is_its_object(sentence, clause, item):
            clauses.append(Clause([item]))
        else:
            clause.parties.append(item)
    for clause in clauses:
        clause.parties = [p for p in clause.parties if not _only_in_the_call(sentence, clause, p)]
    return clauses


def _only_in_the_call(sentence: Sentence, clause: Clause, party: Party) -> bool:
    """Neither "Halsey 301 to Corinth truck, we are on scene" nor "Corinth truck, the Halsey
    engine is on scene" says where the truck is."""
    call, verbs = sentence.call, clause.verbs
    if party.start >= call.end or not verbs:
        return False
    said = [word.text for word in sentence.words[call.end : verbs[0].start]]
    called = call.called and call.called.start <= party.start < call.called.end
    if called and call.caller and (call.linked or {"we", "i"}.intersection(said)):
        return not {"you", "your"}.intersection(said) and verbs[0].value is not Status.RELEASED
    others = [p for p in clause.parties if p.start >= call.end and p.name and p.name != party.name]
    spoken_of = others and (others[0].start < verbs[0].start or verbs[0].value is Status.RELEASED)
    listed = "and" in said and not {"show", "have"}.intersection(said)
    return bool(spoken_of) and not listed and "we" not in said


def _of_something_else(sentence: Sentence, verb: Tag) -> bool:
    """As in "the elevator is out of service"."""
    noun = verb.start - 1 - (sentence.word(verb.start) != "is")
    noun -= sentence.word(noun + 1) in ("not", "still", "now")
    if sentence.word(noun + 1) not in ("is", "are") or sentence.word(noun - 1) not in _DETERMINERS:
        return False
    tagged = any(tag.start <= noun < tag.end for tag in sentence.tags)
    return not tagged and sentence.word(noun) not in _THE_COMPANY


def _at_a_station(sentence: Sentence) -> list[Tag]:
    """The status in "Antioch engine is at Libertyville station one", which has no verb."""
    return [
        Tag(Cue.STATUS, Status.AT_QUARTERS, tag.start - 1, tag.start)
        for tag in places(sentence)
        if sentence.word(tag.start - 1) in ("at", "in") and sentence.word(tag.end) == "station"
    ]


def _at_the_staging_area(sentence: Sentence) -> list[Tag]:
    """The status in "we are at the high school", when that is where staging is."""
    plain = f"{sentence.plain} "
    for alarm in sentence.situation.board.open_alarms:
        place = alarm.details.staging and re.escape(understood(alarm.details.staging))
        if found := place and re.search(rf"\b(?:is|are|am|\d+) at (?:the )?{place} ", plain):
            at = plain.count(" ", 0, found.start()) + 1
            about_staging = sentence.word(at - 2) == "staging"
            return [] if about_staging else [Tag(Cue.STATUS, Status.STAGED, at, at + 1)]
    return []


def _is_courtesy(clause: Clause) -> bool:
    """In "copy, Gurnee truck responding" the first word is not the report."""
    return all(verb.value is Status.ACKNOWLEDGED or verb.cue is Cue.CLEAR for verb in clause.verbs)


def _is_its_object(sentence: Sentence, clause: Clause, party: Party) -> bool:
    """As in "Rochester is responding with an engine and a chief"."""
    between = {word.text for word in sentence.words[clause.verbs[-1].end : party.start]}
    same = party.name == clause.parties[-1].name and clause.parties[-1].apparatus is not None
    later = any(verb.start > party.start for verb in sentence.all(*VERBS))
    return (
        same and not later and bool(between) and between <= {"with", "a", "an", "our", "the", "and"}
    )


def _report(
    sentence: Sentence, party: Party, statuses: tuple[Status, ...], clause: Clause
) -> Iterator[Report | Unsure]:
    situation = sentence.situation
    which = _which(sentence, statuses[0])
    department = party.department or _known_by_its_rig(sentence, party)
    if party.everyone and not department:
        if not _speaks_for_all(sentence, statuses[0]):
            return
        narrowed = any(
            verb.value not in statuses + HOMEWARD and verb.value for verb in clause.verbs
        )
        narrowed = narrowed or bool(_SOME.intersection(word.text for word in sentence.words))
        if narrowed or sentence.all(Cue.EXCEPT):  # "all companies in staging are released"
            yield Unsure(f"I cannot tell which companies are meant: “{sentence.text}”")
            return
    elif not department or len(statuses) > 1:
        if sentence.among_themselves and not party.name:
            return
        if sentence.call.to(Role.CENTER) and not department and which.stricken is None:
            return  # a name that we do not know, calling a centre that we do not know
        if (
            not party.name
            and sentence.word(party.start - 1).isdecimal()
            and sentence.call.by(Role.COMMAND)
        ):
            return  # "two engines are picking up" is a progress report
        ours = sentence.to_us or which.stricken in situation.stricken or not party.stranger
        # An unknown name may be a garbled one of ours, unless it is going somewhere else.
        waited_for = any(c.unanswered for c in situation.companies(None, party.apparatus))
        ours = ours or (waited_for and not any(w.text == "to" for w in sentence.words))
        ours = ours and bool(party.name or not _a_neighbours_own(sentence, party, statuses))
        known = not party.name or not party.name.sure or situation.companies(department, None)
        if sentence.typed or (ours and known and _worth_asking(sentence, which, statuses)):
            yield _question(sentence, party, department, statuses)
        return
    elif _another_of_theirs(sentence, party, statuses[0]):
        yield _question(sentence, party, department, statuses)
        return
    report = Report(department, party.apparatus, statuses[0], which, _destination(sentence))
    yield replace(report, unit=party.unit, everyone=party.everyone, level=party.level)


def _another_of_theirs(sentence: Sentence, party: Party, status: Status) -> bool:
    """Engine 512 going out of service is no reason to replace Engine 511, which is on its way."""
    due = sentence.situation.companies(party.department, party.apparatus)
    others = party.unit and due and all(c.unit not in (None, party.unit) for c in due)
    return bool(others) and not sentence.typed and not status.before(Status.RELEASED)


def _which(sentence: Sentence, status: Status) -> Which:
    named = [tag.value.department for tag in places(sentence) if tag.value.department]
    ours = [name for name in named if name in sentence.situation.stricken]
    # A company "returning to Gurnee" is going home; one "responding to Zion" has another fire.
    stricken = next(iter(ours if status in HOMEWARD else ours or named), None)
    return alarm_named(sentence, stricken)


def _destination(sentence: Sentence) -> Destination | None:
    if sentence.all(Cue.SCENE):
        return Destination.SCENE
    to_a_station = any(sentence.word(tag.end) == "station" for tag in places(sentence))
    return Destination.QUARTERS if sentence.all(Cue.QUARTERS) or to_a_station else None


def _known_by_its_rig(sentence: Sentence, party: Party) -> str | None:
    """Special equipment that only one company has, or Command's "the tender" when there is one."""
    if party.name or party.stranger or party.unit or not party.apparatus:
        return None
    the_one = sentence.call.by(Role.COMMAND) and sentence.word(party.start - 1) == "the"
    fitting = {
        company.rig.department
        for company in sentence.situation.companies(None, party.apparatus)
        if (party.equipment == company.rig.equipment if party.equipment else the_one)
    }
    return fitting.pop() if len(fitting) == 1 else None


def _a_neighbours_own(sentence: Sentence, party: Party, statuses: tuple[Status, ...]) -> bool:
    """A nameless ambulance with a patient, or a company going home when none of ours has left."""
    ours = sentence.situation.companies(None, party.apparatus)
    too_soon = statuses[0] in HOMEWARD and all(company.unanswered for company in ours)
    plain = " ".join(word.text for word in sentence.words)
    return too_soon or (party.apparatus == "ambulance" and "to the hospital" in plain)


def _worth_asking(sentence: Sentence, which: Which, statuses: tuple[Status, ...]) -> bool:
    open_alarm = any(alarm.answers_to(which) for alarm in sentence.situation.board.open_alarms)
    return open_alarm and statuses != (Status.ACKNOWLEDGED,)


def _question(
    sentence: Sentence, party: Party, department: str | None, statuses: tuple[Status, ...]
) -> Unsure:
    names = [department] if department else list(party.name.candidates if party.name else ())
    if not names:
        could_be = sentence.situation.companies(None, party.apparatus)
        names = [c.rig.department for c in could_be if c.status.before(statuses[0])]
    companies = [" ".join(filter(None, (name, party.apparatus))) for name in dict.fromkeys(names)]
    readings = [
        Reading(f"{company} {status.words}", f"/unit {company} {status.words}")
        for company in companies
        for status in statuses
    ]
    doubt = "what it reported" if department else "which company this is"
    if party.stranger:
        doubt += f" ({party.stranger} is not in the roster)"
    return Unsure(f"I cannot tell {doubt}: “{sentence.text}”", tuple(readings[:MAX_READINGS]))
