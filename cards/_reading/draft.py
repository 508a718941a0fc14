"""Drafting a roster from the cards, for a division that has none yet."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from rapidfuzz.distance import OSA

from cards import _limits
from cards._reading.columns import Holds
from cards._reading.details import is_prose
from cards._reading.form import Form
from cards._reading.musters import find_musters
from cards._reading.names import SHORT_FORMS, SUFFIX, name_key
from cards._reading.tokens import Token, tokenize
from cards._words import (
    AGENCIES,
    APPARATUS,
    CALL_WORDS,
    DANGLING,
    EQUIPMENT,
    INTERDIVISIONAL,
    PROSE,
    RECALL,
    VERBS,
    fold,
    one_line,
    title_case,
)
from cards.model import Department, Roster

# Words that seldom stand alone as a town's name, and so show where a name runs on.
_FIRST = """north south east west new old mount saint fort port lake la le el los las san santa des
    de du glen great greater grand big little long round fox elk rock twin upper lower fire town
    village city of on the in"""
_LAST = """park grove heights hills hill township city village creek falls springs ridge river
    valley harbor beach bluff forest lake lakes prairie woods point center junction estates county
    hollow shores meadows stream island bay green rural area of on the in du de"""
_OPENERS, _CLOSERS = frozenset(_FIRST.split()), frozenset(_LAST.split())
_RUNS_ON = DANGLING | {"a", "an", "whether", "they"}
_NOBODY = frozenset(
    ("none", "n/a", "na", "open", "blank", "or", "on", "by", "the", "scene", "move")
)


def draft_roster(forms: Iterable[Form]) -> Roster:
    """Every name on the cards, with other spellings of it as aliases."""
    spellings: Counter[str] = Counter()
    runs: list[tuple[str, list[Token], bool]] = []
    scanned = False
    for form in forms:
        scanned = scanned or form.scanned
        if not re.match(r"(?:mabas )?div", form.card.department, re.I):
            spellings[title_case(SUFFIX.sub("", form.card.department))] += 1
        for level in form.levels:
            for column, cell in level.cells:
                if column.holds is not Holds.NOTES:
                    special = column.holds in (Holds.SPECIAL, Holds.ASSIGNMENT)
                    runs += [(cell.text, run, form.run_on) for run in _runs(cell.text, special)]
    whole = {name_key(name) for name in spellings}
    whole |= {
        name_key(_typed(text, line))
        for text, run, run_on in runs
        if not run_on
        for line in _lines(run)
    }
    for text, run, run_on in runs:
        for name in _names(text, [[word] for word in run] if run_on else _lines(run), whole):
            spellings[title_case(_typed(text, name))] += 1
    return _merged(_without_slips(spellings) if scanned else spellings)


def _without_slips(spellings: Counter[str]) -> Counter[str]:
    """Leave out a name seen once that is a letter off a commoner one, so that it is queried."""
    common = [name_key(name) for name, times in spellings.items() if times > 1]

    def is_slip(key: str) -> bool:
        return len(key) > 4 and key not in common and any(OSA.distance(key, c) == 1 for c in common)

    return Counter(
        {name: times for name, times in spellings.items() if not is_slip(name_key(name))}
    )


def _typed(text: str, words: list[Token]) -> str:
    return one_line(text[words[0].start : words[-1].end])


def _runs(text: str, special: bool) -> Iterator[list[Token]]:
    """Each stretch of words that could only be names."""
    text = INTERDIVISIONAL.sub(_blank, RECALL.sub(_blank, text))
    tokens = tokenize(text)
    mustered = {at for muster in find_musters(text, tokens) for at in muster}
    run: list[Token] = []
    closed = False  # the rest of this line, or of these brackets, is not a name
    told = False  # an instruction has begun, and may wrap
    depth = 0
    for at, token in enumerate(tokens):
        before = tokens[at - 1].key if at else ""
        depth = max(0, depth + (before == "(") - (before == ")"))
        if ((token.opens_line and before not in _RUNS_ON) or before == ")") and not depth:
            line = text[token.start :].partition("\n")[0]
            closed = token.unfamiliar and is_prose(line) and not _starts_with_name(line)
            closed = closed or _goes_on(
                tokens[at - 2 : at] if at > 1 else [], line, told and special
            )
        told = told or token.key in VERBS
        closed = closed or token.key in PROSE - {"w", "no"} or token.key == "("
        if not closed and at not in mustered and _in_name(tokens, at, bool(run)):
            run.append(token)
        elif not (run and token.key in ("-", "/") and _is_glued(tokens, at)):
            yield from _kept(run, text)
            closed = closed or (special and bool(run))
            run = []
    yield from _kept(run, text)


def _blank(found: re.Match[str]) -> str:
    return "," * len(found[0])


def _goes_on(before: list[Token], line: str, told: bool) -> bool:
    """Whether a line is the rest of an instruction or of a station's name, and no new entry."""
    words = {token.key for token in tokenize(line)}
    if words & (EQUIPMENT | APPARATUS.keys()):
        return False
    return told or (bool(before) and before[0].key == "to" and before[1].unfamiliar)


