"""Both kinds of Flow beside the ECLIPSE figures in Wang's thesis (NTNU, 2017).

python -m tests.benchmarks.flow
"""

import os
from pathlib import Path

from trustwell import Settings, evaluate, load_study

PUBLISHED = {
    "case1": {"FOPT": 205_904},
    "fivespot-a": {"FOPT": 2_955_580, "FWPT": 2_211_300},
    "fivespot-a-best": {"FOPT": 3_132_627, "FWPT": 1_826_596},
    "fivespot-b": {"FOPT": 2_842_019, "FWPT": 2_423_213},
    "fivespot-b-best": {"FOPT": 3_134_558, "FWPT": 1_822_586},
}


def main():
    cases = Path(os.environ["TRUSTWELL_REFERENCE"]) / "cases"
    print("| study | vector | thesis | Flow on PATH | Flow wheel |\n|---|---|--:|--:|--:|")
    for name, published in PUBLISHED.items():
        study = load_study(cases / f"{name}.toml")
        flows = [evaluate(study, "flow", settings=Settings(flow=k)) for k in ("path", "wheel")]
        for key, value in published.items():
            ours = (f"{f.totals[key]:,.0f} ({f.totals[key] / value - 1:+.2%})" for f in flows)
            print(f"| {name} | {key} | {value:,} | {' | '.join(ours)} |", flush=True)


if __name__ == "__main__":
    main()
