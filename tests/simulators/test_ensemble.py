"""Realizations that wait on disk give the same results, and leave memory."""

import gc
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Event

import numpy as np
import pytest

from tests.small_field import DECK, NEW_WELL, small_study, write
from trustwell.bundled import bundled_folder
from trustwell.runs.workers.cluster.dask_plugins import packed, unpacked
from trustwell.simulators import disk_store, ensemble
from trustwell.simulators.choice import create_simulator
from trustwell.simulators.disk_store import OnDisk
from trustwell.simulators.ensemble import StoredModel
from trustwell.study.case import open_case
from trustwell.study.study_file import load_study

pytestmark = pytest.mark.usefixtures("flow")


@pytest.fixture
def no_room(monkeypatch):
    monkeypatch.setattr(ensemble, "CELLS_IN_MEMORY", 0)
    monkeypatch.setattr(disk_store, "MEMORY_BYTES", 0)


def push_out():
    return [OnDisk(np.zeros(1)) for _ in range(3)]


def oil(simulator, scenario):
    return simulator.simulate(scenario, Event()).curves.at("FOPT")


def test_few_realizations_are_in_memory_at_once(tmp_path, no_room):
    texts = [DECK.replace("128*0.2", f"128*0.2{n}") for n in range(5)]
    decks = [write(tmp_path / f"R{n}.DATA", text) for n, text in enumerate(texts)]
    study = small_study(tmp_path, realizations=decks, wells=[NEW_WELL | {"opens": 200}])
    case = open_case(study)
    simulators = [create_simulator("builtin", model) for model in case.models]
    grids = [weakref.ref(model.reservoir.grid) for model in case.models[1:]]
    jobs = [(simulator, case.scenario(None, n)) for n, simulator in enumerate(simulators)]
    with ThreadPoolExecutor(3) as pool:
        ours = list(pool.map(oil, *zip(*jobs * 2, strict=True)))
    gc.collect()
    assert sum(grid() is not None for grid in grids) <= 1
    alone = [open_case(study.changed(deck=deck, realizations=())) for deck in decks]
    assert ours == [oil(create_simulator("builtin", c.model), c.scenario()) for c in alone] * 2
    assert len(set(ours)) == 5
    assert open_case(study).models == case.models

    write(decks[2], texts[0])
    assert oil(simulators[2], jobs[2][1]) == ours[2]
    assert oil(create_simulator("builtin", open_case(study).models[2]), jobs[2][1]) == ours[0]


@pytest.mark.parametrize("name", ["builtin", "flow"])
def test_a_stored_field_simulates_alike_here_and_on_a_worker(no_room, name):
    study = load_study(bundled_folder("decks") / "terrace" / "infill.toml", ["schedule.days=1500"])
    case = open_case(study)
    plain, scenario = replace(case.model), case.scenario()
    if name == "flow":
        scenario = replace(scenario, wells=(), days=5)
    stored = StoredModel(replace(plain.deck), replace(plain.reservoir), (), False)
    simulator = create_simulator(name, stored, adapt_deck=True, accuracy="screening")
    expected = oil(create_simulator(name, plain, accuracy="screening"), scenario)
    for each in (simulator, simulator, unpacked(packed(simulator))):
        push_out()
        assert oil(each, scenario) == expected
    if name == "builtin":
        engine = weakref.ref(simulator.engine)
        push_out()
        assert engine() is None
        assert simulator.engine.histories == [1]
        assert simulator.engine.reservoir is stored.reservoir


def test_the_room_of_what_is_no_longer_needed_is_used_again(no_room):
    sizes = []
    for number in range(6):
        stored = OnDisk(np.full(100_000, number))
        push_out()
        assert (stored.get() == number).all()
        sizes.append(disk_store._store()._pages)
    assert sizes[-1] == sizes[2]
