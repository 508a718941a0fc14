"""Whether to act on a transcript, ask about it, or let it pass.

Each of its readings is tried on the rules. The best is acted on if it leads, by a margin, every
reading that would change the board differently. Readings that differ only in wording are no rivals.
"""

import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from engine import commands as cmd
from engine.terms import Reading
from speech.hearing._meaning import Meaning, Meanings
from speech.hearing._transcript import Transcript
from speech.hearing._vocabulary import letters
from speech.understanding import MAX_READINGS, Cue, Sentence, as_words

# All in natural logs, and set on the benchmark's synthetic traffic.
MARGIN = 3.0  # by which an action must beat any other
MARGIN_OVER_HEDGE = 4.0  # and a question or a denial, whose small words are easily lost
MARGIN_OVER_BOX = 4.5  # and another box, which may differ by one sound
MARGIN_OVER_TOWN = 6.0  # and another town, where the prompt has favoured the one that is due
MARGIN_OF_A_SUGGESTED_TOWN = 10.0  # and more, if the plain pass did not hear that town at all
MARGIN_OVER_LEVEL = 8.0  # and, if it has no level, one that has: a level is seldom left out
MARGIN_OF_A_BARE_NAME = 9.0  # and, if only a town is named, other words: Ashford may be "our squad"
MARGIN_OVER_FULLER = 7.0  # and a box or a town that is the same but for one more sound
MARGIN_OVER_GARBLE = 0.5  # and a reading that merely makes no sense
# An action this near to a best reading that does nothing is asked about.
ASK_WITHIN, ASK_WITHIN_OF_OLD_NEWS, ASK_WITHIN_OF_GARBLE = 1.5, 3.5, 5.0
# Words that fit the audio badly need wider margins, and past the worst they were forced on it.
EASY_CROSS_ENTROPY, WORST_CROSS_ENTROPY = 2.5, 5.0
MARGIN_PER_NAT = 1.0
# One word is too easily another, so it needs a margin. A call is worth a listen from behind.
MENTION_MARGIN, LISTEN_WITHIN = 1.5, 2.0

# "Juniper tender arrive in staging" has lost a "did", and "Juniper tender be on scene" a "will".
# The endings are those of will, to, not, won't, should, can, may and must.
# "Juniper tender been released" has lost a "has".
_LACKS_ITS_QUESTION = re.compile(
    r"(?<!ll|to|ot|'t|ld|an|ay|st) (?:arrive|be(?! advised))\b"
    r"|^(?!.*(?:\bha[sd]|\bhave|'s|'ve)(?: \w+)? been\b).* been\b"
)
# These words, in a request in which no level was read, are what is left of one: "to divert alarm".
_HAS_LOST_ITS_LEVEL = re.compile(r"(?i)^(?!.*box alarm).*\b(?:level|to (?:\w+ ){1,2}alarm)\b")
_COMMANDS_NAME = re.compile(r"(?:[A-Z][\w']+ )+(?=[Cc]ommand\b)")


class Verdict(NamedTuple):
    text: str
    commands: list[cmd.Command]
    settled: bool  # it changes the board, and another pass would hardly say otherwise


def verdict(transcript: Transcript, understood: Meanings) -> Verdict:
    if not transcript.hypotheses:
        return Verdict(transcript.text, [], settled=False)
    meanings = sorted(_weighed(transcript, understood), key=lambda meaning: meaning.behind)
    best = meanings[0]
    misfit = max(transcript.cross_entropy - EASY_CROSS_ENTROPY, 0)
    wariness = misfit * MARGIN_PER_NAT if best.changes else 0
    rivals = [meaning for meaning in meanings if _lead(best, meaning, transcript) < wariness]
    said = [c for c in best.commands if not isinstance(c, cmd.Mayday | cmd.PossibleMayday)]
    if rivals or (best.changes and transcript.cross_entropy > WORST_CROSS_ENTROPY):
        said = _question(best, rivals, said)
    danger = _danger(meanings, understood.channel)
    partial = best.lacks_level or best.lacks_apparatus
    doubts = wariness or danger or best.asks or partial or best.proposes
    return Verdict(best.text, danger + said, settled=bool(best.changes and not (rivals or doubts)))


