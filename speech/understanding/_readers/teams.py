"""Reports from those whom a card calls by no department's name: teams, units and musters."""

from cards.model import Call
from engine.commands import Report
from engine.terms import Status, Which, understood
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.parties import Party, strange_command
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._matcher import Match
from speech.understanding._situation import kinds_in


def team_report(
    sentence: Sentence, party: Party, status: Status, which: Which, said: list[Match]
) -> Report | None:
    """None unless the party is surely one that a card has called."""
    situation = sentence.situation
    if not situation.calls or (party.name and not party.name.sure) or strange_command(sentence):
        return None
    if sentence.call.to(Role.CENTER) and not which.stricken:
        return None
    seated = [each for each in situation.companies(party.department, None) if not each.call]
    if party.equipment and any(each.rig.equipment == party.equipment for each in seated):
        return None
    team, people = _team(sentence, party), party.people
    muster = any(call.from_each for call in situation.calls)
    if muster and not (party.apparatus or seated):
        people = next(filter(None, (phrase.get("headcount") for phrase in said)), None)
    # "With four people" is a due company's crew, and a count from nobody known counts for nobody.
    if people and (not party.department or (seated and not party.equipment)):
        return None
    if not (team or (people and muster)):
        return None
    return Report(party.department, None, status, which, team=team, people=people)


def _team(sentence: Sentence, party: Party) -> str | None:
    """Its name, in words that the card has too, since those are how its call is found."""
    if not (named := party.match.first("equipment")):
        return None
    calls = [call for call in sentence.situation.calls if _is_for(call, party)]
    if division := party.match.get("division"):
        return next((call.text for call in calls if call.division == division), None)
    if not calls:
        return None
    first_word = sentence.word(named.start)
    if any(first_word in understood(call.text).split() for call in calls):
        words = sentence.said(named)
        return f"{words} {party.unit}" if party.unit and not party.department else words
    return f"{kinds_in(calls[0].text)[named.value]} team"


def _is_for(call: Call, party: Party) -> bool:
    return party.equipment == call.text or party.equipment in kinds_in(call.text)
