"""Runs either Flow with no help from Trustwell, and holds the engine's curves against it."""

import os
import subprocess
import sys

import resfo
from resdata.summary import Summary

from tests.conftest import missing
from tests.engine.decks import vouch_for_files
from tests.small_field import plain_flow, write
from trustwell.simulators.flow import find_flow
from trustwell.simulators.flow_installations import mpi_environment
from trustwell.simulators.settings import Settings

_WHEEL = (
    "import sys; from opm.simulators.{0} import {0}Simulator as Flow;"
    "sys.exit(Flow(sys.argv[1], ['--enable-async-ecl-output=false']).run())"
)


def write_case(folder, case):
    for name, arrays in case.imports.items():
        folder.mkdir(parents=True, exist_ok=True)
        resfo.write(folder / name, [(f"{key:<8}", values) for key, values in arrays.items()])
    return write(folder / "CASE.DATA", case.text)


def run_flow(deck, kind):
    """Leaves the files beside the deck from which the engine starts."""
    if not find_flow(Settings(flow=kind)):
        missing(f"there is no Flow of the kind {kind}")
    summary = plain_flow(deck) if kind == "path" else _on_the_wheel(deck)
    vouch_for_files(deck)
    return summary


def _on_the_wheel(deck):
    environment = {**os.environ, "OMP_NUM_THREADS": "1", **mpi_environment(deck.parent.parent)}
    phases = "BlackOil" if "\nOIL\n" in deck.read_text() else "GasWater"
    done = subprocess.run(
        [sys.executable, "-c", _WHEEL.format(phases), deck.name],
        cwd=deck.parent,
        capture_output=True,
        text=True,
        errors="replace",
        env=environment,
        timeout=15,
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr
    return Summary(str(deck.with_suffix("")))


def misses(curves, summary):
    """At the end, each as a share of what is allowed: 1% of oil and pressure, 2% of gas, and for
    water 2% of all liquid; for a well 3% of the same totals."""

    def theirs(key):
        return summary.last_value(key) if key in summary else 0.0

    liquid = max(theirs("FOPT") + theirs("FWPT"), theirs("FWIT"))
    scales = {"OPT": theirs("FOPT"), "GPT": theirs("FGPT"), "GIT": theirs("FGIT")}
    scales |= {"WPT": liquid, "WIT": liquid, "AQT": liquid, "PR": theirs("FPR")}
    found = {}
    for key in [*(f"F{name}" for name in scales), *summary.keys("W??T:*")]:
        if key in summary and scales.get(key[1:4]) and key in curves.vectors:
            allowed = 0.03 if ":" in key else 0.01 if key in ("FOPT", "FPR") else 0.02
            found[key] = (curves.at(key) - theirs(key)) / scales[key[1:4]] / allowed
    return found
