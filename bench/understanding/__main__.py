"""How often the right thing comes of a line: python -m bench.understanding [FILE...].

A file has lines of `WORDS => OUTCOME; OUTCOME`, as `rig.traffic` words them. An outcome that ends
in "?" may happen or not.
"""

import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from rig.traffic import NOTHING, QUESTION, SHOWN, Fire


def verdict(expected, found):
    allowed = {each.removesuffix("?").lower() for each in expected}
    needed = {each.lower() for each in expected if each[-1] != "?"} - {NOTHING}
    found = {each.lower() for each in found} - {NOTHING}
    if found - allowed - {QUESTION, SHOWN}:
        return "wrong"
    if QUESTION in found - allowed or (needed - found and SHOWN in found):
        return "asked"
    return "missed" if needed - found else "right"


def main():
    paths = [Path(each) for each in sys.argv[1:]]
    with tempfile.TemporaryDirectory() as folder:
        fire = Fire(Path(folder, "log.db"))
    for path in paths or sorted(Path(__file__).parent.glob("*.txt")):
        lines = [line for line in path.read_text().splitlines() if line and line[0] != "#"]
        counts, began = Counter(), time.process_time()
        for line in lines:
            words, _, expected = line.partition(" => ")
            found = fire.outcome(words)
            counts[result := verdict(expected.split("; "), found)] += 1
            if result != "right":
                print(f"{result:6} {line}\n       {'; '.join(found)}")
        each = (time.process_time() - began) / sum(line.count(" || ") + 1 for line in lines)
        totals = ", ".join(f"{counts[v]} {v}" for v in ("right", "asked", "missed", "wrong"))
        print(f"{path.name}: {totals}; {each * 1000:.1f} ms a transmission\n")


if __name__ == "__main__":
    main()
