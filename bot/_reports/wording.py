"""An event as a line for people."""

from zoneinfo import ZoneInfo

import msgspec

from bot._pages.topics.station import clock_step
from bot._reports.periods import stamp
from cards.model import Destination
from engine import events as ev
from engine.profile import Profile
from engine.terms import RADIO, TYPED, Rig, Status

_CONSEQUENCES = {"notify": "", "retone": ", and needs a re-tone", "replace": ", and is replaced"}
_DETAIL_NAMES = {"cad": "CAD number", "non_emergency": "response"}


def describe(event: ev.Event, profile: Profile) -> str | None:
    """None for bookkeeping that a reader has no use for."""
    describers = (
        _of_the_radio,
        _of_a_transmission,
        _of_the_alarm,
        _of_other_divisions,
        _of_a_company,
        _of_reaching_companies,
        _of_the_rest,
    )
    return next(filter(None, (describer(event, profile) for describer in describers)), None)


def title(event: ev.Event) -> str:
    """A neighbour's announcement may not have given the number of its box."""
    return f"{event.stricken} Box {event.box}" if event.box else f"{event.stricken}'s box"


def company_of(event: ev.OutOfService | ev.InService, profile: Profile) -> str:
    return profile.company_name(Rig(event.department, event.apparatus))


def _by(who: str) -> str:
    """Nobody is named for what the radio said."""
    return "" if who == RADIO.name else f" (by {who})"


def _sent_by(who: str) -> str:
    return ", as heard on the air" if who == RADIO.name else f", by {who}"


def _amendment(event: ev.Amended) -> str:
    said = msgspec.to_builtins(event.details) | dict.fromkeys(event.emptied, "no longer given")
    if event.details.non_emergency:
        said["non_emergency"] = "non-emergency"
    if event.old_location:
        said["location"] = f"{said.get('location')} (it was {event.old_location})"
    changes = (f"{_DETAIL_NAMES.get(key, key.replace('_', ' '))} {it}" for key, it in said.items())
    return f"Details: {'; '.join(changes)}"


def _of_the_radio(event: ev.Event, _: Profile) -> str | None:
    match event:
        case ev.Tones():
            return f"{event.kind} tones, {' / '.join(f'{hz:.0f}' for hz in event.hz)} Hz"
        case ev.Heard():
            return f"{event.source}: “{event.text}”"
        case ev.Unsure():
            return event.text
        case ev.Unread():
            return f"Not understood: “{event.text}”"
        case ev.Mayday():
            where = "" if event.channel == TYPED else f" on {event.source}"
            by = f", raised by {event.who}" if event.who else ""
            return f"{event.name.upper()}{where}{by}" + (event.text and f": “{event.text}”")
        case ev.AlertUpdate():
            by = f", from {sender}" if (sender := event.who or event.speaker) else ""
            more = "Perhaps more" if event.doubtful else "More"
            return f"{more} of alert {event.number}{by}: “{event.text}”"
        case ev.DoubtJoined():
            return f"Call {event.number} belongs to alert {event.alert}"
        case ev.AlertRepeat():
            return f"Alert {event.number} paged again, not yet acknowledged"
        case ev.AlertTaken():
            return f"{event.who} took alert {event.number}"
        case ev.AlertCleared(false=True):
            return f"Alert {event.number} cleared as false by {event.who}"
        case ev.AlertCleared():
            return f"Alert {event.number} {f'cleared by {event.who}' if event.who else 'ended'}"
    return None


def _of_a_transmission(event: ev.Event, _: Profile) -> str | None:
    match event:
        case ev.Proposal():
            return f"Proposal {event.number} ({event.kind.words})"
        case ev.Confirmed() | ev.Cancelled():
            return f"{event.who} {event.name} proposal {event.number} ({event.kind.words})"
        case ev.Lapsed():
            return f"Proposal {event.number} ({event.kind.words}) lapsed: {event.reason}"
        case ev.Transmit():
            tones = ", after the tones" if event.tone_sets else ""
            return f"On the air{tones}: “{event.text}”"
        case ev.ReadOut():
            return f"Given to the dispatcher to read: “{event.text}”"
        case ev.TransmitFailed():
            return f"Proposal {event.number} ({event.kind.words}) did not go out: {event.reason}"
        case ev.Stopped():
            return f"{event.who} stopped the transmitter"
    return None


