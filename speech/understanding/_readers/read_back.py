"""A dispatcher repeats what was said, closer to the microphone, and that is evidence.

It settles the transmission before it, if that was doubtful or unread, and raises a question if it
contradicts what was read. On its own it is only an order or a reminder.
"""

from cards.model import ordinal
from engine.commands import Command, Report, Request, Unsure
from engine.terms import Reading, Status
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.parties import Party, parties_in, speaker
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.unread import unread


def read_back(heard: Sentence, earlier: Sentence, said: list[Command]) -> list[Command]:
    """`said` is what was read in the earlier transmission."""
    if (heard.call.linked and not heard.by_the_dispatcher) or "?" in heard.text + earlier.text:
        return []
    doubtful = any(isinstance(each, Unsure) for each in said) or bool(not said and unread(earlier))
    if earlier.call.by(Role.COMMAND):
        return _of_a_level(heard, earlier, said, doubtful=doubtful)
    reported = [each for each in said if isinstance(each, Report)]
    if heard.has("command") or not (reported or doubtful):
        return []
    return [
        each
        for report in _repeated(heard, earlier)
        for each in _weigh(heard, earlier, report, reported)
    ]


def _repeated(heard: Sentence, earlier: Sentence) -> list[Report]:
    """What "Engine 32, you're on location" says, of a company of ours that it would move on."""
    named = [party for each in heard.all("company") for party in parties_in(heard, each)]
    party: Party | None = next((each for each in named if each.department), speaker(earlier))
    due = (
        heard.situation.companies(party.department, party.apparatus)
        if party and party.department
        else []
    )
    found = []
    for phrase in heard.stated("report"):
        status = phrase.get("status")
        # "You're responding to 410 Maple" sends a company, and does not repeat it.
        sends = phrase.first("destination") and not heard.has("receipt")
        told = phrase.first("you") or heard.has("receipt", "reading_back")
        if party and told and status in tuple(Status)[2:] and not (sends or phrase.first("later")):
            report = Report(party.department, party.apparatus, Status(status), unit=party.unit)
            found += [report for company in due[:1] if company.status.before(report.status)]
    return found


def _weigh(
    heard: Sentence, earlier: Sentence, report: Report, reported: list[Report]
) -> list[Command]:
    named = {each.value.department for each in earlier.all("department")}
    named |= {party.department for party in filter(None, [speaker(earlier)])}
    another = named - {None, *earlier.situation.stricken} and report.department not in named
    agrees = any(
        (each.department, each.status) == (report.department, report.status) for each in reported
    )
    only_heard = all(each.status is Status.ACKNOWLEDGED for each in reported)
    if agrees or (only_heard and not another):
        return [report]
    words = " ".join(filter(None, (report.department, report.apparatus, report.status.words)))
    readings = [Reading(words, f"/unit {words}")]
    readings += [Reading("Undo the last change", "/undo")] if reported else []
    return [_contradiction(heard, earlier, *readings)]


def _of_a_level(
    heard: Sentence, earlier: Sentence, said: list[Command], *, doubtful: bool
) -> list[Command]:
    levels = {each.value for each in heard.all("level")}
    hedged = heard.phrases("denial", "supposition", "question", "withdrawal", "passed_over")
    if len(levels) != 1 or hedged or not heard.has("receipt") or heard.has("news"):
        return []
    (level,), board = levels, heard.situation.board
    asked = [each.level for each in said if isinstance(each, Request) and each.level]
    if asked and level not in asked:
        upgrade = Reading(f"{ordinal(level)} alarm", f"/upgrade level {level}")
        return [_contradiction(heard, earlier, upgrade)]
    higher = [alarm for alarm in board.open_alarms if alarm.now.level < level]
    return [Request(level=level)] if doubtful and higher and not board.open_alarms[1:] else []


def _contradiction(heard: Sentence, earlier: Sentence, *readings: Reading) -> Unsure:
    return Unsure(f"I heard “{earlier.heard}”, but it was read back as “{heard.text}”", readings)
