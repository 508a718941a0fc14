"""The people named: who strikes out the box, and who runs staging."""

from speech.understanding._grammar.calling import Role
from speech.understanding._grammar.mood import Mood
from speech.understanding._grammar.sentence import Sentence
from speech.understanding._readers.free_text import EMPTY, NEW_THOUGHT, clipped
from speech.understanding._words.phrases import COMPANIES, Cue
from speech.understanding._words.tokens import vocabulary

_RANKS = vocabulary("chief captain capt lieutenant lt commander deputy battalion assistant")
_RUNNING = vocabulary("has have run running handle handling take taking")
_APPOINTED = _RUNNING | vocabulary("is will be as the our my your going to now officer assigned")
_NO_NAME = EMPTY | NEW_THOUGHT | vocabulary("says wants advises reports requests fire scene")


def commander(sentence: Sentence) -> str | None:
    """As in "Chief Kowalski", wherever it stands; in chat, whatever follows "by" or "per"."""
    words = sentence.words
    for index, word in enumerate(words):
        typed = sentence.typed and sentence.word(index - 1) in ("by", "per", "of")
        if word.text in ("authority", "order", "orders", "the", "my"):
            continue
        if typed or (word.text in _RANKS and not word.then):
            end = index + 1
            while end < len(words) and end - index < 4 and not words[end - 1].then:
                tag = sentence.starting(end)
                if words[end].text in _NO_NAME:
                    break
                if tag and tag.cue not in (Cue.APPARATUS, Cue.DEPARTMENT) and not typed:
                    break
                end += 1
            if typed or any(w.text not in _RANKS for w in words[index:end]):
                name = sentence.said(index, end)
                sentence.forget(index, end)
                return clipped(name.title() if name.islower() else name)
    return None


def staging_supervisor(sentence: Sentence) -> str:
    """Named before the title: "St. Albans' chief will be the staging officer"."""
    for tag in sentence.all(Cue.NOTHING, Cue.STATUS):
        title = sentence.word(tag.end - 1) in ("officer", "manager", "supervisor")
        duty = sentence.word(tag.start) == "staging" and sentence.word(tag.start - 1) in _RUNNING
        if not (title or (duty and sentence.call.by(Role.COMMAND))):
            continue
        end = tag.start
        while sentence.word(end - 1) in _APPOINTED and not sentence.pause_before(end):
            end -= 1
        start = end
        while start > sentence.call.end and (
            sentence.cue(start - 1) in COMPANIES or sentence.word(start - 1).isdecimal()
        ):
            start -= 1
        if start < end and sentence.mood(tag) in (
            Mood.STATED,
            Mood.PROMISED,
            Mood.PLEASE,
            Mood.UNCLEAR,
        ):
            name = by_the_roster(sentence, start, end)
            sentence.forget(start, tag.end)
            return name
    return ""


def by_the_roster(sentence: Sentence, start: int, end: int) -> str:
    """A company's name, with its department spelt as in the roster."""
    name = sentence.said(start, end)
    name = name.title() if name.islower() else name
    tag = sentence.starting(start)
    if not (tag and tag.cue is Cue.DEPARTMENT and tag.value.sure and tag.end <= end):
        return name
    rest = sentence.said(tag.end, end).strip("'’ ").title() if tag.end < end else ""
    return f"{tag.value.department} {rest}".strip()
