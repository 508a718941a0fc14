"""The parts of a request: whose it is, the box, the level and any more companies."""

from msgspec.structs import replace

from cards.model import BOX_LEVEL, Card, box_key
from engine.commands import Amend, Request, StrikeOut
from engine.terms import Details, understood
from speech import UNSURE
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.parties import alarm_named, commanding, its_rig, places
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._readers.officers import commander
from speech.understanding._readers.resources import take_resources
from speech.understanding._words import numbers
from speech.understanding._words.phrases import COMMON, Cue

_PASSING_OVER = ("skip", "skipping", "forget", "bypass", "from", "past")
_CARD_TYPES = {
    "grass": "brush", "wildland": "brush", "field": "brush", "structural": "structure",
    "ems": "ambulance", "safety": "ambulance", "casualty": "ambulance", "mci": "ambulance",
    "hazardous": "hazmat", "haz": "hazmat", "dive": "water", "divers": "water", "trt": "technical",
}  # fmt: skip


def read_request(sentence: Sentence, details: Details) -> Request:
    """Everything that the sentence gives of a request, whether or not it makes one."""
    resources = take_resources(sentence)
    stricken = stricken_tag(sentence)
    which = alarm_named(sentence, stricken.value.department if stricken else None)
    if stricken and not which.box:
        bare = numbers.known_box(sentence.words, stricken.end, sentence.situation.boxes)
        # On the air "Gurnee ambulance" is a company, though a box be called AMBULANCE.
        if bare and (sentence.typed or not bare[0].isalpha()):
            which = replace(which, box=bare[0])
    if stricken and _only_a_type(sentence, which.box, stricken.value.department):
        by_type = _box_by_its_type(sentence, stricken.value.department)
        which = replace(which, box=by_type or which.box)
    levels = [tag.value for tag in levels_asked_for(sentence)]
    if (
        not levels
        and sentence.all(Cue.STILL)
        and " to a box" in sentence.plain.replace(" the ", " a ")
    ):
        levels = [BOX_LEVEL]  # "upgrade our full still to a box"
    if resources and not which.box and not sentence.all(Cue.A_BOX):
        levels = [level for level in levels if level > BOX_LEVEL]  # "hold at the box level, but"
    reach = tuple(tag.value for tag in sentence.meant(Cue.REACH))
    # "Upgrade the tenders to the third" raises no level, but "next alarm" beside it does.
    upgrade = any(
        not reach or sentence.word(tag.end - 1) in ("alarm", "level")
        for tag in sentence.meant(Cue.UPGRADE)
    )
    return Request(
        which,
        max(levels, default=None),
        details,
        upgrade=upgrade and (not resources or _asked_apart(sentence)),
        reach=reach,
        resources=resources,
        second_incident=bool(sentence.all(Cue.SECOND_INCIDENT)),
        interdivisional=bool(sentence.meant(Cue.INTERDIVISIONAL)),
    )


def _asked_apart(sentence: Sentence) -> bool:
    """As in "upgrade the box and send an ambulance", and not "upgrade with an ambulance"."""
    wants = sentence.meant(Cue.WANT)
    return any(
        "and" in map(sentence.word, range(first.end, second.start))
        or sentence.pause(first.end - 1, second.start)
        for verb in sentence.meant(Cue.UPGRADE)
        for want in wants
        for first, second in [sorted((verb, want), key=lambda tag: tag.start)]
    )


def levels_asked_for(sentence: Sentence) -> list[Tag]:
    """Not the one that is skipped, left behind or replaced, nor the first of "second and third"."""
    levels = sentence.meant(Cue.LEVEL)

    def passed_over(level: Tag) -> bool:
        lead = level.start - 1 - (sentence.word(level.start - 1) in ("a", "the"))
        following = level.end + 1 + (sentence.word(level.end + 1) in ("a", "the"))
        listed = sentence.word(level.end) == "and" and sentence.cue(following) is Cue.LEVEL
        return (
            listed or sentence.word(lead) in _PASSING_OVER or sentence.cue(lead) is Cue.INSTEAD_OF
        )

    return [level for level in levels if len(levels) == 1 or not passed_over(level)]


def _only_a_type(sentence: Sentence, box: str | None, department: str | None) -> bool:
    """One department's "ambulance box" has a number, where another's has that name."""
    return not box or (box.isalpha() and department not in sentence.situation.boxes.get(box, ()))


def _box_by_its_type(sentence: Sentence, department: str | None) -> str | None:
    """As in "our brush fire box", if only one of the department's cards is that."""
    boxes = [at for at, word in enumerate(sentence.words) if word.text in ("box", "card")]
    said = {sentence.word(at - step) for at in boxes for step in (1, 2, 3)}
    said = {_CARD_TYPES.get(word, word) for word in said} - COMMON
    situation = sentence.situation
    fitting = [
        card.box
        for card in (situation.binder.in_force(situation.today) if said else ())
        if card.department == department
        and said.intersection(_CARD_TYPES.get(w, w) for w in _known_by(card))
    ]
    return box_key(fitting[0]) if len(fitting) == 1 else None


def _known_by(card: Card) -> list[str]:
    return understood(f"{card.type} {card.box if card.box.isalpha() else ''}").split()


def stricken_tag(sentence: Sentence) -> Tag | None:
    """The department in trouble: the one whose box it is, else the one that is speaking."""
    named, owners = places(sentence), sentence.situation.boxes
    box = sentence.first(Cue.BOX)
    a_box = box or sentence.all(Cue.A_BOX, Cue.STILL)
    speakers = [tag for tag in sentence.all(Cue.DEPARTMENT) if a_box or not its_rig(sentence, tag)]
    order, call = sentence.first(Cue.STRIKE_OUT), sentence.call
    if order or (call.by(Role.COMMAND) and not a_box):
        # Command talks of the departments that are due, and keeps them or sends them home.
        start = order.start if order and not call.by(Role.COMMAND) else call.end
        due = {company.rig.department for company in sentence.situation.companies(None, None)}
        aside = [t for t in speakers if t.start >= start and t.value.department in due]
        aside = [t for t in aside if t.value.department not in sentence.situation.stricken]
        named, speakers = ([t for t in tags if t not in aside] for tags in (named, speakers))
    ranked = [*filter(None, [commanding(sentence)]), *named, *speakers]
    with_the_box = [t for t in ranked if box and t.value.department in owners.get(box.value, ())]
    return next(iter(with_the_box or ranked), None)


def as_words(request: Request) -> str:
    """The request after its department, as a dispatcher would type it."""
    details = request.details
    parts = [
        request.which.box and f"box {request.which.box}",
        request.level and f"level {request.level}",
        request.upgrade and "upgrade",
        *(f"{apparatus}s to level {level}" for apparatus, level in request.reach),
        *(f"requesting {resource.words}" for resource in request.resources),
        details.drill and "response drill",
        details.non_emergency and "non-emergency",
        details.nature and f"for a {details.nature}",
        details.location and as_a_place(request),
        details.staging and f"staging at {details.staging}",
        details.talk_group and f"talk group {details.talk_group}",
    ]
    return ", ".join(str(part) for part in parts if part)


def as_a_place(request: Request | Amend) -> str:
    return f"at {request.details.location}{UNSURE * bool(request.doubtful)}"


def read_strike_out(sentence: Sentence) -> StrikeOut:
    name = commander(sentence)
    return StrikeOut(read_request(sentence, Details()).which, name)
