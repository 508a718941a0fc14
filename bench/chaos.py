"""Seeded faults on Telegram, Discord, Apprise, uploads and the console at once, with SIGKILLs.

Some kills come while the radio is keyed. The faults' order is seeded;
which request meets each depends on timing.

python bench/chaos.py [SEED [FAULTS [KILLS]]]
"""

import sys
import tempfile
from pathlib import Path

from rig.faults.chaos import weather
from rig.models import use_the_tests_models


def show(counts):
    print(", ".join(f"{count} {name}" for name, count in counts.items()), flush=True)


def main():
    given = [int(each) for each in sys.argv[1:]]
    seed, least_faults, least_kills = [*given, *(1, 10_000, 50)[len(given) :]]
    with tempfile.TemporaryDirectory() as folder:
        use_the_tests_models(Path(folder, "models"))
        counts, faults, wrong = weather(
            Path(folder), least_faults, least_kills, 60, seed, uploads=True, progress=show
        )
    show(counts)
    print(", ".join(f"{fault}: {count}" for fault, count in faults.most_common()))
    print("\n".join(wrong) or "nothing lost; no key left down")
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main())
