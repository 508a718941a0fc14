"""Announcements to all: a dispatch, a strike-out or a test, ours or another division's."""

import re

from cards.model import BOX_LEVEL
from engine.commands import (
    Announcement,
    Command,
    OtherAnnouncement,
    Request,
    StrikeOut,
    StrikeOutAnnouncement,
    TestAnnouncement,
    Unsure,
)
from engine.terms import IFERN, Reading, Which
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.corrections import apply_corrections
from speech.understanding._grammar.mood import Mood
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.console import console
from speech.understanding._readers.details import take_details
from speech.understanding._readers.requests import as_words, levels_asked_for, read_request
from speech.understanding._words.harmless import FINITE
from speech.understanding._words.phrases import Cue
from speech.understanding._words.tokens import names_key, split

_CALLED_OFF = re.compile(
    r"\b(?:cancel\w*|postponed|rescheduled|tomorrow|not (?:been )?request\w+|no (?:\w+ )?test)\b"
)
_FORMULA = re.compile(r"\bdepartment (?:is requesting|has struck out)\b")
_EVERY_DEPARTMENT = {"departments", "locals", "stations", "agencies"}


def announcement(sentence: Sentence, *, in_pieces: bool = False) -> list[Command] | None:
    """What an announcement says; None if this is not one."""
    plain = [word.text for word in sentence.words]
    if _is_a_test(plain) and not _CALLED_OFF.search(sentence.plain):
        ours = not _first_division_is_another(sentence)
        return [TestAnnouncement(_from_the_backup(sentence)) if ours else OtherAnnouncement()]
    if not _to_all(sentence, plain):
        return None
    if _first_division_is_another(sentence) or _another_centers_box(sentence):
        return [OtherAnnouncement()]
    if (followed := console(sentence)) or sentence.all(Cue.RECALL):
        return followed or [OtherAnnouncement()]
    return [] if _takes_back_a_strike_out(sentence) else _of_our_box(sentence, in_pieces)


def _of_our_box(sentence: Sentence, in_pieces: bool) -> list[Command]:
    """A dispatch or a strike-out."""
    plain = [word.text for word in sentence.words]
    details = take_details(sentence)
    _forget_the_roll_call(sentence)
    apply_corrections(sentence)
    request = read_request(sentence, details)
    moods = {sentence.mood(tag) for tag in sentence.all(Cue.STRIKE_OUT)}
    if moods & {Mood.STATED, Mood.UNCLEAR}:  # "to all locals" leaves less room for doubt
        return [StrikeOutAnnouncement(request.which)]
    if _CALLED_OFF.search(sentence.plain) or (moods and not request.level):
        return []
    if not (request.which.box or request.level):
        return []  # the tones' own watch brings it to the dispatchers
    if "authority" in plain and not (request.level or sentence.all(Cue.WANT)):
        question = f"This may be a strike-out: “{sentence.text}”"
        return [OtherAnnouncement(), Unsure(question, (_strike_out(request.which),))]
    whole = request.level or details.location or details.nature or "due" in plain
    if not whole and (in_pieces or _only_talks_of_the_box(sentence)):
        return []  # the rest may be in the next transmission
    levels = {tag.value for tag in levels_asked_for(sentence)} - {BOX_LEVEL}
    known = {tag.value for tag in sentence.all(Cue.BOX)} & sentence.situation.boxes.keys()
    if len(known) == 1:
        # A repeat is a second chance at the number.
        sentence.tags = [t for t in sentence.tags if t.cue is not Cue.BOX or t.value in known]
        request = read_request(sentence, details)
    if request.which.stricken and len(known) <= 1 and len(levels) <= 1:
        return [Announcement(request)]
    owners = sorted(sentence.situation.boxes.get(request.which.box or "", ()))
    readings = tuple(Reading(name, f"/follow {name} {as_words(request)}") for name in owners)
    doubt = Unsure(f"I cannot tell what was dispatched: “{sentence.text}”", readings)
    return [OtherAnnouncement(), doubt]


def asked_or_announced(sentence: Sentence, said: list[Command]) -> list[Command]:
    """A question, if a request may be an announcement whose "to all locals" was misheard."""
    situation, call = sentence.situation, sentence.call
    follows_something = "page" in situation.board.watches or bool(situation.said_on(IFERN))
    by_us = sentence.plain.startswith("this is") and call.to(Role.US) and not call.caller
    if not (_FORMULA.search(sentence.plain) and (by_us or (follows_something and not call.called))):
        return []
    match said:
        case [Request(which) as request] if which.box:
            words = " ".join(filter(None, (which.stricken, as_words(request))))
            readings = [Reading("Follow the dispatch", f"/follow {words}")]
            readings += [Reading("Take the request", f"/toneout {words}")]
        case [StrikeOut(which)]:
            readings = [_strike_out(which)]
        case _:
            return []
    doubt = Unsure(f"This may be part of an announcement: “{sentence.text}”", tuple(readings))
    return [OtherAnnouncement(), doubt]


