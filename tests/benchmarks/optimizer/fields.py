"""Seeded waterfloods with one, two or four free wells, small enough to simulate by the thousand."""

import numpy as np

from decks.generate import heterogeneous_field, include_text
from trustwell.study.study_file import parse_study

CELL, TOP, LAYER = 30.0, 2000.0, 8.0
SHAPES = {1: (32, 32, 1), 2: (20, 20, 3), 4: (34, 34, 1)}

DECK = """RUNSPEC
DIMENS
 {nx} {ny} {nz} /
OIL
WATER
METRIC
START
 1 JAN 2030 /
UNIFOUT
GRID
INIT
DX
 {cells}*{cell} /
DY
 {cells}*{cell} /
DZ
 {cells}*{layer} /
TOPS
 {columns}*{top} /
{rock}PROPS
PVTW
 200 1.02 4.5e-5 0.45 0 /
PVCDO
 200 1.2 1.5e-4 {viscosity:.2f} 0 /
ROCK
 200 4e-5 /
DENSITY
 830 1030 0.9 /
SWOF
{table}
/
SOLUTION
EQUIL
 {top} 200 {contact} 0 /
SUMMARY
SCHEDULE
TSTEP
 1 /
END
"""


def write_deck(folder, seed, shape, contact=3000.0):
    """Returns the deck's path and its pore volume. The oil's viscosity varies with the seed."""
    nx, ny, nz = shape
    random = np.random.default_rng(seed)
    layers = [heterogeneous_field(10 * seed + k, nx, ny, 150, 1.2) for k in range(nz)]
    permeability, porosity = np.array(layers).transpose(1, 0, 2, 3)
    if seed % 2 and nx == ny:
        permeability, porosity = permeability.swapaxes(1, 2), porosity.swapaxes(1, 2)
    rock = {"PERMX": permeability, "PERMY": permeability, "PERMZ": permeability / 10}
    rows = [(0.15 + 0.65 * s, 0.5 * s**2.5, (1 - s) ** 2) for s in np.linspace(0, 1, 14)]
    text = DECK.format(
        **{"nx": nx, "ny": ny, "nz": nz, "cells": nx * ny * nz, "columns": nx * ny},
        **{"cell": CELL, "layer": LAYER, "top": TOP, "contact": contact},
        rock=include_text(rock | {"PORO": porosity}),
        viscosity=np.exp(random.uniform(np.log(0.7), np.log(6))),
        table="\n".join(f" {s:.4f} {w:.5f} {o:.5f} 0" for s, w, o in [*rows, (1, 1, 0)]),
    )
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"FIELD{nx}X{nz}_{seed}.DATA"
    path.write_text(text)
    return path, float(porosity.sum() * CELL**2 * LAYER)


def generated_study(folder, free_wells, seed):
    """One: a producer among three injectors. Two: a producer and an injector, over an aquifer.
    Four, and any more: as many horizontal producers as vertical injectors."""
    shape = SHAPES.get(free_wells, (60, 60, 3))
    random = np.random.default_rng([seed, free_wells])
    deck, pores = write_deck(folder, seed, shape, TOP + 2 * LAYER if free_wells == 2 else 3000.0)
    days, width = 2000, CELL * shape[0]
    rate = random.uniform(0.35, 0.7) * pores / days
    producers, injectors = max(1, free_wells // 2), 3 if free_wells == 1 else free_wells // 2
    wells = []
    for number in range(1, producers + 1):
        heel, angle = random.uniform(0.25, 0.75, 2) * width, random.uniform(0, 2 * np.pi)
        toe = heel + 0.2 * width * np.array([np.cos(angle), np.sin(angle)])
        path = [[*point.round().tolist(), TOP + LAYER * shape[2] / 2] for point in (heel, toe)]
        controls = {"liquid_rate": round(rate / producers), "bhp": 130, "optimize": True}
        wells.append({"name": f"P{number}", "role": "producer", "path": path, **controls})
    for number in range(1, injectors + 1):
        path = [(random.uniform(0.05, 0.95, 2) * width).round().tolist()]
        controls = {"water_rate": round(rate / injectors), "bhp": 330, "optimize": free_wells > 1}
        wells.append({"name": f"I{number}", "role": "injector", "path": path, **controls})
    return parse_study(
        {
            "deck": deck,
            "schedule": {"days": days},
            "wells": wells,
            "constraints": {"length": [60, round(0.5 * width)], "spacing": 90},
        }
    )
