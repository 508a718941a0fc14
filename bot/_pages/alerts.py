"""MAYDAY and EMERGENCY TRAFFIC pages: everyone, at once, ahead of everything else."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from bot._pages import alpha
from bot._pages.notice import STOP, Moment, Notice, Priority, drill, shortened
from engine import events as ev
from engine.board import Alert, Board
from engine.terms import TYPED, Reading, source, understood

NAMES = {"mayday": "MAYDAY", "emergency": "EMERGENCY TRAFFIC"}
CALL_LENGTH, MORE_LENGTH = 900, 200  # characters; the log has the rest
MOST_OTHERS = 3  # alerts quoted under the one that heads a repeat
# Outside chat, where each may be an SMS: after 30 s, then 2, 8 and 32 minutes, and so on.
_REPEATS_SENT = frozenset(4**power for power in range(10))


def pages(events: Sequence[ev.Event], moment: Moment, before: Board) -> Iterator[Notice]:
    alerts = before.alerts | moment.board.alerts
    for event in events:
        if isinstance(event, ev.Mayday | ev.AlertUpdate | ev.AlertCleared):
            for to in ev.EVERYONE if event.number in alerts else ():
                yield from _of_one(event, alerts[event.number], to, moment)
    repeated = [alerts[event.number] for event in events if isinstance(event, ev.AlertRepeat)]
    taken = [event for event in events if isinstance(event, ev.AlertTaken)]
    for to in ev.EVERYONE:
        if repeated:
            yield _repeat(repeated, to, moment)
        if taken:
            # Taken from the escalation list, it still needs a dispatcher, and will not repeat.
            quiet = to == "dispatchers" and not taken[0].escalation
            yield replace(_taken([alerts[e.number] for e in taken], to, moment), quiet=quiet)


def message_name(number: int) -> str:
    return f"alert-{number}"


def origin(alert: Alert) -> str:
    where = source(alert.channel, alert.speaker, alert.late)
    if alert.raised_by:
        return f"Raised by {alert.raised_by}" + f" from {where}" * (alert.channel != TYPED)
    return f"Heard on {where}"


def _of_one(event: ev.Event, alert: Alert, to: ev.Audience, moment: Moment) -> Iterator[Notice]:
    title = _title(alert, moment)
    prompt = "\nAsk Command for an accountability report (PAR)." * (to == "dispatchers")
    whole = _notice(alert, to, _call(title, alert, to, moment) + prompt, buttons_of(alert, moment))
    whole = replace(_with_our_air(whole, moment.board), name=f"{message_name(alert.number)}:{to}")
    whole = replace(whole, ack=_ack([alert]), alpha=_alpha(title, alert, moment), dire=True)
    match event:
        case ev.Mayday():
            yield whole
            if event.clip:
                yield whole.as_voice_note(event.clip)
        case ev.AlertUpdate() if to == "dispatchers" or not event.doubtful:
            if to in event.notify:
                more = (
                    f"{'perhaps ' * event.doubtful}more on {source(event.channel, event.speaker)}"
                )
                text = f"{title}, {more}: “{shortened(event.text, CALL_LENGTH)}”"
                yield replace(whole, text=text, name=None, alpha=None, dire=event.triple)
            yield whole.as_edit()
            if event.clip and to in event.play_to:
                yield whole.as_voice_note(event.clip)
        case ev.AlertCleared(false=True):
            yield _outcome(alert, to, f"FALSE ALARM: the {title} was false, says {event.who}.")
            text = _call(f"FALSE ALARM, was {title}", alert, to, moment)
            yield replace(whole, text=text, buttons=(), ack=None).as_edit()
        case ev.AlertCleared(who=str()):
            cleared = _outcome(alert, to, f"{event.who} has cleared the {title}.")
            yield replace(cleared, quiet=to == "dispatchers")


def _repeat(alerts: Sequence[Alert], to: ev.Audience, moment: Moment) -> Notice:
    first, *others = alerts
    waited = f"{_title(first, moment)}, NOT ACKNOWLEDGED after {moment.now - first.raised_at:.0f} s"
    lines, buttons = [_call(waited, first, to, moment)], buttons_of(first, moment)
    for other in others[-MOST_OTHERS:]:
        words = shortened(other.text, MORE_LENGTH)
        lines.append(f"Also alert {other.number}, {_title(other, moment)}: “{words}”")
        buttons.append(Reading(f"Acknowledge {other.number}", f"/ack {other.number}"))
    if len(others) > MOST_OTHERS:
        lines.append(f"{len(alerts)} alerts in all; /status lists them, and /ack takes them.")
    notice = _with_our_air(_notice(first, to, "\n".join(lines), buttons), moment.board)
    return replace(
        notice,
        key=f"repeat-{first.number}:{to}",
        escalate=to == "chiefs",
        ack=_ack(alerts),
        alpha=_alpha(waited + f", and {len(others)} more" * bool(others), first, moment),
        dire=True,
        chat_only=not any(alert.repeats in _REPEATS_SENT for alert in alerts),
    )


def _taken(alerts: Sequence[Alert], to: ev.Audience, moment: Moment) -> Notice:
    first, *others = alerts
    more = f", and {len(others)} more" if others else ""
    buttons = [Reading("Clear", f"/clear {first.number}")]
    buttons += [Reading("It was false", f"/clear {first.number} false")]
    text = f"{first.taken_by} has taken the {_title(first, moment)}{more}."
    # An SMS cannot be edited, so this may be the first that it has of the whole call.
    return replace(_outcome(first, to, text, buttons), alpha=_alpha(text, first, moment))


def _outcome(alert: Alert, to: ev.Audience, text: str, buttons: Sequence[Reading] = ()) -> Notice:
    """For everyone who was paged. The same key withdraws any repeat that is still waiting to go."""
    escalated = to == "chiefs" and alert.paged_at > alert.raised_at
    notice = _notice(alert, to, text, buttons)
    return replace(notice, key=f"repeat-{alert.number}:{to}", escalate=escalated)


def _notice(alert: Alert, to: ev.Audience, text: str, buttons: Sequence[Reading]) -> Notice:
    theirs = tuple(buttons) if to == "dispatchers" else ()
    return Notice(to, text, Priority.ALERT, theirs, alert.alarm)


def _with_our_air(notice: Notice, board: Board) -> Notice:
    """Only a dispatcher can judge whether our transmission should give way."""
    lines = [
        f"WE ARE STILL KEYED, sending the {airing.queued.kind.words}."
        for airing in board.airings.values()
        if airing.keyed
    ]
    if held := [board.airings[number].queued for number in board.held]:
        which = ", ".join(f"the {each.kind.words} (proposal {each.number})" for each in held)
        lines.append(f"Held until this is acknowledged, then sent: {which}.")
    if notice.to != "dispatchers" or not lines:
        return notice
    buttons = (*notice.buttons, STOP)
    return replace(notice, text="\n".join([notice.text, *lines]), buttons=buttons)


def _title(alert: Alert, moment: Moment) -> str:
    alarm = moment.alarm(alert.alarm)
    title = NAMES[alert.kind] + (f" at {alarm.title}" if alarm else "")
    # Even at a drill, the first word is the one that matters: it may be real.
    return title + (f" (during a {drill(alarm).strip(': ').lower()})" if drill(alarm) else "")


def _call(title: str, alert: Alert, to: ev.Audience, moment: Moment) -> str:
    alarm = moment.alarm(alert.alarm)
    place = f" at {alarm.details.location}" if alarm and alarm.details.location else ""
    lines = [
        title + (alert.text and f": “{shortened(alert.text, CALL_LENGTH)}”"),
        f"{origin(alert)}, {moment.clock(alert.raised_at)}{place}.",
    ]
    for words in alert.words:
        lead = f"{moment.clock(words.at)} {source(words.channel, words.speaker)}"
        lead += ", doubtful" * words.doubtful
        another = words.speaker not in (None, alert.speaker)
        news = another or understood(words.text) not in understood(alert.text)
        if to == "dispatchers" if words.doubtful else news:
            lines.append(f"{lead}: “{shortened(words.text, MORE_LENGTH)}”")
    return "\n".join(dict.fromkeys(lines))


def _alpha(title: str, alert: Alert, moment: Moment) -> str:
    alarm = moment.alarm(alert.alarm)
    essential = (title, alarm.details.location if alarm else None, alert.speaker)
    return alpha.page(essential, [alert.text and f"“{alert.text}”"])


def _ack(alerts: Sequence[Alert]) -> Reading | None:
    which = f" {alerts[0].number}" * (len(alerts) == 1)
    return None if alerts[0].taken_by else Reading("Acknowledge", f"/ack{which}")


def buttons_of(alert: Alert, moment: Moment) -> list[Reading]:
    buttons = [] if alert.taken_by else [Reading("Acknowledge", f"/ack {alert.number}")]
    alarms = [a for a in moment.board.open_alarms if a.working and a.outbound is None]
    for alarm in alarms if alert.kind == "mayday" else ():
        if alert.alarm in (None, alarm.number):
            label = "Upgrade" if alert.alarm else f"Upgrade {alarm.stricken}"
            buttons.append(Reading(label, f"/upgrade #{alarm.number}"))
    return buttons
