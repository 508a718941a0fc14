"""Calls for help, with the keyword or without it, and the accountability report that follows."""

from typing import TypeVar

from msgspec.structs import replace

from engine.commands import Emergency, Mayday, NoDrill, Par, PossibleMayday
from engine.terms import IFERN, Crew, Which
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.parties import Party, alarm_named, commanding, parties_in
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._language import language
from speech.understanding._matcher import Match

_Call = TypeVar("_Call", bound=Mayday)


def danger_phrases(sentence: Sentence) -> list[Match]:
    return sentence.chart.cover(language().intents["danger"])


def call_for_help(sentence: Sentence, channel: str) -> Mayday | PossibleMayday | None:
    """A clear call, a doubtful one, or word that one is over."""
    phrases = danger_phrases(sentence)
    said = {phrase.name for phrase in phrases}
    # Nothing that is said around the call itself can unsay it.
    said |= {name for name in ("mayday_call", "emergency_call") if sentence.has(name)}
    if "man_is_down" in said and not sentence.has("of_a_patient"):
        said.add("mayday_mention")
    for kind, name in ((Mayday, "mayday"), (Emergency, "emergency")):
        if said & {f"{name}_call", f"{name}_mention"}:
            return described(kind(channel, sentence.text, f"{name}_call" in said), sentence)
    if over := next((each for each in phrases if each.name == "call_is_over"), None):
        kind = Emergency if sentence.at("emergency_words", over.all("keyword")[0].start) else Mayday
        return described(kind(channel, sentence.text, triple=False, over=True), sentence)
    if channel == IFERN and not sentence.situation.board.open_alarms:
        return None
    peril = any(_is_a_peril(sentence, each, channel) for each in phrases)
    return (
        possible_mayday(sentence, channel, to_all=not peril) if peril or "hazard" in said else None
    )


def possible_mayday(sentence: Sentence, channel: str, *, to_all: bool = False) -> PossibleMayday:
    return PossibleMayday(channel, sentence.text, emergency=to_all, crews=_in_trouble(sentence))


def _is_a_peril(sentence: Sentence, phrase: Match, channel: str) -> bool:
    if phrase.name == "no_answer":  # a department that does not answer its page is in no danger
        named = filter(None, (each.value.department for each in sentence.all("department")))
        due = (company for name in named for company in sentence.situation.companies(name, None))
        return channel != IFERN or not any(company.unanswered for company in due)
    routine = phrase.first("low_air") and sentence.has("changing_bottles")
    return phrase.name in ("in_peril", "man_is_down") and not routine


def par(sentence: Sentence) -> Par | None:
    """Only Command's word completes one; a company answers for itself."""
    if not sentence.has("par"):
        return None
    by_command = sentence.call.by(Role.COMMAND) or (sentence.to_us and not sentence.call.caller)
    doubtful = sentence.has("par_incomplete") or "?" in sentence.text
    return Par(complete=by_command and sentence.has("par_complete") and not doubtful)


def described(call: _Call, sentence: Sentence) -> _Call:
    """The call, with all that its words say of it."""
    opening = _past_the_keyword(sentence).call
    addressed = opening.linked or opening.to(Role.US, Role.ALL, Role.DIVISION, Role.CENTER)
    # An emergency is Command's own to declare.
    passed_on = opening.by(Role.COMMAND, Role.US) and addressed and type(call) is Mayday
    spoken_of = sentence.has("speaks_of_a_call") and not call.triple
    relayed = passed_on or spoken_of or sentence.has("answers_a_call")
    return replace(
        call,
        crews=_in_trouble(sentence),
        which=_fire_named(sentence),
        relayed=relayed and not sentence.typed,
        another=sentence.has("another_call_for_help"),
        practice=sentence.has("practice") and not no_drill(sentence),
    )


def no_drill(sentence: Sentence) -> list[NoDrill]:
    said = sentence.has("no_drill") and not sentence.has("may_be_a_drill")
    return [NoDrill(_fire_named(sentence))] if said else []


def _fire_named(sentence: Sentence) -> Which:
    """By its box, its number or its Command. A town alone may only be a company's."""
    town = sentence.value("town_with_a_box") or commanding(sentence)
    return alarm_named(sentence, town.department if town else None)


def _past_the_keyword(sentence: Sentence) -> Sentence:
    """Who calls whom comes after "mayday, mayday, mayday"."""
    if not (keywords := sentence.at("keywords", 0)):
        return sentence
    return Sentence(sentence.text_from(keywords.end), sentence.situation, typed=sentence.typed)


def _in_trouble(sentence: Sentence) -> tuple[Crew, ...]:
    """The caller, unless it only tells of someone else."""
    message = _past_the_keyword(sentence)
    named = [party for each in message.all("company") for party in parties_in(message, each)]
    named = [party for party in named if _may_be_in_trouble(message, party)]
    others = [party for party in named if party.match.start >= message.call.end]
    # "We have the mayday firefighter" comes from those who found him.
    found_them = message.has("speaks_of_a_call") and not sentence.has("mayday_call")
    if (found_them or (others and message.call.called)) and not message.has("of_itself"):
        named = others
    crews = [Crew(party.department, party.apparatus, party.unit) for party in named]
    crews += [Crew(name=each.get("surname").title()) for each in message.all("named_firefighter")]
    return tuple(dict.fromkeys(crew for crew in crews if crew != Crew()))


def _may_be_in_trouble(message: Sentence, party: Party) -> bool:
    call, at = message.call, party.match.end - 1
    if not (party.name or party.unit) or party.equipment:
        return False
    if call.called and call.linked and call.called.match.holds(at):
        return message.has("your_mayday")
    return not any(
        each.holds(at) for each in message.all("helping", "a_command", "town_with_a_box", "box")
    )
