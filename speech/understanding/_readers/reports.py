"""Company reports: who is responding, has arrived, cannot come or is going home."""

import dataclasses
from itertools import permutations

from msgspec.structs import replace

from cards.model import BOX_LEVEL, Apparatus, Destination
from engine.commands import Report, Unsure
from engine.terms import Reading, Status, Which
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.judgement import Mood
from speech.understanding._grammar.parties import (
    Party,
    alarm_named,
    commanding,
    parties_in,
    strange_command,
)
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._matcher import Match
from speech.understanding._readers.details import clipped
from speech.understanding._readers.elsewhere import on_our_alarm
from speech.understanding._readers.statuses import HOMEWARD, WITH_A_PATIENT, statuses_of
from speech.understanding._readers.subjects import Subjects
from speech.understanding._readers.teams import team_report
from speech.understanding._words.tokens import titled

MAX_READINGS = 6
Read = list[Report | Unsure]


def reports(sentence: Sentence) -> Read:
    subjects = Subjects(sentence)
    found: Read = []
    for party, phrases in subjects.said.items():
        meant = [each for each in phrases if _is_meant(sentence, each)]
        if party.other or party in subjects.kept:
            continue
        if not (statuses := statuses_of(sentence, party, meant)):
            found += _rumour(sentence, party, phrases) or _garbled(sentence, party, phrases)
        elif party.everyone and not party.department:
            found += _of_everyone(sentence, party, statuses, subjects)
        else:
            found += _of_one(sentence, party, statuses, meant) + _replaced(sentence, party, meant)
    found = _without_conflict(sentence, list(dict.fromkeys(found)))
    if sentence.typed or not sentence.situation.board.open_alarms:
        return found
    if sentence.has("corrects_the_company"):
        undo = Reading("Undo the last change", "/undo")
        return [Unsure(f"An earlier report is being corrected: “{sentence.heard}”", (undo,))]
    return found or _cancelled(sentence)


def _is_meant(sentence: Sentence, phrase: Match) -> bool:
    """A plain report stands beside any "if": "responding, if you still need us"."""
    decides = phrase.get("status") in (None, Status.RELEASED)
    mood = sentence.mood(phrase)
    return mood is Mood.STATED or (mood is Mood.CONDITIONAL and not decides)


def _rumour(sentence: Sentence, party: Party, phrases: list[Match]) -> Read:
    """Only a company that may not come is worth a question, since it would need a fill-in."""
    heard = [each for each in phrases if sentence.mood(each) is Mood.HEARSAY]
    due = party.department and sentence.situation.companies(party.department, party.apparatus)
    if not due or Status.UNAVAILABLE not in statuses_of(sentence, party, heard):
        return []
    readings = question(sentence, party, (Status.UNAVAILABLE,)).readings
    return [Unsure(f"A company may be unavailable, unconfirmed: “{sentence.heard}”", readings)]


def _garbled(sentence: Sentence, party: Party, phrases: list[Match]) -> Read:
    """One stray word between a company and its status may be a misheard "is" or "not"."""
    near = [
        each
        for each in phrases
        if sentence.mood(each) is Mood.UNACCOUNTED and each.start == party.match.end + 1
        if not (
            sentence.pause(party.match.end - 1, each.start) or sentence.at("finite", each.start - 1)
        )
    ]
    due = party.department and sentence.situation.companies(party.department, party.apparatus)
    statuses = statuses_of(sentence, party, near) if due and party.apparatus else ()
    return [question(sentence, party, statuses)] if statuses else []


def _replaced(sentence: Sentence, party: Party, said: list[Match]) -> Read:
    """One company comes in place of another that is still due, and may not be coming."""
    named = (phrase.first("replaced") for phrase in said)
    others = (parties_in(sentence, each._replace(name="company"))[0] for each in named if each)
    return [
        question(sentence, other, (Status.UNAVAILABLE,))
        for other in others
        if other.department not in (None, party.department)
        and sentence.situation.companies(other.department, other.apparatus)
    ]


def _cancelled(sentence: Sentence) -> Read:
    """Either Command's release or the company's refusal: "cancel the Gurnee truck"."""
    return [
        question(sentence, party, (Status.RELEASED, Status.UNAVAILABLE))
        for phrase in sentence.stated("cancelling")
        for party in parties_in(sentence, phrase)
        if party.department and sentence.situation.companies(party.department, party.apparatus)
    ]