def _lead(best: Meaning, other: Meaning, transcript: Transcript) -> float:
    """The best reading's lead over another, less the margin that it needs over that kind."""
    if other.changes == best.changes:
        return math.inf
    if best.changes:
        margin = _margin_to_act(best, other, transcript.suggested)
    else:
        margin = ASK_WITHIN if best.hedges else ASK_WITHIN_OF_GARBLE
        if best.commands and not best.asks:
            margin = min(margin, ASK_WITHIN_OF_OLD_NEWS)
    return other.behind - best.behind - margin


def _margin_to_act(best: Meaning, other: Meaning, suggested: frozenset[str]) -> float:
    if best.lacks_level and other.changes and not other.lacks_level:
        return math.inf if _HAS_LOST_ITS_LEVEL.search(best.text) else MARGIN_OVER_LEVEL
    if other.changes and other.reporting and suggested & (best.reporting - other.reporting):
        return MARGIN_OF_A_SUGGESTED_TOWN
    if best.lacks_apparatus and _is_a_stranger(other, best):
        return MARGIN_OF_A_BARE_NAME
    if _has_a_sound_more(other, best):
        return MARGIN_OVER_FULLER
    if _is_another_town(other, best):
        return MARGIN_OVER_TOWN
    if other.boxes - best.boxes:
        return MARGIN_OVER_BOX
    if not other.changes and _misnames_command(other, best):
        # A proposal is itself a question, with the clip, so another would only add a press.
        return MARGIN_OVER_GARBLE if best.proposes else MARGIN
    if other.hedges - best.hedges or (best.needs_care and not other.changes):
        return MARGIN_OVER_HEDGE
    if other.changes - best.changes or _is_a_stranger(other, best):
        return MARGIN
    return MARGIN_OVER_GARBLE


def _is_another_town(other: Meaning, best: Meaning) -> bool:
    """Whether the rival has another town report.

    This does not count if the best reading's town is not due, since the prompt did not favour it.
    """
    return bool(other.changes and other.reporting - best.reporting and not best.uncalled)


def _is_a_stranger(other: Meaning, best: Meaning) -> bool:
    """Whether the rival has some other word in the place of the town that reports.

    Such a reading changes nothing, but it is not nonsense: towns on no card use the channel too.
    """
    return any(name in best.text and name not in other.text for name in best.reporting)


def _misnames_command(other: Meaning, best: Meaning) -> bool:
    """Whether the two differ only in Command's name. The "no" of "no brook" is then no denial."""
    named = _COMMANDS_NAME.search(best.text)
    if not named or letters(named[0]) in letters(other.text):
        return False
    before, after = letters(best.text[: named.start()]), letters(best.text[named.end() :])
    return letters(other.text).startswith(before) and letters(other.text).endswith(after)


def _has_a_sound_more(other: Meaning, best: Meaning) -> bool:
    """Whether the rival is the best reading with one more soft sound.

    Hiss takes such sounds and adds none, so 15 is heard as 50, East Tamarack as Tamarack, and
    "is returning" as "is returned".
    """
    stems = re.findall(r"\bis (\w+)ed\b", best.text) if other.changes else ()
    if any(f"is {stem}ing" in other.text for stem in stems):
        return True
    blurred = {re.sub(r"1([3-9])(?!\d)", r"\g<1>0", box) for box in other.boxes - best.boxes}
    longer = other.reporting - best.reporting if other.changes else ()
    return bool(blurred & best.boxes) or any(a in b for a in best.reporting for b in longer)


def _danger(meanings: list[Meaning], channel: str) -> list[cmd.Command]:
    """A clear call is for everyone, and a doubtful one for the dispatchers."""
    best = meanings[0]
    other = next((m for m in meanings if bool(m.alert) != bool(best.alert)), None)
    lead = other.behind - best.behind if other else math.inf
    if not best.alert:
        near = other and other.alert and not other.alert.over and lead <= LISTEN_WITHIN
        trouble: list[cmd.Command] = [c for c in best.commands if isinstance(c, cmd.PossibleMayday)]
        return [cmd.PossibleMayday(channel, best.text)] if near else trouble
    clear = best.alert.triple or best.alert.over or lead >= MENTION_MARGIN
    return [best.alert if clear else cmd.PossibleMayday(channel, best.text)]


