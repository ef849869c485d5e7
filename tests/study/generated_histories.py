"""Seeded history decks with studies of their forecasts, and what plain Flow makes of an export.

Run it for more seeds than the tests try: python -m tests.study.generated_histories FIRST LAST
"""

import sys
import tempfile
from pathlib import Path
from random import Random

import numpy as np

from tests.small_field import RESERVOIR, plain_flow, small_study, write
from trustwell import InputError, SimulationError, evaluate, export_study

RATES = {
    "oil_production": "FOPR",
    "water_production": "FWPR",
    "liquid_production": "FLPR",
    "gas_production": "FGPR",
    "reservoir_production": "FVPR",
    "water_injection": "FWIR",
    "gas_injection": "FGIR",
    "reservoir_injection": "FVIR",
}
PLACES = {"P1": (8, 8), "P2": (7, 2), "P3": (3, 4), "I1": (1, 1), "I2": (2, 7)}
_LIVE_OIL = """PVTO
 20 40 1.10 1.9 /
 60 150 1.22 1.4 /
 110 300 1.36 1.0
     600 1.30 1.3 /
/
PVDG
 20 0.06 0.012
 200 0.006 0.02
 700 0.0025 0.04 /
SGOF
 0 0 0.9 0
 0.05 0 0.7 0
 0.4 0.3 0.08 0
 0.6 0.6 0 0
 0.8 0.9 0 0 /
"""


def _reservoir(has_gas):
    text = RESERVOIR.replace("2 2 1 2 /", "6 4 5 6 /").replace("2500 0 /", "2017 0 /")
    if has_gas:
        dead = text[text.index("PVDO") : text.index("ROCK")]
        text = text.replace(dead, _LIVE_OIL).replace("WATER\n", "WATER\nGAS\nDISGAS\n")
        text = text.replace("2017 0 /", "2017 0 1900 0 1 /\nRSVD\n 1900 60\n 2100 60 /")
    vectors = [v for v in RATES.values() if has_gas or v[1] != "G"]
    return text + "\n".join([*vectors, "FWPT", "FWIT", "FPR", "WBHP\n/", "WOPT\n/", "SCHEDULE\n"])


def _keyword(name, rows):
    return f"{name}\n" + "".join(f" {row} /\n" for row in rows) + "/\n" if rows else ""


def _deck(random, has_gas):
    """Its text, the end of its history, and whether it has a forecast."""
    wells = ["P1", "I1", *(name for name in ("P2", "P3", "I2") if random.random() < 0.6)]
    phase = {name: "GAS" if has_gas and name == "I2" else "WATER" for name in wells}
    group = {name: random.choice(["EAST", "WEST"]) for name in wells} | {"P1": "EAST"}
    producers = [name for name in wells if name[0] == "P"]
    injectors = [name for name in wells if name[0] == "I"]
    scale = {name: 100 if phase[name] == "GAS" else 1 for name in wells}
    text = _reservoir(has_gas) + _keyword("GRUPTREE", ["EAST FIELD", "WEST FIELD"])
    heads = [
        f"{n} {group[n]} {PLACES[n][0]} {PLACES[n][1]} 1* {'OIL' if n[0] == 'P' else phase[n]}"
        for n in wells
    ]
    text += _keyword("WELSPECS", heads)
    text += _keyword(
        "COMPDAT", [f"{n} 2* 1 2 OPEN 1* {random.choice(['1*', 8])} 0.2" for n in wells]
    )
    mode, periods = random.choice(["ORAT", "LRAT", "RESV"]), random.randint(1, 4)
    for _ in range(periods):
        oil = {name: random.randint(30, 70) for name in producers}
        rows = [f"{n} OPEN {mode} {q} {q // 3} {60 * q * has_gas}" for n, q in oil.items()]
        share = 1.4 * sum(oil.values()) / len(injectors)
        text += _keyword("WCONHIST", rows)
        text += _keyword("WCONINJH", [f"{n} {phase[n]} OPEN {share * scale[n]}" for n in injectors])
        text += "TSTEP\n 3*20 /\n"
    if has_forecast := random.random() < 0.6:
        rows = [f"{n} OPEN LRAT 3* {random.randint(100, 400)} 1* 150" for n in producers]
        text += _keyword("WCONPROD", rows[: random.choice([1, 3, 3])])
        text += _keyword(
            "WCONINJE", [f"{n} {phase[n]} OPEN RATE {350 * scale[n]} 1* 300" for n in injectors]
        )
        for _ in range(2):
            limits = ["FIELD ORAT 200", "FIELD LRAT 90 2* 300 RATE", "EAST LRAT 3* 150 RATE"]
            limits += ["FIELD LRAT 5 2* 350 NONE", "EAST ORAT 120 3* RATE NO"]
            text += _keyword("GCONPROD", random.sample(limits, random.randint(0, 1)))
            limits = ["FIELD WATER RATE 280", "FIELD WATER VREP 3* 1.0"]
            text += _keyword("GCONINJE", random.sample(limits, random.random() < 0.3))
            text += "TSTEP\n 6*20 /\n"
    return text + "END\n", 60.0 * periods, has_forecast


