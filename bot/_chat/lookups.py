"""Commands that look things up, or change only the sender's own pages."""

import msgspec

from bot._chat.reply import Controls, RefusedError, Reply
from bot._desk import Desk
from bot._directory import Subscription, User, subscription_key
from bot._letters import Attachment
from bot._pages import availability, board
from bot._pages import cards as card_words
from bot._pages.alerts import NAMES
from bot._pages.notice import Moment
from cards.model import Card, box_key
from engine.buttons import button
from engine.commands import Confirm, Request, Unsure
from engine.terms import Reading, Which
from speech import SpeechError
from speech.understanding import Arguments

PAGE = 20  # buttons at a time
_NO_PAGES_HERE = Reply(
    "No pages can be sent here. Send that command to the bot on Telegram or Discord.", refused=True
)


def status(desk: Desk, words: str) -> Reply:
    which = Arguments(words, desk.situation()).about_an_alarm("status")
    if isinstance(which, Unsure):
        raise RefusedError(which.text, which.readings)
    parts = [_standing(desk.moment(), which)]
    if (behind := desk.hearing_behind()) is not None:
        parts.append(
            f"Hearing is {behind:.0f} s behind." if behind >= 1 else "Hearing is up to date."
        )
    if faults := [f"! {fault}" for source in desk.faults for fault in source()]:
        parts.append("\n".join(["Open faults:", *faults]))
    return Reply("\n\n".join(parts))


def standing(desk: Desk, alarm: int | None) -> str:
    """What a press that came too late is answered with."""
    return _standing(desk.moment(), Which(number=alarm))


def _standing(moment: Moment, which: Which) -> str:
    parts = [
        f"{NAMES[alert.kind]} {alert.number}, "
        f"{f'taken by {alert.taken_by}' if alert.taken_by else 'NOT ACKNOWLEDGED'}: “{alert.text}”"
        for alert in moment.board.alerts.values()
    ]
    parts += [doubt.question for doubt in moment.board.doubts.unplaced]
    alarms = [alarm for alarm in moment.board.open_alarms if alarm.answers_to(which)]
    parts += [board.overview(alarms, moment)] if len(alarms) > 1 else []
    for alarm in alarms:
        changes = "; ".join(board.changes(alarm, moment))
        parts.append(board.board(alarm, moment) + (changes and f"\nChanges: {changes}"))
    parts += [
        f"Proposal {each.number} ({each.kind.words}) waits until {moment.clock(each.expires)}."
        for each in moment.board.proposals.values()
    ]
    absences = [availability.absence(each, moment) for each in moment.board.out_of_service]
    parts = parts or ["No alarm is open."]
    return "\n\n".join([*parts, "\n".join(["Out of service:", *absences])] if absences else parts)


def card(desk: Desk, words: str) -> Reply:
    situation = desk.situation()
    which = Arguments(words, situation).card()
    open_cards = [a.card for a in situation.board.open_alarms if a.answers_to(which)]
    open_cards = [card for card in open_cards if card.levels]
    if words and which == Which():
        raise RefusedError("Name a department or a box, as in /card Gurnee 12.")
    cards = [
        card
        for card in situation.binder.in_force(situation.today)
        if which.stricken in (None, card.department)
        and (not which.box or box_key(which.box) == box_key(card.box))
    ]
    # An open alarm keeps the card it began with, so that is the one to show.
    cards = open_cards if len(open_cards) == 1 and (which.box or not which.stricken) else cards
    if not cards:
        raise RefusedError("No such card is in force.")
    if len(cards) == 1:
        return Reply(_card_text(cards[0], desk))
    buttons = [Reading(_label(c), f"/card {c.department} box {c.box}") for c in cards[:PAGE]]
    return Reply(f"{len(cards)} cards fit. Choose one, or name it.", tuple(buttons))


def _label(card: Card) -> str:
    return f"{card.department} {card.box}, {card.type.lower()}".strip(", ")


def _card_text(card: Card, desk: Desk) -> str:
    profile = desk.division.profile
    lines = [f"{card.department} Box {card.box}: {card.type.lower()}", card.area]
    for level in range(1, card.last_level + 1):
        companies = ", ".join(card_words.companies(card, level, profile))
        row = f"{profile.level_name(level)}: {companies}".strip()
        lines.append("\n  ".join([row, *card_words.instructions(card, level)]))
    return "\n".join(filter(None, [*lines, *card_words.footing(card)]))


def pick(desk: Desk, words: str) -> Reply:
    """/toneout by buttons. Each carries the choices so far, as `department|box|offset`."""
    department, box, offset = [*words.split("|"), "", ""][:3]
    situation, profile = desk.situation(), desk.division.profile
    cards = [c for c in situation.binder.in_force(situation.today) if not c.interdivisional]
    theirs = [card for card in cards if card.department == department or card.division_wide]
    if not department:
        question = "Which department?"
        division = desk.division
        names = sorted({card.department for card in cards if not card.division_wide})
        names = [name for name in names if not division.is_neighbour(name)]
        buttons = [Reading(name, f"/pick {name}") for name in names]
    elif not box:
        question = f"Which box for {department}?"
        buttons = [
            Reading(f"{c.box}, {c.type.lower()}", f"/pick {department}|{c.box}") for c in theirs
        ]
    else:
        question = f"Which level for {department} Box {box}?"
        last = max((card.last_level for card in theirs if card.box == box), default=0)
        buttons = [
            button(profile.level_name(level), None, Request(Which(department, box), level))
            for level in range(1, last + 1)
        ]
    if not buttons:
        raise RefusedError("No card is in force for that.")
    start = int(offset) if offset.isdecimal() else 0
    more = [Reading("More", f"/pick {department}|{box}|{start + PAGE}")]
    shown = buttons[start : start + PAGE]
    return Reply(question, tuple(shown + more if len(buttons) > start + PAGE else shown))


def listen(desk: Desk, words: str, controls: Controls) -> Reply:
    chosen = Arguments(words, desk.situation()).proposal(Confirm)
    if isinstance(chosen, Unsure):
        raise RefusedError(chosen.text)
    fitting = [each for each in desk.board.proposals.values() if each.answers_to(chosen)]
    if len(fitting) != 1:
        raise RefusedError("Give the number of one proposal that is waiting.")
    try:
        audio = Attachment(f"proposal-{fitting[0].number}.ogg", controls.preview(fitting[0].script))
    except SpeechError as error:
        raise RefusedError(str(error)) from None
    return Reply(f"Proposal {fitting[0].number}, without its tones. Not on the air.", file=audio)


def subscribe(desk: Desk, user: User, words: str) -> Reply:
    if not user.address:
        return _NO_PAGES_HERE
    chosen = Arguments(words, desk.situation()).subscription()
    if isinstance(chosen, Unsure):
        raise RefusedError(chosen.text)
    level, department = chosen
    department = _save(desk, user, level, department)
    whose = f", with whether {department} is due" if department else ""
    return Reply(f"You get pages from the {desk.division.profile.level_name(level)} up{whose}.")


def unsubscribe(desk: Desk, user: User) -> Reply:
    if not user.address:
        return _NO_PAGES_HERE
    _save(desk, user, None, None)
    return Reply("You get no more pages, except for a MAYDAY or emergency traffic.")


def _save(desk: Desk, user: User, level: int | None, department: str | None) -> str | None:
    if user.address:
        department = department or desk.directory.subscription(user.address, desk.memos).department
        chosen = msgspec.json.encode(Subscription(user.address, level, department)).decode()
        desk.remember(subscription_key(user.address), chosen)
        desk.journal.settle(2)
    return department
