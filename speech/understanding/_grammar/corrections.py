"""Second thoughts: "Gurnee engine, correction, truck responding"."""

from dataclasses import replace

from speech.understanding._grammar.sentence import Sentence
from speech.understanding._grammar.tag import Tag
from speech.understanding._words.phrases import VERBS, Cue

_SAME_ROLE = (
    (Cue.DEPARTMENT,),
    (Cue.APPARATUS, Cue.EQUIPMENT),
    (Cue.BOX,),
    (Cue.LEVEL,),
)


def apply_corrections(sentence: Sentence) -> None:
    """What follows "correction" replaces the last thing of its kind before it."""
    for marker in sentence.all(Cue.CORRECTION, Cue.APOLOGY):
        before = [tag for tag in sentence.tags if tag.end <= marker.start]
        after = [tag for tag in sentence.tags if tag.start >= marker.end]
        if marker.cue is Cue.APOLOGY and _about_someone_else(before, after):
            continue
        for cues in _SAME_ROLE:
            new = next((tag for tag in after if tag.cue in cues), None)
            olds = [t for t in before if new and t.cue in cues and _alike(sentence, t, new)]
            if new and olds:
                # The old place is kept, since the words around it give its role.
                mended = replace(olds[-1], cue=new.cue, value=new.value)
                if new.cue is Cue.APPARATUS and sentence.word(new.start - 1).isdecimal():
                    _recount(sentence, mended.start - 1, sentence.word(new.start - 1))
                spent = replace(new, cue=Cue.APOLOGY, value=None)
                sentence.tags = [{olds[-1]: mended, new: spent}.get(t, t) for t in sentence.tags]
        rigs = [tag for tag in before if tag.cue is Cue.APPARATUS]
        count = sentence.word(marker.end + 2 * (sentence.word(marker.end) == "make"))
        if rigs and len(count) == 1 and count.isdecimal() and not any(t.value for t in after):
            _recount(sentence, rigs[-1].start - 1, count)
        if any(tag.cue in VERBS for tag in after):
            _drop_last_status(sentence, before)


def _recount(sentence: Sentence, index: int, count: str) -> None:
    """As in "one more tender, correction, two tenders"."""
    index -= sentence.word(index) in ("more", "additional", "extra")
    if index >= 0 and not sentence.cue(index):
        sentence.words[index] = replace(sentence.words[index], text=count)


def _about_someone_else(before: list[Tag], after: list[Tag]) -> bool:
    """There are two reports in "Round Lake is responding; sorry, Gurnee is unable"."""
    names = [
        {t.value.department for t in tags if t.cue is Cue.DEPARTMENT} for tags in (before, after)
    ]
    both_report = all(any(tag.cue in VERBS for tag in tags) for tags in (before, after))
    return both_report and not names[1] <= names[0]


def _alike(sentence: Sentence, old: Tag, new: Tag) -> bool:
    """A corrected company is not the place it is going to, unless it comes right after it."""
    if old.cue is not Cue.DEPARTMENT:
        return True

    def is_place(tag: Tag) -> bool:
        return sentence.word(tag.start - 1 - (sentence.word(tag.start - 1) == "the")) == "to"

    bare = new.end == len(sentence.words) and not is_place(new)
    return is_place(old) == is_place(new) or bare


def _drop_last_status(sentence: Sentence, before: list[Tag]) -> None:
    for tag in reversed(before):
        if tag.cue in VERBS:
            sentence.tags = [other for other in sentence.tags if other is not tag]
        elif tag.cue in (Cue.APPARATUS, Cue.EQUIPMENT):
            return
