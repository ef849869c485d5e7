"""The engine as a Simulator: maps, threads, stopping, its cache and hard cases."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Event, Timer

import numpy as np
import pytest
from resdata.resfile import ResdataFile

from tests.engine.decks import (
    FLUIDS,
    SWOF,
    faulted,
    on_both,
    simulate,
    two_wells,
)
from tests.engine.variations import BASE, HALF, RUN, SEALED
from tests.small_field import write
from trustwell.deck.scenario import Scenario
from trustwell.errors import CancelledError, InputError
from trustwell.simulators.builtin import BuiltinSimulator
from trustwell.simulators.opening import open_model

pytestmark = pytest.mark.usefixtures("flow")
RIGID = "PVTW\n 250 1 0 0.5 0 /\nPVCDO\n 250 1 0 3 0 /\nDENSITY\n 780 1040 1 /\n"


@pytest.fixture(scope="module")
def deck(tmp_path_factory):
    return write(tmp_path_factory.mktemp("faulted") / "CASE.DATA", faulted(BASE + RUN))


def test_maps_are_flows_and_change_no_result(tmp_path):
    text = faulted(BASE + HALF + HALF).replace("BASIC=0", "BASIC=3 FREQ=80")
    plain, _ = on_both(tmp_path, text)
    outcome = simulate(tmp_path / "deck" / "CASE.DATA", snapshots=2)
    assert outcome.curves.at("FOPT") == plain.at("FOPT")
    assert outcome.snapshots.days == pytest.approx([600, 1200])
    theirs = ResdataFile(str(tmp_path / "deck" / "CASE.UNRST"))
    for name, tolerance in (("PRESSURE", 0.5), ("SWAT", 0.004)):
        expected = np.array([list(values) for values in theirs[name][-2:]])
        assert abs(outcome.snapshots.maps[name] - expected).mean() < tolerance


def test_threads_give_the_very_same_curves(deck):
    engine = BuiltinSimulator(open_model(deck))

    def oil(days):
        return engine.simulate(Scenario(days=days), Event()).curves.vectors["FOPT"].tolist()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(oil, [300, 900] * 10)) == [oil(300), oil(900)] * 10


def test_a_long_simulation_can_be_stopped(deck):
    engine, cancel = BuiltinSimulator(open_model(deck), "fine"), Event()
    engine.simulate(Scenario(days=1), cancel)
    stops = tuple(np.linspace(0, 1200, 100_000)[1:])
    Timer(0.05, cancel.set).start()
    with pytest.raises(CancelledError):
        engine.simulate(Scenario(report_days=stops), cancel)


def test_an_unknown_accuracy_is_refused(deck):
    with pytest.raises(InputError, match="coarse, normal, fine"):
        BuiltinSimulator(open_model(deck), "exact")


def test_a_new_process_knows_whether_it_must_compile(deck, tmp_path):
    def is_compiled(**environment):
        code = "from trustwell.simulators.builtin import *; print(compiled_solvers()['oil–water'])"
        return subprocess.check_output([sys.executable, "-c", code], env=os.environ | environment)

    simulate(deck)
    assert is_compiled().strip() == b"True"
    assert is_compiled(NUMBA_CACHE_DIR=str(tmp_path)).strip() == b"False"


def test_the_launch_that_compiles_gives_the_same_digits_as_later_ones(tmp_path):
    command = [sys.executable, "-m", "trustwell", "evaluate", "five-spot", "--json"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    first, later = (json.loads(subprocess.check_output(command, env=environment)) for _ in range(2))
    assert first["objective"] == later["objective"]


def test_a_reservoir_without_wells_stays_at_rest(tmp_path):
    deck = write(tmp_path / "CASE.DATA", faulted("TSTEP\n 3650 /\n"))
    maps, initial = simulate(deck, snapshots=1).snapshots.maps, open_model(deck).reservoir.initial
    assert abs(maps["SWAT"][0] - initial["SWAT"]).max() < 2e-3
    assert abs(maps["PRESSURE"][0] - initial["PRESSURE"]).max() < 0.02


def test_without_compressibility_as_much_comes_out_as_goes_in(tmp_path):
    text = faulted(two_wells("LRAT 3* 400 1* 100") + RUN, props=RIGID + SWOF)
    curves = simulate(write(tmp_path / "CASE.DATA", text)).curves
    assert curves.at("FWIT") == pytest.approx(250 * 1200, rel=1e-3)
    assert curves.at("FLPT") == pytest.approx(250 * 1200, rel=1e-3)


def sealed_apart(folder, fluids):
    """The pressures at the producer and at the injector, and the curves."""
    text = faulted(two_wells("ORAT 500 4* 100") + RUN, grid=SEALED, props=fluids + SWOF)
    outcome = simulate(write(folder / "CASE.DATA", text), snapshots=1)
    pressure = outcome.snapshots.maps["PRESSURE"][0].reshape(4, 5, 8)
    return pressure[0, 0, 0], pressure[0, -1, -1], outcome.curves


def test_wells_in_sealed_compartments_end_on_their_pressure_limits(tmp_path):
    at_producer, at_injector, curves = sealed_apart(tmp_path, FLUIDS)
    assert at_producer == pytest.approx(100, abs=1)
    assert at_injector == pytest.approx(400, abs=4)
    assert curves.at("FWIT") < 0.02 * 250 * 1200


def test_nothing_flows_in_sealed_compartments_of_rigid_fluids(tmp_path):
    # Any pressure that stops the well solves the equations here, so only that side is fixed.
    at_producer, at_injector, curves = sealed_apart(tmp_path, RIGID)
    assert 0 < at_producer < 101
    assert 396 < at_injector < 440
    assert curves.at("FWIT") == pytest.approx(0, abs=1)
    assert curves.at("FLPT") == pytest.approx(0, abs=1)


def test_a_few_tiny_cells_change_next_to_nothing(deck, tmp_path):
    text = faulted(BASE + RUN, grid="EQUALS\n MULTPV 1E-6 3 3 3 3 2 2 /\n/\nMINPV\n 1E-9 /\n")
    curves = simulate(write(tmp_path / "CASE.DATA", text)).curves
    assert curves.at("FOPT") == pytest.approx(simulate(deck).curves.at("FOPT"), rel=0.01)
