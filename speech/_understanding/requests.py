"""What Command asks of the dispatcher: a box, a level, more companies, a strike-out."""

from msgspec.structs import replace

from cards._model import Apparatus, box_key
from engine._commands import Amend, Command, Request, StrikeOut, Unsure
from engine._terms import Details, Kind, Reading, Resource, Which
from speech._understanding import numbers
from speech._understanding.details import commander
from speech._understanding.mood import Mood
from speech._understanding.parties import alarm_named, commanding, places, unknown_name
from speech._understanding.phrases import STREETS, Cue
from speech._understanding.sentence import Sentence, Tag
from speech._understanding.words import vocabulary

MAX_COMPANIES = 30  # of one kind, in one request
_MEANT = (Mood.STATED, Mood.PLEASE, Mood.PROMISED)
_MORE = vocabulary("more additional extra other")
_ONE = vocabulary("a an another the additional extra")
_IN_A_LIST = _MORE | _ONE | vocabulary("and also plus me us for")


def read_request(sentence: Sentence, details: Details) -> Request:
    """Everything that the sentence gives of a request, whether or not it makes one."""
    resources = take_resources(sentence)
    stricken = stricken_tag(sentence)
    which = alarm_named(sentence, stricken.value.department if stricken else None)
    if stricken and not which.box:
        bare = numbers.known_box(sentence.words, stricken.end, sentence.situation.boxes)
        which = replace(which, box=bare and bare[0])
    levels = [tag.value for tag in sentence.all(Cue.LEVEL) if sentence.mood(tag) in _MEANT]
    return Request(
        which,
        max(levels, default=None),
        details,
        upgrade=bool(_meant(sentence, Cue.UPGRADE)) and not resources,
        reach=tuple(tag.value for tag in _meant(sentence, Cue.REACH)),
        resources=resources,
        second_incident=bool(sentence.all(Cue.SECOND_INCIDENT)),
    )


def stricken_tag(sentence: Sentence) -> Tag | None:
    """The department in trouble: the one whose box it is, else the one that is speaking."""
    named, owners = places(sentence), sentence.situation.boxes
    box = sentence.first(Cue.BOX)
    ranked = [*filter(None, [commanding(sentence)]), *named, *sentence.all(Cue.DEPARTMENT)]
    with_the_box = [t for t in ranked if box and t.value.department in owners.get(box.value, ())]
    return next(iter(with_the_box or ranked), None)


def take_resources(sentence: Sentence) -> tuple[Resource, ...]:
    """The companies listed after "requesting": "two more tenders and the dive team"."""
    found: list[Resource] = []
    for want in _meant(sentence, Cue.WANT):
        index, count, department = want.end, 0, None
        while index < len(sentence.words):
            word, tag = sentence.words[index], sentence.starting(index)
            if tag and tag.cue in (Cue.APPARATUS, Cue.EQUIPMENT):
                end = tag.end
                source = sentence.starting(end + 1) if sentence.word(end) == "from" else None
                if source and source.cue is Cue.DEPARTMENT:
                    department, end = source.value.department, source.end
                special = tag.cue is Cue.EQUIPMENT
                apparatus = Apparatus.SPECIAL if special else tag.value
                equipment = tag.value if special else None
                found.append(Resource(apparatus, count or 1, department, equipment))
                sentence.forget(want.end, end)
                index, count, department = end, 0, None
            elif tag and tag.cue is Cue.DEPARTMENT and tag.value.sure:
                index, department = tag.end, tag.value.department
            elif word.text in _IN_A_LIST or word.number in range(1, MAX_COMPANIES + 1):
                index, count = index + 1, word.number or count
            else:
                break
    return tuple(found)


def heard_request(sentence: Sentence, details: Details) -> list[Command]:
    """A request, strike-out or amendment, if this transmission makes one."""
    if _meant(sentence, Cue.STRIKE_OUT):
        return _strike_out(sentence)
    if _withdrawn(sentence):
        return _withdrawal(sentence)
    request = read_request(sentence, details)
    if not (_asks(sentence, request) or _answers_which_department(sentence, request)):
        return _amendment(sentence, request)
    if _give_me_a_second(sentence):
        upgrade = Reading("2nd alarm", f"/upgrade {request.which.stricken or ''} 2nd")
        return [Unsure(f"A second alarm, or a moment? “{sentence.text}”", (upgrade,))] * _going(
            sentence
        )
    if sentence.all(Cue.RADIO_DRILL):
        return [Unsure(f"Radio drills are not authorized, only response drills: “{sentence.text}”")]
    return _doubt(sentence, request.which, "/toneout {} " + as_words(request)) or [request]


def as_words(request: Request) -> str:
    """The request after its department, as a dispatcher would type it."""
    details = request.details
    parts = [
        request.which.box and f"box {request.which.box}",
        request.level and f"level {request.level}",
        request.upgrade and "upgrade",
        *(f"{apparatus}s to level {level}" for apparatus, level in request.reach),
        *(f"requesting {r.count} {r.equipment or r.apparatus}" for r in request.resources),
        details.drill and "response drill",
        details.non_emergency and "non-emergency",
        details.nature and f"for a {details.nature}",
        details.location and f"at {details.location}",
        details.staging and f"staging at {details.staging}",
        details.talk_group and f"talk group {details.talk_group}",
    ]
    return ", ".join(str(part) for part in parts if part)


