"""Alerts, transmissions and proposals, as the page draws them."""

from msgspec import structs

from bot._pages import alerts as alert_words
from bot._pages import proposals as proposal_words
from bot._pages.notice import Moment, drill
from bot._web import choices
from engine import events as ev
from engine.board import Alert
from engine.buttons import button
from engine.terms import Kind, Reading, source

_FIELDS = {
    "nature": "Nature",
    "location": "Address",
    "staging": "Staging",
    "talk_group": "Talk group",
}


def alerts(moment: Moment) -> list[dict[str, object]]:
    """A MAYDAY comes before emergency traffic."""
    every = sorted(moment.board.alerts.values(), key=lambda alert: alert.kind != "mayday")
    return [_alert(alert, moment) for alert in every]


def airings(moment: Moment) -> list[dict[str, object]]:
    held = moment.board.held
    return [
        {"number": n, "kind": each.queued.kind.words, "keyed": each.keyed, "held": n in held}
        for n, each in moment.board.airings.items()
    ]


def proposals(moment: Moment) -> list[dict[str, object]]:
    """A MAYDAY's comes first. The rest stay as first asked for, so a correction moves none."""
    every = sorted(moment.board.proposals.values(), key=lambda p: (not p.mayday, p.origin))
    return [_proposal(proposal, moment) for proposal in every]


def _alert(alert: Alert, moment: Moment) -> dict[str, object]:
    alarm, number = moment.alarm(alert.alarm), alert.number
    place = (f"{drill(alarm)}{alarm.title}", alarm.details.location) if alarm else ()
    clips = [words.clip for words in alert.words if words.clip]
    name = alert_words.name(alert, moment.board)
    if alert.taken_by:
        clear, false = alert_words.endings(alert)
        buttons = [*alert_words.buttons_of(alert, moment), Reading(f"Clear {name}", clear.command)]
        question = f"Tell every chief who was paged that {name} was false?"
        retract = choices.asking(false, f"{question} “{alert.text}”" if alert.text else question)
    else:
        buttons, retract = [Reading("Acknowledge", f"/ack {number}")], None
    return {
        "number": number,
        "name": name,
        "text": alert.text,
        "place": ", ".join(filter(None, place)),
        "source": alert_words.origin(alert),
        "raised_at": alert.raised_at,
        "taken_by": alert.taken_by,
        "words": [
            {
                "at": w.at,
                "source": source(w.channel, w.speaker),
                "text": w.text,
                "doubtful": w.doubtful,
                "clip": w.clip,
            }
            for w in alert_words.further_words(alert)
        ],
        "clips": list(dict.fromkeys(clips[:1] + clips[-1:])),
        "buttons": buttons,
        "retract": retract,
    }


def _proposal(proposal: ev.Proposal, moment: Moment) -> dict[str, object]:
    lead = proposal_words.lead(proposal, moment)
    title, *opening = proposal_words.opening(proposal, moment)
    fields = _fields(proposal, lead, moment)
    warnings = proposal_words.warnings(lead)
    lines = [line for line in opening if isinstance(line, str) and line not in warnings]
    buttons = [line for line in opening if isinstance(line, Reading)]
    if proposal.kind is Kind.STRIKEOUT and lead.alarm:
        buttons.append(choices.form("Name the commander", "commander", lead.alarm))
    return {
        "number": proposal.number,
        # The same for a request that is put again under a new number.
        "key": proposal.origin,
        "kind": f"{proposal.kind.words} again" if proposal.again else proposal.kind.words,
        "title": title,
        "heading": lead.heading,
        "alarm": proposal.alarm,
        "stricken": proposal.stricken,
        "box": proposal.box,
        "mayday": lead.mayday,
        "warnings": warnings,
        "lines": [line for line in lines if not line.startswith("Staging:")],
        "fields": fields,
        "text": proposal.text,
        "clip": proposal.cause_clip or proposal.clip,
        "expires": proposal.expires,
        "buttons": buttons,
        "again": _again(proposal),
    }


def _again(proposal: ev.Proposal) -> Reading | None:
    """The page offers this button if the proposal goes while someone is typing into it."""
    if not proposal.request:
        return None
    request = structs.replace(proposal.request, proposal=None, corrects=False)
    return button("Propose it again", None, request)


def _fields(
    proposal: ev.Proposal, lead: proposal_words.Lead, moment: Moment
) -> list[dict[str, object]]:
    if not (proposal.request and (alarm := lead.alarm)):
        return []
    fields: list[dict[str, object]] = [
        {
            "name": name,
            "label": label,
            "value": getattr(alarm.details, name) or "",
            "doubtful": name in lead.doubtful,
            "missing": name in lead.missing,
            "likely": lead.likely if name == "location" else (),
        }
        for name, label in _FIELDS.items()
    ]
    levels = range(min(lead.out + 1, alarm.now.level), alarm.card.last_level + 1)
    if options := [(level, moment.division.profile.level_name(level)) for level in levels]:
        level = {"name": "level", "label": "Level", "value": alarm.now.level, "options": options}
        fields.insert(0, level | {"doubtful": "level" in lead.doubtful})
    return fields
