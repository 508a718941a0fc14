"""MAYDAY and EMERGENCY TRAFFIC in a transcript. Doubt counts as yes."""

import re

from engine.commands import Emergency, Mayday
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.crews import described

_MAYDAY = r"(?:ma[iy] ?days?|mayd[ae]\w*|maidez|maday)"
# What recognisers write for a shouted one. These count only when repeated.
_NEARLY = r"(?:made a|m[ae][iy]?d+(?:y|ie|ay|ey)|may (?:they|date|de[ey]?)|made|[hp]e?a?y ?day)"
_CALL = re.compile(
    rf"\b(?:{_MAYDAY} (?:{_MAYDAY}|{_NEARLY})|{_NEARLY} {_MAYDAY}|(?:{_NEARLY} ){{2}}{_NEARLY})\b"
)
_MENTION = re.compile(
    rf"\b{_MAYDAY}\b|\b(?:fire ?fighters?|fireman) (?:is |are )?(?:down|trapped|missing|lost)\b"
    r"|\bman (?:is )?down\b(?! (?:the|at the end of the) (?:street|block|road|alley))"
    r"|\b(?:downed|trapped|missing|lost) fire ?fighters?\b"
)
_EMERGENCY_CALL = re.compile(r"(?<!non )\bemergency (?:traffic )?emergency\b")
_EMERGENCY = re.compile(
    r"(?<!non )\bemergency traffic\b|\bevacuate evacuate\b"
    r"|\b(?:companies|units|personnel|crews|everyone|everybody) (?:\w+ )?(?:evacuate|abandon)\b"
    r"|\b(?:evacuate|abandon) the (?:fire )?(?:building|structure|roof)\b"
)
_OVER_BEFORE = re.compile(
    r"\b(?:no|not|cancel\w*|clear(?:ing)?|disregard|terminat\w+)"
    r"(?: (?:a|an|the|that|have|had|been|any))* $"
)
_OVER_AFTER = re.compile(
    r" (?:(?:is|has|been|was|now) )*(?:cleared|resolved|cancel\w+|terminated|lifted)\b"
    r"| (?:is|was) (?:now )?(?:over|clear)\b"
)
_ABOUT_BEFORE = re.compile(
    r"\b(?:except|unless|reserved?|only|(?:clear|open|white|red|blue) for|in case|in the event|if|"
    r"training|practice|police|pd|any(?:one|body) with)"
    r"(?: (?:for|of|a|an|any|it|is|you|we|they|anyone|anybody|somebody|someone|there|"
    r"have|has|get|call|calls|to|"
    r"need|needs|on))* $|\b(?:if|when) you .* (?:call|declare) (?:an?|the) $"
    r"|\b(?:(?:call|calling|declare) your|any|every|future) $"
)
_ABOUT_AFTER = re.compile(
    r" (?:channel|frequency|procedures?|policy|protocol|button|checklist|"
    r"(?:and \w+ (?:\w+ )?)?(?:training|drills?|class)|"
    r"only|parade|next door|across the street|(?:traffic|calls?) (?:will|shall|should|stays?))\b"
)


def alert(sentence: Sentence, channel: str) -> Mayday | None:
    plain = sentence.plain
    found: list[Mayday] = []
    for kind, call, mention in (
        (Mayday, _CALL, _MENTION),
        (Emergency, _EMERGENCY_CALL, _EMERGENCY),
    ):
        triple, mentions = bool(call.search(plain)), list(mention.finditer(plain))
        mentions = [each for each in mentions if not _only_the_word(sentence, plain, each)]
        if triple or mentions:
            over = not triple and all(_over(sentence, plain, each) for each in mentions)
            found.append(kind(channel, sentence.text, triple, over))
    return described(min(found, key=lambda call: call.over), sentence) if found else None


def _only_the_word(sentence: Sentence, plain: str, mention: re.Match[str]) -> bool:
    """Talk about a MAYDAY that there is not, and other people's evacuations."""
    first, last = (plain.count(" ", 0, at) for at in mention.span())
    before = not sentence.pause_before(first) and _ABOUT_BEFORE.search(plain[: mention.start()])
    after = not sentence.pause_before(last + 1) and _ABOUT_AFTER.match(plain, mention.end())
    return bool(before or after)


def _over(sentence: Sentence, plain: str, mention: re.Match[str]) -> bool:
    index = plain.count(" ", 0, mention.start())
    # "No, no! Mayday!" and "all clear, mayday" deny nothing.
    joined = not sentence.pause(index - 1, index)
    denied = joined and _OVER_BEFORE.search(plain[: mention.start()])
    return bool(denied or _OVER_AFTER.match(plain, mention.end()))
