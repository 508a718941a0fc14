"""Company reports: who is responding, has arrived, cannot come or is going home."""

import re
from collections.abc import Iterator
from itertools import permutations

from msgspec.structs import replace

from cards.model import Destination
from engine.commands import Report, Unsure
from engine.terms import Reading, Status, Which, understood
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.mood import Mood
from speech.understanding._grammar.parties import Party, alarm_named, parties, places
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.subjects import is_held, said_of
from speech.understanding._grammar.tag import Tag
from speech.understanding._readers.elsewhere import on_our_alarm
from speech.understanding._readers.statuses import statuses_of
from speech.understanding._words.phrases import HOMEWARD, VERBS, Cue
from speech.understanding._words.tokens import vocabulary

MAX_READINGS = 6
_BEING_THERE = r"is|are|am|holding|parked|sitting|arriv\w+|scene|location|\d+"
_SOME = vocabulary("incoming inbound rest balance remainder")


def reports(sentence: Sentence) -> list[Report | Unsure]:
    found: list[Report | Unsure] = []
    named = [
        party for party in parties(sentence) if not (party.everyone and is_held(sentence, party))
    ]
    if (
        sentence.all(Cue.EXCEPT)
        and any(p.everyone and not p.name for p in named)
        and len(named) > 1
    ):
        return _all_but(sentence, named)
    verbs = sentence.all(*VERBS) or _at_a_station(sentence)
    verbs = [*verbs, *_at_the_staging_area(sentence)]
    for party, its_verbs in said_of(sentence, verbs).items():
        if party.other:
            continue
        if statuses := statuses_of(sentence, sentence.firsthand(its_verbs), party):
            found += _report(sentence, party, statuses, its_verbs)
        elif Status.UNAVAILABLE in statuses_of(sentence, its_verbs, party):
            found += _rumour(sentence, party)
    found = _without_conflict(sentence, list(dict.fromkeys(found)))
    if sentence.typed or not sentence.situation.board.open_alarms:
        return found
    return _takes_back(sentence) or found or _cancelled(sentence)


def _without_conflict(sentence: Sentence, found: list[Report | Unsure]) -> list[Report | Unsure]:
    """In "Truck 1 is out of service, so Truck 2 is responding", nobody needs a fill-in."""
    told = [each for each in found if isinstance(each, Report)]
    for out, coming in permutations(told, 2):
        alike = (out.department, out.apparatus) == (coming.department, coming.apparatus)
        if not (
            alike and out.status is Status.UNAVAILABLE and coming.status.before(Status.RELEASED)
        ):
            continue
        if len(sentence.situation.companies(out.department, out.apparatus)) > 1:
            continue
        if out.unit != coming.unit:
            return [each for each in found if each is not out]
        party = Party(0, apparatus=out.apparatus)
        return [_question(sentence, party, out.department, (coming.status, out.status))]
    return found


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
        if found := place and re.search(rf"\b(?:{_BEING_THERE}) at (?:the )?{place} ", plain):
            at = plain.count(" ", 0, found.start()) + 1
            about_staging = "staging" in (sentence.word(at - 2), sentence.word(at - 3))
            return [] if about_staging else [Tag(Cue.STATUS, Status.STAGED, at, at + 1)]
    return []


def _report(
    sentence: Sentence, party: Party, statuses: tuple[Status, ...], verbs: list[Tag]
) -> Iterator[Report | Unsure]:
    situation = sentence.situation
    which = _which(sentence, statuses[0])
    department = party.department or _known_by_its_rig(sentence, party, statuses[0])
    if party.everyone and not department:
        if not _speaks_for_all(sentence, statuses[0]):
            return
        narrowed = any(verb.value not in statuses + HOMEWARD and verb.value for verb in verbs)
        narrowed = narrowed or bool(_SOME.intersection(word.text for word in sentence.words))
        if narrowed or sentence.all(Cue.EXCEPT):  # "all companies in staging are released"
            yield Unsure(f"I cannot tell which companies are meant: “{sentence.text}”")
            return
    elif not department or len(statuses) > 1:
        its_own = sentence.call.by(Role.COMMAND) and "our" in (
            sentence.word(party.start - n) for n in (1, 2)
        )
        if not party.name and (sentence.among_themselves or its_own):
            return
        if sentence.call.to(Role.CENTER) and not department and which.stricken is None:
            return  # a name that we do not know, calling a centre that we do not know
        if (
            not party.name
            and (
                sentence.word(party.start - 1).isdecimal()
                or sentence.word(party.start - 1) in ("a", "an")
            )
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
    elif not (sentence.typed or on_our_alarm(sentence, party, department, which, statuses[0])):
        return
    elif _another_of_theirs(sentence, party, statuses[0]):
        yield _question(sentence, party, department, statuses)
        return
    report = Report(department, party.apparatus, statuses[0], which, _destination(sentence))
    yield replace(report, unit=party.unit, everyone=party.everyone, level=party.level)


def _another_of_theirs(sentence: Sentence, party: Party, status: Status) -> bool:
    """What Engine 512 does says nothing of Engine 511, which is on its way."""
    due, unit = sentence.situation.companies(party.department, party.apparatus), party.unit
    others = unit and due and all(c.unit and unit not in c.unit and c.unit not in unit for c in due)
    return bool(others) and not sentence.typed and not status.before(Status.STAGED)


def _which(sentence: Sentence, status: Status) -> Which:
    named = [tag.value.department for tag in places(sentence) if tag.value.department]
    ours = [name for name in named if name in sentence.situation.stricken]
    # A company "returning to Gurnee" is going home; one "responding to Zion" has another fire.
    its_own_affair = status in HOMEWARD or (status is Status.UNAVAILABLE and sentence.to_us)
    stricken = next(iter(ours if its_own_affair else ours or named), None)
    return alarm_named(sentence, stricken)


def _destination(sentence: Sentence) -> Destination | None:
    if sentence.all(Cue.SCENE):
        return Destination.SCENE
    to_a_station = any(sentence.word(tag.end) == "station" for tag in places(sentence))
    return Destination.QUARTERS if sentence.all(Cue.QUARTERS) or to_a_station else None


def _known_by_its_rig(sentence: Sentence, party: Party, status: Status) -> str | None:
    """Special equipment that only one company has, or Command's "the tender" when there is one."""
    if party.name or party.stranger or party.unit or not party.apparatus:
        return None
    the_one = sentence.call.by(Role.COMMAND) and sentence.word(party.start - 1) == "the"
    # Its own chief and truck arrive too, but only those that were called are released.
    local = (s for a in sentence.situation.board.open_alarms for r in a.card.still for s in r.slots)
    the_one = the_one and (status in HOMEWARD or all(s.apparatus != party.apparatus for s in local))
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