def _strike_out(which: Which) -> Reading:
    words = " ".join(filter(None, (which.stricken, which.box and f"box {which.box}")))
    return Reading("Strike out", f"/strikeout {words}".strip())


def _takes_back_a_strike_out(sentence: Sentence) -> bool:
    """As in "disregard the strikeout" and "correction on the last strike out"."""
    return any(
        0 <= order.start - tag.end <= 3 and not sentence.pause(tag.end - 1, order.start)
        for tag in sentence.all(Cue.WITHDRAW, Cue.CORRECTION)
        for order in sentence.all(Cue.STRIKE_OUT)
        if sentence.word(order.start) in ("strike", "strikeout")
    )


def _only_talks_of_the_box(sentence: Sentence) -> bool:
    """As in "Box 215 has been updated"."""
    box = sentence.first(Cue.BOX)
    after = {sentence.word(box.end + step) for step in (0, 1)} if box else set()
    return bool(after & FINITE) and not sentence.all(Cue.WANT)


def is_announcement(sentence: Sentence) -> bool:
    return _to_all(sentence, [word.text for word in sentence.words])


def _is_a_test(plain: list[str]) -> bool:
    testing = "testing" in plain or "test" in plain
    count = "12345" in "".join(word for word in plain if word.isdecimal())
    named = {"tone", "monthly"}.intersection(plain) and "mabas" in plain
    return testing and bool(
        named or "receivers" in plain or "alerting" in plain or (count and "mabas" in plain)
    )


def _to_all(sentence: Sentence, plain: list[str]) -> bool:
    for tag in sentence.all(Cue.TO_ALL):
        # "Attention all units on the fireground" is Command's, not the dispatcher's.
        if plain[tag.start] != "attention" or _EVERY_DEPARTMENT.intersection(
            plain[tag.end : tag.end + 6]
        ):
            return True
    if sentence.all(Cue.DUE_LIST) and (
        sentence.all(Cue.BOX) or len(sentence.all(Cue.DEPARTMENT)) > 1
    ):
        return sentence.word(sentence.all(Cue.DUE_LIST)[0].start - 1) not in ("we", "not", "who")
    if sentence.all(Cue.RECALL) and sentence.all(Cue.BOX) and sentence.to_us:
        return True
    if sentence.all(Cue.STRIKE_OUT) and "has struck out" in " ".join(plain):
        return "authority" in plain
    # A division's own wording, known by how it opens.
    wording = sentence.situation.profile.announcements.toneout
    runs = re.split(r"\{\w+\}|[\[\].:;]", wording.text.replace("{call}", wording.call))
    opening = next((run for run in runs if "division" not in run.lower() and run.strip()), "")
    greeting = len(split(opening)) >= 3 and "request" not in opening.lower()
    return greeting and names_key(opening) in "".join(plain)


def _first_division_is_another(sentence: Sentence) -> bool:
    """A test ends by naming the next division, and a dispatch may name the one it helps."""
    first = sentence.first(Cue.DIVISION)
    return bool(first and first.value != sentence.situation.profile.division)


def _another_centers_box(sentence: Sentence) -> bool:
    """A centre that we do not know may be ours, unless it names nothing of ours."""
    ours = sentence.to_us or any(tag.value.sure for tag in sentence.all(Cue.DEPARTMENT))
    ours = ours or sentence.value(Cue.BOX) in (None, *sentence.situation.boxes)
    return sentence.call.by(Role.CENTER) and not ours


def _from_the_backup(sentence: Sentence) -> bool:
    plain = [word.text for word in sentence.words]
    speaker = "".join(plain[: plain.index("testing") if "testing" in plain else 4])
    backup = sentence.situation.profile.backup
    return "backup" in speaker or names_key(backup.short_name or backup.name) in speaker


def _forget_the_roll_call(sentence: Sentence) -> None:
    """The stricken department is named before the box; those after it are due."""
    if box := sentence.first(Cue.BOX):
        named = [tag for tag in sentence.all(Cue.DEPARTMENT) if tag.start < box.start]
        again = [t for t in sentence.all(Cue.DEPARTMENT) if sentence.word(t.end) == "fire"]
        keep = [tag for tag in named[-1:] if tag.value.sure] or again[-1:] or named[-1:]
        sentence.tags = [t for t in sentence.tags if t.cue is not Cue.DEPARTMENT or t in keep]
    dropped = (Cue.APPARATUS, Cue.EQUIPMENT, Cue.COMMAND, Cue.UPGRADE)
    sentence.tags = [tag for tag in sentence.tags if tag.cue not in dropped]
