"""Requests that are a question for the dispatcher, and not yet a proposal."""

from msgspec.structs import replace

from cards.model import BOX_LEVEL, ordinal
from engine.commands import Command, Request, Unsure
from engine.terms import Reading, Which
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.mood import Mood
from speech.understanding._grammar.parties import unknown_name
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._readers.details import left_unread
from speech.understanding._readers.requests import as_words, levels_asked_for, stricken_tag
from speech.understanding._readers.resources import left_out
from speech.understanding._words.phrases import STREETS, Cue


def in_doubt(sentence: Sentence, request: Request) -> list[Command]:
    """The question that a request needs before it is acted on, if any."""
    stricken, text = request.which.stricken or "", sentence.text
    take = f"/toneout {stricken} {as_words(request)}"
    levels = sorted({tag.value for tag in levels_asked_for(sentence)} - {BOX_LEVEL})
    if sentence.all(Cue.RADIO_DRILL):
        return [Unsure(f"Radio drills are not authorized, only response drills: “{text}”")]
    if sentence.meant(Cue.STILL) and not request.level and _for_the_still(sentence):
        box = Reading(
            "Take it as a Box", f"/toneout {stricken} {as_words(replace(request, level=1))}"
        )
        doubt = f"The still is the local dispatcher's. Ask whether they want the Box: “{text}”"
        return [Unsure(doubt, (box,))]
    if len(levels) > 1 or may_be_no_level(sentence):
        readings = tuple(
            Reading(
                f"{ordinal(n)} alarm", f"/toneout {stricken} {as_words(replace(request, level=n))}"
            )
            for n in levels
        )
        doubt = "Which level is wanted?" if levels[1:] else "Is this a request for that level?"
        return [Unsure(f"{doubt} “{text}”", readings)]
    if request.resources and (missed := left_out(sentence)):
        doubt = f"I cannot tell whether “{missed}” is wanted too: “{text}”"
        return [Unsure(doubt, (Reading("Take the rest", take),))]
    if lost := _not_caught(sentence, request):
        doubt = f"I did not catch the {lost}. Ask for it again: “{text}”"
        return [Unsure(doubt, (Reading(f"Take it with no new {lost}", take),))]
    if not (stricken or request.which.box) and without_authority(sentence):
        doubt = f"A company asks for this, and not Command: “{text}”"
        return [Unsure(doubt, (Reading("Take the request", take),))]
    return whose(sentence, request.which, "/toneout {} " + as_words(request))


def unasked(sentence: Sentence, request: Request) -> list[Command]:
    """The question for words that make no request, and may mean one."""
    return _unclaimed_level(sentence, request) or _not_quite_asked(sentence, request)


def without_authority(sentence: Sentence) -> bool:
    """Whether a company on the alarm is speaking, and names neither Command nor its department."""
    caller, situation = sentence.call.caller, sentence.situation
    named = {tag.value.department for tag in sentence.all(Cue.DEPARTMENT)}
    if sentence.all(Cue.COMMAND) or named & situation.stricken:
        return False
    return bool(caller and caller.name and situation.companies(caller.name, caller.apparatus))


def _not_caught(sentence: Sentence, request: Request) -> str | None:
    """A detail in whose place an earlier one, which may be wrong by now, would go out."""
    board = sentence.situation.board
    earlier = [alarm.details for alarm in board.open_alarms if alarm.answers_to(request.which)]
    lost = left_unread(sentence, request.details)
    return next((field for field in lost if any(getattr(old, field) for old in earlier)), None)


def _for_the_still(sentence: Sentence) -> bool:
    """Not "we are on a working still, give me the box"."""
    leads = {sentence.word(t.start - step) for t in sentence.all(Cue.STILL) for step in (1, 2)}
    wanted = any(
        0 <= s.start - v.end <= 1 for s in sentence.all(Cue.STILL) for v in sentence.all(Cue.WANT)
    )
    return wanted or "to" in leads or " still level" in sentence.plain.replace(" alarm", "")


