"""Danger that is told without the keyword, and the accountability report that follows it.

The kinds are those of Division 4's X.H. Each needs a firefighter or a present danger in it, since
a fireground is full of trapped civilians, collapse zones and crews coming out for air.
"""

import re

from engine.commands import Par, PossibleMayday
from engine.terms import IFERN
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.crews import in_trouble
from speech.understanding._words.phrases import Cue

_CREW = (
    r"(?:i|we|us|me|fire ?fighters?|firem[ae]n|crews?|company|partner|lieutenant|captain|officer|"
    r"chief|guys?|m[ae]n|members?|probie|nozzleman|interior|of mine|of ours|brother|engineer|"
    r"my (?:legs?|arms?|foot|hand|pack)(?:'?s)?|"
    r"(?:engine|truck|squad|ladder|tower) \d+|\d{3,4})"
)
_IS = (
    r"(?: (?:am|is|are|was|were|has|have|got|been|just|still|both|all|now|getting|running|went|"
    r"gone|may|might|be|who|that|completely|almost|about|really|totally|very|badly|kind of))*"
)
_PERIL = (
    r"(?:trapped|stuck(?! (?:in traffic|behind|at|on the road))|pinned|entangled|tangled|buried|"
    r"hung up|snagged|wedged|wrapped up in|"
    r"disoriented|cut off(?! the)|lost(?! (?:you|your|the signal|radio|power|a|an|the|our|my|its"
    r"|their"
    r"|water))|"
    r"missing(?! (?:a|an|the|your))|unaccounted|hurt|injured|burned|burnt|burning up|unconscious|"
    r"unresponsive|collapsed|not breathing|not moving|separated|caught (?:up|in|on|under)|"
    r"(?:fell|fallen)(?! back| behind)|through the (?:floor|roof|stairs)|in trouble|"
    r"having chest pains?|in cardiac arrest|turned around in)"
)
_MAYDAY = re.compile(
    "|".join(
        rf"\b(?:{pattern})\b"
        for pattern in (
            rf"{_CREW}{_IS} {_PERIL}",
            rf"(?:fire ?fighter|fireman|partner|our guys)(?: \w+){{0,6}} he{_IS} (?:down|{_PERIL})",
            rf"(?!(?:i|we|us|me|\d+) ){_CREW}{_IS} down(?! (?:as|to|the|here|there|at|for|by"
            rf"|on the first|(?:\w+ ){{0,4}}(?:check|work|look|search|open|pull|hitt)ing))",
            r"(?:missing|lost|injured|unconscious|down) (?:a |1 |2 |my |our |of )*"
            r"(?:fire ?fighters?|firem[ae]n|m[ae]n|partner|crew|guys?|members?)",
            r"(?:out of|low on|no|no more|losing) air(?! (?:bottles|packs|cylinders))|low air"
            r"|vibralert",
            r"(?:fell|came down|collapsed) on (?:top of )?(?:me|us|him|her|my|our|1 of)",
            r"(?:can not|unable to) (?:breathe|move|feel my|get out(?! of the (?:lot|station))"
            r"|get (?:back|myself) out"
            r"|get (?:back )?to the (?:stairs|door|window)|account for|find "
            r"(?:my|our|the|a) (?:way|exit|door|line|hose|partner|crew|stairs))",
            r"(?:do not|not) (?:know|sure) (?:where (?:i am|we are)|(?:the|which|my|our) way)"
            r"|no way out",
            r"lost (?:the|our|my) (?:hose ?line|hose|line|way|bearings|mask|face ?piece)",
            r"lost contact with|unaccounted for|pass (?:alarm|device)s? (?:\w+ )?(?:sounding"
            r"|going|activat\w+)",
            r"hear (?:a|his|her|their) pass|help (?:me|us)(?! (?:with|move|pull|carry))|help help"
            r"|need (?:some )?help (?:in|up|down) here"
            r"|get (?:somebody|someone|help) (?:in|up|down) here|get (?:me|us) out",
            r"(?:deploy\w*|activat\w+|send(?:ing)?(?: in)?|launch\w*) (?:the )?ri[tc]|"
            r"ri[tc] (?:team |is |has |been |you are )*(?:deploy\w*|activated|go in|go go"
            r"|going in)",
            r"need (?:the )?ri[tc] (?:\w+ ){0,3}(?:here|now)|(?:mask|regulator|pack"
            r"|scba) (?:just )?(?:fail|quit)\w*",
            r"can not get (?:loose|free|up|down)",
            r"my (?:bell|low air alarm) (?:is )?(?:going|ringing)",
            r"buddy breathing|(?:pack|bottle|cylinder) is empty|nobody (?:has )?seen (?:him|her)",
            r"can not (?:locate|find) (?:\w+ ){1,2}from",
            r"stairs (?:are|have) (?:gone|burned|collapsed)|bail(?:ing|ed)? out|(?:are|am) bailing",
            r"(?:do not have|negative|incomplete) (?:a )?par|short (?:1|a|2) (?:man|member|guy|on)"
            r"|(?:am|are) (?:1|2|a man) short",
        )
    )
)
_EMERGENCY = re.compile(
    "|".join(
        rf"\b(?:{pattern})\b"
        for pattern in (
            r"collaps(?:e|ed|ing)(?! (?:zones?|team|rescue))|cav(?:ed|ing) in|buckling|backdraft",
            r"(?:roof|floor|wall|parapet|"
            r"ceiling|chimney|porch|truss\w*|stairs?|building|facade)"
            r"(?: (?:is|are|has|just|about|going|starting|to|getting|real|really|very|ready"
            r"|feels|feeling|pretty|a little))* "
            r"(?:(?:com(?:e|ing)|came) (?:down|in)|sag(?:ging)?|bowing|bulging|leaning|spongy|"
            r"failing|"
            r"failed|unstable|giv(?:e|ing) way|gave (?:way|out)|let go|dropped|separating"
            r"|cracking|fell|falling|go$)",
            r"flash(?:ed|ing)? ?over|(?:about|going) to flash|it flashed|explo(?:sion|ded)|bleve",
            r"(?:lost|losing|loss of) (?:our |the |all )?(?:water|pressure)|(?:have"
            r"|got) no (?:water|pressure)|(?:burst|blown) (?:hose|line)|(?:hose"
            r"|line) (?:just )?burst",
            r"urgent urgent|(?:urgent|priority) (?:traffic|message)|clear the (?:building|roof)|"
            r"get out get out|get out (?:now|of there"
            r"|of the)",
            r"(?:everybody|everyone|all (?:\w+ )?(?:crews|companies|units|personnel))"
            r"(?: (?:get|back|pull|come|to|needs?))* (?:out(?! (?:and|of service|here))"
            r"|off (?:the|that) (?:roof|porch|deck|balcony|stairs|floor))",
            r"(?:pull\w*|get|back\w*|order\w*) (?:\w+ ){0,3}(?:crews?|companies|guys|people|them) "
            r"(?:out(?! here| to)|off)|(?:everybody|everyone) (?:get |stay |move )?back(?! (?:in"
            r"|to|at))",
            r"^urgent",
            r"get (?:off|away from) (?:the|that) (?:roof|wall|floor)"
            r"|about to (?:come down|go|fall)",
            r"air horns?|evacuation (?:tones?|signal|order)|withdraw|back out now|^evacuate"
            r"|e vacuate"
            r"|(?:companies|units|crews) exit|come out come out|(?:going|about) to blow|take cover",
            r"(?:service drop|wires?|power lines?) (?:is |are |just |came )*"
            r"(?:down|arcing|fell|dropped|let go)|live wire",
        )
    )
)
_NO_ANSWER = re.compile(
    r"\b(?:(?:can not|unable to) (?:raise|reach|get a hold of) (?!command|dispatch|the (?!crew))\w+"
    r"|no (?:answer|response|contact) (?:from|with)|not answering)\b"
)
_UNREAL = re.compile(
    r"\b(?:no|not|nobody|never|without|if|case|unless|before|when|once|watch for|earlier)"
    r"(?: \w+){0,3} $"
)
_CIVILIAN = re.compile(r"\b(?:civilian|occupant|resident|victim|patient|homeowner|elderly)s? $")
_CHANGING_BOTTLES = re.compile(r"\b(?:coming out|exiting|bottles?|rehab)\b")
_PAR = re.compile(r"\b(?:pars?|p a r|accountability|roll call|accounted for)\b")
_COMPLETE = re.compile(
    r"\b(?:(?:all|everyone|everybody)(?: \w+){0,4} (?:accounted for|(?:have|has) (?:a )?par)|"
    r"(?:par|p a r|accountability|roll call)(?: (?:is|was|has|been|check|report))* "
    r"(?:complete|completed|good)|(?:have|got) (?:a )?(?:full |good |complete )?par)\b"
)
_INCOMPLETE = re.compile(r"\b(?:not|except|but|missing|unaccounted|until|when|once|do you|yet)\b")