def _question(best: Meaning, rivals: list[Meaning], said: list[cmd.Command]) -> list[cmd.Command]:
    # What every reading agrees on stands: one doubtful company does not lose the other.
    agreed = best.changes.intersection(*(r.changes for r in rivals)) if rivals else frozenset()
    kept = [c for c in said if best.commands[c] and best.commands[c] <= agreed]
    doubted = {
        changes: command
        for meaning in reversed([best, *rivals])
        for command, changes in meaning.commands.items()
        if not changes <= agreed
    }
    if any(isinstance(c, cmd.Announcement | cmd.StrikeOutAnnouncement) for c in doubted.values()):
        kept.append(cmd.OtherAnnouncement())  # the question explains the tones
    likeliest = (c for m in (best, *rivals) for c in m.commands if c in doubted.values())
    readings = tuple(dict.fromkeys(r for command in likeliest for r in _readings(command)))
    question = cmd.Unsure(f"I am not sure of this: “{best.text}”", readings[:MAX_READINGS])
    return [*kept, question]


def _weighed(transcript: Transcript, meanings: Meanings) -> Iterator[Meaning]:
    def meaning(behind: float, *texts: str) -> Meaning:
        found = meanings.of(*texts)
        return meanings.ranked([replace(found, behind=behind)])[0]

    heard = (replace(meanings.of(text), behind=behind) for text, behind in transcript.hypotheses)
    best, *rest = meanings.ranked(heard)
    for each in (best, *rest):
        yield each
        if each.misspelt:
            yield Meaning(each.text, {}, each.behind - 1)  # a town on no card
    # What follows leaves no trace in the audio to score.
    due = {company.rig.department for company in meanings.situation.companies(None, None)}
    for each in (best, *rest):
        for text in _with_a_fuller_name(each, due):
            if not (longer := meaning(each.behind + MARGIN, text)).uncalled:
                yield longer
    if _LACKS_ITS_QUESTION.search(best.text) or _hinges_on(transcript.guesses, best, meanings):
        yield Meaning(f"{best.text}?", {}, best.behind + MARGIN)
    if transcript.paused:
        partings = _as_two_stations(meanings.sentence(best.text))
        yield from (meaning(best.behind, *parts) for parts in partings)


def _with_a_fuller_name(reading: Meaning, due: set[str]) -> Iterator[str]:
    """A word may be lost whole, above all to a late key: Tamarack may be East Tamarack."""
    for name, fuller in itertools.product(reading.reporting, sorted(due - reading.reporting)):
        clipped = reading.text.startswith(name) and fuller.endswith(name)
        if name in fuller and name in reading.text and (clipped or name not in due):
            yield reading.text.replace(name, fuller)


def _hinges_on(guesses: frozenset[str], report: Meaning, meanings: Meanings) -> bool:
    """Whether a word between the company and its status, or that, was only guessed at.

    It may have been "are you", "not" or "been", which would make this no report.
    """
    sentence = meanings.sentence(report.text)
    rig, status = sentence.first(Cue.APPARATUS), sentence.first(Cue.STATUS)
    if not (report.reporting and rig and status):
        return False
    first, last = sentence.words[status.start], sentence.words[status.end - 1]
    if report.text[first.start : last.end] in {guess.rstrip(",.") for guess in guesses}:
        return True
    between = report.text[sentence.words[rig.end - 1].end : first.start]
    guessed = any(word.isalpha() and word != "is" for word in guesses.intersection(between.split()))
    return guessed or between.strip() in ("and", "an")


def _as_two_stations(sentence: Sentence) -> Iterator[tuple[str, str]]:
    """Each way to split it in two at a pause before a second department's name."""
    for tag in sentence.all(Cue.DEPARTMENT)[1:]:
        if sentence.pause(tag.start - 1, tag.start):
            at = sentence.words[tag.start].start
            yield sentence.text[:at].rstrip(), sentence.text[at:]


def _readings(command: cmd.Command) -> Iterator[Reading]:
    def reading(verb: str, *words: str | None, label: str = "") -> Reading:
        said = " ".join(filter(None, words))
        return Reading(f"{label} {said}".strip(), f"/{verb} {said}".strip())

    match command:
        case cmd.Report(department, apparatus, status):
            yield reading("unit", department or "all", apparatus, status.words)
        case cmd.Request(which):
            yield reading("toneout", which.stricken, as_words(command))
        case cmd.Announcement(request):
            yield reading("follow", request.which.stricken, as_words(request))
        case cmd.StrikeOut(which) | cmd.StrikeOutAnnouncement(which):
            box = which.box and f"box {which.box}"
            yield reading("strikeout", which.stricken, box, label="Strike out")
