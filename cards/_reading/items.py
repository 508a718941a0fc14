"""Cutting a cell into items: a department with what is said about it, or other text.

A line break may end an item or only wrap it, and pasted text has none, so the roster decides.
"""

import re
from dataclasses import dataclass, replace
from functools import cached_property

from cards import CardError
from cards._reading.musters import find_musters
from cards._reading.names import Match, Names, Spelling, either
from cards._reading.tokens import QUALIFIERS, tokenize
from cards._words import (
    AGENCIES,
    ALSO_NOUNS,
    APPARATUS,
    CALL_WORDS,
    CONDITIONS,
    DANGLING,
    DIRECTIONS,
    EQUIPMENT,
    PROSE,
    RECALL,
    ROLES,
    VEHICLES,
    VERBS,
    one_line,
)
from cards.model import DIVISION

_SEPARATORS = frozenset((",", ";", "/", "&", "+", "and", "-", "–", "—", "•", "·", "|"))
_NUMBERING = re.compile(r"^\d[.)] ", re.M)
_STATION_WORDS = frozenset(("sta", "stn", "station", "("))
_LEADS = APPARATUS.keys() | ROLES | EQUIPMENT | VEHICLES | _STATION_WORDS
_LEADS |= {"x", "from", "coq", "cq", "move", "up"}
# These tie a division to the words before it: "2 divers from each Division 4 member".
_LINKS = frozenset(("from", "each", "ea", "every", "of", "all", "per", "additional", "the"))
# "Send 2 divers from each town" is a muster, though it starts like an instruction.
_SUMMONS = frozenset(("send", "request", "call", "page", "tone", "dispatch"))


@dataclass(frozen=True)
class Item:
    text: str
    department: str | None = None
    typed: str = ""  # the name as the cell has it
    spelling: Spelling = Spelling.EXACT
    details: str = ""  # the rest of the item
    marks: tuple[str, ...] = ()
    joint: str = ""  # what joins it to the item before: "and", "/"
    call: bool = False  # a division's chiefs, team or unit


def cut(text: str, names: Names, run_on: bool, typed_column: bool) -> list[Item]:
    """The items in a cell, in order.

    `run_on` is true if pasting lost the cell's line breaks, and `typed_column` if the column's
    heading already gives the apparatus.
    """
    return _Cutter(_NUMBERING.sub("", text), names, run_on, typed_column).items()


