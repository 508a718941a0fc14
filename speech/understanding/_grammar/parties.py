"""Who a phrase is about: the companies in it, and the alarm that the sentence names."""

from dataclasses import dataclass, field, replace

from rapidfuzz.distance import Indel

from cards.model import Apparatus, box_key
from engine.terms import Which
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._language import word_class
from speech.understanding._matcher import Match
from speech.understanding._situation import Situation
from speech.understanding._words.names import Name


@dataclass(frozen=True)
class Party:
    """A company as it was named, or everyone."""

    match: Match = field(compare=False)
    name: Name | None = None
    apparatus: Apparatus | None = None
    equipment: str | None = None
    unit: str | None = None
    stranger: str | None = None  # an unknown word where its department should be
    other: bool = False  # "our other engine", which is nobody that we know
    people: int | None = None  # "two hazmat techs"
    whose: str = field(default="", compare=False)  # "the", "our", "a"

    @property
    def department(self) -> str | None:
        return self.name.department if self.name else None

    @property
    def everyone(self) -> bool:
        return self.match.name == "everyone"


def parties_in(sentence: Sentence, match: Match | None, owner: Party | None = None) -> list[Party]:
    """An apparatus with no department is the `owner`'s, or that of the company before it."""
    if not match:
        return []
    found = []
    for each in [match] if match.name == "company" else match.all("company", "everyone"):
        party = _by_the_board(sentence, _as_named(sentence, each))
        party = _by_its_number(party, sentence.situation)
        party = _as_first_named(sentence, party)
        if owner and owner.name and _may_belong_to(party, owner, sentence):
            party = replace(party, name=owner.name)
        found.append(party)
        owner = party if party.name else owner
    return found


def speaker(sentence: Sentence) -> Party | None:
    caller = sentence.call.caller
    if not caller or caller.role is not Role.COMPANY:
        return None
    return parties_in(sentence, caller.match)[0]


def _as_named(sentence: Sentence, match: Match) -> Party:
    equipment, kind = match.get("equipment"), match.get("apparatus")
    stranger, whose = match.first("stranger"), match.first("whose")
    return Party(
        match,
        match.get("department"),
        Apparatus.SPECIAL
        if equipment or match.first("people")
        else Apparatus(kind)
        if kind
        else None,
        equipment,
        match.get("unit"),
        sentence.said(stranger) if stranger else None,
        bool(match.first("other")),
        match.get("people"),
        sentence.word(whose.start) if whose else "",
    )


def _by_the_board(sentence: Sentence, party: Party) -> Party:
    """A misheard name is settled by a unit number that only one town of that sound has given."""
    if not party.name or party.name.sure or not party.unit:
        return party
    fitting = [
        name
        for name in party.name.candidates
        if any(c.unit == party.unit for c in sentence.situation.companies(name, party.apparatus))
    ]
    if len(fitting) != 1 or party.name.likeness == 100:  # "West Zion" is not Zion misheard
        return party
    return replace(party, name=Name((fitting[0],), party.name.likeness))


def _by_its_number(party: Party, situation: Situation) -> Party:
    """With whatever its number tells, though a recogniser has doubled or added a digit."""
    if not party.unit or (party.name and not party.name.sure):
        return party
    number = party.unit
    near = [
        company.unit
        for company in situation.companies(party.department, party.apparatus)
        if company.unit and len(number) > len(company.unit) > 2
        if Indel.distance(number, company.unit) == 1
    ]
    if len(near) == 1 and party.apparatus and number not in situation.units:
        number = near[0]
    unit = situation.unit(number, party.department, party.apparatus)
    if not unit or (party.stranger and len(number) < 3):
        return party  # many a town has an Engine 12
    kind = party.apparatus or unit.apparatus
    return replace(party, name=Name((unit.department,)), apparatus=kind, unit=number, stranger=None)


def _as_first_named(sentence: Sentence, party: Party) -> Party:
    """ "Holt Squad 19 is en route. Squad 19, you're en route" is all of one company."""
    if party.name or party.stranger or not party.unit:
        return party
    earlier = (
        _as_named(sentence, m) for m in sentence.all("company") if m.end <= party.match.start
    )
    for first in earlier:
        if first.name and first.unit == party.unit and party.apparatus in (None, first.apparatus):
            return replace(party, name=first.name, apparatus=first.apparatus)
    return party


def _may_belong_to(party: Party, owner: Party, sentence: Sentence) -> bool:
    """Not in "Halsey en route, the ambulance is behind us", unless Halsey's ambulance is due."""
    if party.name or party.stranger or (party.everyone and party.whose != "our"):
        return False
    if party.whose != "the":
        return not (party.unit and owner.unit) or party.apparatus == owner.apparatus
    theirs = sentence.situation.companies(owner.department, None)
    plural = sentence.at("plural", party.match.start + 1)
    return not plural and (not theirs or any(c.rig.apparatus == party.apparatus for c in theirs))


def commanding(sentence: Sentence) -> Name | None:
    """The department in "Libertyville Command" or "Eastlake Vine Street Command"."""
    names = (each.get("department") for each in sentence.all("a_command"))
    return next(filter(None, names), None) or _commanding_by_its_street(sentence)


def _commanding_by_its_street(sentence: Sentence) -> Name | None:
    """Of several fires, "Vine Street Command" has the one on Vine Street."""
    situation = sentence.situation
    several = situation.board.open_alarms[1:] or situation.neighbours_boxes
    if not several or sentence.has("box"):
        return None
    names = (name for each in sentence.all("a_command") for name in each.all("command_name"))
    words = (sentence.word(at) for name in names for at in range(name.start, name.end))
    plain = word_class("street") | word_class("quadrant")
    towns = (situation.town_with_the_street(word) for word in words if word not in plain)
    return next((Name((town,)) for town in towns if town), None)


def strange_command(sentence: Sentence) -> bool:
    """Whether Command's name is neither a department's nor a place on one of our alarms."""
    names = (each.first("command_name") for each in sentence.all("a_command"))
    return not commanding(sentence) and any(
        name and not _is_a_place_of_ours(sentence, name) for name in names
    )


def _is_a_place_of_ours(sentence: Sentence, name: Match) -> bool:
    """Up to its first telling word: "West Oak" is not West Maple, nor "Route 9" Route 12."""
    plain = word_class("street") | word_class("quadrant")
    words = [sentence.word(at) for at in range(name.start, name.end)]
    telling = next((at for at, word in enumerate(words) if word not in plain), len(words))
    # Command may add a point of the compass that the address leaves out.
    said = [word for word in words[: telling + 1] if word not in word_class("quadrant")]
    return all(map(sentence.situation.on_a_worksheet, said or words))


def alarm_named(sentence: Sentence, stricken: str | None, box: str | None = None) -> Which:
    situation, key = sentence.situation, box or sentence.value("box")
    alarms = [each for each in situation.board.alarms.values() if stricken in (None, each.stricken)]
    if key and key not in situation.boxes:
        # Once 46 A-R is going, everyone calls it "box 46".
        key = next((each.box for each in alarms if box_key(each.box).startswith(key)), key)
    marks = (at for at, word in enumerate(sentence.words) if word.text == "#" and sentence.typed)
    return Which(stricken, key, next((sentence.words[at + 1].number for at in marks), None))
