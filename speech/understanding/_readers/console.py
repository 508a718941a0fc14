"""Our own dispatcher's side. Only its passes, fill-ins, special requests and changes count."""

import re

from engine.commands import Amend, CallAnnouncement, Command, Report
from engine.terms import Details, Resource, Status, Which
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.mood import Mood
from speech.understanding._grammar.parties import alarm_named, parties
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.details import take_details
from speech.understanding._readers.reports import reports
from speech.understanding._words.phrases import Cue

_SPECIAL = re.compile(r"\b(?:special (?:call\w*|request|alarm)|additional|extra)\b")
_FILL_IN = re.compile(r"\b(?:fill(?:ing)? in|fill(?:ing)? for|in place of|replac\w+|in lieu of)\b")
_DUE = re.compile(r"\b(?:is|are|now) (?:now )?due\b|\bwill (?:take|cover|fill)\b")
_NOT_A_CALL = re.compile(
    r"\b(?:not (?:due|need\w*)|no (?:additional|extra|special)|would|may|might|if|disregard|"
    r"(?:do|can|could|are) you|(?:still|next) due|2nd page)\b"
)


def console(sentence: Sentence) -> list[Command]:
    """It reads its own copy, since what it finds is untagged."""
    situation = sentence.situation
    if not situation.board.open_alarms or sentence.all(Cue.STRIKE_OUT):
        return []
    sentence = sentence.afresh()
    details = take_details(sentence)
    named = [tag.value.department for tag in sentence.all(Cue.DEPARTMENT)]
    which = alarm_named(sentence, next((n for n in named if n in situation.stricken), None))
    alarms = [alarm for alarm in situation.board.open_alarms if alarm.answers_to(which)]
    its_level = all(tag.value <= a.now.level for tag in sentence.all(Cue.LEVEL) for a in alarms)
    if not alarms or not its_level or _another_departments_box(sentence):
        return []
    passes = [
        report
        for report in reports(sentence)
        if isinstance(report, Report) and report.status is Status.UNAVAILABLE
        if report.department and situation.companies(report.department, report.apparatus)
    ]
    return [*passes, *_calls(sentence, which, passes)] or _changes(sentence, details, which)


def _another_departments_box(sentence: Sentence) -> bool:
    """Box numbers repeat, so the name before one says whose it is."""
    box = sentence.first(Cue.BOX)
    before = [t for t in sentence.all(Cue.DEPARTMENT) if box and t.start < box.start]
    owners = sentence.situation.boxes.get(box.value, set()) if box else set()
    return bool(before) and before[-1].value.department in owners - sentence.situation.stricken


def _calls(sentence: Sentence, which: Which, passes: list[Report]) -> list[Command]:
    plain, situation = sentence.plain, sentence.situation
    fill_in = bool(passes or _FILL_IN.search(plain))
    special = _SPECIAL.search(plain) or (
        _DUE.search(plain) and not sentence.all(Cue.LEVEL, Cue.WANT)
    )
    # Command is offered companies, and told of those that will be toned out.
    only_told = sentence.call.to(Role.COMMAND) and not (passes or _DUE.search(plain))
    if not (fill_in or special) or only_told or _NOT_A_CALL.search(plain):
        return []
    markers = [tag.end for tag in sentence.all(Cue.INSTEAD_OF, Cue.RECALL)]
    leaving = [report.department for report in passes] + [
        tag.value.department
        for tag in sentence.all(Cue.DEPARTMENT)
        if any(0 <= tag.start - end <= 1 for end in markers)
    ]
    replaced = [c.rig for _, c in situation.board.companies() if c.rig.department in leaving]
    calls: dict[Command, None] = {}
    kinds = [rig.apparatus for rig in replaced] or [t.value for t in sentence.all(Cue.APPARATUS)]
    for party in parties(sentence):
        kind = party.apparatus or (kinds[0] if len(set(kinds)) == 1 else None)
        if party.department in (None, *leaving, *situation.stricken) or not kind:
            continue
        replaces = next((rig.department for rig in replaced if rig.apparatus is kind), None)
        if replaces and not passes and situation.companies(replaces, kind):
            calls[Report(replaces, kind, Status.UNAVAILABLE, which)] = None
        company = Resource(kind, 1, party.department, party.equipment)
        calls[CallAnnouncement(company, which, fill_in, replaces)] = None
    return list(calls)


def _changes(sentence: Sentence, details: Details, which: Which) -> list[Command]:
    """Told to everyone. What one company is told is only a reminder."""
    to_all = sentence.call.of(Role.ALL) or sentence.all(Cue.TO_ALL)
    dispatch = sentence.all(Cue.WANT, Cue.LEVEL, Cue.DUE_LIST)
    asked = any(sentence.mood(tag) is Mood.ASKED for tag in sentence.tags)
    news = Details(
        location=details.location if "address" in sentence.plain else None,
        staging=details.staging,
        talk_group=details.talk_group,
        non_emergency=details.non_emergency,
    )
    if not to_all or dispatch or asked or news == Details():
        return []
    return [Amend(news, which, announced=True)]
