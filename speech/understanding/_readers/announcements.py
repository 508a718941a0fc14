"""Announcements to all: a dispatch, a strike-out or a test, ours or another division's."""

import re
from functools import lru_cache

from cards.model import BOX_LEVEL
from engine import commands as cmd
from engine.profile import Wording
from engine.terms import IFERN, Reading, Which
from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.judgement import Mood
from speech.understanding._grammar.parties import alarm_named
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.details import take_details
from speech.understanding._readers.dispatcher import dispatchers_side
from speech.understanding._readers.neighbours import is_for_a_neighbour, neighbours_announcement
from speech.understanding._readers.requests import as_words
from speech.understanding._words.tokens import names_key, split


def announcement(sentence: Sentence, *, in_pieces: bool = False) -> list[cmd.Command] | None:
    """What an announcement says; None if this is not one."""
    # A test ends by naming the next division, and a dispatch may name the one it helps.
    anothers = sentence.value("division") not in (None, sentence.situation.profile.division)
    if _is_a_test(sentence):
        return [cmd.OtherAnnouncement() if anothers else cmd.TestAnnouncement(_by_backup(sentence))]
    if not is_announcement(sentence):
        return None
    if anothers or _another_centers_box(sentence) or is_for_a_neighbour(sentence):
        return neighbours_announcement(sentence.corrected) or [cmd.OtherAnnouncement()]
    if (followed := dispatchers_side(sentence)) or sentence.has("recall"):
        return followed or [cmd.OtherAnnouncement()]
    if sentence.has("strike_out_taken_back"):
        return []
    return _of_our_box(sentence.corrected, in_pieces)


def is_announcement(sentence: Sentence) -> bool:
    if sentence.has("to_all"):
        return True
    if sentence.has("due_list") and (sentence.has("box") or sentence.all("department")[1:]):
        return not sentence.has("not_a_roll_call")
    if sentence.has("recall") and sentence.has("box") and sentence.to_us:
        return True
    if sentence.has("has_struck_out"):
        return sentence.has("by_authority")
    greeting = _greeting(sentence.situation.profile.announcements.toneout)
    return bool(greeting) and greeting in "".join(sentence.chart.words)


@lru_cache(maxsize=8)
def _greeting(wording: Wording) -> str:
    """A division's own wording is known by how it opens."""
    runs = re.split(r"\{\w+\}|[\[\].:;]", wording.text.replace("{call}", wording.call))
    opening = next((run for run in runs if "division" not in run.lower() and run.strip()), "")
    its_own = len(split(opening)) >= 3 and "request" not in opening.lower()
    return names_key(opening) if its_own else ""


def _of_our_box(sentence: Sentence, in_pieces: bool) -> list[cmd.Command]:
    """A dispatch or a strike-out."""
    situation, details = sentence.situation, take_details(sentence)
    known = {each.value for each in sentence.all("box")} & situation.boxes.keys()
    # A repeat is a second chance at the number.
    which = alarm_named(sentence, _stricken(sentence), min(known) if len(known) == 1 else None)
    levels = {each.value for each in sentence.all("announced_level")}
    request = cmd.Request(which, max(levels, default=None), details)
    strange = not which.stricken and sentence.has("strange_town")
    if ending := sentence.first("announced_strike_out"):
        phrase = sentence.phrase_at(ending.start)
        if not phrase or sentence.mood(phrase) in (Mood.STATED, Mood.UNACCOUNTED):
            return [cmd.OtherAnnouncement() if strange else cmd.StrikeOutAnnouncement(which)]
    if sentence.has("called_off") or not (levels or (which.box and not ending)):
        return []  # the tones' own watch brings it to the dispatchers
    if sentence.has("by_authority") and not (levels or sentence.has("want")):
        question = f"This may be a strike-out: “{sentence.heard}”"
        return [cmd.OtherAnnouncement(), cmd.Unsure(question, (_strike_out(which),))]
    whole = levels or details.location or details.nature or sentence.has("due")
    only_talk = sentence.has("only_talks_of_the_box") and not sentence.has("want")
    if not whole and (in_pieces or only_talk):
        return []  # the rest may be in the next transmission
    if which.stricken and len(known) <= 1 and len(levels - {BOX_LEVEL}) <= 1:
        return [cmd.Announcement(request)]
    owners = sorted(situation.boxes.get(which.box or "", ()))
    readings = tuple(Reading(name, f"/follow {name} {as_words(request)}") for name in owners)
    doubt = cmd.Unsure(f"I cannot tell what was dispatched: “{sentence.heard}”", readings)
    return [cmd.OtherAnnouncement(), doubt]


def _stricken(sentence: Sentence) -> str | None:
    """It is named before the box and the roll call. Those after them are due."""
    towns = [each for each in sentence.all("department") if not _in_free_text(sentence, each.start)]
    box, roll_call = sentence.first("box"), sentence.first("due_list", "due")
    before = [each for each in towns if box and each.start < box.start][-1:]
    again = [each for each in towns if sentence.word(each.end) == "fire"][-1:]
    unlisted = [each for each in towns if not (box or (roll_call and each.start > roll_call.start))]
    unlisted += [each for each in towns if box and sentence.word(each.start - 1) in ("for", "in")]
    names = (each.value.department for each in (*before, *again, *unlisted))
    return next(filter(None, names), None)


def _in_free_text(sentence: Sentence, index: int) -> bool:
    return any(text.holds(index) for phrase in sentence.cover for text in phrase.all("text"))


def asked_or_announced(sentence: Sentence, said: list[cmd.Command]) -> list[cmd.Command]:
    """A question, if a request may be an announcement whose "to all locals" was misheard."""
    situation, call = sentence.situation, sentence.call
    follows_something = "page" in situation.board.watches or bool(situation.said_on(IFERN))
    by_us = sentence.word(0) == "this" and call.to(Role.US) and not call.caller
    if not (sentence.has("formula") and (by_us or (follows_something and not call.called))):
        return []
    match said:
        case [cmd.Request(which) as request] if which.box:
            words = " ".join(filter(None, (which.stricken, as_words(request))))
            readings = [Reading("Follow the dispatch", f"/follow {words}")]
            readings += [Reading("Take the request", f"/toneout {words}")]
        case [cmd.StrikeOut(which)]:
            readings = [_strike_out(which)]
        case _:
            return []
    doubt = f"This may be part of an announcement: “{sentence.heard}”"
    return [cmd.OtherAnnouncement(), cmd.Unsure(doubt, tuple(readings))]


def _strike_out(which: Which) -> Reading:
    words = " ".join(filter(None, (which.stricken, which.box and f"box {which.box}")))
    return Reading("Strike out", f"/strikeout {words}".strip())


def _is_a_test(sentence: Sentence) -> bool:
    if not sentence.has("testing") or sentence.has("called_off"):
        return False
    return sentence.has("of_the_alerting") or (
        sentence.has("of_the_month") and sentence.has("mabas")
    )


def _another_centers_box(sentence: Sentence) -> bool:
    """A centre that we do not know may be ours, unless it names nothing of ours."""
    ours = sentence.to_us or any(each.value.sure for each in sentence.all("department"))
    ours = ours or sentence.value("box") in (None, *sentence.situation.boxes)
    return sentence.call.by(Role.CENTER) and not ours


def _by_backup(sentence: Sentence) -> bool:
    words, backup = sentence.chart.words, sentence.situation.profile.backup
    speaker = "".join(words[: words.index("testing") if "testing" in words else 4])
    return "backup" in speaker or names_key(backup.short_name or backup.name) in speaker
