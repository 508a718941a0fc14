"""What seems to matter, and yielded nothing, is shown to the dispatchers."""

from engine.commands import Amend, Command, Report, Request, Unread, Unsure
from engine.terms import Details, Reading, Status
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.judgement import Mood
from speech.understanding._grammar.parties import Party, parties_in
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.details import left_unread
from speech.understanding._readers.reports import MAX_READINGS
from speech.understanding._readers.requests import ASKING
from speech.understanding._readers.statuses import WITH_A_PATIENT

_NOT_IN_EARNEST = (Mood.ASKED, Mood.SUPPOSED, Mood.REFUSED, Mood.HEARSAY, Mood.ORDERED)
_BUTTONS = (Status.RESPONDING, Status.ON_SCENE, Status.UNAVAILABLE, Status.RELEASED)
_AGAIN = Reading("Ask them to repeat", "/say Last unit calling, say again.")


def unread(sentence: Sentence) -> list[Command]:
    """For a transmission that yielded nothing."""
    if not sentence.situation.board.open_alarms:
        # A garbled first request is the costliest thing to drop.
        asks = sentence.to_us and sentence.has("wants_an_alarm") and not sentence.phrases("denial")
        return [Unread(sentence.heard, (_AGAIN,))] if asks else []
    named = [party for each in sentence.all("company") for party in parties_in(sentence, each)]
    return [Unread(sentence.heard, _readings(sentence, named))] if _matters(sentence, named) else []


def half_read(sentence: Sentence, said: list[Command]) -> list[Command]:
    """For one that yielded something, and has a company or a place left over."""
    reported = [each for each in said if isinstance(each, Report)]
    if any(isinstance(each, Unsure) for each in said) or any(each.everyone for each in reported):
        return []
    subjects = [each for each in sentence.stated("mention") if each.first("subject")]
    if sentence.call.caller and _caller_is_the_subject(sentence):
        subjects.append(sentence.call.caller.match)
    left = [party for each in subjects for party in parties_in(sentence, each) if reported]
    left = [
        party for party in left if all(each.department != party.department for each in reported)
    ]
    told = [each.details for each in said if isinstance(each, Request | Amend)]
    a_place = any(each.start in sentence.left_over for each in sentence.all("a_place"))
    a_place = a_place and not any(details.location for details in told)
    lost = bool(told) and (a_place or all(left_unread(sentence, details) for details in told))
    return (
        [Unread(sentence.heard, _readings(sentence, left))] if lost or _due(sentence, left) else []
    )


def worrying(sentence: Sentence) -> list[Command]:
    """Fireground talk that is in none of the known words of distress, and may be distress."""
    calm = sentence.all("no_worry")
    worried = any(not any(c.holds(each.start) for c in calm) for each in sentence.all("worry"))
    return [Unread(sentence.heard)] if worried and sentence.situation.board.open_alarms else []


def _in_earnest(sentence: Sentence, rule: str) -> bool:
    phrases = (sentence.phrase_at(each.start) for each in sentence.all(rule))
    return any(
        not (each and (sentence.mood(each) in _NOT_IN_EARNEST or each.first("you")))
        for each in phrases
    )


def _matters(sentence: Sentence, named: list[Party]) -> bool:
    call = sentence.call
    reports, asks = _in_earnest(sentence, "news"), _in_earnest(sentence, "sounds_like_a_request")
    if not sentence.has_a_message or (_is_a_question(sentence) and not reports):
        return False
    due, progress = bool(_due(sentence, named)), sentence.has("progress")
    if sentence.among_themselves:
        return (due and reports) or any(
            not each.first("resource") for each in sentence.stated(*ASKING, "striking_out")
        )
    if sentence.to_us or (call.to(Role.CENTER) and (due or call.by(Role.COMMAND))):
        a_place = sentence.has("next_door") or bool(left_unread(sentence, Details()))
        return asks or due or reports or a_place or not progress
    if call.by(Role.COMMAND):
        return due or reports or (asks and not progress)
    if due:
        return reports or not sentence.opens_with("spoken_to")
    nameless = not any(party.name or party.stranger for party in named)
    said = any(each.get("status") != Status.ACKNOWLEDGED for each in sentence.stated("report"))
    return nameless and said and not call.to(Role.CENTER)


def _is_a_question(sentence: Sentence) -> bool:
    """Not "Pennville does not have anybody", where the caller is the subject."""
    stated = _caller_is_the_subject(sentence) and sentence.opens_with("of_the_caller")
    return (sentence.opens_with("only_a_question") or sentence.has("radio_check")) and not stated


def _caller_is_the_subject(sentence: Sentence) -> bool:
    caller, end = sentence.call.caller, sentence.call.end
    return bool(caller and caller.match.end == end) and not sentence.pause(end - 1, end)


def _due(sentence: Sentence, named: list[Party]) -> list[str]:
    """The companies at work that are among these."""
    names = [
        f"{company.rig.department} {company.rig.apparatus}"
        for party in named
        for department in _may_be(sentence, party)
        for company in sentence.situation.companies(department, None)
    ]
    return list(dict.fromkeys(names))


def _may_be(sentence: Sentence, party: Party) -> tuple[str, ...]:
    """A name that we do not know, before a number that we do, may be that company's, garbled."""
    if party.name:
        return party.name.candidates
    unit = party.unit and sentence.situation.unit(party.unit, None, party.apparatus)
    return (unit.department,) if unit else ()


def _readings(sentence: Sentence, named: list[Party]) -> tuple[Reading, ...]:
    said = (phrase.get("status") for phrase in sentence.stated("report"))
    carrying = [Status(status) for status in said if status in WITH_A_PATIENT]
    readings = [
        Reading(f"{name} {status.words}", f"/unit {name} {status.words}")
        for name in _due(sentence, named)
        for status in (*carrying[-1:], *_BUTTONS)
    ]
    if not readings and sentence.has("command"):
        readings = [Reading("Upgrade", "/upgrade"), Reading("Strike out", "/strikeout")]
    return (*readings[: MAX_READINGS - 1], _AGAIN)