def distress(sentence: Sentence, channel: str) -> PossibleMayday | None:
    plain = sentence.plain
    # A department that does not answer its page is in no danger.
    named = [tag.value.department for tag in sentence.all(Cue.DEPARTMENT) if tag.value.sure]
    paged = any(c.unanswered for name in named for c in sentence.situation.companies(name, None))
    for pattern in (_MAYDAY, *[_NO_ANSWER] * (channel != IFERN or not paged), _EMERGENCY):
        if any(_real(sentence, plain, found) for found in pattern.finditer(plain)):
            to_all, crews = pattern is _EMERGENCY, in_trouble(sentence)
            return PossibleMayday(channel, sentence.text, emergency=to_all, crews=crews)
    return None


def _real(sentence: Sentence, plain: str, found: re.Match[str]) -> bool:
    before = plain[: found.start()]
    if unreal := _UNREAL.search(before):
        first, last = (plain.count(" ", 0, at) for at in (unreal.start(), found.start()))
        # "No water, we are trapped" may come with no comma.
        anew = found[0].startswith(("i ", "we ")) and not unreal[0].startswith(
            ("if", "case", "when")
        )
        if not (sentence.pause(first, last) or anew):
            return False
    routine = "air" in found[0] and "out of" not in found[0] and _CHANGING_BOTTLES.search(plain)
    return not (routine or _CIVILIAN.search(before))


def par(sentence: Sentence) -> Par | None:
    """Only Command's word completes one; a company answers for itself."""
    plain = sentence.plain
    if not _PAR.search(plain):
        return None
    by_command = sentence.call.by(Role.COMMAND) or (sentence.to_us and not sentence.call.caller)
    doubtful = _INCOMPLETE.search(plain) or "?" in sentence.text
    return Par(complete=bool(by_command and _COMPLETE.search(plain) and not doubtful))
