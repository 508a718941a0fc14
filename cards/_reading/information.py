"""The foot of a card: interdivisional choices, stations, footnotes and instructions."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from cards._formats.sheet import Cell
from cards._reading.details import is_prose, station_name
from cards._reading.footnotes import Footnote
from cards._reading.names import SUFFIX
from cards._words import ALSO_NOUNS, DANGLING, FOOTNOTE_MARK, STATIONS_TITLE, level_of, one_line
from cards.model import Note

_RANK = re.compile(
    r"(?:([1-9]) ?(?:st|nd|rd|th)?|(first|second|third)) choice|choice #?([1-9]):", re.I
)
_RANKS = {"first": 1, "second": 2, "third": 3}
_QUARTERS = r"(?:change of (?:quarters|qtrs)|c\.?(?:o\.?)?q\.?)"
_ID = r"\d{1,4}(?:-\d+)?[a-z]?\b|(?:[a-z]|hq|one|two|three|four|five)\b"
_STATION = re.compile(
    rf"(?:{_QUARTERS}[ :-]*)?"
    rf"(?:\( ?(?:sta(?:tion)?\.? ?)?#?(?P<bracketed>{_ID}|[^\W\d][\w .'-]{{0,30}}(?=\) ?=)) ?\)"
    rf"|(?P<owner>(?:[^\W\d]+\.? ){{0,4}}?)(?:station|stn|sta)\.? ?#? ?(?P<plain>{_ID})"
    rf"|(?<=[ :-])#?(?P<bare>\d\d?)(?= ?[=:]))"
    r"(?P<joint> ?(?:[=:,–—-]|is (?:located )?at\b|(?:located )?at\b))? ?(?P<address>.+)",
    re.I,
)
# "Harbor Station - 10 Quay Street", or only "Station" where the town has one.
_NAMED_STATION = re.compile(
    rf"(?:{_QUARTERS}[ :-]*)?(?P<name>(?:[^\W\d][\w.'’-]* ){{0,3}}?)"
    rf"(?:(?:fire )?station|firehouse|{_QUARTERS})(?: address)?"
    r" ?(?:[=:–—-]|(?:is )?(?:located )?at\b) ?(?P<address>\d.*[a-z].*)",
    re.I,
)
_NEXT_LINE = re.compile(rf"(?<=\S) (?={_QUARTERS} ?\([^)]{{1,30}}\) ?=)", re.I)
_STATIONS_TITLE = re.compile(rf"\b{STATIONS_TITLE}(?: ?[:–—-]|$|(?= [#(\d]| sta))", re.I)
_NEXT_STATION = re.compile(
    rf"(?<=[a-z.,;] )(?<!fire )(?=(?:station|stn|sta)\.? ?#? ?(?:{_ID}))", re.I
)
# Under that title a station needs no more than its number or name before the address.
_IN_BLOCK = re.compile(
    r"(?:(?:#|no\.? )?(?P<number>\d{1,3})(?: ?[=:.)–—-] ?| )(?=\d+[a-z]? [a-z])"
    r"|(?P<name>[^\W\d][\w .'’-]{0,40}?)(?: ?[=:,–—-] ?| ))?(?P<address>\d+[a-z]? [a-z\d].*)",
    re.I,
)
_LIMITING = re.compile(r"(?:only (?:if|when|on|upon|at|by|with|per)|unless|until)\b", re.I)
_FOOTNOTE = re.compile(rf"({FOOTNOTE_MARK})[ =:-]*(.*[^*])")


@dataclass
class Information:
    stations: dict[str, str] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    footnotes: dict[Note, Footnote] = field(default_factory=dict)  # the notes with a mark


def read_choices(cells: list[Cell]) -> tuple[tuple[int, ...], list[Note]]:
    """The divisions to ask, in order, and a note if the row says more than that."""
    text = one_line(" ".join(cell.text for cell in cells))
    ranks = [int(m[1] or m[3] or _RANKS[m[2].lower()]) for m in _RANK.finditer(text)]
    bare = _RANK.sub(" ", text)
    numbers = [int(n) for n in re.findall(r"(?<![\d-])\d{1,4}(?![\d-]|\.[1-9])", bare)]
    left_over = re.sub(
        r"\b(?:mabas|div\w*|request|none|n/a|and|then|no)\b|[\W\d_]", "", bare, flags=re.I
    )
    if left_over:
        named = re.findall(
            r"(?:div\w*\W*(?:no\W*)?|choice\W*)(\d{1,4})\b(?! ?(?:st|nd|rd) )", text, re.I
        )
        numbers = [int(number) for number in named]
    if len(ranks) == len(numbers):
        numbers = [number for _, number in sorted(zip(ranks, numbers, strict=True))]
    notes = [Note(f"Interdivisional request: {text}")] if left_over else []
    return tuple(dict.fromkeys(numbers)), notes


def read_information(cells: list[Cell], department: str) -> Information:
    """Sort the lines into stations and notes. A station with no name takes the department's."""
    information = Information()
    for line in _with_station_block(_lines(cells)):
        label, _, rest = line.partition(": ")
        name, address = _station(line) or ("", "")
        if address and (name or department) not in information.stations:
            information.stations[name or department] = address
        elif rest and not label.isdigit() and "(" not in label and (level := level_of(label)):
            information.notes.append(Note(rest, level))
        else:
            information.notes.append(Note(line))
            if footnote := _FOOTNOTE.match(line):
                information.footnotes[Note(line)] = Footnote(footnote[1], footnote[2].strip())
    return information


