"""MAYDAY and EMERGENCY TRAFFIC. Each caller has an alert, which repeats until it is taken."""

import contextlib

from msgspec.structs import replace

from engine import commands as cmd
from engine import events as ev
from engine.board import Alarm, Alert
from engine.rules import _listening
from engine.rules._air import drills, proposing, toneouts
from engine.rules._alerts import callers
from engine.rules._sending.scripts import NO_BOX
from engine.rules._turn import StaleError, Turn, UnclearError
from engine.terms import Doubt, Identity, Reading, Via, Which, understood

# The least time between two notifications of further words, and between two voice notes.
QUIET_SECONDS: dict[ev.Audience, float] = {"chiefs": 60, "dispatchers": 30}
# How long a dispatcher has to say that a clear call is from a caller whom we have already.
PLACING_SECONDS = 30
MOST_CANDIDATES = 3  # alerts that one question offers; the newest


def mayday(turn: Turn, call: cmd.Mayday) -> None:
    _listening.explain(turn, "alert")
    who = callers.identity_of(call)
    alert, candidates = callers.whose(turn.board, call, who, turn.now)
    if alert:
        update(turn, alert, call, who)
    elif candidates and all(callers.speaks_of(call, each, turn.now) for each in candidates):
        # It is about one of them, and calls for nobody new.
        update(turn, candidates[-1], call, Identity(), doubtful=True)
    elif candidates:
        _ask_whose(turn, call, who, [each.number for each in candidates])
    elif not call.over:
        raise_alert(turn, call, who)


def raise_alert(turn: Turn, call: cmd.Mayday, who: Identity) -> None:
    fires = callers.fires_of(turn.board, who.crews, call.which)
    alarm = fires[0] if len(fires) == 1 else None
    practice = call.practice and bool(fires) and all(fire.details.drill for fire in fires)
    kind = ev.Emergency if isinstance(call, cmd.Emergency) else ev.Mayday
    number = turn.board.last_alert + 1
    raised = kind(number, call.channel, call.text, turn.clip, _who(turn), call.speaker, call.late)
    raised = replace(raised, identity=who, practice=practice, delay=turn.delay)
    turn.emit(raised, alarm.number if alarm else None)
    _take_in_doubts(turn, number)
    # A call that is raised at its first words may yet say that it is practice.
    unfinished = bool(who.transmissions) and not turn.clip
    if alarm and kind is ev.Mayday and not (unfinished and alarm.details.drill):
        _send_help(turn, alarm, practice=practice)


def update(
    turn: Turn, alert: Alert, call: cmd.Mayday, who: Identity, *, doubtful: bool = False
) -> None:
    """Further words always edit the alert. This decides who is also notified, or sent the clip."""
    words = bool(understood(call.text))
    # An alert raised mid-transmission still lacks its audio. Later talk is the dispatchers'.
    its_own = bool(turn.clip) and "chiefs" not in alert.played_at and call.channel == alert.channel
    for_all = words and not doubtful and (call.triple or its_own)
    concerned: tuple[ev.Audience, ...] = ev.EVERYONE if for_all else ("dispatchers",)

    def rested(audience: ev.Audience, last: dict[ev.Audience, float]) -> bool:
        return audience not in last or turn.now - last[audience] >= QUIET_SECONDS[audience]

    # Until it is taken, the repeat carries the words. The chiefs are paged once for each caller.
    news = alert.taken_by and (words or doubtful) and not _who(turn)
    news = news and rested("dispatchers", alert.told_at)
    play_to = tuple(to for to in concerned if turn.clip and rested(to, alert.played_at))
    said = (alert.number, call.channel, call.text, call.triple, turn.clip, _who(turn))
    updated = ev.AlertUpdate(*said, doubtful, ("dispatchers",) if news else (), play_to)
    updated = replace(updated, speaker=call.speaker, identity=who, over=call.over and not doubtful)
    fires = callers.fires_of(turn.board, who.crews, call.which)
    placed = fires[0] if len(fires) == 1 and not (alert.alarm or doubtful) else None
    alarm = placed or turn.board.alarms.get(alert.alarm or 0)
    at_a_drill = bool(alarm and alarm.details.drill)
    its_rest = bool(who.transmissions) and who.transmissions == alert.identity.transmissions[:1]
    practice = at_a_drill and (call.practice if its_rest else alert.practice)
    turn.emit(replace(updated, practice=practice), alarm.number if alarm else None)
    _take_in_doubts(turn, alert.number)
    if alarm and (placed or (its_rest and at_a_drill)) and alert.kind == "mayday" and not call.over:
        _send_help(turn, alarm, practice=practice)


def _ask_whose(turn: Turn, call: cmd.Mayday, who: Identity, alerts: list[int]) -> None:
    doubts = turn.board.doubts
    asked = Doubt(doubts.last + 1, call.channel, call.text, clip=turn.clip, identity=who)
    asked = replace(asked, emergency=isinstance(call, cmd.Emergency), speaker=call.speaker)
    asked = replace(asked, alerts=tuple(alerts[-MOST_CANDIDATES:]), which=call.which)
    asked = replace(asked, raise_at=turn.now + PLACING_SECONDS)
    for earlier in doubts.unplaced:
        if earlier.emergency == asked.emergency and callers.same_caller(
            turn.board, who, earlier.identity
        ):
            ask(turn, with_more(earlier, asked), held=True)
            return
    ask(turn, asked)


