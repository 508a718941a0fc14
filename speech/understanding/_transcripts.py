"""What a radio transmission tells the engine: which readers hear it, and in what order."""

import re

from msgspec.structs import replace

from engine import commands as cmd
from engine.commands import Command, Report, Request, StrikeOut, Unsure
from engine.terms import IFERN, Details, Reading, Status
from speech.understanding._conversation import Conversation, conversation
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers import danger
from speech.understanding._readers.addresses import checked
from speech.understanding._readers.announcements import (
    announcement,
    asked_or_announced,
    is_announcement,
)
from speech.understanding._readers.details import take_details
from speech.understanding._readers.dispatcher import dispatchers_side
from speech.understanding._readers.elsewhere import another_centers, another_fires_alert
from speech.understanding._readers.neighbours import at_a_neighbours_box
from speech.understanding._readers.orders import orders
from speech.understanding._readers.read_back import read_back
from speech.understanding._readers.reports import reports
from speech.understanding._readers.requests import commander
from speech.understanding._readers.unread import half_read, unread, worrying
from speech.understanding._situation import Situation


def understand(text: str, situation: Situation, channel: str = IFERN) -> list[Command]:
    """What a transmission tells the engine, by the rules alone. Most talk tells it nothing."""
    heard = Sentence(text, situation)
    call = danger.call_for_help(heard, channel)
    if channel == IFERN:
        said = _on_ifern(heard, call)
    else:
        said = _alerts(heard, call) + _from_the_fireground(heard) or worrying(heard)
    return [*danger.no_drill(heard), *(checked(command, situation) for command in said)]


def _on_ifern(heard: Sentence, call: cmd.Mayday | cmd.PossibleMayday | None) -> list[Command]:
    talk = conversation(heard.situation, IFERN)
    if not call and (settled := _read_back(heard, talk)):
        return settled
    by_the_dispatcher = talk.by_the_dispatcher(heard)
    sentence = heard if by_the_dispatcher else talk.complete(heard)
    clear: list[Command] = [call] if isinstance(call, cmd.Mayday) else []
    if isinstance(call, cmd.Mayday) and another_fires_alert(sentence):
        doubtful = call.triple and not is_announcement(sentence)
        clear = [danger.possible_mayday(heard, IFERN)] if doubtful else []
    if (announced := announcement(sentence, in_pieces=sentence is not heard)) is not None:
        return clear + announced or unread(sentence)
    if _from_another_division(sentence):
        take = Reading("Take the request", f"/interdivisional {sentence.text}")
        return [
            *clear,
            Unsure(f"Another division may be asking for aid: “{sentence.text}”", (take,)),
        ]
    if another_centers(sentence):
        return clear + ([] if call else at_a_neighbours_box(sentence.corrected))
    if by_the_dispatcher:
        return clear + dispatchers_side(sentence)
    return _from_a_station(heard, sentence, talk, call)


def _read_back(heard: Sentence, talk: Conversation) -> list[Command]:
    last = talk.last
    if (
        last.answered
        or not last.message
        or not heard.has("may_read_back")
        or is_announcement(heard)
    ):
        return []
    earlier = Sentence(last.message, heard.situation)
    if another_centers(earlier) or earlier.among_themselves or heard.has("speaks_for_itself"):
        return []
    return read_back(heard, earlier, read)


def _from_a_station(
    heard: Sentence,
    sentence: Sentence,
    talk: Conversation,
    call: cmd.Mayday | cmd.PossibleMayday | None,
) -> list[Command]:
    in_trouble = bool(call) and not (isinstance(call, cmd.Mayday) and call.over)
    said = [] if in_trouble else _put_right(heard, talk)
    said = said or read(sentence, in_trouble=in_trouble)
    a_box = any(isinstance(each, Request) and each.which.box for each in said)
    if a_box and isinstance(call, cmd.PossibleMayday) and call.emergency:
        call = None  # a box for a building collapse tells of no danger to firefighters
    said = asked_or_announced(sentence, said) or said or _asides(sentence)
    if alerts := _alerts(heard, call):
        return alerts + said
    if any(_is_ours(command, heard.situation) for command in said):
        return said + half_read(sentence.corrected, said)
    return said + (unread(sentence) or worrying(sentence))


def _alerts(sentence: Sentence, call: Command | None) -> list[Command]:
    roll_call, watched = danger.par(sentence), "alert" in sentence.situation.board.watches
    counts = roll_call and (roll_call.complete or (watched and not call))
    return list(filter(None, (call, roll_call if counts else None)))


def _from_the_fireground(sentence: Sentence) -> list[Command]:
    # "Division 4" is a floor on the fireground, so only a proposal may come of it.
    called = sentence.to_us and sentence.has("command") and sentence.has("level", "box")
    asked = orders(sentence.corrected, take_details(sentence.corrected)) if called else []
    return [each for each in asked if isinstance(each, Request | StrikeOut)]


