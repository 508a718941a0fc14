"""Seeded SIGKILLs during busy incidents, with real audio, keying, paging, uploads and the console.

python bench/crashes.py [KILLS]
"""

import sys
import tempfile
from pathlib import Path

from rig.faults.crashes import survive
from rig.models import use_the_tests_models


def main():
    kills = int(sys.argv[1]) if sys.argv[1:] else 50
    with tempfile.TemporaryDirectory() as folder:
        use_the_tests_models(Path(folder, "models"))
        counts, faults = survive(Path(folder), kills, seed=1, uploads=True)
    print(f"{kills} kills: " + ", ".join(f"{count} {name}" for name, count in counts.items()))
    print("\n".join(faults) or "nothing lost; nothing heard or transmitted twice")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
