"""Another division's request, or its answer to ours. Its towns are seldom in our roster."""

from cards.model import Apparatus
from engine.commands import Command, Departed, DivisionAnswered, Interdivisional, Request
from engine.terms import Resource, Which
from speech.understanding._grammar.parties import alarm_named
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._language import word_class
from speech.understanding._matcher import Match
from speech.understanding._readers.details import take_details
from speech.understanding._words.tokens import titled

_LONGEST_NAME = 60
_MOST = 99


def read_interdivisional(sentence: Sentence) -> Command:
    ours = sentence.situation.profile.division
    other = next((each for each in sentence.all("division") if each.value != ours), None)
    division, which = other and other.value, Which(number=alarm_named(sentence, None).number)
    if sentence.has("departed", "only_departed"):
        return Departed(which)
    free = sentence.phrases("nature", "location", "staging")
    rigs = [
        each
        for each in sentence.all("apparatus", "equipment")
        if not any(t.holds(each.start) for t in free)
    ]
    rigs = [
        each
        for each in rigs
        if not any(r is not each and r.start <= each.start and each.end <= r.end for r in rigs)
    ]
    wanted = tuple(_asked_for(sentence, rig) for rig in rigs)
    if _we_ask(sentence, other):
        town = sentence.value("stricken")
        which = Which(town and town.department, number=which.number)
        return Request(which, resources=wanted, interdivisional=True, division=division)
    if division and not sentence.has("want"):
        if sentence.has("declining"):
            return DivisionAnswered(division, (), which)
        if (sends := sentence.first("sends")) and (sent := _sent(sentence, sends.end)):
            return DivisionAnswered(division, sent, which)
    words = {w.text for at, w in enumerate(sentence.words) if not any(t.holds(at) for t in free)}
    words -= word_class("on_every_card") | (word_class("common") - {"fire"})
    card_words = tuple(sorted(word for word in words if len(word) > 2))
    stricken, details = _stricken(sentence, free), take_details(sentence)
    additional = any(sentence.at("one_more", rig.start - 1) for rig in rigs)
    return Interdivisional(division, stricken, wanted, details, card_words, additional)


def _we_ask(sentence: Sentence, other: Match | None) -> bool:
    """The asking comes before the other division: "ask Division 2 for", "need ... from"."""
    lead, asking = (
        sentence.chart.words[: other.start if other else 3],
        word_class("asks_a_division"),
    )
    if other and lead[-1:] == ["from"]:
        return lead[-2:-1] not in ([], ["request"]) and not asking.isdisjoint(lead)
    return "ask" in lead or bool(other and asking.intersection(lead[-2:]))


def _asked_for(sentence: Sentence, rig: Match) -> Resource:
    """A count of zero means as many as the card's strike team has."""
    start = rig.start - bool(sentence.at("one_more", rig.start - 1))  # "2 more tenders"
    counted = start > 0 and all(each.end != start for each in sentence.all("division"))
    count = min(sentence.words[start - 1].number or 0, _MOST) if counted else 0
    if rig.name == "equipment":
        return Resource(Apparatus.SPECIAL, count or 1, equipment=rig.value)
    return Resource(
        Apparatus(rig.value), count or (0 if sentence.at("a_team_of", rig.start) else 1)
    )


def _stricken(sentence: Sentence, free: list[Match]) -> str | None:
    """The words after "for" or "to"."""
    for town in (each.all("town")[0] for each in sentence.all("for_a_town")):
        if not any(text.holds(town.start) for text in free):
            known = sentence.at("department", town.start)
            exact = known and known.value.sure and known.value.likeness == 100
            return known.value.department if known and exact else _name(sentence, town)
    return None


def _sent(sentence: Sentence, start: int) -> tuple[Resource, ...]:
    sent = []
    for rig in sentence.all("apparatus"):
        start += sentence.word(start) == "and"
        if rig.start > start:
            sent.append(Resource(Apparatus(rig.value), 1, _name(sentence, range(start, rig.start))))
        start = rig.end
    return tuple(sent)


def _name(sentence: Sentence, words: Match | range) -> str:
    return titled(sentence.said(words)[:_LONGEST_NAME])
