"""Lines of `WORDS => OUTCOME; OUTCOME`, as `rig.traffic` words them, against what came of each.

An outcome that ends in "?" may happen or not. The language was mended until these lines passed, so
they guard against going backwards, and say nothing of how it does on new ones.
"""

from pathlib import Path

from rig.traffic import NOTHING, QUESTION, SHOWN

FILES = sorted(Path(__file__).parent.glob("*.txt"))


def verdict(expected, found):
    allowed = {each.removesuffix("?").lower() for each in expected}
    needed = {each.lower() for each in expected if each[-1] != "?"} - {NOTHING}
    found = {each.lower() for each in found} - {NOTHING}
    if found - allowed - {QUESTION, SHOWN}:
        return "wrong"
    if QUESTION in found - allowed or (needed - found and SHOWN in found):
        return "asked"
    return "missed" if needed - found else "right"


def score(fire, path):
    """Each line, with its outcomes and its verdict."""
    for line in path.read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            words, _, expected = line.partition(" => ")
            found = fire.outcome(words)
            yield line, found, verdict(expected.split("; "), found)
