"""What a radio transmission tells the engine: which readers hear it, and in what order."""

import re

from msgspec.structs import replace

from engine import commands as cmd
from engine.commands import Command, Report, Request, StrikeOut, Unsure
from engine.terms import IFERN, Details, Reading, Status
from speech.understanding._conversation import Conversation, conversation
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.corrections import apply_corrections
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.addresses import checked
from speech.understanding._readers.alerts import alert
from speech.understanding._readers.announcements import (
    announcement,
    asked_or_announced,
    is_announcement,
)
from speech.understanding._readers.console import console
from speech.understanding._readers.crews import no_drill
from speech.understanding._readers.details import take_details
from speech.understanding._readers.distress import distress, par
from speech.understanding._readers.elsewhere import another_centers, another_fires_alert
from speech.understanding._readers.interdivisional import has_departed
from speech.understanding._readers.officers import commander
from speech.understanding._readers.orders import heard_request
from speech.understanding._readers.reports import reports
from speech.understanding._readers.unread import half_read, unread, worrying
from speech.understanding._situation import Situation
from speech.understanding._words.phrases import Cue

_LANDING = re.compile(r"\b(?:landing zone|lz|(?:helicopter|medevac) (?:\w+ ){0,3}land\w*)\b")


def understand(text: str, situation: Situation, channel: str = IFERN) -> list[Command]:
    """What a transmission tells the engine. Most talk tells it nothing."""
    heard = Sentence(text, situation)
    return [*no_drill(heard), *_commands(heard, channel)]


def _commands(heard: Sentence, channel: str) -> list[Command]:
    text, situation = heard.text, heard.situation
    talk = conversation(situation, channel)
    danger = alert(heard, channel)
    if channel != IFERN:
        found = _of_danger(heard, danger, channel) + _from_the_fireground(heard)
        return found or [*worrying(heard)]
    by_the_dispatcher = talk.by_the_dispatcher(heard)
    sentence = heard if by_the_dispatcher else talk.complete(heard)
    if danger and another_fires_alert(sentence):
        doubt = [cmd.PossibleMayday(channel, text, crews=danger.crews)] * (
            danger.triple and not is_announcement(sentence)
        )
        return [*doubt, *(announcement(sentence) or [])]
    alerts: list[Command] = [danger] if danger else []
    if (announced := announcement(sentence, in_pieces=sentence is not heard)) is not None:
        return [checked(c, situation) for c in alerts + announced] or [*unread(sentence.afresh())]
    if _from_another_division(sentence):
        take = Reading("Take the request", f"/interdivisional {sentence.text}")
        question = f"Another division may be asking for aid: “{sentence.text}”"
        return [*alerts, Unsure(question, (take,))]
    if another_centers(sentence):
        return alerts
    if by_the_dispatcher:
        return alerts + [checked(command, situation) for command in console(sentence)]

    alerts = _of_danger(heard, danger, channel)
    in_trouble = any(isinstance(each, cmd.PossibleMayday) for each in alerts)
    in_trouble = in_trouble or bool(danger and not danger.over)
    said = [] if in_trouble else _put_right(heard, talk)
    said = said or _read(sentence, in_trouble=in_trouble)
    if any(isinstance(each, Request) and each.which.box for each in said):
        # A box for a building collapse tells of no danger to firefighters.
        alerts = [a for a in alerts if not (isinstance(a, cmd.PossibleMayday) and a.emergency)]
    said = asked_or_announced(sentence, said) or said
    said += _asides(sentence) if not said else []
    if not (alerts or any(_is_ours(command, situation) for command in said)):
        said += unread(sentence) or worrying(sentence)
    elif not alerts:
        said += half_read(sentence, said)
    return alerts + [checked(command, situation) for command in said]


def _of_danger(sentence: Sentence, danger: cmd.Mayday | None, channel: str) -> list[Command]:
    board = sentence.situation.board
    found: list[Command | None] = [danger]
    if not danger and (board.open_alarms or channel != IFERN):
        found.append(distress(sentence, channel))
    roll_call = par(sentence)
    if roll_call and (roll_call.complete or ("alert" in board.watches and not any(found))):
        found.append(roll_call)
    return [command for command in found if command]


def _from_the_fireground(sentence: Sentence) -> list[Command]:
    # "Division 4" is a floor on the fireground, so only a proposal may come of it.
    called = sentence.to_us and sentence.all(Cue.COMMAND) and sentence.all(Cue.LEVEL, Cue.BOX)
    asked = heard_request(sentence, take_details(sentence)) if called else []
    return [each for each in asked if isinstance(each, Request | StrikeOut)]


