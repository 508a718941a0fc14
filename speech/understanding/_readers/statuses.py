"""What a company's reports say together: nothing, one status, or rivals to ask about."""

from cards.model import Apparatus
from engine.board import Company
from engine.terms import Status
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.judgement import Mood
from speech.understanding._grammar.parties import Party
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._matcher import Match

HOMEWARD = (Status.RELEASED, Status.RETURNED)
WITH_A_PATIENT = (Status.TRANSPORTING, Status.AT_HOSPITAL)
_EITHER = (Status.RESPONDING, Status.UNAVAILABLE)
_ONCE_UNDER_WAY = {"arrived_somewhere": Status.ON_SCENE, "released_somehow": Status.RELEASED}
_NOT_YET_GONE = (Status.ACKNOWLEDGED, Status.RESPONDING)


def statuses_of(sentence: Sentence, party: Party, phrases: list[Match]) -> tuple[Status, ...]:
    situation = sentence.situation
    due = situation.companies(party.department, party.apparatus) if party.department else []
    under_way = bool(due) and not any(company.unanswered for company in due)
    values = {phrase.get("status") for phrase in phrases}
    said = [
        s for each in phrases for s in _meaning(sentence, party, each, values, under_way=under_way)
    ]
    said = list(dict.fromkeys(said))
    if "busy" in values or ("occupied" in values and not under_way):
        return _EITHER if {Status.STAGED, *HOMEWARD}.intersection(said) else (Status.UNAVAILABLE,)
    if said == [Status.ACKNOWLEDGED]:
        return () if not sentence.typed and _has_a_catch(sentence, phrases) else tuple(said)
    said = [status for status in said if status is not Status.ACKNOWLEDGED]
    if carrying := _with_a_patient(sentence, said, phrases, due):
        return carrying
    said = [status for status in said if sentence.typed or status not in WITH_A_PATIENT]
    if not (said or due) and "available" in values and _left_a_neighbours_box(sentence, party):
        return (Status.RETURNED,)
    if not said and party.everyone and values & {"available", "clear"}:
        return (Status.RELEASED,)
    return _together(said, due) if said else _hinted(sentence, phrases, due)


def _meaning(
    sentence: Sentence, party: Party, phrase: Match, beside: set[str], *, under_way: bool
) -> tuple[Status, ...]:
    value = phrase.get("status") or Status.RELEASED
    if value == "either" or (value == "not_responding" and sentence.call.by(Role.COMMAND)):
        return _EITHER  # from Command, "not responding" may only mean that nobody answers
    if value == "not_responding" or (value == "cannot" and not under_way):
        value = Status.UNAVAILABLE
    if value in _ONCE_UNDER_WAY and under_way:
        value = _ONCE_UNDER_WAY[value]
    if value not in tuple(Status):
        return ()
    status = Status(value)
    if status is Status.UNAVAILABLE:
        if under_way and sentence.has("afterwards"):
            return _EITHER
        return () if under_way and sentence.among_themselves else (status,)
    if phrase.first("you") and status is not Status.RELEASED:
        repeated = _is_read_back(sentence, phrase, party, under_way=under_way)
        return (status,) if repeated else ()  # or else it is an order
    # "I am going to release the truck" is how Command does so.
    at_once = phrase.name == "releasing" or sentence.at("as_good_as_done", phrase.start)
    if phrase.first("in_a_while") or (phrase.first("later") and not at_once):
        return (Status.ACKNOWLEDGED,) if status in _NOT_YET_GONE else ()
    # "En route, staging at the school" only repeats where it is going.
    repeats = sentence.word(phrase.start) == "staging" and beside.intersection(_NOT_YET_GONE)
    return () if repeats else (status,)


def _left_a_neighbours_box(sentence: Sentence, party: Party) -> bool:
    """Such a company is not ours to call until it says that it is back, or back in service."""
    away = (company for alarm in sentence.situation.neighbours_boxes for company in alarm.away)
    return bool(party.department) and any(
        company.rig.answers_to(party.department, party.apparatus) for company in away
    )