class _Cutter:
    def __init__(self, text: str, names: Names, run_on: bool, typed_column: bool) -> None:
        self._typed_column = typed_column
        self._text = text
        self._names = names
        self._run_on = run_on
        self._tokens = tokenize(text)
        self._size = len(self._tokens)
        self._exact = [names.exact(self._tokens, at) for at in range(self._size)]
        starts = {found.start() for found in DIVISION.finditer(text)}
        self._divisions = {at for at, token in enumerate(self._tokens) if token.start in starts}
        named = {n for at, found in enumerate(self._exact) for m in found for n in range(at, m.end)}
        self._musters = find_musters(text, self._tokens, named)
        self._muster_starts = {muster.start for muster in self._musters}
        # Whether the words from each token on can be read with none left over.
        self._reads = [True] * (self._size + 1)
        for at in reversed(range(self._size)):
            follows = any(self._reads[match.end] for match in self._exact[at])
            self._reads[at] = follows or not self._tokens[at].unfamiliar

    def items(self) -> list[Item]:
        items = []
        at, joint = 0, ""
        while at < self._size:
            if self._tokens[at].key in _SEPARATORS:
                at, joint = at + 1, self._tokens[at].key
                continue
            name_at = at if self._exact[at] else self._after_lead(at)
            call = None if self._exact[min(name_at, self._size - 1)] else self._end_of_call(at)
            if match := None if call else self._name(name_at):
                end = self._end_of_entry(at, name_at, match.end)
            else:
                end = call or self._end_of_recall(at) or self._end_of_text(at)
            last = end
            while last > at + 1 and self._tokens[last - 1].key in _SEPARATORS:
                last -= 1
            items.append(replace(self._item(at, last, name_at, match, joint), call=bool(call)))
            at, joint = last, ""
        return items

    def _item(self, at: int, end: int, name_at: int, match: Match | None, joint: str) -> Item:
        marks = tuple(token.key for token in self._tokens[at:end] if token.kind == "mark")
        if not match:
            return Item(self._span(at, end), details=self._span(at, end), marks=marks, joint=joint)
        lead = re.sub(r"^([1-4])$", r"(\1)", self._span(at, name_at))  # "2 Zion" is "Zion (2)"
        details = f"{lead.rstrip('-–—: ')} {self._span(match.end, end)}".strip()
        typed = self._span(name_at, match.end)
        return Item(
            self._span(at, end), match.department, typed, match.spelling, details, marks, joint
        )

    def _span(self, at: int, end: int) -> str:
        if at >= end:
            return ""
        last = self._tokens[end - 1]
        return self._text[self._tokens[at].start : last.end + last.dotted]

    def _name(self, at: int) -> Match | None:
        """The department named from this token on."""
        if at >= self._size:
            return None
        exact = self._exact[at]
        matches = [match for match in exact if self._reads[match.end]]
        if not matches:
            # "Willoughby Hils" starts with one name and is a slip for a longer one.
            shortest = exact[0].end if exact else at
            near = [match for match in self._names.near(self._tokens, at) if match.end > shortest]
            matches = near or exact[:1]
        if len(matches) < 2:
            return matches[0] if matches else None
        longest, other = matches[:2]
        text = one_line(self._span(at, longest.end))
        if longest.end == other.end:
            same = [match.department for match in matches if match.end == longest.end]
            raise CardError(f"'{text}' could be {either(same)}")
        second = self._exact[other.end] if other.end < self._size else []
        if second and (self._run_on or self._tokens[other.end].opens_line):
            raise CardError(
                f"'{text}' could be one department, {longest.department}, or two, "
                f"{other.department} and {second[0].department}; put a comma between two"
            )
        return longest

    def _after_lead(self, at: int) -> int:
        """Where a name would start, after a prefix such as "** ", "2 ", "Engine " or "RIT: "."""
        for end in range(at, min(at + 6, self._size)):
            token = self._tokens[end]
            if end > at and token.opens_line:
                return at
            if self._exact[end] or (token.kind == "word" and token.key not in _LEADS):
                return end
        return at

    def _starts_entry(self, at: int) -> bool:
        if self._starts_muster(at):
            return True
        at = at if self._exact[at] else self._after_lead(at)
        if self._exact[at] or at in self._divisions:
            return True
        return self._tokens[at].unfamiliar and bool(self._names.near(self._tokens, at))

    def _end_of_entry(self, start: int, name_at: int, after_name: int) -> int:
        # Where the apparatus or station comes before this name, it does before the next too.
        lead = [token.key for token in self._tokens[start:name_at]]
        led = {w for words in (APPARATUS, _STATION_WORDS) if set(lead) & set(words) for w in words}
        depth = lead.count("(") - lead.count(")")
        for at in range(after_name, self._size):
            token = self._tokens[at]
            if token.key == "or" and at + 1 < self._size and self._exact[at + 1] and not depth:
                choices = one_line(self._span(name_at, self._exact[at + 1][0].end))
                raise CardError(f"'{choices}' leaves the choice open; name one of them")
            dangles = at > after_name and self._dangles(at - 1)
            if depth <= 0 and not dangles and self._ends_entry(at, after_name, led):
                return at
            depth += (token.key == "(") - (token.key == ")")
        return self._size

    def _dangles(self, at: int) -> bool:
        token, before = self._tokens[at], self._tokens[at - 1]
        if token.key in ALSO_NOUNS and at and not token.opens_line:
            return before.key in PROSE | {"and", "then"}
        return token.key in DANGLING and (before.key, token.key) != ("stand", "by")

    def _stands_alone(self, at: int) -> bool:
        """Whether the rest of the line is about something else: "If working, notify Zion"."""
        rest = range(at + 1, self._end_of_line(at))
        orders = any(self._tokens[n].key in VERBS - {"request"} for n in rest[:-1])
        return orders or any(self._exact[n] for n in rest)

    def _ends_entry(self, at: int, after_name: int, led: set[str]) -> bool:
        token, before = self._tokens[at], self._tokens[at - 1]
        if self._exact[at] or before.key == ";" or self._starts_muster(at):
            return True
        if token.key in VERBS:
            return self._starts_instruction(at)
        if token.opens_line:
            return self._starts_entry(at) or not self._wraps(at, after_name)
        if token.kind == "mark":
            return before.end < token.start and self._starts_entry(at)
        if token.key in AGENCIES and (before.key in VEHICLES or before.key in APPARATUS):
            return True
        if token.unfamiliar:
            in_prose = any(word.key in PROSE for word in self._tokens[after_name:at])
            return not in_prose and self._starts_entry(at)
        return token.key in led and self._starts_entry(at)

    def _starts_instruction(self, at: int) -> bool:
        """Tell "Zion Notify the gas company" from "Zion - call first", "Zion call if needed"."""
        token, before = self._tokens[at], self._tokens[at - 1]
        after = self._tokens[at + 1].key if at + 1 < self._size else None
        if after is None and token.opens_line:
            return token.key not in ("request", "notify", "call")
        about_it = after is None or after in CONDITIONS | {"not", "as", "on", "send", "dispatch"}
        if token.opens_line and self._stands_alone(at):
            return True
        attached = before.key in ("-", "–", "—", ":", "special") and not before.opens_line
        return not about_it and not attached

    def _wraps(self, at: int, after_name: int) -> bool:
        """Whether the line that starts here still describes the department above it."""
        token = self._tokens[at]
        if self._tokens[self._end_of_line(at) - 1].key == ":":
            return False
        said = {word.key for word in self._tokens[after_name:at]}
        line = {word.key for word in self._tokens[at : self._end_of_line(at)]}
        if token.key in EQUIPMENT:
            typed = self._typed_column and (
                said & APPARATUS.keys() or line & PROSE - CONDITIONS - {"request"}
            )
            finished = said & VEHICLES or (said & EQUIPMENT and not line & VEHICLES)
            return token.key == "special" or not (typed or finished)
        if "to" in said and token.unfamiliar:  # a station's name: "Engine to Morton", "Park"
            return not (said & _STATION_WORDS or line & APPARATUS.keys()) and bool(
                line & _STATION_WORDS or self._tokens[at - 2].key == "to"
            )
        if token.key in CONDITIONS and self._stands_alone(at):
            return False
        if token.kind == "word":
            on_request = token.key in ("on", "by", "needed", "requested", "required", "available")
            return on_request or token.key in QUALIFIERS | CONDITIONS | DIRECTIONS
        return token.kind != "mark" or self._end_of_line(at) == at + 1

    def _end_of_line(self, at: int) -> int:
        return next(
            (n for n in range(at + 1, self._size) if self._tokens[n].opens_line), self._size
        )

    def _starts_muster(self, at: int) -> bool:
        """Whether a muster starts here. A bare "from each town" belongs to the words before it."""
        return at in self._muster_starts and self._tokens[at].key not in _LINKS

    def _end_of_call(self, start: int) -> int | None:
        """The end of the words that call on a division or its departments, if they start here."""
        anchors = self._divisions | self._muster_starts
        first = self._tokens[start].key
        orders_a_muster = first in _SUMMONS and self._muster_starts & {start, start + 1}
        if not anchors or (first in VERBS | CONDITIONS and not orders_a_muster):
            return None
        whole = [*self._musters, *self._brackets]
        breaks = (
            at
            for at in range(start + 1, self._size)
            if not any(at in span[1:] for span in whole)
            and (self._ends_call(at) or self._starts_second_call(start, at))
        )
        end = next(breaks, self._size)
        return end if anchors.intersection(range(start, end)) else None

    def _starts_second_call(self, start: int, at: int) -> bool:
        """Whether "and additional Division 4 divers" follows a call on another division."""
        joined = self._tokens[at - 1].key in ("and", "&") and at - 3 not in self._divisions
        named = next((n for n in range(at, self._size) if self._tokens[n].key not in _LINKS), at)
        called = self._divisions.intersection(range(start, at))
        return joined and named in self._divisions and bool(called)

    @cached_property
    def _brackets(self) -> list[range]:
        """The tokens of each pair of brackets. One that is never closed holds nothing."""
        pairs, opened = [], []
        for at, token in enumerate(self._tokens):
            if token.key in ("(", "["):
                opened.append(at)
            elif token.key in (")", "]") and opened:
                pairs.append(range(opened.pop(), at + 1))
        return pairs

    def _ends_call(self, at: int) -> bool:
        token, before = self._tokens[at], self._tokens[at - 1]
        if self._starts_muster(at):
            # "Division 4: 2 divers from each town" is one call.
            return (
                before.key not in {":", "-", "–", "—", *_SUMMONS} and at - 2 not in self._divisions
            )
        if token.key in _SEPARATORS or at - 1 in self._divisions or before.key in _LINKS:
            return False
        names = bool(self._exact[at]) or at in self._divisions
        dash = before.key in "-–—" and not before.opens_line  # "Division 10 - Tri-State"
        if dash or not (token.opens_line or before.key in _SEPARATORS):
            return names and self._run_on
        closed = before.kind == "mark" or before.key == ";"
        if not closed and any(self._after_lead(at) in pair for pair in self._brackets):
            return False  # brackets describe the call above them, even if they name a department
        if names or closed or self._starts_entry(at) or token.key in VERBS:
            return True
        team = any(word.key == "team" for word in self._tokens[at : self._end_of_line(at)])
        return token.unfamiliar and token.key not in CALL_WORDS and not team

    def _end_of_recall(self, start: int) -> int | None:
        """The end of "Off duty Zion": the name that follows belongs to the recall."""
        for at in range(start + 1, min(start + 6, self._size)):
            if self._exact[at]:
                lead = self._span(start, at)
                tied = RECALL.fullmatch(re.sub(r"(?i)^all\s|\W+$", "", lead)) or (
                    RECALL.match(lead) and not self._tokens[at].opens_line and lead[-1].isalpha()
                )
                return self._end_of_entry(at, at, self._exact[at][0].end) if tied else None
        return None

    def _end_of_text(self, start: int) -> int:
        """The end of an instruction, or of words that name nobody on the roster."""
        first_line = self._tokens[start : self._end_of_line(start)]
        words = [token.key for token in first_line if token.kind == "word"]
        # "NOTIFY" or "On request:" on a line of its own governs every line under it.
        governs = first_line[-1].key == ":" or (len(words) == 1 and words[0] in VERBS)
        if governs or (words and words[0] in CONDITIONS | {"on", "as"} and len(words) <= 3):
            return self._size
        prose = False
        for at in range(start + 1, self._size):
            token, before = self._tokens[at], self._tokens[at - 1]
            prose = prose or before.key in PROSE
            listing = prose and before.key in _SEPARATORS - {";"}
            if self._dangles(at - 1) or listing:
                continue
            if (token.opens_line or before.key == ";") and self._starts_item(at, prose):
                return at
            parted = before.key in _SEPARATORS or (self._run_on and before.key != "(")
            if parted and not prose and self._exact[at]:
                return at
        return self._size

    def _starts_item(self, at: int, prose: bool) -> bool:
        token = self._tokens[at]
        if not self._starts_entry(at):
            fresh = not prose and token.unfamiliar and not self._tokens[at - 1].opens_line
            order = token.key in VERBS and token.key != "request" and self._end_of_line(at) > at + 1
            return fresh or order or token.kind == "mark"
        rest = self._tokens[at : self._end_of_line(at)]
        return not (prose and any(word.key in ("is", "are", "has") for word in rest))
