"""The built-in engine's speed, scaling and memory: `python -m tests.benchmarks.engine [PART ...]`.

Prints Markdown. Needs Flow, Linux and TRUSTWELL_REFERENCE; `workers` and `launch` read the wall
clock, and so need a quiet machine.
"""

import argparse

from threadpoolctl import threadpool_limits

from tests.benchmarks.engine import against_flow, ensembles, in_use, real_fields, scaling
from tests.benchmarks.engine.measuring import compile_engine

PARTS = {
    "five-spot": against_flow.five_spot,
    "egg": against_flow.egg,
    "ranking": against_flow.ranking,
    "spe9": real_fields.spe9,
    "reek": real_fields.reek,
    "drogon": real_fields.drogon,
    "realizations": real_fields.realizations,
    "ensemble": ensembles.drogon,
    "screening": real_fields.screening,
    "layouts": real_fields.any_layout,
    "workers": in_use.workers,
    "launch": in_use.launch,
    "scaling": scaling.tenfold,
    "million": scaling.million,
    "gas-scaling": scaling.with_gas,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}")
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(unknown)}")
    compile_engine()
    # In this order: a later part keeps Reek's history, which `reek` must time.
    for part in sorted(parts, key=list(PARTS).index):
        print(f"\n## {part}\n", flush=True)
        with threadpool_limits(1):
            PARTS[part]()


if __name__ == "__main__":
    main()
