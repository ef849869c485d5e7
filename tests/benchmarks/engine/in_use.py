"""The engine as a user meets it: in a whole run, and from a cold start."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from threading import Event

import numpy as np

import trustwell
from tests.benchmarks.engine.measuring import heading, public_case, row
from trustwell.runs.workers.pool import LocalWorkers, Task
from trustwell.simulators.choice import create_simulator

_SIMULATIONS = {"fivespot-a": 300, "egg": 60}
_TURNS = 5
_UNTIL_FIRST_RESULT = """
import os, sys, trustwell
def leave(event):
    if isinstance(event, trustwell.Simulation):
        os._exit(0)
trustwell.run(trustwell.load_study("five-spot"), sys.argv[1], on_event=leave)
"""


def workers():
    heading(
        "study",
        "two workers against one: simulations",
        "two processes",
        "whole run, classic",
        "whole run, adaptive",
        "outside the simulator",
    )
    for name, count in _SIMULATIONS.items():
        *ratios, outside = np.transpose([_one_turn(name, count) for _ in range(_TURNS)])
        spreads = (f"{median(own):.2f} ({min(own):.2f} to {max(own):.2f})" for own in ratios)
        row(name, *spreads, f"{median(outside):.1%}")


def _one_turn(name, count):
    """One worker and two take turns, so that the machine's changing load bears on both alike."""
    few = count // 3
    alone = _side_by_side(name, few, 1)
    ratios = [alone / _side_by_side(name, few, 2), alone / _in_two_processes(name, few)]
    for method in ("classic", "adaptive"):
        (one, outside), (two, _) = (_whole_run(name, count, size, method) for size in (1, 2))
        ratios.append(one / two)
    return *ratios, outside


def _side_by_side(name, count, size):
    case = public_case(name)
    simulators = {("builtin", 0): create_simulator("builtin", case.model)}
    task = Task(case.scenario(), 0, "builtin")
    with closing(LocalWorkers(simulators, size, Event())) as pool:
        pool.submit(task).result()
        started = time.perf_counter()
        for future in [pool.submit(task) for _ in range(count)]:
            future.result()
        return time.perf_counter() - started


def _in_two_processes(name, count):
    """What the two cores can do when nothing at all is shared."""
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        return max(pool.map(_side_by_side, [name] * 2, [count // 2] * 2, [1] * 2))


def _whole_run(name, count, size, method):
    """Seconds for each simulation, and the share of the time that was not spent in one."""
    study, events = public_case(name).study, []
    study = study.changed(optimizer=study.optimizer.changed(method=method, max_simulations=count))
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        result = trustwell.run(
            study, folder, simulator="builtin", workers=size, on_event=events.append
        )
        seconds = time.perf_counter() - started
    inside = sum(event.seconds for event in events if isinstance(event, trustwell.Simulation))
    return seconds / result.simulations, 1 - inside / seconds


def launch():
    heading("from the start of the process", "seconds", "says that it is compiling")
    with tempfile.TemporaryDirectory() as folder:
        # Bytecode is kept, as it is in an installation.
        environment = {**os.environ, "NUMBA_CACHE_DIR": folder, "PYTHONPYCACHEPREFIX": folder}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)

        def show(name, commands):
            seconds, said = [], False
            for command in commands:
                started = time.perf_counter()
                done = subprocess.run(
                    [sys.executable, *command], env=environment, capture_output=True, check=True
                )
                seconds.append(time.perf_counter() - started)
                said |= b"Compiling" in done.stderr
            row(name, f"{median(seconds):.1f}", "yes" if said else "no")

        evaluate = ["-m", "trustwell", "evaluate", "five-spot"]
        runs = [["-c", _UNTIL_FIRST_RESULT, Path(folder, f"run-{n}")] for n in range(5)]
        show("first `trustwell evaluate five-spot`", [evaluate])
        show("later ones", [evaluate] * 5)
        show("the first result of a run", runs)