def generated(seed, folder):
    """A study, and the day on which its history ends."""
    random = Random(seed)
    has_gas = random.random() < 0.4
    text, history, has_forecast = _deck(random, has_gas)
    new = {"name": "NEW", "role": "producer", "path": [[random.uniform(190, 290), 280]]}
    new |= random.choice([{}, {"liquid_rate": 250}, {"bhp": 150}, {"opens": history + 50}])
    wells = [new]
    if random.random() < 0.4:
        wells.append({"name": "J", "role": "injector", "path": [[220, 30]], "water_rate": 200})
    if random.random() < 0.5:
        change = random.choice([{"oil_rate": 150}, {"bhp": 160}, {"shut": True}])
        controls = [{"day": history + random.choice([0, 70]), **change}]
        wells.append({"name": "P1", "role": "producer", "controls": controls})
    if random.random() < 0.3:
        wells.append({"name": "I1", "role": "injector", "vary": {"water_rate": [0, 600]}})
    most = {key: random.randint(40, 250) for key in RATES}
    most |= {"water_production": random.randint(10, 80)}
    most |= {key: random.randint(3000, 15000) for key in ("gas_production", "gas_injection")}
    keys = random.sample([k for k in RATES if has_gas or "gas" not in k], random.randint(1, 3))
    days = None if has_forecast and random.random() < 0.6 else history + 300
    schedule = {"days": days, "max_step_days": 20}
    capacity = {key: most[key] for key in keys}
    return small_study(folder, text, wells=wells, capacity=capacity, schedule=schedule), history


def faults(seed, folder, simulators=()):
    """What is wrong with the export on plain Flow, and with the study on these simulators."""
    study, history = generated(seed, folder)
    own = plain_flow(write(folder / "own/SMALL.DATA", study.deck.read_text()))
    exported = plain_flow(export_study(study, folder / "export"))
    days, found = exported.numpy_vector("TIME", report_only=True), []
    count = int((days < history + 1e-3).sum())
    for key in ("FOPT", "FWPT", "FWIT", "FPR", "WBHP:P1", "WOPT:P1"):
        ours, theirs = (run.numpy_vector(key, report_only=True)[:count] for run in (exported, own))
        if not np.allclose(ours, theirs, 1e-4):
            found.append(f"{key} differs in the history")
    rates = {
        "plain": {
            v: exported.numpy_vector(v, report_only=True)[count:] for v in exported.keys("F*")
        }
    }
    for simulator in simulators:
        [curves] = evaluate(study, simulator).curves
        rates[simulator] = {k: v[curves.days > history + 1e-3] for k, v in curves.vectors.items()}
    for name, vectors in rates.items():
        for key, most in study.capacity.limits.items():
            share = vectors[RATES[key]].max() / most if RATES[key] in vectors else 0
            if share > 1.01:
                found.append(f"{key} is exceeded by {share - 1:.1%} on {name}")
    return found


if __name__ == "__main__":
    for seed in range(int(sys.argv[1]), int(sys.argv[2])):
        with tempfile.TemporaryDirectory() as folder:
            try:
                print(seed, *faults(seed, Path(folder), sys.argv[3:]) or ["right"], sep="; ")
            except InputError as error:
                print(seed, "refused", error.cause, sep="; ")
            except (AssertionError, SimulationError) as error:
                print(seed, "Flow failed", " ".join(str(error).split())[-150:], sep="; ")
