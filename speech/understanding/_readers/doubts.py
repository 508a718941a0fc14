"""Requests that are a question for the dispatcher, and not yet a proposal."""

from msgspec.structs import replace

from cards.model import BOX_LEVEL, ordinal
from engine.commands import Command, Request, Unsure
from engine.terms import Reading, Which
from speech.understanding._grammar.judgement import Mood
from speech.understanding._grammar.parties import strange_command
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.details import left_unread
from speech.understanding._readers.requests import (
    ASKING,
    as_words,
    asked_for,
    levels_in,
    read_request,
    stricken_name,
)

_IN_EARNEST = (Mood.STATED, Mood.UNACCOUNTED)
_LOOSE = (Mood.HEARSAY, Mood.CONDITIONAL)


def _ask(sentence: Sentence, question: str, *readings: Reading) -> list[Command]:
    return [Unsure(f"{question} “{sentence.heard}”", readings)]


def _take(label: str, request: Request) -> Reading:
    return Reading(label, f"/toneout {request.which.stricken or ''} {as_words(request)}")


def in_doubt(sentence: Sentence, request: Request) -> list[Command]:
    """The question that a request needs before it is acted on, if any."""
    said = sentence.phrases(*ASKING, "item", moods=_IN_EARNEST)
    levels = sorted(levels_in(said) - {BOX_LEVEL})
    if sentence.has("radio_drill"):
        return _ask(sentence, "Radio drills are not authorized, only response drills:")
    if not request.level and any(each.first("only_the_still") for each in said):
        box = _take("Take it as a Box", replace(request, level=BOX_LEVEL))
        return _ask(
            sentence, "The still is the local dispatcher's. Ask whether they want the Box:", box
        )
    if levels[1:] or (levels and sentence.has("may_be_no_level")):
        readings = (_take(f"{ordinal(n)} alarm", replace(request, level=n)) for n in levels)
        doubt = "Which level is wanted?" if levels[1:] else "Is this a request for that level?"
        return _ask(sentence, doubt, *readings)
    if missed := _left_out(sentence, request):
        doubt = f"I cannot tell whether “{missed}” is wanted too:"
        return _ask(sentence, doubt, _take("Take the rest", request))
    if lost := _not_caught(sentence, request):
        doubt = f"I did not catch the {lost}. Ask for it again:"
        return _ask(sentence, doubt, _take(f"Take it with no new {lost}", request))
    if not (request.which.stricken or request.which.box) and without_authority(sentence):
        doubt = "A company asks for this, and not Command:"
        return _ask(sentence, doubt, _take("Take the request", request))
    if request.resources and not (request.which.stricken or _plainly_ours(sentence)):
        doubt = "Someone asks a dispatcher for this, and I cannot tell who:"
        return _ask(sentence, doubt, _take("Take the request", request))
    return whose(sentence, request.which, "/toneout {} " + as_words(request))


def _plainly_ours(sentence: Sentence) -> bool:
    """Every town has a "Dispatch", so a call to it from nobody may be anybody's."""
    named = sentence.has("command", "division", "our_center", "mabas", "box")
    return named or bool(sentence.call.caller)


def unasked(sentence: Sentence, request: Request) -> list[Command]:
    """The question for words that make no request, and may mean one."""
    stricken, board = request.which.stricken or "", sentence.situation.board
    if sentence.phrases("striking_out", moods=(Mood.CONDITIONAL,)):
        strike = Reading("Strike out", f"/strikeout {stricken}".strip())
        return _ask(sentence, "A strike-out, now or later?", strike)
    loose = read_request(sentence, request.details, sentence.phrases(*ASKING, moods=_LOOSE))
    if (
        loose.level
        or loose.upgrade
        or (loose.which.box and sentence.phrases(*ASKING, moods=_LOOSE))
    ):
        words = f"/{'toneout' if loose.which.box else 'upgrade'} {stricken} {as_words(loose)}"
        take = Reading("Take the request", words.strip())
        return _ask(sentence, "This may be a request, unconfirmed:", take)
    if not sentence.has("command") or sentence.stated("report", "releasing"):
        return []
    # Command named a higher level in words that we do not know. It must not pass unseen.
    named = [
        each
        for each in sentence.phrases("item", moods=_IN_EARNEST)
        if not sentence.at("dangling", each.end)
    ]
    level = max(levels_in(named), default=0)
    alarms = [each for each in board.open_alarms if each.answers_to(request.which) and each.working]
    if any(alarm.now.level < level for alarm in alarms):
        upgrade = Reading("Upgrade", f"/upgrade {stricken} level {level}")
        return _ask(sentence, "Command may want a higher level:", upgrade)
    if alarms and sentence.to_us and sentence.stated("open_request"):
        return _ask(sentence, "Command wants companies, and I cannot tell which or how many:")
    return []


def from_a_neighbour(sentence: Sentence, request: Request) -> list[Command]:
    """Its requests are for its own division, unless it has plainly called us."""
    if not sentence.has("division", "our_center"):
        return []
    take = Reading("Take it as interdivisional", f"/interdivisional {sentence.text}")
    return _ask(sentence, f"{request.which.stricken} is in another division, and asks us:", take)


def without_authority(sentence: Sentence) -> bool:
    """Whether a company on the alarm is speaking, and names neither Command nor its department."""
    caller, situation = sentence.call.caller, sentence.situation
    named = {each.value.department for each in sentence.all("department")}
    if sentence.has("command") or named & situation.stricken:
        return False
    return bool(caller and caller.name and situation.companies(caller.name, caller.apparatus))


def _left_out(sentence: Sentence, request: Request) -> str | None:
    """A company that seems to be asked for, among the words that the request did not reach."""
    read = [*asked_for(sentence), *sentence.all("has_a_company")]
    wanted = [each for phrase in asked_for(sentence) for each in phrase.all("resource")]
    if len(wanted) > len(request.resources):
        return ", ".join(map(sentence.said, wanted))
    read += [each for each in sentence.cover if sentence.mood(each) in (Mood.DENIED, Mood.ASKED)]
    read += sentence.phrases("report", "releasing", "holding", "nature", "location", "staging")
    for company in sentence.all("counted_company") if not request.which.box else ():
        if not any(each.holds(company.end - 1) for each in read):
            return sentence.said(company)
    return None


def _not_caught(sentence: Sentence, request: Request) -> str | None:
    """A detail in whose place an earlier one, which may be wrong by now, would go out."""
    board = sentence.situation.board
    earlier = [alarm.details for alarm in board.open_alarms if alarm.answers_to(request.which)]
    lost = left_unread(sentence, request.details)
    return next((field for field in lost if any(getattr(old, field) for old in earlier)), None)


def whose(sentence: Sentence, which: Which, command: str) -> list[Command]:
    """A question, when the department that asks is not surely one of ours."""
    situation, town = sentence.situation, stricken_name(sentence)
    if town and town.sure:
        return []
    if town:
        names = list(town.candidates)
    elif strange_command(sentence) or (
        sentence.has("strange_asker") and not sentence.has("command")
    ):
        names = sorted(situation.boxes.get(which.box, ()) if which.box else situation.stricken)
    else:
        return []
    readings = (Reading(name, command.replace("{}", name, 1).strip()) for name in names)
    return _ask(sentence, "I cannot tell which department this is:", *readings)
