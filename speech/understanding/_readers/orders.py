"""Whether a transmission asks anything of the dispatcher: a box, a strike-out, a change."""

from msgspec.structs import replace

from cards.model import box_key
from engine.commands import Amend, Command, Request, StrikeOut, Unsure
from engine.terms import Details, Kind, Reading
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.judgement import Mood
from speech.understanding._grammar.parties import strange_command
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._matcher import Match
from speech.understanding._readers import doubts
from speech.understanding._readers.details import new_address
from speech.understanding._readers.requests import ASKING, asked_for, commander, read_request

_SHORT_ANSWER = 9  # words, at most, in the answer to "which box?"
_TAKEN_BACK = (Mood.DENIED, Mood.WITHDRAWN, Mood.REFUSED)


def orders(sentence: Sentence, details: Details) -> list[Command]:
    """The requests, strike-out and amendments that this transmission makes."""
    phrases = [each for each in asked_for(sentence) if not _strikes_out(sentence, each)]
    request = read_request(sentence, details, phrases)
    asks = _asks(sentence, request, phrases) or _answers_which_department(sentence, request)
    if sentence.situation.is_neighbour(request.which.stricken):
        return doubts.from_a_neighbour(sentence, request) if asks else []
    ending = _ending(sentence, request)
    if ending:
        more = request.resources or (request.level and not isinstance(ending[0], StrikeOut))
        return [*(_request(sentence, request) if asks and more else ()), *ending]
    if asks:
        return _request(sentence, request)
    return doubts.unasked(sentence, request) or _amendment(sentence, request)


def _going(sentence: Sentence) -> bool:
    return any(not alarm.neighbours for alarm in sentence.situation.board.open_alarms)


def _asks(sentence: Sentence, request: Request, phrases: list[Match]) -> bool:
    verbs = [each for each in phrases if each.name in ASKING]
    box, stricken = request.which.box, request.which.stricken
    from_command = sentence.has("command") or sentence.to_us
    names_it = box or request.level or any(each.first("a_box", "still") for each in verbs)
    if request.interdivisional:
        return bool(verbs) and from_command and _going(sentence)
    if request.resources or request.reach:
        from_command = from_command if verbs else sentence.call.by(Role.COMMAND)
        return bool((verbs and names_it) or (from_command and (stricken or _going(sentence))))
    if verbs:
        wanted = any(each.first("box", "a_box", "still", "level", "drill") for each in verbs)
        return bool((wanted and names_it) or (request.upgrade and (from_command or names_it)))
    if not phrases or sentence.stated("report", "releasing"):
        return False
    # No verb at all: "Eastlake Command, box fourteen twelve, first alarm assignment".
    if box:
        answers = sentence.situation.board.inquiry and len(sentence.words) <= _SHORT_ANSWER
        return bool(request.level or request.details.nature or request.details.location or answers)
    alone = any(
        sentence.at("end", each.end) or sentence.pause(each.end - 1, each.end) for each in phrases
    )
    return bool(request.level and alone and sentence.has("command"))


def _answers_which_department(sentence: Sentence, request: Request) -> bool:
    """As in "this is Mundelein", after we asked whose Box 12 it was."""
    inquiry = sentence.situation.board.inquiry
    if not inquiry or inquiry.request.which.stricken or len(sentence.words) > _SHORT_ANSWER:
        return False
    owners = sentence.situation.boxes.get(box_key(inquiry.request.which.box or ""), set())
    only_a_name = not sentence.has("status_word", "apparatus", "want")
    return only_a_name and request.which.stricken in owners


def _request(sentence: Sentence, request: Request) -> list[Command]:
    if not _going(sentence) and sentence.has("may_be_no_level") and not request.which.box:
        return []
    if doubt := doubts.in_doubt(sentence, request):
        return doubt
    going = any(alarm.answers_to(request.which) for alarm in sentence.situation.board.open_alarms)
    address = new_address(sentence, request.details)
    if going and address and not request.second_incident:
        return [Amend(Details(location=address), request.which), request]
    return [request]


