"""What the parts of the benchmark share."""

import os
import re
import time
from pathlib import Path
from threading import Event

from tests.benchmarks.common import public_file
from trustwell import evaluate, load_study
from trustwell.simulators.opening import open_model
from trustwell.study.case import open_case


def public_case(name):
    return open_case(load_study(public_file(name)))


def public_model(name):
    return open_model(Path(os.environ["TRUSTWELL_REFERENCE"], "data", name))


def compile_engine():
    for example in ("five-spot", "oil-rim"):
        evaluate(load_study(example).changed(simulator="builtin"))


def timed(simulator, scenario):
    """The curves, and the processor seconds of this process and its children."""

    def clock():
        times = os.times()
        return time.process_time() + times.children_user + times.children_system

    started = clock()
    curves = simulator.simulate(scenario, Event()).curves
    return curves, clock() - started


def memory(name):
    """In bytes, from this process's status."""
    return 1024 * int(re.search(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def heading(*names):
    row(*names)
    row(*["---"] * len(names))


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)
