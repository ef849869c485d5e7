"""Egg's rock, wells and schedule on larger grids."""

import re
import tempfile
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from tests.benchmarks.engine.measuring import heading, public_case, row, timed
from tests.simulators.builtin.decks import array, keyword, runspec
from trustwell.deck.scenario import Scenario
from trustwell.deck.wells import deck_wells
from trustwell.simulators.builtin.simulator import warm_up
from trustwell.simulators.choice import create_simulator
from trustwell.simulators.opening import open_model

_EGG = (60, 60, 7)


def tenfold():
    """Ten Eggs side by side, and one Egg in cells a tenth the size."""
    egg, *larger = _table((_EGG, (1, 1)), (_EGG, (5, 2)), ((130, 130, 15), (1, 1)))
    print()
    heading("against Egg", "cells", "time for a step", "memory")
    for name, figures in zip(("side by side", "refined"), larger, strict=True):
        row(name, *(f"{ratio:.1f}" for ratio in np.divide(figures, egg)))


def million():
    _table(((230, 230, 26), (1, 1)))


def _table(*grids):
    heading("grid", "active cells", "FOPT", "steps", "seconds", "a step", "memory", "a cell")
    results = []
    for shape, copies in grids:
        with tempfile.TemporaryDirectory() as folder:
            deck = Path(folder, "FINE.DATA")
            deck.write_text(_eggs(shape, copies))
            # Flow initialises the deck first, and a process of its own has a peak of its own.
            _in_new_process(_initialise, deck)
            cells, oil, steps, seconds, memory = _in_new_process(_measure, deck)
        row(
            " × ".join(map(str, np.multiply(shape, (*copies, 1)))),
            *(f"{cells:,}", f"{oil:,.0f}", steps, f"{seconds:.3g}", f"{seconds / steps:.3g} s"),
            *(f"{memory / 1e6:,.0f} MB", f"{memory / cells:,.0f} B"),
        )
        results.append((cells, seconds / steps, memory))
    return results


def _in_new_process(function, deck):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, deck).result()


def _initialise(deck):
    open_model(deck)


def _measure(deck):
    """Memory is the peak of the resident set over what the idle, loaded engine holds."""
    warm_up()
    idle = _memory("VmRSS")
    model = open_model(deck)
    engine, cells = create_simulator("builtin", model), len(model.reservoir.grid.active_cells)
    timed(engine, Scenario(days=1e-6))
    runs = [timed(engine, Scenario()) for _ in range(max(1, min(5, 600_000 // cells)))]
    curves, seconds = min(runs, key=lambda run: run[1])
    return cells, curves.at("FOPT"), len(curves.days), seconds, _memory("VmHWM") - idle


def _memory(name):
    return 1024 * int(re.search(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def _eggs(shape, copies):
    """Each of `shape` cells, which take the rock of the Egg cell that holds their centre."""
    model, ratios = public_case("egg").model, np.divide(shape, _EGG)
    old = [((np.arange(n) + 0.5) / r).astype(int) for n, r in zip(shape, ratios, strict=True)]
    index = model.reservoir.grid.active_index.reshape(_EGG[::-1])[np.ix_(*old[::-1])]
    index = np.tile(index, (1, *copies[::-1]))
    text = runspec(index.shape[::-1]) + array("ACTNUM", index >= 0)
    for axis, size in zip("XYZ", (8, 8, 4) / ratios, strict=True):
        text += f"D{axis}\n {index.size}*{size:.9g} /\n"
    text += f"TOPS\n {index[0].size}*4000 /\nPORO\n {index.size}*0.2 /\n"
    text += array("PERMX", model.reservoir.properties["PERMX"][index])
    text += keyword("COPY", "PERMX PERMY", "PERMX PERMZ") + keyword("MULTIPLY", "PERMZ 0.1")
    text += "".join(k.text for name in ("PROPS", "SOLUTION") for k in model.deck.section(name))
    heads = []
    for well, copy in product(deck_wells(model.deck), np.ndindex(copies)):
        i, j, _ = (np.add(well.ijk[0], 0.5) * ratios).astype(int) + np.multiply(shape, (*copy, 0))
        heads.append(f"{well.name[0]}{len(heads)} G {i + 1} {j + 1} 4002 OIL")
    return (
        f"{text}SCHEDULE\n{keyword('WELSPECS', *heads)}"
        + keyword("COMPDAT", f"'*' 2* 1 {shape[2]} OPEN 2* 0.2")
        + keyword("WCONPROD", "'P*' OPEN BHP 5* 395")
        + keyword("WCONINJE", "'I*' WATER OPEN RATE 79.5 1* 420")
        + "TSTEP\n 3600 /\nEND\n"
    )