def with_more(earlier: Doubt, later: Doubt) -> Doubt:
    """A call that is waiting to be placed, with more from the same caller."""
    rest_of_it = earlier.identity.transmissions == later.identity.transmissions != ()
    return replace(
        earlier,
        text=later.text if rest_of_it else f"{earlier.text} … {later.text}",
        clip=earlier.clip or later.clip,
        speaker=earlier.speaker or later.speaker,
        identity=earlier.identity.plus(later.identity),
        which=later.which if rest_of_it else earlier.which,
    )


def ask(turn: Turn, doubt: Doubt, *, held: bool = False) -> None:
    """`held` means that the dispatchers' message is only edited, for now."""
    turn.emit(ev.Unsure(doubt.question, doubt.answers, clip=doubt.clip, doubt=doubt, held=held))


def _take_in_doubts(turn: Turn, number: int) -> None:
    """A call that the dispatchers were asked about may now be known for this alert's."""
    doubts = turn.board.doubts
    for doubt in (*doubts.unplaced, *doubts.recent):
        alert = turn.board.alerts[number]
        if (alert.kind == "emergency" and not doubt.emergency) or not turn.board.doubts.numbered(
            doubt.number
        ):
            continue
        if set(doubt.identity.transmissions) & set(alert.identity.transmissions):
            turn.emit(ev.DoubtJoined(doubt.number, number))


def _who(turn: Turn) -> str | None:
    return turn.caller.name if turn.caller.via is Via.CHAT else None


def unexplained_alert_tone(turn: Turn) -> None:
    watch = turn.board.watches["alert"]
    turn.clip = watch.clip
    text = f"The {turn.profile.tones.alert_hz:g} Hz {callers.NO_MESSAGE}"
    mayday(turn, cmd.Emergency(watch.channel, text, triple=False))
    turn.clip = None


def _send_help(turn: Turn, alarm: Alarm, *, practice: bool) -> None:
    """The dispatcher may raise the alarm a level for a MAYDAY, so that is offered."""
    if not practice:
        drills.end(turn, alarm)
    waiting = [p.request for p in toneouts.for_alarm(turn, alarm.number) if p.request]
    offered = any((request.level or 0) > alarm.now.level for request in waiting)
    if offered or not alarm.working or alarm.box == NO_BOX:
        return
    if alarm.now.level >= alarm.card.last_level:
        turn.emit(ev.Interdivisional(alarm.choices), alarm.number)
        return
    about = cmd.Request(Which(alarm.stricken, alarm.box, alarm.number))
    with contextlib.suppress(UnclearError):  # nothing may take the alert back
        toneouts.put(turn, about, [cmd.Request(level=alarm.now.level + 1)], offer=True)


def par(turn: Turn, heard: cmd.Par) -> None:
    if turn.by_radio:
        _listening.explain(turn, "alert")  # the tone before a roll call is routine
    owing = [a for a in turn.board.open_alarms if a.par and a.answers_to(heard.which)]
    if heard.complete and owing:
        alarm = turn.the_alarm(heard, prefer=lambda alarm: bool(alarm.par))
        turn.emit(ev.Par(turn.caller.name), alarm.number)
    elif not turn.by_radio:
        raise UnclearError("No accountability report is awaited.")


def ack(turn: Turn, command: cmd.Ack) -> None:
    """One command takes one alert, so that none is taken unseen."""
    alerts = _named(turn, command.number)
    if not (untaken := [alert for alert in alerts if not alert.taken_by]):
        raise UnclearError(f"{alerts[-1].taken_by} has already taken it.")
    alert = _the_one(untaken, "Acknowledge", "/ack {}")
    turn.emit(ev.AlertTaken(alert.number, turn.caller.name, command.escalation), alert.alarm)


def clear(turn: Turn, command: cmd.Clear) -> None:
    words = "/clear {} false" if command.false else "/clear {}"
    alert = _the_one(_named(turn, command.number), "Clear", words)
    turn.emit(ev.AlertCleared(alert.number, turn.caller.name, command.false), alert.alarm)
    if command.false and alert.alarm and not turn.board.maydays(alert.alarm):
        for proposal in toneouts.for_alarm(turn, alert.alarm):
            if proposal.offer:
                proposing.lapse(turn, proposal, "the MAYDAY was false", routine=True)


def _named(turn: Turn, number: int | None) -> list[Alert]:
    alerts = [alert for alert in turn.board.alerts.values() if number in (None, alert.number)]
    if not alerts:
        raise (
            StaleError("No such alert is active.")
            if number
            else UnclearError("No alert is active.")
        )
    return alerts


def _the_one(alerts: list[Alert], verb: str, command: str) -> Alert:
    if len(alerts) == 1:
        return alerts[0]
    lines = [f"{command.format(a.number)} for {a.kind.upper()}: “{a.text[:200]}”" for a in alerts]
    readings = [
        Reading(f"{verb} {alert.kind.upper()} {alert.number}", command.format(alert.number))
        for alert in alerts
    ]
    raise UnclearError("\n".join(["More than one alert is active. Say which.", *lines]), readings)
