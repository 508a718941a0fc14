"""How often the right thing comes of a line: python -m bench.understanding [FILE...]."""

import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from bench.understanding.scoring import FILES, score
from rig.traffic import Fire


def main():
    with tempfile.TemporaryDirectory() as folder:
        fire = Fire(Path(folder, "log.db"))
    for path in [Path(each) for each in sys.argv[1:]] or FILES:
        counts, transmissions, began = Counter(), 0, time.process_time()
        for line, found, verdict in score(fire, path):
            counts[verdict] += 1
            transmissions += line.count(" || ") + 1
            if verdict != "right":
                print(f"{verdict:6} {line}\n       {'; '.join(found)}")
        each = (time.process_time() - began) / transmissions
        totals = ", ".join(f"{counts[v]} {v}" for v in ("right", "asked", "missed", "wrong"))
        print(f"{path.name}: {totals}; {each * 1000:.1f} ms a transmission\n")


if __name__ == "__main__":
    main()
