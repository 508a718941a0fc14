"""Requests for a box or a higher level, and dispatches heard from a console."""

import re

from msgspec.structs import replace

from cards.model import Call
from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm
from engine.rules import _dispatch, _interdivisional, _listening, _placing, _proposals
from engine.rules._announcements import NO_BOX, about_alarm
from engine.rules._turn import Turn, UnclearError
from engine.terms import ANY, Details, Kind, Reading, Resource, Rig, Which

# How long a console's repeats and re-tones of a dispatch may go on.
REPEAT_SECONDS = 15 * 60


def request(turn: Turn, asked: cmd.Request) -> None:
    if asked.interdivisional:
        _interdivisional.ask(turn, asked)
        return
    if asked.corrects:
        _take_back(turn, asked)
    _request(turn, replace(asked, corrects=False))


def _take_back(turn: Turn, corrected: cmd.Request) -> None:
    """A proposal for the same box is replaced anyway; one for the wrong box must not stay."""
    for proposal in _placing.waiting(turn, ANY)[-1:]:
        if proposal not in _placing.waiting(turn, corrected.which):
            _proposals.lapse(turn, proposal, "Command corrected the request", routine=True)


def _request(turn: Turn, asked: cmd.Request) -> None:
    placed = _placing.place(turn, asked)
    stricken, box, level = placed.which.stricken or "", placed.which.box or "", placed.level or 0
    alarm = turn.board.alarms.get(placed.which.number or 0)
    extras = placed.reach or placed.resources
    if alarm and level <= alarm.now.level and not extras:
        if _dispatch.amend(turn, alarm.number, placed.details):
            return
        name = turn.profile.level_name(alarm.now.level)
        raise UnclearError(
            f"{alarm.title} is already out at the {name} level.",
            [Reading("Upgrade it", f"/upgrade #{alarm.number}")],
            not_ours=not asked.upgrade and level == alarm.now.level,
        )

    card = alarm.card if alarm else _dispatch.card_for(turn, stricken, box)
    details = placed.details.over(alarm.details if alarm else Details(staging=card.staging))
    missing = [item for item in turn.profile.required if not getattr(details, item)]
    level_said = asked.level or level > 1 or alarm or box == NO_BOX
    requested = ev.Requested(
        level,
        details.nature,
        details.location,
        details.staging,
        turn.caller.name,
        details.talk_group,
        details.drill,
        (*missing, *([] if level_said else ["level"])),
        special_call=box == NO_BOX or bool(alarm and level <= alarm.now.level),
        doubtful=placed.doubtful,
        likely=placed.likely,
    )
    turn.emit(replace(requested, stricken=stricken, box=box), placed.which.number)

    last_level = max(card.last_level, 1)
    if level > last_level:
        choices = alarm.choices if alarm else card.choices
        again = bool(alarm and alarm.asking and not turn.by_radio)
        used_up = ev.Interdivisional(choices, again=again, stricken=stricken, box=box)
        turn.emit(used_up, placed.which.number)
    if not alarm or extras or alarm.now.level < last_level:
        _proposals.toneout(turn, replace(placed, level=min(level, last_level)))


def add(turn: Turn, command: cmd.Add) -> None:
    """A company on request is a special call; a division's team is one more call to make."""
    alarm = turn.the_alarm(command.which, f"/add {{}} {command.entry}")
    if not 1 <= command.entry <= len(alarm.card.on_request):
        raise UnclearError(f"The card for {alarm.title} has no entry {command.entry} on request.")
    entry = alarm.card.on_request[command.entry - 1]
    if not (slot := entry.slot):
        call = Call(entry.level, entry.text)
        if call in alarm.calls:
            raise UnclearError(f"That call is already on the board for {alarm.title}.")
        turn.emit(ev.CallAdded(call, turn.caller.name), alarm.number)
        return
    wanted = Resource(slot.apparatus, 1, slot.department, slot.equipment, slot.to, slot.station)
    # A second press must not send a second company, unless the card lists two.
    listed = [*alarm.card.slots, *(e.slot for e in alarm.card.on_request[: command.entry])]
    nth = sum(
        other is not None and other.company == slot.company and other.level <= alarm.now.level
        for other in listed[:-1]
    )
    here = alarm.company(Rig(slot.department, slot.apparatus, nth, slot.equipment))
    if here and here.committed:
        raise UnclearError(f"{turn.profile.company_name(here.rig)} is already on {alarm.title}.")
    # It joins a tone-out that is waiting, which it would otherwise replace.
    waiting = (p for p in turn.board.proposals.values() if p.alarm == alarm.number and not p.again)
    asked = next((p.request for p in waiting if p.request), cmd.Request(Which(number=alarm.number)))
    if asked.resources.count(wanted) <= nth:
        asked = replace(asked, resources=(*asked.resources, wanted))
    _request(turn, asked)


