"""The net's training set: each model-written example, as it might come over the air.

An example is given call signs, other talk around it, hesitations, and a recogniser's lost and
mistaken words. Danger and routine get the same treatment, so that none of it tells them apart.
"""

import random
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from speech.understanding._net_model import ROUTINE, WINDOW, windows

EXAMPLES = Path(__file__).with_name("examples")
KINDS = ("routine", "peril", "hazard")  # in the net's order; a file's name begins with its kind
DRAWS, PATTERN_DRAWS = 7, 30  # sayings from a plain line, and from one with (a | b) in it

UNIT = "(engine|engine|truck|ladder|squad|rescue|medic|ambulance|battalion|tower|tanker|car) #"
STATION = "(command|command|dispatch|chief|county|operations|fire alarm|main street command)"
TOWN = """(alton|bexley|camden park|darby|elk run|fenwick|glen oak|harlan|irving|jasper|kenton|lyle|
    monroe|north bend|otis|perry|quill lake|rowan|st mary|tilden|upton|vance|west end|york)"""
OPENINGS = (
    "TOWN UNIT", "TOWN UNIT to STATION", "division # from TOWN command", "STATION TOWN UNIT",
    "UNIT", "STATION", "UNIT to STATION", "STATION from UNIT", "STATION this is UNIT", "UNIT UNIT",
    "STATION UNIT go ahead", "UNIT to STATION go ahead UNIT", "STATION to UNIT", "# to #",
    "(interior|division 2|roof|safety|attack) to STATION", "STATION be advised", "STATION STATION",
    "(yeah|okay|uh|hey|all right|and|listen|um yeah|hey chief|okay uh)", "STATION to all units",
)  # fmt: skip
CLOSINGS = (
    "(copy|received|ten four|message received|okay|over|roger|do you copy|go ahead|stand by)",
    "copy UNIT", "UNIT (repeat|say again|go ahead|received)", "(time is|at) # #", "unintelligible",
    "on the (first floor|second floor|alpha side|charlie side|b side|top floor)", "in the rear",
)  # fmt: skip
FILLERS = ("uh", "uh", "um", "like", "yeah", "you know", "unintelligible", "okay", "the", "and")
SLIPS = {
    "air": "hair|error|there|ear", "trapped": "trap|tracked|wrapped|strapped", "crew": "cru|true",
    "floor": "four|door|for", "we're": "were|where|we are", "rit": "writ|rick|red|rid|grit",
    "hose": "hoes|holes|house", "lost": "loss|last", "stairs": "stares|stars", "roof": "ruth|room",
    "pass": "past|path", "ladder": "letter|latter|lighter", "engine": "agent|indian|ancient",
    "scene": "seen|sea", "route": "root", "command": "come in|man|commander", "i'm": "i am|am",
    "firefighter": "fire fighter|fireman|fighter", "firefighters": "fire fighters|firemen",
    "can't": "cannot|can not", "through": "threw|thru|to", "pinned": "pin|penned", "mask": "mass",
    "collapse": "claps|collapsed", "bottle": "battle|model", "battalion": "italian|stallion",
    "basement": "base men|placement", "going": "gonna", "par": "car|part", "stuck": "stock|struck",
}  # fmt: skip


def lines() -> Iterator[tuple[str, int]]:
    """Each example as it is written, with its kind."""
    for path in sorted(EXAMPLES.glob("*.txt")):
        kind = KINDS.index(path.stem.partition("-")[0])
        for line in path.read_text(encoding="utf-8").splitlines():
            if line and not line.startswith("#"):
                yield line, kind


def sayings() -> Iterator[tuple[str, int]]:
    """The whole training set, which is the same on every run."""
    around = [line for line, kind in lines() if kind == ROUTINE and len(line) < 70]
    for line, kind in lines():
        dice, said = random.Random(line), set()
        for draw in range(PATTERN_DRAWS if "|" in line else DRAWS):
            example = _chosen(line, dice)
            said.add(_on_the_air(example, around, dice) if draw else " ".join(_words(example)))
        if kind == ROUTINE:
            said.add(_nonsense(_words(example), dice))
            said.update(windows(example))
        yield from ((words, kind) for words in sorted(said))


def _words(text: str) -> list[str]:
    return re.findall(r"[\w']+", text)


def _nonsense(words: list[str], dice: random.Random) -> str:
    """Ordinary words that were heard so badly that they mean nothing."""
    return " ".join(dice.choice(_like(word)) if dice.random() < 0.5 else word for word in words)


def _chosen(line: str, dice: random.Random) -> str:
    def one_of(choices: re.Match[str]) -> str:
        return dice.choice(choices[1].split("|"))

    line = re.sub(r"\(([^()]*)\)", one_of, line)
    line = line.replace("UNIT", UNIT).replace("STATION", STATION).replace("TOWN", TOWN)
    line = re.sub(r"\(([^()]*)\)", one_of, line)
    line = re.sub("#", lambda _: str(dice.randint(1, dice.choice((9, 60, 999)))), line)
    return " ".join(re.findall(r"[\w'\[\]]+", line.lower()))


def _on_the_air(example: str, around: list[str], dice: random.Random) -> str:
    """The example's point, in as much of what surrounds it as the net reads at once."""
    before, point, after = "", example, ""
    if marked := list(re.finditer(r"\[(.*?)\]", example)):
        before, after = example[: marked[0].start()], example[marked[-1].end() :]
        point = example[marked[0].start() : marked[-1].end()]
    if len(point) < 50 and dice.random() < 0.12:
        point = f"{point} {point}"
    if dice.random() < 0.45:
        before = f"{_chosen(dice.choice(OPENINGS), dice)} {before}"
    if dice.random() < 0.35:
        before = f"{_chosen(dice.choice(around), dice)} {before}"
    if dice.random() < 0.25:
        after = f"{after} {_chosen(dice.choice(CLOSINGS), dice)}"
    if dice.random() < 0.35:
        after = f"{after} {_chosen(dice.choice(around), dice)}"
    first, middle, last = _words(before), _words(point), _words(after)
    while (first or last) and len(first + middle + last) > WINDOW + 2:
        if dice.random() < len(first) / len(first + last):
            del first[0]
        else:
            del last[-1]
    words = first + middle + last
    noise = dice.choice((0, 0.5, 1, 1.5)) if len(middle) > 3 else 0
    return " ".join(filter(None, (_heard(word, noise, dice) for word in words)))


def _heard(word: str, noise: float, dice: random.Random) -> str:
    if word in SLIPS and dice.random() < 0.25 * noise:
        return dice.choice(SLIPS[word].split("|"))
    if dice.random() >= 0.12 * noise:
        return word
    lost, stammered, hesitant = "", f"{word} {word}", f"{dice.choice(FILLERS)} {word}"
    return dice.choice((lost, stammered, hesitant, dice.choice(_like(word))))


@cache
def _like(word: str) -> list[str]:
    """The examples' own words that are spelt most like it."""
    nearest = process.extract(word, _vocabulary(), scorer=Levenshtein.distance, limit=6)
    return [other for other, _, _ in nearest]


@cache
def _vocabulary() -> list[str]:
    return sorted({word for line, _ in lines() for word in re.findall(r"[a-z']+", line.lower())})