def _starts_with_name(line: str) -> bool:
    return line[:1].isupper() and bool(re.search(r"\b(?:per|if|on|when|as)\b", line, re.I))


def _in_name(tokens: list[Token], at: int, begun: bool) -> bool:
    token, after = tokens[at], tokens[at + 1 : at + 2]
    if token.key in ("fire", "w", "no"):  # "Fire Bells" and "W. Dundee", not "Zion Fire"
        return not begun and bool(after) and after[0].unfamiliar
    station = token.key == "st" and not (after and after[0].kind == "word")
    counts = token.key in CALL_WORDS and not (
        after and after[0].unfamiliar and after[0].key not in CALL_WORDS
    )
    return token.unfamiliar and not station and not counts  # but "Three Rivers" is a town


def _is_glued(tokens: list[Token], at: int) -> bool:
    """A hyphen inside a name, or the stroke in "S/Milwaukee"."""
    before = tokens[at - 1]
    return before.end == tokens[at].start and (tokens[at].key == "-" or before.key in SHORT_FORMS)


def _kept(run: list[Token], text: str) -> Iterator[list[Token]]:
    words = {word.key for word in run}
    if words - AGENCIES - _NOBODY and fold(_typed(text, run)) not in ("n", "a", "up"):
        yield run


def _lines(run: list[Token]) -> list[list[Token]]:
    lines: list[list[Token]] = []
    for word in run:
        if word.opens_line or not lines:
            lines.append([])
        lines[-1].append(word)
    return lines


def _names(text: str, pieces: list[list[Token]], whole: set[str]) -> list[list[Token]]:
    """Join the pieces that are one name."""
    names = [pieces[0]]
    for piece, after in zip(pieces[1:], [*pieces[2:], None], strict=False):
        last = [SHORT_FORMS.get(word.key, word.key) for word in names[-1]]
        this = [SHORT_FORMS.get(word.key, word.key) for word in piece]
        unfinished = last[-1] in _OPENERS and (len(last) == 1 or last[-1] not in _CLOSERS)
        unfinished = unfinished or last[-1] in ("of", "on", "the", "in", "du", "de")
        opens_next = after and len(after) == 1 and after[0].key in _CLOSERS  # "Beach", "Park"
        ending = len(this) == 1 and this[0] in _CLOSERS and not opens_next
        ending = ending and not (after and this == ["lake"])
        hyphen = text[names[-1][-1].end : piece[0].start].startswith("-")
        seen = name_key(_typed(text, names[-1] + piece)) in whole
        if unfinished or ending or hyphen or seen:
            names[-1] = names[-1] + piece
        else:
            names.append(piece)
    return names


def _merged(spellings: Counter[str]) -> Roster:
    groups: dict[str, list[str]] = {}
    for spelling, _ in spellings.most_common(_limits.DEPARTMENTS):
        groups.setdefault(name_key(spelling), []).append(spelling)
    departments = []
    for key, group in groups.items():
        name = max(group, key=len)  # the one that is spelled out
        aliases = {fold(other): other for other in group if fold(other) != fold(name)}
        if key:
            departments.append(Department(name, tuple(aliases.values())))
    return Roster(tuple(sorted(departments, key=lambda department: fold(department.name))))
