"""Whether a transmission asks anything of the dispatcher: a box, a strike-out, a change."""

from cards.model import BOX_LEVEL, box_key
from engine.commands import Amend, Command, Request, Unsure
from engine.terms import Details, Kind, Reading
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.mood import Mood
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._readers.amendments import amendment, new_address
from speech.understanding._readers.doubts import (
    in_doubt,
    may_be_no_level,
    unasked,
    whose,
    without_authority,
)
from speech.understanding._readers.requests import read_request, read_strike_out
from speech.understanding._words.phrases import Cue
from speech.understanding._words.tokens import vocabulary

_AROUND_A_LEVEL = vocabulary(
    "a the to from for us me please now this is it that on my authority assignment and yes yeah "
    "affirmative negative no not same"
)
_AFTER_A_LEVEL = {"", *vocabulary("please have stage staging authority per")}
_IN_A_WHILE = vocabulary("shortly soon minutes hour hours after tonight morning")


def heard_request(sentence: Sentence, details: Details) -> list[Command]:
    """A request, strike-out or amendment, if this transmission makes one."""
    if sentence.all(Cue.STRIKE_OUT) and (_withdrawn(sentence) or _denied(sentence, Cue.STRIKE_OUT)):
        if not sentence.meant(Cue.LEVEL):
            return _withdrawal(sentence, Kind.STRIKEOUT)
    elif sentence.meant(Cue.STRIKE_OUT) or _cancels_the_box(sentence):
        return [] if without_authority(sentence) else _strike_out_and_more(sentence)
    elif _withdrawn(sentence):
        withdrawn = sentence.all(Cue.WITHDRAW)[-1:]
        asked = read_request(sentence, details)
        anew = any(verb.start > tag.end for verb in sentence.meant(Cue.WANT) for tag in withdrawn)
        more = [Request(asked.which, resources=asked.resources)] if asked.resources and anew else []
        return [*_withdrawal(sentence, Kind.TONEOUT), *more]
    request = read_request(sentence, details)
    if _denied(sentence, Cue.LEVEL):  # "no second alarm, just one more engine"
        taken_back = _withdrawal(sentence, Kind.TONEOUT)
        if taken_back or not request.resources:
            return taken_back
    if not (_asks(sentence, request) or _answers_which_department(sentence, request)):
        return unasked(sentence, request) or amendment(sentence, request)
    if not _going(sentence) and may_be_no_level(sentence) and not request.which.box:
        return []
    if doubt := in_doubt(sentence, request):
        return doubt
    going = any(alarm.answers_to(request.which) for alarm in sentence.situation.board.open_alarms)
    if going and not request.second_incident and (address := new_address(sentence, details)):
        return [Amend(Details(location=address), request.which), request]
    return [request]


def _cancels_the_box(sentence: Sentence) -> bool:
    """Once a box is out, and no level is waiting, the only way to cancel it is to strike it out."""
    board = sentence.situation.board
    if any(proposal.request for proposal in board.proposals.values()) or not _going(sentence):
        return False
    if sentence.all(Cue.UPGRADE):  # "cancel the box alarm upgrade"
        return False
    return sentence.call.by(Role.COMMAND) and any(
        sentence.word(tag.start) in ("cancel", "disregard")
        and sentence.cue(at) in (Cue.BOX, Cue.A_BOX)
        for tag in sentence.meant(Cue.WITHDRAW)
        for at in (tag.end, tag.end + 1)
    )


def _asks(sentence: Sentence, request: Request) -> bool:
    things = sentence.meant(Cue.BOX, Cue.A_BOX, Cue.LEVEL)
    verbs = sentence.meant(Cue.WANT, Cue.UPGRADE)
    from_command = bool(sentence.all(Cue.COMMAND) or sentence.to_us)
    if request.interdivisional:
        return bool(verbs) and from_command and _going(sentence)
    if request.resources or request.reach:
        return bool(things or (from_command and (request.which.stricken or _going(sentence))))
    if any(sentence.accounts.governs(verb, thing) for verb in verbs for thing in things):
        return True
    if verbs and request.which.box and not sentence.all(Cue.STATUS, Cue.STRIKE_OUT):
        return not sentence.all(Cue.BOX) or bool(things)
    by_name = ("upgrade", "upgrading", "escalate", "next", "another", "additional")
    named = any(
        sentence.word(v.start) in by_name or sentence.word(v.end - 1) in ("up", "level", "alarm")
        for v in verbs
    )
    if request.upgrade and named:
        return from_command or bool(things)
    if sentence.call.by(Role.COMMAND) and any(_taken_to(sentence, tag) for tag in things):
        return True
    if sentence.all(Cue.STATUS, Cue.WANT, Cue.UPGRADE, Cue.STRIKE_OUT) or not things:
        return False
    # No verb at all: "Eastlake Command, box fourteen twelve, first alarm assignment".
    details = request.details
    answers = sentence.situation.board.inquiry is not None and len(sentence.words) <= 9
    if request.which.box:
        level = request.level or sentence.plain.endswith(" to the box")
        return bool(level or details.nature or details.location or answers)
    return bool(request.level and sentence.all(Cue.COMMAND) and _little_else(sentence))


