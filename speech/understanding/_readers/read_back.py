"""A dispatcher repeats what was said, closer to the microphone, and that is evidence.

It settles the transmission before it, if that was doubtful or unread, and raises a question if it
contradicts what was read. On its own it is only an order or a reminder.
"""

from collections.abc import Callable

from cards.model import ordinal
from engine import events as ev
from engine.commands import Amend, Command, Done, Report, Request, StrikeOut, Unsure
from engine.duties import standing
from engine.terms import IFERN, Reading, Status
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.parties import Party, parties_in, speaker
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.unread import unread
from speech.understanding._situation import Situation

Reader = Callable[[Sentence], list[Command]]


def read_back(heard: Sentence, earlier: Sentence, read: Reader) -> list[Command]:
    """`read` gives what a station's transmission means."""
    if (heard.call.linked and not heard.by_the_dispatcher) or "?" in heard.text + earlier.text:
        return []
    questions = _questions_on_the_last(heard.situation)
    found = _weighed(heard, earlier, read, asked=bool(questions))
    settled = found and not any(isinstance(each, Unsure) for each in found)
    return [*map(Done, questions), *found] if settled else found


def _questions_on_the_last(situation: Situation) -> list[str]:
    """The duties that ask the dispatchers what the transmission before this one meant."""
    last = situation.said_on(IFERN)[-1:]
    return [
        duty.id
        for duty in standing(situation.board)
        if isinstance(duty.event, ev.Unsure | ev.Unread) and duty.heard and duty.heard.text in last
        if not getattr(duty.event, "doubt", None)  # only a dispatcher dismisses a possible MAYDAY
    ]


def _weighed(heard: Sentence, earlier: Sentence, read: Reader, *, asked: bool) -> list[Command]:
    said = read(earlier)
    doubtful = any(isinstance(each, Unsure) for each in said) or bool(not said and unread(earlier))
    doubtful = doubtful or asked
    if earlier.call.by(Role.COMMAND):
        settled = _as_commands_own(heard, earlier, read) if doubtful else []
        return _of_a_level(heard, earlier, said, doubtful=doubtful) or settled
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


def _as_commands_own(heard: Sentence, earlier: Sentence, read: Reader) -> list[Command]:
    """What "message received, everyone else can return" would have meant, had Command said it."""
    if not heard.opens_with("receipt") or _is_hedged(heard) or heard.has("level"):
        return []
    call = earlier.said(range(earlier.call.start, earlier.call.end))
    meant = read(Sentence(f"{call}, {heard.text_from(heard.call.end)}", heard.situation))
    return [
        each
        for each in meant
        if isinstance(each, Request | Amend | StrikeOut)
        or (isinstance(each, Report) and each.status is Status.RELEASED)
    ]


def _is_hedged(heard: Sentence) -> bool:
    return bool(heard.phrases("denial", "supposition", "question", "withdrawal", "passed_over"))


def _of_a_level(
    heard: Sentence, earlier: Sentence, said: list[Command], *, doubtful: bool
) -> list[Command]:
    levels = {each.value for each in heard.all("level")}
    if len(levels) != 1 or _is_hedged(heard) or not heard.has("receipt") or heard.has("news"):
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
