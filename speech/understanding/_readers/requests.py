"""The parts of a request: whose it is, the box, the level and any more companies."""

from msgspec.structs import replace

from cards.model import BOX_LEVEL, Apparatus, Card, Destination, box_key
from engine.commands import Amend, Request
from engine.terms import Details, Resource, Which, understood
from speech import UNSURE
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.judgement import Mood
from speech.understanding._grammar.parties import alarm_named, commanding, strange_command
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._language import word_class
from speech.understanding._matcher import Match
from speech.understanding._readers.details import clipped
from speech.understanding._situation import kinds_in
from speech.understanding._words.names import Name
from speech.understanding._words.tokens import titled

MAX_COMPANIES = 30  # of one kind, in one request
ASKING = ("request", "upgrade")
_LONGEST_TYPE = 3  # words
_NOT_THE_STRICKEN = ("resource", "text", "kept", "replaced")


def asked_for(sentence: Sentence) -> list[Match]:
    """The phrases that make up the request. Beside a box's number, little else can be meant."""
    moods = (Mood.STATED, Mood.UNACCOUNTED) if sentence.has("box") else (Mood.STATED,)
    return sentence.phrases(*ASKING, "item", moods=moods)


def read_request(sentence: Sentence, details: Details, phrases: list[Match]) -> Request:
    """Everything that these phrases give of a request, whether or not they make one."""
    wanted = [each for phrase in phrases for each in phrase.all("resource")]
    resources = tuple(filter(None, (_resource(sentence, each, wanted) for each in wanted)))
    which = whose_box(sentence, phrases)
    levels = levels_in(phrases)
    if resources and not which.box and not sentence.has("a_box"):
        levels -= {BOX_LEVEL}
    reaches = [each for phrase in phrases for each in phrase.all("reach")]
    return Request(
        which,
        max(levels, default=None),
        details,
        upgrade=any(map(_raises_the_alarm, phrases)),
        reach=tuple(
            (Apparatus(kind.value), max(level.value for level in reach.all("level")))
            for reach in reaches
            for kind in reach.all("apparatus")
        ),
        resources=resources,
        additional=any(each.first("more", "next", "another") for each in wanted),
        second_incident=any(each.first("second_incident") for each in sentence.cover),
        interdivisional=any(each.first("interdivisional") for each in phrases),
    )


def _raises_the_alarm(phrase: Match) -> bool:
    return bool(phrase.first("next_level")) or (
        phrase.name == "upgrade" and not phrase.first("reach")
    )


def levels_in(phrases: list[Match]) -> set[int]:
    """Not those that a company or a kind of company is to come from."""
    parts = (each for p in phrases for each in p.all("level", "the_box", "resource", "reach"))
    levels = {"level": None, "the_box": BOX_LEVEL}
    return {levels[each.name] or each.value for each in parts if each.name in levels}


def whose_box(sentence: Sentence, phrases: list[Match]) -> Which:
    town = stricken_name(sentence)
    stricken = town.department if town else None
    which = alarm_named(
        sentence, stricken, next(filter(None, (p.get("box") for p in phrases)), None)
    )
    # One department's "ambulance box" has a number, where another's has that name.
    situation, named = sentence.situation, which.box and which.box.isalpha()
    if which.box and not (named and stricken not in situation.boxes.get(which.box, ())):
        return which
    if not (town or sentence.typed) and sentence.has("command") and _kinds_asked_for(sentence):
        # An unnamed Command that wants a card of another kind wants it for its own fire.
        ours = {a.stricken for a in situation.board.open_alarms if a.outbound is None}
        stricken = ours.pop() if len(ours) == 1 and not strange_command(sentence) else None
    box = _box_by_its_type(sentence, stricken) or which.box
    return replace(which, stricken=stricken, box=box)


def stricken_name(sentence: Sentence) -> Name | None:
    """The department in trouble: the one whose box it is, else the one that is speaking."""
    situation, call = sentence.situation, sentence.call
    aside = [each for phrase in sentence.cover for each in phrase.all(*_NOT_THE_STRICKEN)]
    aside += sentence.phrases("report", "releasing")
    towns = [t for t in sentence.all("department") if not any(a.holds(t.start) for a in aside)]
    if not sentence.has("box", "a_box", "still"):
        # A company speaks for itself, and Command talks of those that are due.
        due = {company.rig.department for company in situation.companies(None, None)}
        due = due - situation.stricken if call.by(Role.COMMAND) else set()
        towns = [t for t in towns if t.value.department not in due]
        towns = [
            t
            for t in towns
            if t.value.department in situation.stricken or not _has_a_rig(sentence, t)
        ]
    placed = [
        each.value for phrase in sentence.phrases(*ASKING, "item") for each in phrase.all("town")
    ]
    askers = (each for phrase in sentence.stated("striking_out") for each in phrase.all("asker"))
    placed += filter(
        None, (each.get("department") for each in askers if not each.first("apparatus"))
    )
    ranked = [*filter(None, [commanding(sentence)]), *placed, *(town.value for town in towns)]
    owners = situation.boxes.get(sentence.value("box"), ())
    return next((name for name in ranked if name.department in owners), next(iter(ranked), None))