def _taken_to(sentence: Sentence, level: Tag) -> bool:
    """Whatever the verb, Command's "run it out to the fourth" asks for that level."""
    if level.cue is not Cue.LEVEL:
        return False
    lead = level.start - 1 - (sentence.word(level.start - 1) in ("a", "the"))
    what = {sentence.word(lead - step) for step in (1, 2, 3)}
    moved = sentence.word(lead) == "to" and what & {"it", "this", "box", "card", "us", "alarm"}
    lead -= sentence.word(lead) == "just"
    opens = lead + 1 == sentence.call.end or sentence.pause_before(lead + 1)
    closes = sentence.pause_before(level.end) or sentence.word(level.end) in _AFTER_A_LEVEL
    alone = opens and closes and level.value > BOX_LEVEL and level.end - level.start > 1
    return bool(alone or (moved and not sentence.all(Cue.STATUS)))


def _little_else(sentence: Sentence) -> bool:
    """Whether a level is all that is said: not "we are holding at the second alarm"."""
    rest = range(sentence.call.end, len(sentence.words))
    loose = [at for at in rest if not sentence.cue(at) and at not in sentence.free]
    return _AROUND_A_LEVEL.issuperset(map(sentence.word, loose))


def _answers_which_department(sentence: Sentence, request: Request) -> bool:
    """As in "this is Mundelein", after we asked whose Box 12 it was."""
    inquiry = sentence.situation.board.inquiry
    if not inquiry or inquiry.request.which.stricken or len(sentence.words) > 7:
        return False
    owners = sentence.situation.boxes.get(box_key(inquiry.request.which.box or ""), set())
    only_a_name = len(sentence.tags) == len(sentence.all(Cue.DEPARTMENT, Cue.COMMAND, Cue.DIVISION))
    return only_a_name and request.which.stricken in owners


def _going(sentence: Sentence) -> bool:
    return bool(sentence.situation.board.open_alarms)


def _strike_out_and_more(sentence: Sentence) -> list[Command]:
    """Investigators are often called in the same breath."""
    request = read_request(sentence.afresh(), Details())
    more = [Request(request.which, resources=request.resources)] if request.resources else []
    return [*more, *_strike_out(sentence)]


def _strike_out(sentence: Sentence) -> list[Command]:
    def waits(tag: Tag) -> bool:
        said = range(tag.end, tag.end + 8)
        return any(
            sentence.word(i) in _IN_A_WHILE and not sentence.pause(tag.start, i) for i in said
        )

    if sentence.all(Cue.STRIKE_OUT) and all(
        (waits(tag) or sentence.word(tag.start - 1) in ("be", "to"))
        and sentence.mood(tag) is Mood.PROMISED
        for tag in sentence.all(Cue.STRIKE_OUT)
    ):
        return []  # "we will be striking out shortly"
    strike_out = read_strike_out(sentence)
    return whose(sentence, strike_out.which, "/strikeout {}") or [strike_out]


def _denied(sentence: Sentence, cue: Cue) -> bool:
    moods = {sentence.mood(tag) for tag in sentence.all(cue)}
    return bool(moods) and moods <= {Mood.DENIED, Mood.NOT_YET, Mood.REFUSED}


def _withdrawn(sentence: Sentence) -> bool:
    """As in "Cancel the second alarm", or a request that ends in "disregard" or "no"."""
    things = sentence.all(Cue.BOX, Cue.A_BOX, Cue.LEVEL, Cue.UPGRADE, Cue.WANT, Cue.STRIKE_OUT)

    def asks_after(hold: Tag) -> bool:  # "hold at the box level, but add a truck"
        return any(verb.start > hold.end + 2 for verb in sentence.meant(Cue.WANT, Cue.UPGRADE))

    last = sentence.tags[-1] if sentence.tags else None
    if (
        things
        and last
        and last.cue is Cue.CORRECTION
        and sentence.word(last.start) in ("no", "negative")
    ):
        return not any(word.text[0].isdigit() for word in sentence.words[last.end :])
    return any(
        (0 <= thing.start - tag.end <= 3 and not sentence.pause(tag.end - 1, thing.start))
        or (thing.start < tag.start and len(sentence.words) - tag.end <= 1)
        for tag in sentence.all(Cue.WITHDRAW, Cue.EXCEPT)
        if tag.cue is Cue.WITHDRAW or (sentence.word(tag.start) == "hold" and not asks_after(tag))
        for thing in things
    )


def _withdrawal(sentence: Sentence, kind: Kind) -> list[Command]:
    readings = tuple(
        Reading(f"Cancel the {proposal.stricken} {kind.words}", f"/cancel {proposal.number}")
        for proposal in sentence.situation.board.proposals.values()
        if proposal.kind is kind
    )
    cancels = any(sentence.word(t.start).startswith("cancel") for t in sentence.meant(Cue.WITHDRAW))
    if readings or (cancels and _going(sentence)):
        return [Unsure(f"Command may be taking back a request: “{sentence.text}”", readings)]
    return []
