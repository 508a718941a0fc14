"""MAYDAY and EMERGENCY TRAFFIC pages: everyone, at once, ahead of everything else."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from bot._pages import alpha
from bot._pages.notice import STOP, Moment, Notice, Priority, drill, shortened, which
from engine import events as ev
from engine.board import Alert, Board, Words
from engine.commands import Request
from engine.terms import TYPED, Reading, source, understood

NAMES = {"mayday": "MAYDAY", "emergency": "EMERGENCY TRAFFIC"}
CALL_LENGTH, MORE_LENGTH = 900, 200  # characters; the log has the rest
MOST_NAMED = 5  # other alerts, in one alert's message
FIRST_SHOWN, LATEST_SHOWN = 2, 3  # of an alert's further words
# Outside chat, where each may be an SMS: after 30 s, then 2, 8 and 32 minutes, and so on.
_REPEATS_SENT = frozenset(4**power for power in range(10))
_OF_AN_ALERT = ev.Mayday | ev.AlertUpdate | ev.AlertRepeat | ev.AlertTaken | ev.AlertCleared


def pages(events: Sequence[ev.Event], moment: Moment, before: Board) -> Iterator[Notice]:
    """Each alert has its own messages. None is folded into another's."""
    alerts = before.alerts | moment.board.alerts
    for event in events:
        if isinstance(event, _OF_AN_ALERT) and event.number in alerts:
            for to in ev.EVERYONE:
                yield from _of_one(event, alerts[event.number], to, moment)


def message_name(number: int) -> str:
    return f"alert-{number}"


def origin(alert: Alert) -> str:
    where = source(alert.channel, alert.speaker, alert.late)
    if not alert.raised_by:
        return f"Heard on {where}"
    by = f"Raised by {alert.raised_by}"
    return by if alert.channel == TYPED else f"{by} from {where}"


def name(alert: Alert, board: Board) -> str:
    """With its number, when there is another that it could be taken for."""
    kind = f"PRACTICE {NAMES[alert.kind]}" if alert.practice else NAMES[alert.kind]
    alone = board.alerts.keys() <= {alert.number}
    return kind if alone else f"{kind} {alert.number}"


def _listed(alerts: Sequence[Alert]) -> str:
    names = [f"{NAMES[alert.kind]} {alert.number}" for alert in alerts[-MOST_NAMED:]]
    more = len(alerts) - len(names)
    return ", ".join(names) + (f" and {more} more" if more else "")


def _others(alert: Alert, board: Board) -> list[Alert]:
    return [other for other in board.alerts.values() if other.number != alert.number]


def _of_one(event: ev.Event, alert: Alert, to: ev.Audience, moment: Moment) -> Iterator[Notice]:
    title = _title(alert, moment)
    prompt = "\nAsk Command for an accountability report (PAR)." if to == "dispatchers" else ""
    whole = _notice(alert, to, _call(title, alert, to, moment) + prompt, buttons_of(alert, moment))
    whole = replace(_with_our_air(whole, moment.board), name=f"{message_name(alert.number)}:{to}")
    whole = replace(whole, ack=_ack(alert), alpha=_alpha(title, alert, moment), dire=True)
    match event:
        case ev.Mayday():
            yield whole
            if event.clip:
                yield whole.as_voice_note(event.clip)
        case ev.AlertUpdate() if to == "dispatchers" or not event.doubtful:
            if to in event.notify:
                more = "perhaps more" if event.doubtful else "more"
                where, words = (
                    source(event.channel, event.speaker),
                    shortened(event.text, CALL_LENGTH),
                )
                text = f"{title}, {more} on {where}: “{words}”"
                yield replace(whole, text=text, name=None, alpha=None, dire=event.triple)
            yield whole.as_edit()
            if event.clip and to in event.play_to:
                yield whole.as_voice_note(event.clip)
        case ev.AlertRepeat():
            yield _repeat(alert, to, moment)
        case ev.AlertTaken():
            # Taken from the escalation list, it still needs a dispatcher, and will not repeat.
            quiet = to == "dispatchers" and not event.escalation
            yield replace(_taken(alert, to, moment), quiet=quiet)
        case ev.AlertCleared(false=True):
            text = f"FALSE ALARM: the {title} was false, says {event.who}."
            yield _outcome(alert, to, _told_apart(text, alert, moment))
            text = _call(f"FALSE ALARM, was {title}", alert, to, moment)
            yield replace(whole, text=text, buttons=(), ack=None).as_edit()
        case ev.AlertCleared(who=str()):
            text = _told_apart(f"{event.who} has cleared the {title}.", alert, moment)
            yield replace(_outcome(alert, to, text), quiet=to == "dispatchers")


