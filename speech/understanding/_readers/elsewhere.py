"""Other people's fires. IFERN is shared with other divisions and their centres."""

import re

from engine.terms import Status, Which, understood
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.parties import Party, commanding, unknown_name
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._words.phrases import HOMEWARD, Cue

_OUTBOUND = (Status.RESPONDING, Status.STAGED, Status.ON_SCENE)
_ANOTHER_JOB = re.compile(
    r"\b(?:responding|route|scene|location)\b(?!.*\b(?:from|by|behind|delayed|cleared)\b).*\b"
    r"(lift assist|chest pains?|medical|(?:ems|ambulance) call|(?:co|activated|automatic) alarm"
    r"|crash|accident|mva|(?:car|vehicle|dumpster) fire|wires down|gas leak|odor|fall victim)\b"
)


def another_centers(sentence: Sentence) -> bool:
    """Whether it is for another division, or from a strange Command to a strange centre."""
    call = sentence.call
    if sentence.for_another_division:
        return True
    if not (call.to(Role.CENTER) and call.by(Role.COMMAND)) or sentence.all(Cue.DIVISION):
        return False
    if named := commanding(sentence):
        theirs = any(
            named.value.department in owners for owners in sentence.situation.boxes.values()
        )
        return not theirs and sentence.situation.stricken.isdisjoint(named.value.candidates)
    return _strange_command(sentence)


def another_fires_alert(sentence: Sentence) -> bool:
    """Only when that is plain: "Division 2" is also a floor, and doubt counts as ours."""
    situation, call = sentence.situation, sentence.call
    named = {name for tag in sentence.all(Cue.DEPARTMENT) for name in tag.value.candidates}
    here = situation.stricken | {c.rig.department for c in situation.companies(None, None)}
    if not another_centers(sentence) or not call.of(Role.DIVISION, Role.CENTER) or named & here:
        return False
    announced = call.of(Role.ALL) or sentence.all(Cue.TO_ALL) or "mabas" in sentence.plain
    return bool(announced or commanding(sentence) or _strange_command(sentence))


def on_our_alarm(
    sentence: Sentence, party: Party, department: str | None, which: Which, status: Status
) -> bool:
    """Whether a report is of our fire. Unless it says so, nothing may suggest another."""
    if which.stricken or which.box or sentence.all(Cue.INSTEAD_OF):
        return True
    job = _ANOTHER_JOB.search(sentence.plain)
    if job and status in _OUTBOUND and not sentence.situation.on_a_worksheet(job[1].split()[0]):
        return False
    companies = (company for _, company in sentence.situation.board.companies())
    called = [c for c in companies if c.rig.answers_to(department, party.apparatus)]
    if not called and _spoken_of(sentence, party):
        return False  # "Verona is coming to cover our town"
    if sentence.to_us:
        return True
    if sentence.call.of(Role.COMMAND) and _strange_command(sentence):
        return False
    if sentence.call.to(Role.CENTER):  # which may be ours, by another name
        arrives = status in _OUTBOUND[1:]
        return any(not (arrives and company.unanswered) for company in called)
    if called or status in HOMEWARD:
        return True
    ours = "box" in sentence.plain.split() or sentence.accounts.leaves_nothing_over(party.start)
    return status is Status.RESPONDING and ours


def _spoken_of(sentence: Sentence, party: Party) -> bool:
    """By a company, which speaks only for its own department."""
    caller = sentence.call.caller
    return bool(caller and caller.unit) and party.department != (caller and caller.name)


def _strange_command(sentence: Sentence) -> bool:
    """Whether Command's name is neither a department's nor a place on one of our alarms."""
    names = [unknown_name(sentence, tag.start) for tag in sentence.all(Cue.COMMAND)]
    return any(
        name and not sentence.situation.on_a_worksheet(understood(name).split()[0])
        for name in names
    )