def _of_everyone(
    sentence: Sentence, party: Party, statuses: tuple[Status, ...], subjects: Subjects
) -> Read:
    """As in "release everyone except the Gurnee truck", or "hold it and release the rest"."""
    group, status, said = party.match, statuses[0], subjects.said[party]
    if not (sentence.typed or (status in HOMEWARD and _by_our_command(sentence))):
        return []
    which = _which(sentence, said, status)
    released = [p for p, its in subjects.said.items() if statuses_of(sentence, p, its) == statuses]
    # Any other company that Command names in the same breath is better kept than sent home.
    named = [each for each in (*subjects.mentioned, *subjects.said) if not each.everyone]
    named = [each for each in named if each.department not in sentence.situation.stricken]
    kept = [each for each in dict.fromkeys(subjects.kept + named) if each not in released]
    if group.first("in_staging", "on_their_way") and not sentence.typed:
        return _of_some(sentence, group, said, kept, which)
    doubts = (
        any(each.start in sentence.left_over for each in sentence.all("keeping")),
        group.first("rest", "others") and not (kept or released[1:]),
        any(each.stranger or not (each.department or each.apparatus) for each in kept),
        statuses[1:],
    )
    if any(doubts):
        return [Unsure(f"I cannot tell which companies are kept: “{sentence.heard}”")]
    besides = tuple((each.department, each.apparatus) for each in kept)
    level = BOX_LEVEL if group.first("box_companies") else group.get("level")
    report = Report(None, party.apparatus, status, which, _destination([group, *said]))
    return [replace(report, everyone=True, besides=besides, level=level)]


def _by_our_command(sentence: Sentence) -> bool:
    if strange_command(sentence):
        return False
    # Words before "Command" that were not understood may be another fire's name.
    unsigned = not sentence.call.caller and any(
        each.start - 1 not in sentence.left_over or sentence.pause(each.start - 1, each.start)
        for each in sentence.all("a_command")
    )
    signed = commanding(sentence) or sentence.call.by(Role.COMMAND) or _by_its_own_chief(sentence)
    return bool(signed or unsigned or sentence.stated("striking_out"))


def _by_its_own_chief(sentence: Sentence) -> bool:
    caller = sentence.call.caller
    return bool(
        caller
        and caller.apparatus is Apparatus.CHIEF
        and caller.name in sentence.situation.stricken
    )


def _of_some(
    sentence: Sentence, group: Match, said: list[Match], kept: list[Party], which: Which
) -> Read:
    """Those that are still on their way. The board may be behind, so to cancel them is asked."""
    coming = [
        company.rig
        for alarm, company in sentence.situation.board.companies()
        if alarm.answers_to(which) and company.status.before(Status.STAGED)
        if not any(company.rig.answers_to(each.department, each.apparatus) for each in kept)
    ]
    if group.first("in_staging") or (
        len(sentence.situation.board.open_alarms) > 1 and not which.stricken
    ):
        return [Unsure(f"I cannot tell which companies are meant: “{sentence.heard}”")]
    if any(each.first("cancel") for each in said):
        names = dict.fromkeys(f"{rig.department} {rig.apparatus}" for rig in coming)
        readings = tuple(Reading(f"Release {name}", f"/unit {name} released") for name in names)
        return [Unsure(f"Command may be cancelling companies: “{sentence.heard}”", readings)]
    return [Report(rig.department, rig.apparatus, Status.RELEASED, which) for rig in coming]


def _of_one(
    sentence: Sentence, party: Party, statuses: tuple[Status, ...], said: list[Match]
) -> Read:
    status = statuses[0]
    which = _which(sentence, said, status)
    if not statuses[1:] and (team := team_report(sentence, party, status, which, said)):
        return [team]
    if party.people:  # they are only its crew
        party = dataclasses.replace(party, apparatus=None, equipment=None)
    department = party.department or _known_by_its_rig(sentence, party, status)
    if not department or statuses[1:]:
        asks = sentence.typed or _worth_asking(sentence, party, which, statuses)
        return [question(sentence, party, statuses, department)] if asks else []
    if not (sentence.typed or on_our_alarm(sentence, party, department, which, status)):
        return []
    # What Engine 512 does says nothing of Engine 511, which is on its way.
    units = [company.unit for company in sentence.situation.companies(department, party.apparatus)]
    unit = party.unit
    another = unit and units and all(u and unit not in u and u not in unit for u in units)
    if another and not sentence.typed and not status.before(Status.STAGED):
        return [question(sentence, party, statuses, department)]
    report = Report(department, party.apparatus, status, which, _destination(said), unit)
    hospital = _hospital(sentence, said) if status in WITH_A_PATIENT else None
    return [replace(report, everyone=party.everyone, hospital=hospital)]


def _hospital(sentence: Sentence, said: list[Match]) -> str | None:
    """Its name, which "the hospital" is not."""
    if not (found := next((each for phrase in said for each in phrase.all("hospital")), None)):
        return None
    if (known := sentence.at("known_hospital", found.start)) and known.end == found.end:
        return str(known.value)
    start = found.start + (sentence.word(found.start) == "the")
    if sentence.at("no_ones_hospital", start):
        return None
    return titled(clipped(sentence.said(range(start, found.end))))