def _repeat(alert: Alert, to: ev.Audience, moment: Moment) -> Notice:
    waited = f"{_title(alert, moment)}, NOT ACKNOWLEDGED after {moment.now - alert.raised_at:.0f} s"
    notice = _notice(alert, to, _call(waited, alert, to, moment), buttons_of(alert, moment))
    return replace(
        _with_our_air(notice, moment.board),
        key=f"repeat-{alert.number}:{to}",
        escalate=to == "chiefs",
        ack=_ack(alert),
        alpha=_alpha(waited, alert, moment),
        dire=True,
        chat_only=alert.repeats not in _REPEATS_SENT,
    )


def _taken(alert: Alert, to: ev.Audience, moment: Moment) -> Notice:
    text = f"{alert.taken_by} has taken the {_title(alert, moment)}."
    notice = _outcome(alert, to, _told_apart(text, alert, moment), endings(alert))
    # An SMS cannot be edited, so this may be the first that it has of the whole call.
    return replace(notice, alpha=_alpha(text, alert, moment))


def endings(alert: Alert) -> list[Reading]:
    clear = f"/clear {alert.number}"
    return [Reading("Clear", clear), Reading("It was false", f"{clear} false")]


def _told_apart(news: str, alert: Alert, moment: Moment) -> str:
    """Nobody may read the end of one alert as the end of another."""
    if not (others := _others(alert, moment.board)):
        return news
    words = alert.text and f" Its call was “{shortened(alert.text, MORE_LENGTH)}”."
    return f"{news} STILL OPEN: {_listed(others)}.{words}"


def _outcome(alert: Alert, to: ev.Audience, text: str, buttons: Sequence[Reading] = ()) -> Notice:
    """For everyone who was paged. The same key withdraws any repeat that is still waiting to go."""
    escalated = to == "chiefs" and alert.repeats > 0
    notice = _notice(alert, to, text, buttons)
    return replace(notice, key=f"repeat-{alert.number}:{to}", escalate=escalated)


def _notice(alert: Alert, to: ev.Audience, text: str, buttons: Sequence[Reading]) -> Notice:
    theirs = tuple(buttons) if to == "dispatchers" else ()
    return Notice(to, text, Priority.ALERT, theirs, alert.alarm, alert=alert.number)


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
    title = name(alert, moment.board) + (f" at {alarm.title}" if alarm else "")
    # Even at a drill, the first word is the one that matters: it may be real.
    return title + (f" (during a {drill(alarm).strip(': ').lower()})" if drill(alarm) else "")


def _call(title: str, alert: Alert, to: ev.Audience, moment: Moment) -> str:
    alarm = moment.alarm(alert.alarm)
    place = f" at {alarm.details.location}" if alarm and alarm.details.location else ""
    lines = [
        title + (alert.text and f": “{shortened(alert.text, CALL_LENGTH)}”"),
        f"{origin(alert)}, {moment.clock(alert.raised_at)}{place}.",
    ]
    if others := [other for other in _others(alert, moment.board) if other.number < alert.number]:
        lines.append(f"This is not the same as {_listed(others)}.")
    more = [
        _line(words, moment)
        for words in further_words(alert)
        if to == "dispatchers" or not words.doubtful
    ]
    if (left_out := len(more) - FIRST_SHOWN - LATEST_SHOWN) > 0:
        more[FIRST_SHOWN:-LATEST_SHOWN] = [f"({left_out} more in the log)"]
    return "\n".join(dict.fromkeys([*lines, *more]))


def further_words(alert: Alert) -> list[Words]:
    """All that has been added to the call, less what only says it again."""
    return [
        words
        for words in alert.words
        if words.doubtful
        or words.speaker not in (None, alert.speaker)
        or understood(words.text) not in understood(alert.text)
    ]


def _line(words: Words, moment: Moment) -> str:
    lead = f"{moment.clock(words.at)} {source(words.channel, words.speaker)}"
    doubt = ", doubtful" if words.doubtful else ""
    return f"{lead}{doubt}: “{shortened(words.text, MORE_LENGTH)}”"


def _alpha(title: str, alert: Alert, moment: Moment) -> str:
    alarm = moment.alarm(alert.alarm)
    essential = (title, alarm.details.location if alarm else None, alert.speaker)
    said = [alert.text, *(words.text for words in further_words(alert) if not words.doubtful)]
    return alpha.page(essential, [f"“{shortened(it, MORE_LENGTH)}”" for it in said[:3] if it])


def _ack(alert: Alert) -> Reading | None:
    return None if alert.taken_by else Reading("Acknowledge", f"/ack {alert.number}")


def buttons_of(alert: Alert, moment: Moment) -> list[Reading]:
    buttons = [ack] if (ack := _ack(alert)) else []
    alarms = [a for a in moment.board.open_alarms if a.working and a.outbound is None]
    for alarm in alarms if alert.kind == "mayday" else ():
        if alert.alarm in (None, alarm.number):
            label = "Upgrade" if alert.alarm else f"Upgrade {alarm.stricken}"
            buttons.append(moment.button(label, Request(which(alarm), upgrade=True)))
    return buttons
