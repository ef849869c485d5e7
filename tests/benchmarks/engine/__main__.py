"""The built-in engine's speed, scaling and memory: `python -m tests.benchmarks.engine [PART ...]`.

Prints Markdown. Needs Flow, Linux and TRUSTWELL_REFERENCE; `workers` and `launch` read the wall
clock, and so need a quiet machine.
"""

import argparse
from threading import Event

from threadpoolctl import threadpool_limits

from tests.benchmarks.engine import against_flow, in_use, scaling
from trustwell.engine.oil_water import compilation

PARTS = {
    "five-spot": against_flow.five_spot,
    "egg": against_flow.egg,
    "ranking": against_flow.ranking,
    "workers": in_use.workers,
    "launch": in_use.launch,
    "scaling": scaling.tenfold,
    "million": scaling.million,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(unknown)}")
    compilation.load(Event())
    for part in parts:
        print(f"\n## {part}\n", flush=True)
        with threadpool_limits(1):
            PARTS[part]()


if __name__ == "__main__":
    main()
