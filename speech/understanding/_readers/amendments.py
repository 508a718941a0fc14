"""Details that change after the request: a new address, staging, the fireground channel."""

import re

from msgspec.structs import replace

from engine.commands import Amend, Command, Request, Unsure
from engine.terms import Details, Reading, understood
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.unmarked import gives_a_new_address
from speech.understanding._words.phrases import Cue

_THE_COMPANIES = re.compile(
    r"\b(?:them|companies|units|incoming|inbound|rest|balance|every\w+|any\w+|box|response)\b"
)


def new_address(sentence: Sentence, details: Details) -> str | None:
    """The location, if it is meant to change the record."""
    put_right = sentence.all(Cue.CORRECTION, Cue.APOLOGY)
    spoken_of = f"{understood(details.location or '')} is " in sentence.plain  # "412 Elm is clear"
    corrected = put_right and re.match(r"\d{2,} ", details.location or "") and not spoken_of
    return details.location if corrected or gives_a_new_address(sentence) else None


def _for_the_companies(sentence: Sentence) -> bool:
    """Not "transporting one, non-emergency", or "have ComEd come non-emergency"."""
    return bool(_THE_COMPANIES.search(sentence.plain)) or (
        sentence.accounts.leaves_nothing_over(sentence.call.end)
    )


def amendment(sentence: Sentence, request: Request) -> list[Command]:
    """Details on their own. A company's "staging at the school" is its report, not an order."""
    details, situation, caller = request.details, sentence.situation, sentence.call.caller
    board = situation.board
    waiting = [p.request for p in board.proposals.values() if p.request and p.alarm is None]
    waiting += [board.inquiry.request] if board.inquiry else []
    theirs = situation.stricken | {first.which.stricken for first in waiting}
    a_company = caller and caller.role is Role.COMPANY and caller.name not in theirs
    nameless = sentence.all(Cue.APPARATUS, Cue.UNIT) and not (caller or sentence.all(Cue.COMMAND))
    if a_company or nameless:
        return []
    # A request that waits takes what it lacks, and keeps what it has.
    known = waiting[-1].details if waiting and not sentence.all(Cue.STATUS) else None
    corrected = known and sentence.all(Cue.CORRECTION)
    lacks_location = known and (corrected or not known.location)
    details = replace(
        details,
        nature=details.nature if known and (corrected or not known.nature) else None,
        location=details.location if lacks_location else new_address(sentence, details),
        drill=False,
        non_emergency=details.non_emergency and _for_the_companies(sentence),
    )
    if details == Details() or not (waiting or sentence.all(Cue.COMMAND) or sentence.to_us):
        return []
    if details.location and not (waiting or caller or sentence.all(Cue.COMMAND)):
        change = Reading("Change the address", f"/update the address is {details.location}")
        return [Unsure(f"Someone gives a new address: “{sentence.text}”", (change,))]
    return [Amend(details, request.which)]
