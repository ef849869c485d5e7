"""Holds the engine against Flow on many generated decks.

python -m tests.engine.generated FOLDER FIRST LAST [--shrink]
"""

import argparse
from collections import Counter
from pathlib import Path

from tests.engine.generated.comparing import Comparison
from tests.engine.generated.schedules import generated

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("folder", type=Path, help="keeps the decks and Flow's results")
parser.add_argument("first", type=int, help="seed")
parser.add_argument("last", type=int, help="seed")
parser.add_argument("--shrink", action="store_true", help="print the least schedule that differs")
arguments = parser.parse_args()

comparison, counts = Comparison(arguments.folder.absolute()), Counter()
for seed in range(arguments.first, arguments.last + 1):
    rock, entries = generated(seed)
    verdict, steps = comparison.settled(rock, entries)
    counts[f"{verdict.kind} at {steps} steps"] += 1
    if verdict.kind != "agrees":
        misses = " ".join(f"{key} {miss:+.1%}" for key, miss in verdict.misses.items() if miss)
        print(seed, verdict.kind, " ".join(verdict.cause.split())[:250] or misses, flush=True)
    if arguments.shrink and verdict.kind in ("differs", "failed"):
        for name, record in comparison.shrunk(rock, entries, steps):
            print(f"    {name} {record}")
print(dict(counts))