def _which(sentence: Sentence, said: list[Match], status: Status) -> Which:
    """A company "responding to Zion" has another fire, and so has Zion Command."""
    stricken = sentence.situation.stricken
    towns = [each.value for phrase in said for each in phrase.all("town")]
    if status is Status.UNAVAILABLE and sentence.to_us:
        towns = [town for town in towns if town.department in stricken]
    subjects = [each for phrase in said for each in phrase.all("subject", "object")]
    others = [t for t in sentence.all("stricken") if not any(s.holds(t.start) for s in subjects)]
    towns += [*filter(None, [commanding(sentence)]), *(each.value for each in others if each.start)]
    names = [next(iter(stricken.intersection(t.candidates)), t.department) for t in towns]
    return alarm_named(sentence, next(filter(None, names), None))


def _destination(said: list[Match]) -> Destination | None:
    if any(each.first("to_the_scene") for each in said):
        return Destination.SCENE
    return Destination.QUARTERS if any(each.first("quarters") for each in said) else None


def _known_by_its_rig(sentence: Sentence, party: Party, status: Status) -> str | None:
    """Special equipment that only one company has, or Command's "the tender" when there is one."""
    if party.name or party.stranger or party.unit or not party.apparatus:
        return None
    situation = sentence.situation
    # Its own chief and truck arrive too, but only those that were called are released.
    local = (s for alarm in situation.board.open_alarms for r in alarm.card.still for s in r.slots)
    the_one = sentence.call.by(Role.COMMAND) and party.whose == "the"
    the_one = the_one and (status in HOMEWARD or all(s.apparatus != party.apparatus for s in local))
    fitting = {
        company.rig.department
        for company in situation.companies(None, party.apparatus)
        if (party.equipment == company.rig.equipment if party.equipment else the_one)
    }
    return fitting.pop() if len(fitting) == 1 else None


def _worth_asking(
    sentence: Sentence, party: Party, which: Which, statuses: tuple[Status, ...]
) -> bool:
    """Whether a report that cannot be placed may be from a company of ours."""
    situation, call = sentence.situation, sentence.call
    alarm = any(each.answers_to(which) for each in situation.board.open_alarms)
    if not alarm or statuses == (Status.ACKNOWLEDGED,) or strange_command(sentence):
        return False
    if call.to(Role.CENTER) and not (party.department or which.stricken):
        return False  # a name that we do not know, calling a centre that we do not know
    if party.name:
        return not party.name.sure or bool(situation.companies(party.department, None))
    ours = situation.companies(None, party.apparatus)
    too_soon = statuses[0] in HOMEWARD and all(company.unanswered for company in ours)
    # "Our second engine is en route" and "an engine is picking up" are Command's own.
    its_own = call.by(Role.COMMAND) and party.whose not in ("", "the")
    if too_soon or its_own or sentence.among_themselves or not ours:
        return False
    if which.stricken or sentence.has("division", "our_center"):
        return True
    # Every town has its numbers and a "Dispatch". An unknown name may be a garbled one of ours.
    waited_for = any(company.unanswered for company in ours)
    news = any(each.status.before(statuses[0]) for each in ours)
    if not (party.stranger or sentence.to_us) and (not news or Status.UNAVAILABLE in statuses):
        return False
    return not party.unit and (waited_for or not party.stranger)


def _without_conflict(sentence: Sentence, found: Read) -> Read:
    """In "Truck 1 is out of service, so Truck 2 is responding", nobody needs a fill-in."""
    for out, coming in permutations((each for each in found if isinstance(each, Report)), 2):
        alike = (out.department, out.apparatus) == (coming.department, coming.apparatus)
        swapped = out.status is Status.UNAVAILABLE and coming.status.before(Status.RELEASED)
        if (
            alike
            and swapped
            and not sentence.situation.companies(out.department, out.apparatus)[1:]
        ):
            return [each for each in found if each is not out]
    return found


def question(
    sentence: Sentence, party: Party, statuses: tuple[Status, ...], department: str | None = None
) -> Unsure:
    department = department or party.department
    names = [department] if department else list(party.name.candidates if party.name else ())
    if not names:
        could_be = sentence.situation.companies(None, party.apparatus)
        names = [each.rig.department for each in could_be if each.status.before(statuses[0])]
    companies = [" ".join(filter(None, (name, party.apparatus))) for name in dict.fromkeys(names)]
    readings = [
        Reading(f"{company} {status.words}", f"/unit {company} {status.words}")
        for company in companies
        for status in statuses
    ]
    doubt = "what it reported" if department else "which company this is"
    if party.stranger:
        doubt += f" ({party.stranger} is not in the roster)"
    return Unsure(f"I cannot tell {doubt}: “{sentence.heard}”", tuple(readings[:MAX_READINGS]))