def _lines(cells: list[Cell]) -> list[str]:
    """One statement a line: an address that wrapped is joined, and pasted ones are parted."""
    lines: list[str] = []
    for cell in cells:
        if lines and _runs_on(lines[-1], cell.text) and not _station(cell.text):
            lines[-1] += f" {cell.text}"
        else:
            lines += _NEXT_LINE.split(cell.text)
    return lines


def _with_station_block(lines: list[str]) -> Iterator[str]:
    """The lines, with each address under STATION LOCATION written as "Station 1 = ..."."""
    in_block = False
    for line in lines:
        title = _STATIONS_TITLE.search(line)
        if title and line[: title.start()].strip():
            yield line[: title.start()].strip()
        if title:
            in_block, line = True, line[title.end() :].strip()
        for part in filter(None, _NEXT_STATION.split(line) if in_block else [line]):
            found = in_block and not _station(part) and _IN_BLOCK.fullmatch(part.strip())
            if not found or is_prose(found["name"] or "") or level_of(found["name"] or ""):
                in_block = in_block and bool(_station(part))
                yield part.strip()
            elif name := found["number"] or SUFFIX.sub("", found["name"] or ""):
                yield f"Change of Quarters ({name}) = {found['address']}"
            else:
                yield f"Change of Quarters = {found['address']}"


def _runs_on(line: str, below: str) -> bool:
    if _FOOTNOTE.match(below):
        return False
    unfinished = below[0].islower() or line.split()[-1].lower() in DANGLING - ALSO_NOUNS
    if line.endswith((",", "=")) or (_FOOTNOTE.match(line) and unfinished):
        return True
    # A note and its condition must be read together, wherever the line broke.
    goes_on = (unfinished and not line.islower()) or _LIMITING.match(below)
    return bool(goes_on) and line[-1].isalnum() and not _station(line)


def _station(line: str) -> tuple[str, str] | None:
    named = _NAMED_STATION.match(line)
    if named and not is_prose(named["name"]):
        return station_name(named["name"].strip()), named["address"]
    found = _STATION.match(line)
    # "Station 2 is closed at night" gives no address, and nor does "Notify Station 2, then ...".
    if not found or not (found["joint"] or found["bracketed"] or found["address"][0].isdigit()):
        return None
    if found["owner"] and not re.search(r"\d", found["address"]):
        return None
    name = station_name(found["bracketed"] or found["plain"] or found["bare"])
    return name, line[found.start("owner") :] if found["owner"] else found["address"]
