"""Whether a card's words put a condition on sending somebody.

No list holds every wording, so words are taken as plain only when they are recognised as plain.
Anything else either holds its companies back, or is put before the dispatcher to judge.
"""

import re
from enum import IntEnum

from cards._reading.tokens import tokenize
from cards._words import APPARATUS, EQUIPMENT, HELD_BACK, RECALL, TELEPHONE, VERBS


class Weight(IntEnum):
    PLAIN = 0  # how to call somebody, where they go, or what they carry
    UNKNOWN = 1  # nothing in it is recognised
    HEDGED = 2  # there is a condition, but perhaps only on how they respond
    CONDITION = 3  # on whether they are sent


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(patterns)})\b", re.I)


_KIND = "|".join(sorted({*APPARATUS, *EQUIPMENT}))
# These look like conditions, and hold for every company on every card.
_HARMLESS = _any_of(
    r"(?:if|when|once|after|upon|on|where)\s+(?:available|possible|dispatch(?:ed)?|toned|sent|due"
    r"|responding|arrival|arriving|en\s?route|on\s+scene)(?!\s+(?:by|for)\b)",
    r"command\s+(?:post|van|vehicle|unit|channel|bus|trailer)",
    r"(?:24|twenty-four)\s+hours|may\s+be\s+needed",
)
_RESERVING = _any_of(
    r"reserved?|hold|held|withh[eo]ld|wait\w*|await\w*|optional|discretion\w*|conditional|omit",
    r"approv\w+|permission|authori[sz]\w+|consent|say[- ]so|go[- ]ahead|(?:ask|check)\s+first",
    r"cancel",
)
# Each of these is a condition by itself.
CUE = _any_of(
    r"if|when(?:ever)?|unless|until|only|except|provided|in\s+(?:case|the\s+event)|depend\w*",
    r"subject\s+to|should\s+(?:the|an?|it|they|there|command|i\.?c)",
    _RESERVING.pattern,
    r"(?:not|non)[- ]automatic(?:ally)?|on\s+demand|as\s+directed|\w+['’]s\s+(?:call|ok|word)",
    r"(?:by|at|on|upon|with)\s+(?:the\s+)?(?:orders?|request|direction)\s+(?:of|from)",
    r"week(?:day|end|night)s?|nights?|night-?time|days|day-?time|season\w*|summer|winter|hours",
    r"(?:mon|tues|wednes|thurs|fri|satur|sun)days?|mon\W+fri|m-f|\d+\s?[ap]\.?m",
)
# Each of these is a condition beside a word of _DECIDING.
_HINT = _any_of(
    r"command(?:er)?|cmd|i\.?c|oic|not|never|no|don['’]?t|without|before|prior|may|can|could",
    r"available|separate(?:ly)?|must|after|once",
)
_SENDING = _any_of(
    r"(?:send|sends|sent|sending|dispatched|dispatching|toned|toning|go(?:es)?\s+out|activat\w+)"
    r"(?!(?:\s+\w+){0,3}\s+(?:to|through|via)\s+(?!(?:the\s+)?scene))",
    r"responds?(?=\s+(?:only|if|when|unless|upon|per)\b|\W*$)",
)
_DECIDING = _any_of(
    _SENDING.pattern,
    r"dispatch(?=\s+\w)|tone|go|goes|rolls?|due|used|utili[sz]ed|start(?:ed|s)?|call(?:ed|s)?|request\w*",
    r"order\w*|releas\w+|says?|decid\w+|determin\w+|need\w*|wants?|ask\w*|confirm\w*|verif\w+",
    r"check|ok(?:ay)?|clear\w*|direct\w*|special|requir\w+",
)
_MANNER = _any_of(
    r"(?:reports?|stages?|brings?|carry|carries|enters?|approach|switch|monitors?|wears?|notify"
    r"|advise|inform|tell|contact|call\s?back|recall)(?!\s+(?:only|if|when|upon|per)\b)",
    r"check\s+in|hold\s+short|re-?tone|staging|parking|park\s+(?:on|in|at)|entrance|access|gate|route|bridge|channel|frequency",
    r"staff(?:ed|ing)|manned|personnel|equipped|via|(?:serves?|acts?)\s+as|(?:be|is|are)\s+ri[tc]|lights|sirens?",
    r"by\s+(?:text|phone|telephone|radio|pager|landline|e-?mail)",
    r"(?:responds?|go|goes|send(?:\s+\w+){1,3})\s+(?:with|non|code|from|to(?!\s+(?:the\s+)?scene))",
    rf"uses?(?!\s+(?:only|if|when|(?:\w+\s+){{0,3}}(?:{_KIND}))\b)",
    TELEPHONE.pattern,
)
# What follows says on what condition, as far as the next comma.
CLAUSE = re.compile(
    r"\b(?:if|when|whenever|unless|until|should\s+(?:the|an?|it|command|ic)|per|upon|by"
    r"|without|after|once|provided"
    r"|(?:at|on|with)\s+(?:the\s+)?(?:request|order|discretion|direction|approval))\b[^,]*",
    re.I,
)
_PURPOSE = re.compile(r"\b(?:for|during|between|except)\b[^,]*", re.I)
# Words that only point at companies, and say nothing of what they do.
_FILLER = frozenset(
    """a an the these those this them they it their its each every both our listed above below of
    on in by or box alarm card column companies change remain remains stay stays
    st nd rd th""".split()
)
_DUE_BY_DEFAULT = _any_of(r"otherwise|replace")
_STAND_IN = _any_of(
    r"unavailable|not\s+available|unable|cannot|can['’]t|committed|busy|instead|in\s+place\s+of",
    r"(?:is|are)\s+out|no\s+answer",
)
_MEASURES = frozenset(
    "ft foot feet gal gallon gallons gpm person man minimum min paramedic".split()
)
_SENTENCE_END = re.compile(r"(?:(?<=\w{4})|(?<=\b[A-Z]{2})|(?<=\b(?:it|so)))[.!]\s+|;\s*")