def _unclaimed_level(sentence: Sentence, request: Request) -> list[Command]:
    """Command named a higher level in words that we do not know. It must not pass unseen."""
    alarms = [a for a in sentence.situation.board.open_alarms if a.answers_to(request.which)]
    higher = any(alarm.working and alarm.now.level < (request.level or 0) for alarm in alarms)
    if not (higher and sentence.all(Cue.COMMAND)) or sentence.all(Cue.STATUS):
        return []
    upgrade = Reading("Upgrade", f"/upgrade {request.which.stricken or ''} level {request.level}")
    return [Unsure(f"Command may want a higher level: “{sentence.text}”", (upgrade,))]


def _not_quite_asked(sentence: Sentence, request: Request) -> list[Command]:
    """A request at second hand, or with an "if", may be real. The dispatcher can find out."""

    def loose(*cues: Cue) -> list[Tag]:
        moods = (Mood.HEARSAY, Mood.CONDITIONAL)
        return [tag for tag in sentence.all(*cues) if sentence.mood(tag) in moods]

    if any(sentence.mood(tag) is Mood.CONDITIONAL for tag in sentence.all(Cue.STRIKE_OUT)):
        strike = Reading("Strike out", f"/strikeout {request.which.stricken or ''}".strip())
        return [Unsure(f"A strike-out, now or later? “{sentence.text}”", (strike,))]
    if not (loose(Cue.LEVEL, Cue.BOX, Cue.A_BOX) and sentence.all(Cue.WANT, Cue.UPGRADE)):
        return []
    level = max((tag.value for tag in loose(Cue.LEVEL)), default=None)
    verb = "toneout" if request.which.box else "upgrade"
    words = f"/{verb} {request.which.stricken or ''} {as_words(replace(request, level=level))}"
    take = Reading("Take the request", words.strip())
    return [Unsure(f"This may be a request, unconfirmed: “{sentence.text}”", (take,))]


def may_be_no_level(sentence: Sentence) -> bool:
    """ "Give me a second" may be a moment, and "going to the third" a floor."""
    levels = sentence.all(Cue.LEVEL)
    if len(levels) != 1 or levels[0].end - levels[0].start > 1:
        return False
    lead = [sentence.word(levels[0].start - step) for step in (3, 2, 1)]
    a_moment = levels[0].value == 2 and lead[1] in ("me", "us", "need")
    return a_moment or lead == ["going", "to", "the"]


def whose(sentence: Sentence, which: Which, command: str) -> list[Command]:
    """A question, when the department that asks is not surely one of ours."""
    situation, tag = sentence.situation, stricken_tag(sentence)
    if tag and tag.value.sure:
        return []
    if tag:
        names = list(tag.value.candidates)
    elif _a_stranger(sentence):
        names = sorted(
            situation.boxes.get(which.box or "", () if which.box else situation.stricken)
        )
    else:
        return []
    readings = tuple(Reading(name, command.replace("{}", name, 1).strip()) for name in names)
    return [Unsure(f"I cannot tell which department this is: “{sentence.text}”", readings)]


def _a_stranger(sentence: Sentence) -> bool:
    """Whether an unknown name stands before "Command" or "Fire Department"."""
    if sentence.call.caller and sentence.call.caller.name in sentence.situation.stricken:
        return False
    spots = [tag.start for tag in sentence.all(Cue.COMMAND)]
    spots += [i for i in range(len(sentence.words)) if sentence.word(i + 1) == "department"]
    if not sentence.call.by(Role.COMMAND):
        spots += [t.start - (sentence.word(t.start - 1) == "is") for t in sentence.all(Cue.WANT)]
    names = [name.lower() for spot in spots if (name := unknown_name(sentence, spot))]
    return any(
        not sentence.situation.on_a_worksheet(name.split()[0])
        and not (sentence.to_us and name.split()[-1] in STREETS)
        for name in names
    )