def _is_read_back(sentence: Sentence, phrase: Match, party: Party, *, under_way: bool) -> bool:
    """One clip often holds both sides: "Engine 32 is (garbled). Engine 32, you're on location"."""
    numbers = [each for each in sentence.all("digits") if each.value == party.unit]
    answered = numbers[1:] and numbers[1].end <= phrase.start
    # Nobody orders a company to have arrived, and its own words often do not reach our receiver.
    answered = answered or (under_way and phrase.get("status") == Status.ON_SCENE)
    arrived = phrase.get("status") in (Status.ON_SCENE, Status.STAGED)
    return bool(answered and arrived and not phrase.first("later"))


def _with_a_patient(
    sentence: Sentence, said: list[Status], phrases: list[Match], due: list[Company]
) -> tuple[Status, ...]:
    """What an ambulance of ours says of a patient, unless it goes on to say where it is now."""
    ambulances = [each for each in due if each.rig.apparatus is Apparatus.AMBULANCE]
    away = any(each.status in WITH_A_PATIENT for each in ambulances)
    if away and any(each.get("status") == "going_back" for each in phrases):
        return (Status.RESPONDING,)
    if not (said and ambulances):
        return ()
    arrivals = (each for phrase in phrases for each in phrase.all("status"))
    only_arrived = any(sentence.at("bare_arrival", each.start) for each in arrivals)
    if only_arrived and all(each.status is Status.TRANSPORTING for each in ambulances):
        return (Status.AT_HOSPITAL,)
    if said[-1] not in WITH_A_PATIENT:
        return ()
    if not sentence.typed and all(each.unanswered for each in ambulances):
        return Status.UNAVAILABLE, said[-1]  # the patient may be from a call of its own
    # One that has not arrived can have no patient of ours, unless the board is behind.
    too_soon = all(each.status.before(Status.STAGED) for each in ambulances)
    return () if too_soon and not sentence.typed else (said[-1],)


def _together(said: list[Status], due: list[Company]) -> tuple[Status, ...]:
    """Statuses, in the order said, are one only where they tell one story."""
    rivals = tuple(status for status in Status if status in said)
    if set(said) == {Status.UNAVAILABLE, Status.RELEASED}:
        # "Out of service and returning" needs a fill-in only if it never got there.
        if due and not any(company.status.before(Status.STAGED) for company in due):
            return (Status.RELEASED,)
        return (Status.UNAVAILABLE,) if said[0] is Status.UNAVAILABLE else rivals
    if Status.UNAVAILABLE in said or said[0] is Status.RESPONDING:
        return rivals
    homeward = any(status in HOMEWARD for status in said)
    return (Status.STAGED,) if Status.STAGED in said and not homeward else rivals[-1:]


def _has_a_catch(sentence: Sentence, phrases: list[Match]) -> bool:
    """In "copy, but we have nobody home" the news is in the words that were not understood."""
    after, left_over = phrases[0].end, sentence.left_over
    of_its_rig = any(
        each.start >= after and each.first("whose") and each.end in left_over
        for each in sentence.phrases("mention", moods=(Mood.STATED,))
    )
    return of_its_rig or any(each.start >= after for each in sentence.all("catch"))


def _hinted(sentence: Sentence, phrases: list[Match], due: list[Company]) -> tuple[Status, ...]:
    """What "clear" and "available" mean depends on where the company is."""
    hints = {each.get("status") for each in phrases if not each.first("later")}
    hints &= {"clear", "available"}
    if not due or not hints:
        return ()
    if all(company.unanswered for company in due):
        # One lost syllable turns "unavailable" into "available", and "unable" into "able".
        spoken = (Status.ACKNOWLEDGED, Status.UNAVAILABLE)
        return (spoken[:1] if sentence.typed else spoken) if "available" in hints else ()
    working = any(a.working and c in due for a, c in sentence.situation.board.companies())
    # A bare "clear" only signs off.
    tells_us = sentence.to_us and "clear" in hints and sentence.has("is_clear")
    # To a dispatcher, a company that is available has left. In staging, it is only unassigned.
    free = "available" in hints and all(company.status is not Status.STAGED for company in due)
    tells_us = tells_us or (free and sentence.to_us and not sentence.has("awaits_a_task"))
    return (Status.RELEASED,) if len(hints) > 1 or tells_us or sentence.typed or not working else ()
