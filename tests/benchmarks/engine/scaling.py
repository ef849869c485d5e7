"""Egg's rock, wells and schedule on larger grids."""

import tempfile
from itertools import product
from pathlib import Path

import numpy as np

from tests.benchmarks.common import in_new_process
from tests.benchmarks.engine.measuring import (
    compile_engine,
    heading,
    memory,
    public_case,
    public_model,
    row,
    timed,
)
from tests.engine.decks import array, keyword, runspec
from trustwell.deck.scenario import Scenario
from trustwell.deck.wells import deck_wells
from trustwell.simulators.choice import create_simulator
from trustwell.simulators.opening import open_model

_EGG = (60, 60, 7)
_TURNS = 7


def tenfold():
    """Ten Eggs side by side, and one Egg in cells a tenth the size."""
    grids = (_EGG, (1, 1)), (_EGG, (5, 2)), ((130, 130, 15), (1, 1))
    egg, *larger = _table(grids, _TURNS)
    print()
    heading("against Egg", "cells", "time for a step", "its range", "memory")
    for name, (cells, steps, peak) in zip(("side by side", "refined"), larger, strict=True):
        ratios = steps / egg[1]
        spread = f"{ratios.min():.1f} to {ratios.max():.1f}"
        median = f"{np.median(ratios):.1f}"
        row(name, f"{cells / egg[0]:.1f}", median, spread, f"{peak / egg[2]:.1f}")


def million():
    _table([((230, 230, 26), (1, 1))], 1)


def with_gas():
    """SPE9 side by side with itself, to day 300."""
    _table([((1, 1),), ((4, 3),), ((11, 10),)], 1, _spe9s)


def _table(grids, turns, make=None):
    """For each grid: its cells, the seconds for a step in each turn, and its memory."""
    heading("grid", "active cells", "FOPT", "steps", "seconds", "a step", "memory", "a cell")
    with tempfile.TemporaryDirectory() as folder:
        decks = [Path(folder, f"EGG{number}.DATA") for number in range(len(grids))]
        for deck, grid in zip(decks, grids, strict=True):
            deck.write_text((make or _eggs)(*grid))
            # Flow initialises the deck first, and a process of its own has a peak of its own.
            in_new_process(_initialise, deck)
        alone = [in_new_process(_measure, deck) for deck in decks]
        times = _in_turns(decks, turns) if turns > 1 else np.array([[a[3]] for a in alone])
    results = []
    for (cells, oil, steps, _, peak, shape), own in zip(alone, times, strict=True):
        seconds = np.median(own)
        row(
            " × ".join(map(str, shape)),
            *(f"{cells:,}", f"{oil:,.0f}", steps, f"{seconds:.3g}", f"{seconds / steps:.3g} s"),
            *(f"{peak / 1e6:,.0f} MB", f"{peak / cells:,.0f} B"),
        )
        results.append((cells, own / steps, peak))
    return results


def _in_turns(decks, turns):
    """Seconds by deck and turn. Taking turns lets the machine's changing load bear on all alike."""
    models = [open_model(deck) for deck in decks]
    sizes = [len(model.reservoir.grid.active_cells) for model in models]
    engines = [create_simulator("builtin", model) for model in models]
    for engine in engines:
        timed(engine, Scenario(days=1e-6))
    seconds = np.empty((len(decks), turns))
    for turn, at in product(range(turns), range(len(decks))):
        repeats = max(sizes) // sizes[at]
        seconds[at, turn] = np.mean([timed(engines[at], Scenario())[1] for _ in range(repeats)])
    return seconds


def _initialise(deck):
    open_model(deck)


def _measure(deck):
    """Memory is the peak of the resident set over what the idle, loaded engine holds."""
    compile_engine()
    idle = memory("VmRSS")
    model = open_model(deck)
    engine, cells = create_simulator("builtin", model), len(model.reservoir.grid.active_cells)
    timed(engine, Scenario(days=1e-6))
    curves, seconds = timed(engine, Scenario())
    peak, shape = memory("VmHWM") - idle, model.deck.dimensions
    return cells, curves.at("FOPT"), len(curves.days), seconds, peak, shape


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


def _spe9s(copies):
    """Every other copy is mirrored, so that the layers join."""
    model = public_model("spe9/SPE9_CP.DATA")
    deck, values, (nx, ny, nz) = model.deck, model.reservoir.properties, model.deck.dimensions
    i, j = (
        np.concatenate([np.arange(size)[:: (-1) ** n] for n in range(count)])
        for size, count in zip((nx, ny), copies, strict=True)
    )
    index = np.arange(nx * ny * nz).reshape(nz, ny, nx)[np.ix_(range(nz), j, i)]
    text = runspec(index.shape[::-1], "FIELD").replace("WATER\n", "WATER\nGAS\nDISGAS\n")
    text = text.replace("300 40 3 300", "9000 40 3 9000") + array("DZ", values["DZ"][index])
    text += f"DX\n {index.size}*300 /\nDY\n {index.size}*300 /\n"
    text += array("TOPS", (values["DEPTH"] - values["DZ"] / 2)[index[0]])
    text += "".join(array(name, values[name][index]) for name in ("PORO", "PERMX"))
    text += keyword("COPY", "PERMX PERMY", "PERMX PERMZ") + keyword("MULTIPLY", "PERMZ 0.01")
    text += "".join(k.text for name in ("PROPS", "SOLUTION") for k in deck.section(name))
    heads = []
    for well in deck_wells(deck):
        for at in product(
            *(np.flatnonzero(a == b) + 1 for a, b in zip((i, j), well.ijk[0], strict=False))
        ):
            heads.append(f"{well.name[0]}{len(heads)} G {at[0]} {at[1]} 9110 OIL")
    return (
        f"{text}SCHEDULE\n{keyword('WELSPECS', *heads)}"
        + keyword("COMPDAT", "'I*' 2* 11 15 OPEN 2* 1", "'P*' 2* 2 4 OPEN 2* 1")
        + keyword("WCONPROD", "'P*' OPEN ORAT 1500 4* 1000")
        + keyword("WCONINJE", "'I*' WATER OPEN RATE 5000 1* 4000")
        + "TSTEP\n 300 /\nEND\n"
    )