def _strikes_out(sentence: Sentence, phrase: Match) -> bool:
    """To "strike" a box that is out already, and to no level, is to strike it out."""
    if not phrase.first("striking") or sentence.has("level", "second_incident"):
        return False
    which = read_request(sentence, Details(), [phrase]).which
    return any(alarm.answers_to(which) for alarm in sentence.situation.board.open_alarms)


def _ending(sentence: Sentence, request: Request) -> list[Command]:
    """A strike-out, or the taking back of one or of a request."""
    stated = sentence.stated("striking_out")
    stated += [each for each in sentence.stated("request") if _strikes_out(sentence, each)]
    # "We will be striking out shortly" is not yet.
    if any(not each.first("in_a_while", "promised") for each in stated) or _cancels_it(sentence):
        if doubts.without_authority(sentence):
            return []
        strike_out = StrikeOut(request.which, commander(sentence))
        return doubts.whose(sentence, request.which, "/strikeout {}") or [strike_out]
    withdrawals = sentence.stated("withdrawal")
    if sentence.phrases("striking_out", moods=_TAKEN_BACK) or any(
        each.first("strike_out") for each in withdrawals
    ):
        return _withdrawal(sentence, Kind.STRIKEOUT)
    denied = sentence.phrases(*ASKING, "item", moods=_TAKEN_BACK)
    if withdrawals or (denied and not request.level):
        return _withdrawal(sentence, Kind.TONEOUT)
    return []


def _cancels_it(sentence: Sentence) -> bool:
    """Once a box is out, and no level is waiting, the only way to cancel it is to strike it out."""
    waiting = any(proposal.request for proposal in sentence.situation.board.proposals.values())
    said = any(each.first("a_box", "box") for each in sentence.stated("withdrawal"))
    return said and _going(sentence) and sentence.call.by(Role.COMMAND) and not waiting


def _withdrawal(sentence: Sentence, kind: Kind) -> list[Command]:
    readings = tuple(
        Reading(f"Cancel the {proposal.stricken} {kind.words}", f"/cancel {proposal.number}")
        for proposal in sentence.situation.board.proposals.values()
        if proposal.kind is kind
    )
    cancels = any(each.first("cancel") for each in sentence.stated("withdrawal"))
    if readings or (cancels and _going(sentence)):
        return [Unsure(f"Command may be taking back a request: “{sentence.heard}”", readings)]
    return []


def _amendment(sentence: Sentence, request: Request) -> list[Command]:
    """Details on their own. A company's "staging at the school" is its report, not an order."""
    details, situation, caller = request.details, sentence.situation, sentence.call.caller
    board, in_command = situation.board, sentence.has("command")
    waiting = [p.request for p in board.proposals.values() if p.request and p.alarm is None]
    waiting += [board.inquiry.request] if board.inquiry else []
    theirs = situation.stricken | {first.which.stricken for first in waiting}
    a_company = caller and caller.role is Role.COMPANY and caller.name not in theirs
    nameless = sentence.has("apparatus", "known_unit") and not (caller or in_command)
    if a_company or nameless or (strange_command(sentence) and not waiting):
        return []
    # A request that waits takes what it lacks, and keeps what it has.
    known = waiting[-1].details if waiting and not sentence.stated("report") else None
    corrected = known and sentence.has("correction")
    lacks_location = known and (corrected or not known.location)
    details = replace(
        details,
        nature=details.nature if known and (corrected or not known.nature) else None,
        location=details.location if lacks_location else new_address(sentence, details),
        drill=False,
        non_emergency=any(each.first("non_emergency") for each in sentence.stated("manner")),
    )
    if details == Details() or not (waiting or in_command or sentence.to_us):
        return []
    if details.location and not (waiting or caller or in_command):
        change = Reading("Change the address", f"/update the address is {details.location}")
        return [Unsure(f"Someone gives a new address: “{sentence.heard}”", (change,))]
    return [Amend(details, request.which)]