def read(sentence: Sentence, *, in_trouble: bool = False) -> list[Command]:
    """The requests and reports of a station's transmission."""
    sentence, situation = sentence.corrected, sentence.situation
    if second := _second_town(sentence):
        first = re.sub(
            r"(?i)(?:\W+(?:and|also))*\W*$", "", sentence.text[: sentence.words[second].start]
        )
        parts = (first, f"dispatch, {sentence.text_from(second)}")
        return [each for part in parts for each in read(Sentence(part, situation))]
    details = take_details(sentence)
    if in_trouble and situation.board.open_alarms:
        details = Details(staging=details.staging)  # "we're at 2 Charlie side" is no new address
    asked = [] if sentence.among_themselves else orders(sentence, details)
    if in_trouble:
        return asked  # a company in trouble is "trapped", "out of air", not reporting
    return asked + [each for each in reports(sentence) if not asked or isinstance(each, Report)]


def _second_town(sentence: Sentence) -> int | None:
    """Where another town's request begins, after the first one's."""
    first = sentence.value("department")
    for phrase in sentence.stated("request", "upgrade")[1:]:
        asker = phrase.first("asker")
        if asker and asker.get("department") not in (None, first):
            return phrase.start
    return None


def _put_right(heard: Sentence, talk: Conversation) -> list[Command]:
    """A correction is read as the end of the message that it corrects."""
    if not (earlier := talk.corrected(heard)):
        return []
    situation = heard.situation
    before = read(Sentence(earlier, situation))
    after = read(Sentence(f"{earlier.rstrip('.')}, {heard.text_from(heard.call.end)}", situation))
    mended: list[Command] = []
    for new in (command for command in after if command not in before):
        old = next((command for command in before if type(command) is type(new)), None)
        if doubt := _doubt_of_a_correction(heard, old, new):
            return [doubt]
        mended.append(replace(new, corrects=True) if isinstance(new, Report | Request) else new)
    return mended


def _doubt_of_a_correction(heard: Sentence, old: Command | None, new: Command) -> Unsure | None:
    if isinstance(new, Request) and isinstance(old, Request):
        for field in ("location", "staging", "nature"):
            if getattr(old.details, field) and not getattr(new.details, field):
                return Unsure(f"I did not catch the corrected {field}: “{heard.text}”")
    if isinstance(new, Report) and isinstance(old, Report):
        same = (new.department, new.apparatus) == (old.department, old.apparatus)
        if not (same and heard.situation.companies(old.department, old.apparatus)):
            # Another company was meant, or a fill-in has been called: that takes a dispatcher.
            report = " ".join(filter(None, (new.department, new.apparatus, new.status.words)))
            readings = Reading("Undo the last change", "/undo"), Reading(report, f"/unit {report}")
            return Unsure(f"An earlier report is being corrected: “{heard.text}”", readings)
    return None


def _asides(sentence: Sentence) -> list[Command]:
    """What is neither a request nor a report, but is the dispatcher's business."""
    situation = sentence.situation
    outbound = any(alarm.outbound is not None for alarm in situation.board.open_alarms)
    plainly = "?" not in sentence.text and not sentence.phrases(
        "question", "condition", "supposition", "denial"
    )
    if outbound and sentence.has("departed") and plainly:
        return [cmd.Departed()]
    if situation.board.open_alarms and sentence.has("landing"):
        return [cmd.Helicopter()]
    asked_for_it = any("strik" in text.lower() for text in situation.said_on(IFERN))
    if asked_for_it and sentence.call.by(Role.COMMAND) and not sentence.has("news"):
        name = commander(sentence)
        return [cmd.Commander(name)] if name and not name[-1].isdigit() else []
    return []


def _is_ours(command: Command, situation: Situation) -> bool:
    """The rules drop a report about no alarm or company of ours, which may be a mishearing."""
    if not isinstance(command, Report):
        return True
    due = command.department and situation.companies(command.department, None)
    passes = due and command.status is Status.UNAVAILABLE
    if passes and not situation.companies(command.department, command.apparatus):
        return False
    return any(alarm.answers_to(command.which) for alarm in situation.board.alarms.values())


def _from_another_division(sentence: Sentence) -> bool:
    """Whether it names another division and us, by number or centre, and asks for something."""
    ours, named = (
        sentence.situation.profile.division,
        [each.value for each in sentence.all("division")],
    )
    us = ours in named or sentence.has("our_center")
    we_ask = named[:1] == [ours] and sentence.by_the_dispatcher
    if we_ask or not (us and set(named) - {ours} and sentence.has("want")):
        return False
    return not sentence.phrases("denial", "supposition", "question")
