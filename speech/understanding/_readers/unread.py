"""The net under the readers: what seems to matter, and yielded nothing, is shown."""

import re

from engine.commands import Amend, Command, Report, Request, Unread, Unsure
from engine.terms import Details, Reading, Status
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.mood import Mood
from speech.understanding._grammar.parties import Party, parties
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.details import left_unread
from speech.understanding._readers.reports import MAX_READINGS
from speech.understanding._words.phrases import VERBS, Cue

_ASKING = (Cue.WANT, Cue.UPGRADE, Cue.LEVEL, Cue.REACH, Cue.BOX, Cue.A_BOX, Cue.STRIKE_OUT)
_IN_EARNEST = (Mood.STATED, Mood.PLEASE, Mood.PROMISED, Mood.UNCLEAR)
_QUESTION = re.compile(
    r"(?:(?:and|so|just) )?(?:what|where|who|which|how(?! about)|"
    r"when (?:is|are|do|did|will|can)|why(?! do not)|is|are|did|do|does|has|any|"
    r"(?:can|could) you (?:repeat|confirm|advise|say|tell)|say again|repeat|confirm\w*)\b"
    r"|.*\b(?:radio (?:check|test)|how (?:do you )?copy|say again|loud and clear)\b"
)
_PROGRESS = re.compile(
    r"\b(?:smoke|flames|(?:heavy|main body of|bulk of the|water on the) fire|fire (?:is|on|in|out)|"
    r"knock\w*|under control|search(?:es)?|primary|secondary|overhaul\w*|salvage|lines?|"
    r"(?:de|of)fensive|progress|exposures?|hot spots|extension|cause|holding|story|working|par)\b"
)
_OF_THE_CALLER = re.compile(r"(?:is|are|has|does|did) (?!there|you|that|they)")
_SPOKEN_TO = re.compile(
    r"(?:(?:when|if|once|as|i need|i want) )?your?\b"
    r"|(?:take|go|come|pull|bring|set|report|lay|hold|stay)\b"
)
_A_PLACE = re.compile(r"\b(?:road|avenue|lane|highway|drive|near|behind)\b(?! command)")
_WORRY = re.compile(
    r"(?<!nobody )(?<!no )(?<!no 1 )"
    r"\b(?:help|hurry|danger\w*|priority|trouble|can not|unable|lost|losing|missing|stuck|trapped|"
    r"hurt|injur\w+|bleeding|cpr|fell|fall\w*|dropp\w+|crack\w*|shift\w+|soft|fail\w+|dead|flat|"
    r"empty|too hot|taking heat|burning|venting|hole in|(?:went|gone|going|through) (?:down"
    r"|through|the)|(?:came|coming) down on|(?:it|that) is coming down|move move|"
    r"no (?:air|water|answer|pressure|way)|(?:my|our|his|her) air|"
    r"he is|back up|on top of|not with|drag\w+|seiz\w+|moving|vacuate|burst|"
    r"not (?:answering|responding|breathing|moving|know|see|safe|feel\w*)|where (?:is|are)|"
    r"(?:get|stay|move|stand|keep|pull) (?:\w+ ){0,3}(?:out|off|away|back|clear)|"
    r"(?:need|send|get) (?:the |me )?ri[tc]|(?:ladder|line|somebody|someone) (?:\w+ ){0,5}now)\b"
)
_NUMBERED = re.compile(r"\b(\d{2,}) ([a-z]{4,})")
_BUTTONS = (Status.RESPONDING, Status.ON_SCENE, Status.UNAVAILABLE, Status.RELEASED)
_AGAIN = Reading("Ask them to repeat", "/say Last unit calling, say again.")


def unread(sentence: Sentence) -> list[Unread]:
    """For a transmission that yielded nothing."""
    if not sentence.situation.board.open_alarms:
        return [Unread(sentence.text, (_AGAIN,))] if _asks_for_an_alarm(sentence) else []
    if not _matters(sentence):
        return []
    return [Unread(sentence.text, _readings(sentence, parties(sentence)))]