def _meant(sentence: Sentence, *cues: Cue) -> list[Tag]:
    return [tag for tag in sentence.all(*cues) if sentence.mood(tag) in _MEANT]


def _asks(sentence: Sentence, request: Request) -> bool:
    things = _meant(sentence, Cue.BOX, Cue.A_BOX, Cue.LEVEL)
    verbs = _meant(sentence, Cue.WANT, Cue.UPGRADE)
    from_command = bool(sentence.all(Cue.COMMAND) or sentence.to_us)
    if request.resources or request.reach:
        return bool(things or (from_command and (request.which.stricken or _going(sentence))))
    if any(0 <= thing.start - verb.end <= 7 for verb in verbs for thing in things):
        return True
    if verbs and request.which.box and not sentence.all(Cue.STATUS, Cue.STRIKE_OUT):
        return not sentence.all(Cue.BOX) or bool(things)
    by_name = ("upgrade", "upgrading", "escalate", "next", "another", "additional")
    if request.upgrade and any(sentence.word(verb.start) in by_name for verb in verbs):
        return from_command or bool(things)
    if sentence.all(Cue.STATUS, Cue.WANT, Cue.UPGRADE, Cue.STRIKE_OUT) or not things:
        return False
    # No verb at all: "Eastlake Command, box fourteen twelve, first alarm assignment".
    details = request.details
    answers = sentence.situation.board.inquiry is not None
    if request.which.box:
        return bool(request.level or details.nature or details.location or answers)
    return bool(request.level and sentence.all(Cue.COMMAND) and len(sentence.words) <= 9)


def _give_me_a_second(sentence: Sentence) -> bool:
    levels = sentence.all(Cue.LEVEL)
    bare = len(levels) == 1 and levels[0].value == 2 and levels[0].end - levels[0].start == 1
    return bare and sentence.word(levels[0].start - 2) in ("me", "us", "need")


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


def _doubt(sentence: Sentence, which: Which, command: str) -> list[Command]:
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
    spots = [tag.start for tag in sentence.all(Cue.COMMAND)]
    spots += [i for i in range(len(sentence.words)) if sentence.word(i + 1) == "department"]
    spots += [t.start - (sentence.word(t.start - 1) == "is") for t in sentence.all(Cue.WANT)]
    names = [name.lower() for spot in spots if (name := unknown_name(sentence, spot))]
    # Commands are often named for their street.
    alarms = sentence.situation.board.open_alarms
    streets = " ".join(alarm.details.location or "" for alarm in alarms).lower().split()
    return any(
        name.split()[0] not in streets and not (sentence.to_us and name.split()[-1] in STREETS)
        for name in names
    )


def read_strike_out(sentence: Sentence) -> StrikeOut:
    name = commander(sentence)
    return StrikeOut(read_request(sentence, Details()).which, name)


def _strike_out(sentence: Sentence) -> list[Command]:
    if all(
        sentence.word(tag.start - 1) in ("be", "to") and sentence.mood(tag) is Mood.PROMISED
        for tag in sentence.all(Cue.STRIKE_OUT)
    ):
        return []  # "we will be striking out shortly"
    strike_out = read_strike_out(sentence)
    return _doubt(sentence, strike_out.which, "/strikeout {}") or [strike_out]


def _withdrawn(sentence: Sentence) -> bool:
    """As in "Cancel the second alarm", or a request that ends in "disregard"."""
    things = sentence.all(Cue.BOX, Cue.A_BOX, Cue.LEVEL, Cue.UPGRADE, Cue.WANT)
    return any(
        (0 <= thing.start - tag.end <= 3 and not sentence.pause(tag.end - 1, thing.start))
        or (thing.start < tag.start and len(sentence.words) - tag.end <= 1)
        for tag in sentence.all(Cue.WITHDRAW)
        for thing in things
    )


def _withdrawal(sentence: Sentence) -> list[Command]:
    proposals = sentence.situation.board.proposals.values()
    readings = tuple(
        Reading(f"Cancel the {p.stricken} tone-out", f"/cancel {p.number}")
        for p in proposals
        if p.kind is Kind.TONEOUT
    )
    cancels = any(
        sentence.word(tag.start).startswith("cancel") for tag in sentence.all(Cue.WITHDRAW)
    )
    if readings or (cancels and _going(sentence)):
        return [Unsure(f"Command may be taking back a request: “{sentence.text}”", readings)]
    return []


def _amendment(sentence: Sentence, request: Request) -> list[Command]:
    """Details on their own. A company's "staging at the school" is its report, not an order."""
    details, board = request.details, sentence.situation.board
    if sentence.all(Cue.APPARATUS) and not sentence.all(Cue.COMMAND):
        return []
    waiting = board.inquiry or any(proposal.request for proposal in board.proposals.values())
    plain = {word.text for word in sentence.words}
    if not (waiting and not sentence.all(Cue.STATUS)):
        # Progress reports are full of places and fires; only "the address is" changes the record.
        location = details.location if plain & {"address"} else None
        details = replace(details, nature=None, location=location)
    details = replace(details, drill=False)
    if details == Details() or not (waiting or sentence.all(Cue.COMMAND) or sentence.to_us):
        return []
    return [Amend(details, request.which)]
