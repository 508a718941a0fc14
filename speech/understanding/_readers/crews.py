"""What a call for help says of itself: who is in trouble, at which fire, and who is speaking."""

import re
from collections.abc import Iterator
from typing import TypeVar

from msgspec.structs import replace

from engine.commands import Mayday, NoDrill
from engine.terms import Crew, Which
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.parties import Party, alarm_named, commanding, parties
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._words.phrases import ORDINARY, Cue
from speech.understanding._words.tokens import vocabulary

_Call = TypeVar("_Call", bound=Mayday)

_KEYWORD = re.compile(r"(?i)^(?:\W*\b(?:may\W?day|emergency(?: traffic)?|urgent)\b)+\W*")
_ANSWER = re.compile(
    r"\b(?:cop(?:y|ies|ied)|received?|acknowledg\w+|roger|understand|go ahead with)"
    r"(?: (?:on|the|your|that|a|you|have))* (?:may ?day|emergency)"
    r"|\b(?:calling|with|called) (?:the |a )?may ?day (?:\w+ ){0,3}(?:go|identify|say|repeat)\b"
    r"|\byour may ?day\b|\bmay ?day (?:is )?(?:received|acknowledged|in progress)\b"
    r"|\bcommand (?:has|is (?:reporting|declaring|working)|reports|advises) (?:a|an|the) "
)
_ANOTHER = re.compile(
    r"\b(?:2nd|3rd|4th|another|additional|new|separate|different|1 more) "
    r"(?:may ?day|emergency|fire ?fighter|fireman|man down|crew)|\bmay ?day number [2-9]\b"
)
_PRACTICE = re.compile(
    r"\b(?:(?:this|it|that) is (?:only |just |all )?(?:part of )?(?:an? |the )?(?:training )?"
    r"(?:drill|exercise|practice|test|simulation|training)|(?:drill|exercise|practice|training) "
    r"(?:only|purposes|may ?day)|for (?:the )?(?:drill|exercise|practice)|simulated|"
    r"drill drill|exercise exercise|may ?day (?:drill|exercise))\b"
)
_NO_DRILL = re.compile(
    r"\b(?:(?:not|no longer) (?:part of )?(?:an? |the )?(?:training )?(?:drill|exercise)"
    r"|(?:is|was) (?:no (?:drill|exercise)|not (?:a test|practice|training))|^no drill$"
    r"|(?<!not a )(?<!no )(?<!not an )(?:real|actual|real world|real life) "
    r"(?:emergency|may ?day|incident)|(?<!not )(?<!not a )real world"
    r"|(?:this|it) is (?:for real|real$|the real thing|a real (?:fire|1)))\b"
)
_SUPPOSED = re.compile(r"\b(?:if|in case|in the event|as though|like|were|is this)(?: \w+){0,5} $")
_SENDING = vocabulary(
    "send sending need get deploy deploying activate activating assign assigning want give have"
)
_HELPING = re.compile(
    r"\b(?:ri[tc]|rapid intervention|assist\w*|responding|en route|on (?:the|their) way|"
    r"(?:go|going|coming|head\w*) (?:in|to get|for|after)|(?:is|are) coming|stand ?by)\b"
)
_RANKS = vocabulary("firefighter fireman lieutenant lt captain capt engineer probie")
_NO_NAME = ORDINARY | vocabulary(
    """down trapped missing lost hurt injured stuck pinned unconscious unresponsive through fell
    inside low mayday needs struck hit unaccounted collapsed burned caught off under separated
    disoriented entangled emergency went may buried cut running having still near behind"""
)
_FIRST_PERSON = vocabulary("i we me us my our")


def described(call: _Call, sentence: Sentence) -> _Call:
    """The call, with all that its words say of it."""
    message, plain = _past_the_keyword(sentence), sentence.plain
    return replace(
        call,
        crews=in_trouble(sentence),
        which=fire_named(sentence),
        relayed=not sentence.typed and _is_relayed(message, plain),
        another=bool(_ANOTHER.search(plain)),
        practice=bool(_PRACTICE.search(plain)) and not no_drill(sentence),
    )


def no_drill(sentence: Sentence) -> list[NoDrill]:
    plain = sentence.plain
    said = any(not _SUPPOSED.search(plain[: each.start()]) for each in _NO_DRILL.finditer(plain))
    return [NoDrill(fire_named(sentence))] if said else []


def fire_named(sentence: Sentence) -> Which:
    """By its box, its number or its Command. A town alone may only be a company's."""
    boxes = {tag.start for tag in sentence.all(Cue.BOX, Cue.A_BOX)}
    owners = [tag for tag in sentence.all(Cue.DEPARTMENT) if tag.end in boxes]
    town = next(iter(owners), None) or commanding(sentence)
    return alarm_named(sentence, town.value.department if town else None)


def in_trouble(sentence: Sentence) -> tuple[Crew, ...]:
    """The caller, unless it only tells of someone else."""
    message = _past_the_keyword(sentence)
    named = [party for party in parties(message) if _may_be_in_trouble(message, party)]
    others = [party for party in named if party.start >= message.call.end and not party.inherits]
    of_itself = _FIRST_PERSON.intersection(message.plain.replace("we have", "").split())
    if others and message.call.called and not of_itself:
        named = [party for party in named if party.start >= message.call.end]
    crews = [Crew(party.department, party.apparatus, party.unit) for party in named]
    crews += [Crew(name=name) for name in _surnames(message)]
    return tuple(dict.fromkeys(crew for crew in crews if crew != Crew()))


def _past_the_keyword(sentence: Sentence) -> Sentence:
    """Who calls whom comes after "mayday, mayday, mayday"."""
    rest = _KEYWORD.sub("", sentence.text)
    return Sentence(rest, sentence.situation, typed=sentence.typed)


def _is_relayed(message: Sentence, plain: str) -> bool:
    call = message.call
    addressed = call.linked or call.to(Role.US, Role.ALL, Role.DIVISION, Role.CENTER)
    return bool(_ANSWER.search(plain)) or (call.by(Role.COMMAND, Role.US) and addressed)


def _may_be_in_trouble(message: Sentence, party: Party) -> bool:
    call, at = message.call, party.start
    if party.everyone or not (party.name or party.unit) or party.equipment:
        return False
    if call.called and call.linked and call.called.start <= at < call.called.end:
        return "your mayday" in message.plain
    if party.inherits and not party.unit:
        return False  # "Halsey engine, we need a ladder"
    start, end = at, message.past_companies(at)
    while start > 0 and not message.pause_before(start):
        start -= 1
    stop = end
    while message.word(stop) and not message.pause_before(stop) and stop - end < 4:
        stop += 1
    lead = [message.word(index) for index in range(max(start, at - 3), at)]
    sent = _SENDING.intersection(lead) and not {"mayday", "we", "a"}.intersection(lead[-2:])
    sent = sent or lead[-1:] in (["need"], ["send"], ["rit"], ["ric"])
    rest = " ".join(message.word(index) for index in range(end, stop))
    helps = _HELPING.search(rest) and not {"need", "needs"}.intersection(rest.split())
    return not (sent or helps)


def _surnames(message: Sentence) -> Iterator[str]:
    for at, word in enumerate(message.words[:-1]):
        name = message.words[at + 1]
        if word.text not in _RANKS or word.then or not name.text.isalpha():
            continue
        written = message.text[name.start].isupper() or message.text.islower()
        a_verb = name.text.endswith("ing") and not message.text[name.start].isupper()
        if written and name.text not in _NO_NAME and not (a_verb or message.cue(at + 1)):
            yield name.text.title()