def half_read(sentence: Sentence, said: list[Command]) -> list[Unread]:
    """For one that yielded something, and has a company or a place left over."""
    reported = [command for command in said if isinstance(command, Report)]
    if any(isinstance(each, Unsure) for each in said) or any(r.everyone for r in reported):
        return []
    left = [
        party
        for party in (parties(sentence) if reported else ())
        if (party.start >= sentence.call.end or _caller_is_the_subject(sentence))
        and not sentence.accounts.is_aside(party.start)
        if all(report.department != party.department for report in reported)
    ]
    told = [command.details for command in said if isinstance(command, Request | Amend)]
    lost = any(
        left_unread(sentence, details) or (not details.location and _A_PLACE.search(sentence.plain))
        for details in told
    )
    return (
        [Unread(sentence.text, _readings(sentence, left))] if lost or _due(sentence, left) else []
    )


def worrying(sentence: Sentence) -> list[Unread]:
    """Fireground talk that is in none of the known words of distress, and may be distress."""
    worried = sentence.situation.board.open_alarms and _WORRY.search(sentence.plain)
    return [Unread(sentence.text)] if worried else []


def _asks_for_an_alarm(sentence: Sentence) -> bool:
    """A garbled first request is the costliest thing to drop."""
    wants = any(sentence.mood(tag) in _IN_EARNEST for tag in sentence.all(Cue.WANT))
    return sentence.to_us and wants and not {"alarm", "box"}.isdisjoint(sentence.plain.split())


def _matters(sentence: Sentence) -> bool:
    call = sentence.call
    message = " ".join(word.text for word in sentence.words[call.end :])
    verbs = [tag for tag in sentence.all(*VERBS) if tag.value is not Status.ACKNOWLEDGED]
    reports = any(sentence.mood(tag) in (*_IN_EARNEST, Mood.DENIED) for tag in verbs)
    orders = "go ahead and" in message  # with no pause, a question runs into what follows
    if not message or (_is_a_question(sentence, message) and not (reports or orders)):
        return False
    asks = any(sentence.mood(tag) in _IN_EARNEST for tag in sentence.all(*_ASKING))
    asks = asks or bool(sentence.all(Cue.CORRECTION))
    named = parties(sentence)
    due = bool(_due(sentence, named))
    if sentence.among_themselves:
        return (due and reports) or bool(sentence.meant(Cue.LEVEL, Cue.STRIKE_OUT, Cue.UPGRADE))
    ours = call.by(Role.COMMAND) or due
    if sentence.to_us or (call.to(Role.CENTER) and ours):
        news = asks or due or reports or _gives_a_place(sentence, message)
        return news or not _PROGRESS.search(message)
    if call.by(Role.COMMAND):
        return due or reports or (asks and not _PROGRESS.search(message))
    if due:
        return reports or not _SPOKEN_TO.match(message)
    nameless = not any(party.name or party.stranger for party in named)
    return (
        nameless and not call.to(Role.CENTER) and bool(set(verbs) & set(sentence.meant(Cue.STATUS)))
    )


def _gives_a_place(sentence: Sentence, message: str) -> bool:
    """Staging, or another number on the fire's street."""
    known = sentence.situation.on_a_worksheet
    next_door = any(
        known(street) and not known(number) for number, street in _NUMBERED.findall(message)
    )
    return next_door or bool(left_unread(sentence, Details()))


def _is_a_question(sentence: Sentence, message: str) -> bool:
    """Not "Pennville does not have anybody", where the caller is the subject."""
    stated = _caller_is_the_subject(sentence) and _OF_THE_CALLER.match(message)
    return bool(_QUESTION.match(message)) and not stated


def _caller_is_the_subject(sentence: Sentence) -> bool:
    call = sentence.call
    return bool(call.caller and call.caller.end == call.end) and not sentence.pause_before(call.end)


def _due(sentence: Sentence, named: list[Party]) -> list[str]:
    """The companies at work that are among these."""
    names = [
        f"{company.rig.department} {company.rig.apparatus}"
        for party in named
        for department in (party.name.candidates if party.name else ())
        for company in sentence.situation.companies(department, None)
    ]
    return list(dict.fromkeys(names))


def _readings(sentence: Sentence, named: list[Party]) -> tuple[Reading, ...]:
    readings = [
        Reading(f"{name} {status.words}", f"/unit {name} {status.words}")
        for name in _due(sentence, named)
        for status in _BUTTONS
    ]
    if not readings and sentence.all(Cue.COMMAND):
        readings = [Reading("Upgrade", "/upgrade"), Reading("Strike out", "/strikeout")]
    return (*readings[: MAX_READINGS - 1], _AGAIN)