def _has_a_rig(sentence: Sentence, town: Match) -> bool:
    company = sentence.at("company", town.start)
    return bool(company and company.first("apparatus", "equipment", "unit"))


def _before_the_box(sentence: Sentence) -> set[int]:
    """The places of the words that may say what kind of card it is."""
    return {
        at
        for box, word in enumerate(sentence.words)
        if word.text in ("box", "card")
        for at in range(max(box - _LONGEST_TYPE, 0), box)
        if not sentence.pause(at, box)
    }


def _kinds_asked_for(sentence: Sentence) -> set[str]:
    """As in "a life safety box", or "box M C I"."""
    places, box = _before_the_box(sentence), sentence.value("box")
    kinds = {each.value for each in sentence.all("kind_of_work") if each.end - 1 in places}
    return kinds | set(kinds_in(box or ""))


def _box_by_its_type(sentence: Sentence, department: str | None) -> str | None:
    """As in "our brush fire box", if just one card is that. Its own come before the division's."""
    situation, kinds = sentence.situation, _kinds_asked_for(sentence)
    words = {sentence.word(at) for at in _before_the_box(sentence)} - word_class("ordinary")
    if not (kinds or words):
        return None

    def fit(card: Card) -> tuple[int, int]:
        heading = f"{card.type} {card.box if card.box.isalpha() else ''}"
        its_words = words.intersection(understood(heading).split())
        return len(kinds.intersection(kinds_in(heading))), len(its_words)

    cards = situation.binder.in_force(situation.today)
    own = [card for card in cards if card.department == department]
    for theirs in (own, [card for card in cards if card.division_wide]):
        # "A water rescue box" is not the technical rescue card, though both say "rescue".
        fitting = [card for card in theirs if (fit(card)[0] if kinds else fit(card)[1])]
        best = [card for card in fitting if fit(card) == max(map(fit, fitting))]
        if best:
            return None if best[1:] else box_key(best[0].box)
    return None


def _resource(sentence: Sentence, match: Match, all_wanted: list[Match]) -> Resource | None:
    equipment, town, count = match.get("equipment"), match.get("department"), match.get("count")
    kind = Apparatus.SPECIAL if equipment else Apparatus(match.get("apparatus"))
    if (town and not town.sure) or not 0 < (1 if count is None else count) <= MAX_COMPANIES:
        return None
    wanted = Resource(kind, count or 1, town.department if town else None, equipment)
    if not (sentence.typed or _is_to_be_called(sentence, match, wanted)):
        return None
    # In "an engine and an ambulance to cover our station", both go there.
    later = (each for each in all_wanted if each.start >= match.start)
    # And so they do in "a change of quarters engine and ambulance".
    sharing = (
        each
        for each in all_wanted
        if each.end <= match.start <= each.end + 1
        if not match.first("count") or sentence.pause(each.start, each.end - 1)
    )
    placed = (
        each
        for each in (*later, *sharing)
        if each.first("quarters", "to_cover", "station", "to_the_scene")
    )
    place = next(placed, None)
    if not place or place.first("to_the_scene"):
        return wanted
    station = place.get("station")
    return replace(wanted, to=Destination.QUARTERS, station=str(station) if station else None)


def _is_to_be_called(sentence: Sentence, match: Match, wanted: Resource) -> bool:
    """Neither "I need the tender" nor "I need more engines" says which to call."""
    if match.first("source") or (match.first("more", "next") and match.first("count")):
        return True
    if not match.first("count") and sentence.at(
        "plural", match.all("apparatus", "equipment")[0].start
    ):
        return False
    due = sentence.situation.companies(wanted.department, wanted.apparatus)
    due = [c for c in due if c.to is Destination.SCENE and c.rig.equipment == wanted.equipment]
    known = match.first("department", "the", "unit") and not match.first("more", "next")
    return not (due and known)


def commander(sentence: Sentence) -> str | None:
    """As in "Chief Kowalski", wherever it stands; in chat, whatever follows "by" or "per"."""
    names = [each for phrase in sentence.phrases("authority") for each in phrase.all("text")]
    name = next((sentence.said(each) for each in names or sentence.all("officer")), None)
    return name and clipped(titled(name))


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
        details.cad and f"CAD {details.cad}",
    ]
    return ", ".join(str(part) for part in parts if part)


def as_a_place(request: Request | Amend) -> str:
    return f"at {request.details.location}{UNSURE if request.doubtful else ''}"