def _of_the_alarm(event: ev.Event, profile: Profile) -> str | None:
    box = title(event)
    match event:
        case ev.Requested():
            wanted = "special call" if event.special_call else profile.level_name(event.level)
            what = filter(None, (wanted, event.nature, event.location))
            return f"{box} requested: {', '.join(what)}"
        case ev.Dispatched():
            drill = " as a response drill" if event.drill else ""
            return (
                f"{box} dispatched{drill}, {profile.level_name(event.level)}{_sent_by(event.who)}"
            )
        case ev.SpecialCall():
            return f"Special call for {box}{_sent_by(event.who)}"
        case ev.CallAdded():
            return f"Call to {event.call.text} added by {event.who}"
        case ev.Amended():
            return _amendment(event)
        case ev.DrillEnded():
            return f"{box} is no longer a drill, but a real incident{_by(event.who)}"
        case ev.Benchmark():
            return f"{event.minutes} minutes: time to ask Command for progress"
        case ev.Filled():
            return f"{box} is in: everyone due is responding"
        case ev.StruckOut():
            authority = f" by authority of {event.commander}" if event.commander else ""
            return f"{box} struck out{authority}"
        case ev.Closed():
            return f"{box} closed" + (f" by {event.who}" if event.who else "")
        case ev.Undone():
            return f"{event.who} undid {event.what}"
    return None


def _of_other_divisions(event: ev.Event, profile: Profile) -> str | None:
    match event:
        case ev.Interdivisional():
            wanted = ", ".join(resource.words for resource in event.resources)
            why = f"Interdivisional request for {wanted}" if wanted else "The card is used up"
            if event.declined is not None:
                why = f"Division {event.declined} cannot help"
            divisions = ", ".join(f"Division {number}" for number in event.choices)
            return f"{why}; next to ask: {divisions or 'nobody'}"
        case ev.Aid():
            return f"Division {event.division} sends aid to {title(event)}"
        case ev.Departed():
            return f"The companies for {event.stricken} have left the division"
        case ev.NeighboursBox():
            whose = f"Division {event.division}" if event.division else "Another division"
            unable = (f"; {profile.company_name(rig)} {why}" for rig, why in event.unable)
            level = profile.level_name(event.level)
            return f"{whose} calls our companies to {title(event)}, {level}{''.join(unable)}"
        case ev.StillAway():
            return f"Companies have been at {title(event)} for {event.hours} hours"
    return None


def _of_a_company(event: ev.Event, profile: Profile) -> str | None:
    name = profile.company_name(event.rig) if isinstance(event, ev.CompanyEvent) else ""
    match event:
        case ev.Due():
            to = "the scene" if event.to is Destination.SCENE else "a change of quarters"
            return f"{name} due to {to}" + (f", for {event.replaces}" if event.replaces else "")
        case ev.Reported():
            return _report(event, name)
        case ev.Passed():
            return f"{event.who} passed for {name}; it waits for the dispatcher"
        case ev.Overdue():
            return f"{name} missed the {event.minutes:g}-minute clock{_CONSEQUENCES[event.action]}"
        case ev.StoodDown():
            return f"{name} no longer due"
        case ev.StagingSupervisor():
            return f"{name} is {profile.staging_supervisor}"
        case ev.NotDue():
            return f"{event.department} {event.apparatus or 'company'} is not due"
        case ev.Shortfall():
            return f"Short one {event.apparatus}: the card has nobody left"
    return None


def _report(event: ev.Reported, name: str) -> str:
    words = [name, event.unit, event.status.words]
    if event.hospital:
        words.append(
            f"to {event.hospital}" if event.status is Status.TRANSPORTING else f"({event.hospital})"
        )
    if event.people:
        words.append(f"with {event.people}")
    if event.call and event.call.text != event.department:
        words.append(f"for the call to {event.call.text}")
    return " ".join(filter(None, words)) + _by(event.who)


def _of_reaching_companies(event: ev.Event, profile: Profile) -> str | None:
    match event:
        case ev.TeamOverdue():
            return f"{event.call.text}: no answer in {event.minutes:g} minutes"
        case ev.ToTelephone():
            names = ", ".join(map(profile.company_name, event.rigs))
            why = ", after a re-tone went unanswered" if event.after_retone else ""
            return f"{event.center} is to be telephoned for {names}{why}"
        case ev.Telephoned():
            names = ", ".join(map(profile.company_name, event.rigs))
            return f"{event.who} telephoned {event.center} for {names}"
        case ev.OutOfService():
            name, zone = company_of(event, profile), ZoneInfo(profile.timezone)
            until = f" until {stamp(event.ends_at, zone)}" if event.ends_at else ""
            return f"{name} out of service{until}{_by(event.who)}"
        case ev.InService():
            why = _by(event.who) if event.who else ", as its time out has ended"
            return f"{company_of(event, profile)} back in service{why}"
    return None


def _of_the_rest(event: ev.Event, _: Profile) -> str | None:
    match event:
        case ev.Refused():
            return f"{event.who} was refused: {event.reason}"
        case ev.Noted():
            return f"Note by {event.who}: {event.text}"
        case ev.Test():
            return f"Monthly test from {event.center}"
        case ev.Started():
            return f"{event.center} {'took over' if event.took_over else 'started'}"
        case ev.Commander():
            return f"The strike-out is by authority of {event.commander}"
        case ev.ParOverdue():
            return f"No PAR after {event.minutes} minutes"
        case ev.Par():
            return f"PAR complete{_by(event.who)}"
        case ev.ClockStepped():
            return clock_step(event)
        case ev.Trouble() | ev.Reminder():
            return event.text
    return None
