"""MAYDAY and EMERGENCY TRAFFIC: wait for nothing, repeat until taken, and never become a storm."""

import contextlib

from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm, Alert
from engine.rules import _listening, _proposals
from engine.rules._announcements import NO_BOX
from engine.rules._turn import Turn, UnclearError
from engine.terms import Reading, Via, Which, understood

SAME_CALL_SECONDS = 60
# The least time between two notifications of further words, and between two voice notes.
QUIET_SECONDS: dict[ev.Audience, float] = {"chiefs": 60, "dispatchers": 30}


def mayday(turn: Turn, call: cmd.Mayday) -> None:
    _listening.explain(turn, "alert")
    emergency = isinstance(call, cmd.Emergency)
    alarm = _its_alarm(turn, call)
    about = alarm.number if alarm else None
    if alert := _joins(turn, call, "emergency" if emergency else "mayday", about):
        update(turn, alert, call, alert.alarm or about)
        if alarm and not alert.alarm and alert.kind == "mayday" and not call.over:
            _offer_next_level(turn, alarm)
    elif not call.over:
        raised = ev.Emergency if emergency else ev.Mayday
        number = turn.board.last_alert + 1
        said = (call.channel, call.text, turn.clip, _who(turn), call.speaker, call.late)
        turn.emit(raised(number, *said), about)
        if alarm and not emergency:
            _offer_next_level(turn, alarm)


def update(
    turn: Turn, alert: Alert, call: cmd.Mayday, about: int | None, *, doubtful: bool = False
) -> None:
    """Further words always edit the alert. This decides who is also notified, or sent the clip."""
    words = bool(understood(call.text))
    # An alert raised mid-transmission still lacks its audio. Later talk is the dispatchers'.
    its_own = bool(turn.clip) and "chiefs" not in alert.played_at and call.channel == alert.channel
    for_all = words and not doubtful and (call.triple or its_own)
    concerned: tuple[ev.Audience, ...] = ev.EVERYONE if for_all else ("dispatchers",)

    def rested(audience: ev.Audience, since: float) -> bool:
        return turn.now - since >= QUIET_SECONDS[audience]

    told_at = {"chiefs": alert.paged_at, "dispatchers": 0.0} | alert.told_at
    # Until it is taken, the repeat carries the words.
    news = alert.taken_by and (words or doubtful)
    notify = tuple(to for to in concerned if news and rested(to, told_at[to]))
    play_to = tuple(to for to in concerned if turn.clip and rested(to, alert.played_at.get(to, 0)))
    said = (alert.number, call.channel, call.text, call.triple, turn.clip, _who(turn))
    turn.emit(ev.AlertUpdate(*said, doubtful, notify, play_to, call.speaker), about)


def _who(turn: Turn) -> str | None:
    return turn.caller.name if turn.caller.via is Via.CHAT else None


def unexplained_alert_tone(turn: Turn) -> None:
    watch = turn.board.watches["alert"]
    turn.clip = watch.clip
    text = f"The {turn.profile.tones.alert_hz:g} Hz alert tone sounded; no message was understood."
    mayday(turn, cmd.Emergency(watch.channel, text, triple=False))


def _joins(turn: Turn, call: cmd.Mayday, kind: str, about: int | None) -> Alert | None:
    for alert in reversed(turn.board.alerts.values()):
        if call.departments and about and alert.alarm not in (None, about):
            continue  # it names another fire
        same_call = turn.now - alert.called_at <= SAME_CALL_SECONDS
        if alert.kind == kind and (
            same_call or call.over or (kind == "mayday" and not call.triple)
        ):
            return alert
        # Command relays a MAYDAY with the alert tone and the words "emergency traffic".
        if kind == "emergency" and same_call and not call.triple:
            return alert
    return None


def _its_alarm(turn: Turn, call: cmd.Mayday) -> Alarm | None:
    alarms = [alarm for alarm in turn.board.open_alarms if alarm.outbound is None]
    named = [
        alarm
        for alarm in alarms
        if {alarm.stricken, *(c.rig.department for c in alarm.committed)} & set(call.departments)
    ]
    alarms = named or [alarm for alarm in alarms if alarm.working] or alarms
    return alarms[0] if len(alarms) == 1 else None


def _offer_next_level(turn: Turn, alarm: Alarm) -> None:
    offered = any(p.alarm == alarm.number and p.request for p in turn.board.proposals.values())
    if offered or not alarm.working or alarm.box == NO_BOX:
        return
    if alarm.now.level >= alarm.card.last_level:
        turn.emit(ev.Interdivisional(alarm.choices), alarm.number)
        return
    request = cmd.Request(Which(alarm.stricken, alarm.box, alarm.number), alarm.now.level + 1)
    with contextlib.suppress(UnclearError):  # nothing may take the alert back
        _proposals.toneout(turn, request)


def par(turn: Turn, heard: cmd.Par) -> None:
    if turn.by_radio:
        _listening.explain(turn, "alert")  # the tone before a roll call is routine
    owing = [a for a in turn.board.open_alarms if a.par and a.answers_to(heard.which)]
    if heard.complete and owing:
        alarm = turn.the_alarm(heard.which, "/par {}", prefer=lambda alarm: bool(alarm.par))
        turn.emit(ev.Par(turn.caller.name), alarm.number)
    elif not turn.by_radio:
        raise UnclearError("No accountability report is awaited.")


def ack(turn: Turn, command: cmd.Ack) -> None:
    alerts = _alerts(turn, command.number)
    if all(alert.taken_by for alert in alerts):
        raise UnclearError(f"{alerts[-1].taken_by} has already taken it.")
    for alert in alerts:
        if not alert.taken_by:
            turn.emit(
                ev.AlertTaken(alert.number, turn.caller.name, command.escalation), alert.alarm
            )


def clear(turn: Turn, command: cmd.Clear) -> None:
    alerts = _alerts(turn, command.number)
    if len(alerts) > 1:
        false = " false" * command.false
        readings = [
            Reading(f"Clear {alert.kind.upper()} {alert.number}", f"/clear {alert.number}{false}")
            for alert in alerts
        ]
        options = " or ".join(reading.command for reading in readings)
        raise UnclearError(f"More than one alert is active: {options}?", readings)
    turn.emit(ev.AlertCleared(alerts[0].number, turn.caller.name, command.false), alerts[0].alarm)


def _alerts(turn: Turn, number: int | None) -> list[Alert]:
    alerts = [alert for alert in turn.board.alerts.values() if number in (None, alert.number)]
    if not alerts:
        raise UnclearError("No such alert is active." if number else "No alert is active.")
    return alerts