def amend(turn: Turn, said: cmd.Amend) -> None:
    if said.announced:
        _listening.explain(turn, "page")
    waiting = _placing.waiting(turn, said.which)
    if len(waiting) == 1 and (first := waiting[0].request):
        if (amended := _placing.with_details(first, said)) != first:
            request(turn, amended)
        return
    if waiting:
        raise UnclearError("Which request is that for? Give the department.")
    inquiry = turn.board.inquiry
    if inquiry and turn.now - inquiry.at <= _placing.INQUIRY_SECONDS and not said.which.number:
        request(turn, _placing.with_details(inquiry.request, said))
        return
    alarm = turn.the_alarm(said.which, f"/update {{}} {_as_words(said.details)}")
    changed = _dispatch.amend(turn, alarm.number, said.details, said.doubtful, said.likely)
    if not changed and not said.announced:
        raise UnclearError(f"{alarm.title} already has those details.", not_ours=True)
    for proposal in list(turn.board.proposals.values()):
        # A level that waits must not go out with the old details, and so bring them back.
        if proposal.alarm == alarm.number and proposal.request and not proposal.again:
            _proposals.toneout(turn, _placing.with_details(proposal.request, said))
    if said.details.non_emergency and not (alarm.details.non_emergency or said.announced):
        wording = turn.profile.announcements.non_emergency
        script = about_alarm(wording, turn.profile, turn.alarm(alarm.number))
        _proposals.propose(turn, _proposals.draft(Kind.SAY, script), alarm.number)


def revise(turn: Turn, command: cmd.Revise) -> None:
    old = turn.board.proposals.get(command.proposal)
    if not (old and old.request):
        raise UnclearError(f"Proposal {command.proposal} is not a tone-out that is waiting.")
    revised = _placing.with_details(old.request, cmd.Amend(command.details))
    if command.level and command.level != revised.level:
        alarm = turn.board.alarms.get(old.alarm or 0)
        card = alarm.card if alarm else _dispatch.card_for(turn, old.stricken or "", old.box or "")
        if not (alarm.now.level if alarm else 0) < command.level <= card.last_level:
            name = turn.profile.level_name(command.level)
            raise UnclearError(f"The {name} level is out already, or is not on the card.")
        revised = replace(revised, level=command.level)
    turn.clip = old.clip
    _proposals.toneout(turn, revised)
    if old.number in turn.board.proposals:  # a second fire at a new address would pass for a third
        _proposals.lapse(turn, old, "it was corrected", routine=True)


def _as_words(details: Details) -> str:
    said = {
        "the address is": details.location,
        "staging at": details.staging,
        "talk group": details.talk_group,
        "staging supervisor is": details.staging_supervisor,
        "rally point at": details.rally_point,
    }
    words = [f"{lead} {value}" for lead, value in said.items() if value]
    return ", ".join(words + ["non-emergency"] * details.non_emergency)


def announced(turn: Turn, heard: cmd.Announcement) -> None:
    """Follow a dispatch made at the console. Its repeat, or our own voice, changes nothing."""
    _listening.explain(turn, "page")
    asked = heard.request
    if out := _already_out(turn, asked):
        if not out.working:
            return
        asked = replace(asked, which=Which(number=out.number))
    elif asked.details.location and not _placing.waiting(turn, asked.which):
        asked = replace(asked, second_incident=(asked.level or 1) == 1)
    try:
        placed = _placing.place(turn, asked)
        alarm = turn.board.alarms.get(placed.which.number or 0)
        if alarm and (placed.level or 0) <= alarm.now.level and not _reaches_further(alarm, placed):
            _dispatch.amend(turn, alarm.number, alarm.details.over(placed.details))
            return
        asked_at = min(
            (p.asked_at or turn.now for p in _placing.waiting(turn, placed.which)), default=turn.now
        )
        _dispatch.send(turn, replace(placed, resources=()), asked_at)
    except UnclearError as unclear:
        # The console has already alerted the companies, so a button must not tone out again.
        readings = [
            replace(reading, command=re.sub("^/(toneout|upgrade)", "/follow", reading.command))
            for reading in unclear.readings
        ]
        reason = f"A dispatch went out that I cannot follow. {unclear}"
        raise UnclearError(reason, readings, request=unclear.request) from None


def _already_out(turn: Turn, asked: cmd.Request) -> Alarm | None:
    for alarm in reversed(turn.board.alarms.values()):
        if not (asked.which.box and asked.which.stricken and alarm.answers_to(asked.which)):
            continue
        recent = turn.now - alarm.dispatched_at <= REPEAT_SECONDS
        higher = (asked.level or 0) > alarm.now.level
        # Addresses are what a recogniser gets wrong, so a new one soon after is not a new fire.
        moved = _placing.elsewhere(alarm.details, asked.details)
        if alarm.working and (recent or higher or not moved):
            return alarm
        if turn.now - alarm.dispatched_at <= 60:
            return alarm
    return None


def _reaches_further(alarm: Alarm, placed: cmd.Request) -> bool:
    return bool(_dispatch.seats_called(alarm, alarm.now.level, placed))
