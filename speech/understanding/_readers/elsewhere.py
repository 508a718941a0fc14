"""Other people's fires. IFERN is shared with other divisions and their centres."""

from cards.model import Apparatus
from engine.terms import Status, Which
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.parties import Party, commanding, strange_command
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.statuses import HOMEWARD

_OUTBOUND = (Status.RESPONDING, Status.STAGED, Status.ON_SCENE)


def another_centers(sentence: Sentence) -> bool:
    """Whether it is for another division, or from a strange Command to a strange centre."""
    call, situation = sentence.call, sentence.situation
    if sentence.for_another_division:
        return True
    if not (call.to(Role.CENTER) and call.by(Role.COMMAND)) or sentence.has("division"):
        return False
    if town := commanding(sentence):
        has_cards = any(town.department in owners for owners in situation.boxes.values())
        return not has_cards and situation.stricken.isdisjoint(town.candidates)
    return strange_command(sentence)


def another_fires_alert(sentence: Sentence) -> bool:
    """Only when that is plain: "Division 2" is also a floor, and doubt counts as ours."""
    situation, call = sentence.situation, sentence.call
    named = {name for each in sentence.all("department") for name in each.value.candidates}
    here = situation.stricken | {each.rig.department for each in situation.companies(None, None)}
    if not another_centers(sentence) or not call.of(Role.DIVISION, Role.CENTER) or named & here:
        return False
    announced = call.of(Role.ALL) or sentence.has("to_all", "mabas")
    return bool(announced or commanding(sentence) or strange_command(sentence))


def on_our_alarm(
    sentence: Sentence, party: Party, department: str, which: Which, status: Status
) -> bool:
    """Whether a report is of our fire. Unless it says so, nothing may suggest another."""
    call, situation = sentence.call, sentence.situation
    if call.of(Role.COMMAND) and strange_command(sentence):
        return False
    if which.stricken or which.box or sentence.has("instead"):
        return True
    jobs = [
        each
        for each in sentence.all("another_job")
        if not sentence.at("on_a_worksheet", each.start)
    ]
    if jobs and status in _OUTBOUND and not sentence.has("delayed_by"):
        return False
    companies = (company for _, company in situation.board.companies())
    called = [each for each in companies if each.rig.answers_to(department, party.apparatus)]
    if not called and call.caller and call.caller.unit and call.caller.name != department:
        return False  # "Verona is coming to cover our town"
    if sentence.to_us:
        return True
    if call.to(Role.CENTER):  # which may be ours, by another name
        return any(not (status in _OUTBOUND[1:] and each.unanswered) for each in called)
    chiefs_called = any("chief" in each.text.lower() for each in situation.calls)
    if called or status in HOMEWARD or (chiefs_called and party.apparatus is Apparatus.CHIEF):
        return True
    return status is Status.RESPONDING and (sentence.has("a_box") or not sentence.left_over)