def sentences(text: str) -> list[str]:
    return [sentence for sentence in _SENTENCE_END.split(text) if sentence.strip()]


def weigh(text: str) -> Weight:
    """The weight of the text's heaviest sentence."""
    return max(map(_weigh_sentence, sentences(text)), default=Weight.PLAIN)


def is_condition(text: str) -> bool:
    return weigh(text) is Weight.CONDITION


def weigh_note(sentence: str) -> Weight:
    """As `weigh`, for a sentence that no entry cites, with its departments' names taken out.

    "Tenders fill at the pond if it is open" has a condition, but on words that are not about
    sending. To hold back every tender for it would be worse than to show it.
    """
    if (weight := _weigh_sentence(sentence)) is not Weight.CONDITION:
        return weight
    main = _PURPOSE.sub(" ", CLAUSE.sub(" ", sentence))
    rest = tokenize(CUE.sub(" ", HELD_BACK.sub(" ", main)))
    strange = any(
        t.unfamiliar and t.key not in _FILLER and not is_about_sending(t.key) for t in rest
    )
    decided = HELD_BACK.search(main) or _DECIDING.search(main) or _RESERVING.search(main)
    only_a_kind = all(t.key in APPARATUS or t.key == "only" for t in tokenize(sentence))
    return Weight.HEDGED if only_a_kind or (strange and not decided) else weight


def is_about_sending(word: str) -> bool:
    return bool(CUE.fullmatch(word) or _HINT.fullmatch(word) or _DECIDING.fullmatch(word))


def _weigh_sentence(sentence: str) -> Weight:
    sentence = _HARMLESS.sub(" ", sentence).strip()
    words = {token.key for token in tokenize(sentence) if token.kind == "word"}
    held, manner = HELD_BACK.search(sentence), _MANNER.search(sentence)
    if not (
        held or CUE.search(sentence) or (_HINT.search(sentence) and _DECIDING.search(sentence))
    ):
        strange = any(t.unfamiliar and t.key not in _MEASURES for t in tokenize(sentence))
        known = manner or RECALL.search(sentence) or words & VERBS or not strange
        if _HINT.search(sentence) and not manner:
            return Weight.UNKNOWN
        return Weight.PLAIN if known else Weight.UNKNOWN
    # "Ambulances on request, report to staging" says whether they go before it says how.
    whether_first = held and manner and 0 < held.start() < manner.start()
    if manner and not (whether_first or _SENDING.search(sentence)):
        return Weight.HEDGED
    substitutes = _STAND_IN.search(sentence) and words & VERBS and "only" not in words
    if substitutes or _DUE_BY_DEFAULT.search(sentence):
        return Weight.HEDGED
    return Weight.CONDITION
