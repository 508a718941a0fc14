"""Company reports: who is responding, has arrived, cannot come or is going home."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from cards._model import Destination
from engine._commands import Report, Unsure
from engine._terms import Reading, Status, Which
from speech._understanding.mood import Mood
from speech._understanding.parties import Party, alarm_named, commanding, parties, places
from speech._understanding.phrases import VERBS, Cue
from speech._understanding.sentence import Sentence, Tag

MAX_READINGS = 6
_EITHER = (Status.RESPONDING, Status.UNAVAILABLE)
_HOMEWARD = (Status.RELEASED, Status.RETURNED)


@dataclass
class Clause:
    """Companies, and everything said of them."""

    parties: list[Party] = field(default_factory=list)
    verbs: list[Tag] = field(default_factory=list)


def reports(sentence: Sentence) -> list[Report | Unsure]:
    found: list[Report | Unsure] = []
    for clause in _clauses(sentence):
        for party in clause.parties:
            if statuses := _statuses(sentence, clause.verbs, party):
                found += _report(sentence, party, statuses)
    found = list(dict.fromkeys(found))
    if sentence.typed or not sentence.situation.board.open_alarms:
        return found
    return _takes_back(sentence) or found or _cancelled(sentence)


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
    return [
        _question(sentence, party, party.department, (Status.RELEASED, Status.UNAVAILABLE))
        for party in parties(sentence)
        if party.department and sentence.situation.companies(party.department, party.apparatus)
    ]


def _clauses(sentence: Sentence) -> list[Clause]:
    items: list[Party | Tag] = [
        *parties(sentence),
        *(sentence.all(*VERBS) or _at_a_station(sentence)),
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
    return clauses


def _at_a_station(sentence: Sentence) -> list[Tag]:
    """The status in "Antioch engine is at Libertyville station one", which has no verb."""
    return [
        Tag(Cue.STATUS, Status.AT_QUARTERS, tag.start - 1, tag.start)
        for tag in places(sentence)
        if sentence.word(tag.start - 1) in ("at", "in") and sentence.word(tag.end) == "station"
    ]


def _is_courtesy(clause: Clause) -> bool:
    """In "copy, Gurnee truck responding" the first word is not the report."""
    return all(verb.value is Status.ACKNOWLEDGED or verb.cue is Cue.CLEAR for verb in clause.verbs)


def _is_its_object(sentence: Sentence, clause: Clause, party: Party) -> bool:
    """As in "Rochester is responding with an engine and a chief"."""
    between = {word.text for word in sentence.words[clause.verbs[-1].end : party.start]}
    same = party.name == clause.parties[-1].name and clause.parties[-1].apparatus is not None
    later = any(verb.start > party.start for verb in sentence.all(*VERBS))
    return same and not later and between <= {"with", "a", "an", "our", "the", "and"}


def _statuses(sentence: Sentence, verbs: list[Tag], party: Party) -> tuple[Status, ...]:
    """What the verbs say together: nothing, one status, or rivals to ask about."""
    said = {status for verb in verbs for status in _meaning(sentence, verb)}
    if any(verb.cue is Cue.BUSY and sentence.mood(verb) is Mood.STATED for verb in verbs):
        # "Responding to another call" is a refusal; "responding from another call" is not.
        return _EITHER if said & {Status.STAGED, *_HOMEWARD} else (Status.UNAVAILABLE,)
    if len(said) > 1:
        said.discard(Status.ACKNOWLEDGED)
    if Status.UNAVAILABLE in said and len(said) > 1:
        gave_up = said == {Status.UNAVAILABLE, Status.RELEASED}  # "broke down, returning"
        return (Status.UNAVAILABLE,) if gave_up else tuple(s for s in Status if s in said)
    if Status.STAGED in said and not said.intersection(_HOMEWARD):
        return (Status.STAGED,)
    if said:
        return (next(status for status in reversed(Status) if status in said),)
    return _hinted(sentence, verbs, party)


def _meaning(sentence: Sentence, verb: Tag) -> tuple[Status, ...]:
    mood = sentence.mood(verb)
    status: Status | None = verb.value
    if mood is Mood.DENIED:
        refusal = verb.cue in (Cue.ABLE, Cue.AVAILABLE)
        # From Command, "Gurnee is not responding" may only mean that nobody answers.
        if status is Status.RESPONDING:
            plain = sentence.word(verb.start) in ("responding", "coming")
            return (Status.UNAVAILABLE,) if plain and not commanding(sentence) else _EITHER
        return (Status.UNAVAILABLE,) if refusal else ()
    if mood is Mood.PROMISED:
        coming = status in (Status.RESPONDING, Status.ACKNOWLEDGED) or verb.cue is Cue.ABLE
        if status is Status.UNAVAILABLE:
            return (status,)
        return (Status.ACKNOWLEDGED,) if coming else ()
    if mood is not Mood.STATED:
        return ()
    if verb.cue is Cue.ABLE:
        offers = sentence.word(verb.start - 1) == "can" or sentence.word(verb.start) == "able"
        sending = sentence.word(verb.start) == "sending"
        return (Status.ACKNOWLEDGED,) if offers or sending else ()
    if sentence.word(verb.start - 1) == "from" or (
        sentence.word(verb.start - 1) == "was" and status in _EITHER
    ):
        return ()
    return (status,) if status else ()


def _hinted(sentence: Sentence, verbs: list[Tag], party: Party) -> tuple[Status, ...]:
    """What "clear" and "available" mean depends on where the company is."""
    cues = {verb.cue for verb in verbs if sentence.mood(verb) is Mood.STATED}
    situation = sentence.situation
    companies = situation.companies(party.department, party.apparatus) if party.department else []
    if not companies or not cues & {Cue.CLEAR, Cue.AVAILABLE}:
        return ()
    if all(company.unanswered for company in companies):
        # One lost syllable turns "unavailable" into "available".
        spoken = (Status.ACKNOWLEDGED, Status.UNAVAILABLE)
        return (spoken[:1] if sentence.typed else spoken) if Cue.AVAILABLE in cues else ()
    struck_out = not any(a.working and c in companies for a, c in situation.board.companies())
    both = cues >= {Cue.CLEAR, Cue.AVAILABLE}
    return (Status.RELEASED,) if struck_out or both or sentence.typed else ()


def _report(
    sentence: Sentence, party: Party, statuses: tuple[Status, ...]
) -> Iterator[Report | Unsure]:
    situation = sentence.situation
    which = _which(sentence, statuses[0])
    department = party.department or _known_by_its_rig(sentence, party)
    if party.everyone and not department:
        # Only Command, or a dispatcher, speaks for every company at once.
        if not (sentence.typed or (statuses[0] in _HOMEWARD and sentence.all(Cue.COMMAND))):
            return
    elif not department or len(statuses) > 1:
        ours = sentence.to_us or which.stricken in situation.stricken or not party.stranger
        # An unknown name may be a garbled one of ours, unless it is going somewhere else.
        waited_for = any(c.unanswered for c in situation.companies(None, party.apparatus))
        ours = ours or (waited_for and not any(w.text == "to" for w in sentence.words))
        known = not party.name or not party.name.sure or situation.companies(department, None)
        if sentence.typed or (ours and known and _worth_asking(sentence, which, statuses)):
            yield _question(sentence, party, department, statuses)
        return
    to = _destination(sentence)
    yield Report(department, party.apparatus, statuses[0], which, to, party.unit, party.everyone)


def _which(sentence: Sentence, status: Status) -> Which:
    named = [tag.value.department for tag in places(sentence) if tag.value.department]
    ours = [name for name in named if name in sentence.situation.stricken]
    # A company "returning to Gurnee" is going home; one "responding to Zion" has another fire.
    stricken = next(iter(ours if status in _HOMEWARD else ours or named), None)
    return alarm_named(sentence, stricken)


def _destination(sentence: Sentence) -> Destination | None:
    if sentence.all(Cue.SCENE):
        return Destination.SCENE
    to_a_station = any(sentence.word(tag.end) == "station" for tag in places(sentence))
    return Destination.QUARTERS if sentence.all(Cue.QUARTERS) or to_a_station else None


def _known_by_its_rig(sentence: Sentence, party: Party) -> str | None:
    """A unit number heard before, or special equipment that only one company has."""
    if party.name or party.stranger or not party.apparatus:
        return None
    situation = sentence.situation
    listed = {
        slot.department
        for alarm in situation.board.open_alarms
        for slot in alarm.card.slots
        if party.unit and (slot.unit, slot.apparatus) == (party.unit, party.apparatus)
    }
    fitting = {
        company.rig.department
        for _, company in situation.board.companies()
        if company.rig.apparatus is party.apparatus
        and (
            (party.unit and company.unit == party.unit)
            or (party.equipment and party.equipment == company.rig.equipment)
            or company.rig.department in listed
        )
    }
    return fitting.pop() if len(fitting) == 1 else None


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
