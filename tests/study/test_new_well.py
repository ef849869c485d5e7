from datetime import date

import numpy as np
import pytest

from tests.small_field import DECK, STEPS, WELLS, with_schedule, write
from trustwell import load_study
from trustwell.deck.history import end_of_history
from trustwell.deck.reader import read_deck
from trustwell.simulators.opening import open_model
from trustwell.study.new_well import new_well, path_in_the_oil
from trustwell.study.schema import Study

OBSERVED = "WCONHIST\n 'P1' 'OPEN' 'ORAT' 300 20 /\n/\nTSTEP\n 60 /\n"
FORECAST = "WCONPROD\n 'P1' 'OPEN' 'BHP' 5* 170 /\n/\n"


@pytest.fixture(scope="module")
def terrace():
    study = Study(deck=load_study("infill").deck)
    return study, open_model(study.deck)


def fluids_along(reservoir, path, state):
    """The share of a path in cells with more oil than gas or water, by sampling it."""
    grid, points = reservoir.grid, np.array(path)
    steps = np.linspace(points[:-1], points[1:], 50).transpose(1, 0, 2).reshape(-1, 3)
    found = [grid.trace(point, np.add(point, (0, 0, 0.01))).cells[:1] for point in steps]
    cells = grid.active_index[np.concatenate(found)]
    return (state["SOIL"][cells] > 0.4).sum() / len(steps)


@pytest.mark.parametrize(
    ("schedule", "end"),
    [
        (WELLS + STEPS, None),
        (WELLS + OBSERVED + STEPS, 460),
        (WELLS + OBSERVED + FORECAST + STEPS, 60),
        (WELLS + OBSERVED + FORECAST + OBSERVED + FORECAST + STEPS, 120),
    ],
)
def test_history_ends_where_a_forecast_follows_the_last_observed_rates(tmp_path, schedule, end):
    assert end_of_history(read_deck(write(tmp_path / "A.DATA", with_schedule(schedule)))) == end


def test_a_new_well_opens_after_the_history_with_the_median_targets_of_its_neighbours(terrace):
    producer = new_well(*terrace, "producer", ((2000, 1000),))
    assert (producer.name, producer.opens) == ("PROD1", date(2030, 1, 1))
    assert (producer.liquid_rate, producer.bhp) == (np.median([650, 550, 850]), 120)
    injector = new_well(*terrace, "injector", ((2000, 1000),), day=1826)
    assert (injector.water_rate, injector.bhp, injector.opens) == (1200, 280, date(2031, 1, 1))


def test_the_wells_of_the_study_are_neighbours_too(tmp_path, flow):
    model = open_model(deck := write(tmp_path / "A.DATA", DECK))
    own = {"name": "P1", "role": "producer", "path": [[375, 375]], "oil_rate": 90, "bhp": 150}
    well = new_well(Study(deck=deck, wells=[own]), model, "producer", ((100, 300),))
    assert (well.oil_rate, well.bhp, well.opens) == (90, 150, None)


def test_a_drawn_well_lies_in_the_oil_where_a_level_one_would_not(terrace):
    reservoir = terrace[1].reservoir
    path = path_in_the_oil(reservoir, "producer", (400, 1000), (2300, 1000))
    assert [path[0][:2], path[-1][:2]] == [(400, 1000), (2300, 1000)]
    level = (path[0], (*path[-1][:2], path[0][2]))
    landed, plain = (fluids_along(reservoir, each, reservoir.initial) for each in (path, level))
    assert landed > 0.85 > plain


def test_it_lands_in_the_oil_of_the_day_that_it_opens(terrace):
    reservoir = terrace[1].reservoir
    layers = reservoir.grid.ijk(reservoir.grid.active_cells)[:, 2]
    for layer in (1, 3):
        later = {"SOIL": np.where(layers == layer, 0.7, 0.1)}
        path = path_in_the_oil(reservoir, "producer", (1300, 1250), (1600, 1350), later)
        assert fluids_along(reservoir, path, later) > 0.85