def _read(sentence: Sentence, *, in_trouble: bool = False) -> list[Command]:
    if second := _second_town(sentence):
        cut = sentence.words[second].start
        first = re.sub(r"(?i)(?:\W+(?:and|also))*\W*$", "", sentence.text[:cut])
        parts = (first, f"dispatch, {sentence.text[cut:]}")
        return [each for part in parts for each in _read(Sentence(part, sentence.situation))]
    # Read twice, since a request's free text ("at the station") is a report's status.
    asking, situation = sentence.afresh(), sentence.situation
    details = take_details(asking)
    if in_trouble:  # "we're at 2 Charlie side" is not where the fire is
        details = Details(staging=details.staging) if situation.board.open_alarms else details
    apply_corrections(asking)
    asked = [] if asking.among_themselves else heard_request(asking, details)
    if in_trouble or (asked and not asking.all(Cue.STATUS)):
        return asked  # a company in trouble is "trapped", "out of air", not reporting
    reporting = sentence.afresh()
    if any(isinstance(each, StrikeOut) for each in asked):
        commander(reporting)  # "per Chief Smith" is no company
    apply_corrections(reporting)
    taken_back = any(len(reporting.words) - t.end <= 1 for t in reporting.all(Cue.WITHDRAW))
    reported = [] if taken_back else reports(reporting)
    return asked + [r for r in reported if not asked or isinstance(r, Report)]


def _second_town(sentence: Sentence) -> int | None:
    """Where another town's request begins, after the first one's."""
    towns = sentence.all(Cue.DEPARTMENT)
    for verb in sentence.meant(Cue.WANT)[1:]:
        at = verb.start - 1
        while sentence.word(at) in ("is", "also", "fire", "department", "command"):
            at -= 1
        town = sentence.over(at)
        if town in towns[1:] and town and town.value.department != towns[0].value.department:
            return town.start
    return None


def _put_right(heard: Sentence, talk: Conversation) -> list[Command]:
    """A correction is read as the end of the message that it corrects."""
    if not (earlier := talk.corrected(heard)):
        return []
    situation = heard.situation
    words = heard.text[heard.words[heard.call.end].start :]
    before = _read(Sentence(earlier, situation))
    after = _read(Sentence(f"{earlier.rstrip('.')}, {words}", situation))
    mended: list[Command] = []
    for new in (command for command in after if command not in before):
        old = next((command for command in before if type(command) is type(new)), None)
        if isinstance(new, Request) and isinstance(old, Request):
            for field in ("location", "staging", "nature"):
                if getattr(old.details, field) and not getattr(new.details, field):
                    return [Unsure(f"I did not catch the corrected {field}: “{heard.text}”")]
        if isinstance(new, Report) and isinstance(old, Report):
            same = (new.department, new.apparatus) == (old.department, old.apparatus)
            if not (same and situation.companies(old.department, old.apparatus)):
                # Another company was meant, or a fill-in has been called: that takes a dispatcher.
                report = " ".join(filter(None, (new.department, new.apparatus, new.status.words)))
                readings = (
                    Reading("Undo the last change", "/undo"),
                    Reading(report, f"/unit {report}"),
                )
                return [Unsure(f"An earlier report is being corrected: “{heard.text}”", readings)]
        mended.append(replace(new, corrects=True) if isinstance(new, Report | Request) else new)
    return mended


def _asides(sentence: Sentence) -> list[Command]:
    """What is neither a request nor a report, but is the dispatcher's business."""
    situation = sentence.situation
    if has_departed(sentence) and any(a.outbound is not None for a in situation.board.open_alarms):
        return [cmd.Departed()]
    if situation.board.open_alarms and _LANDING.search(sentence.plain):
        return [cmd.Helicopter()]
    asked_for_it = any("strik" in text.lower() for text in situation.said_on(IFERN))
    if asked_for_it and sentence.call.by(Role.COMMAND) and not sentence.all(Cue.STATUS):
        name = commander(sentence.afresh())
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
    ours = sentence.situation.profile.division
    named = [tag.value for tag in sentence.all(Cue.DIVISION)]
    us = ours in named or any(tag.value for tag in sentence.all(Cue.US))
    we_ask = named[:1] == [ours] and sentence.by_the_dispatcher
    return bool(us and set(named) - {ours} and sentence.meant(Cue.WANT)) and not we_ask
