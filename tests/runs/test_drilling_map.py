"""The map of where to drill, against single evaluations and against Flow."""

import json
from threading import Event

import numpy as np
import pytest

from tests.small_field import small_study, write
from tests.small_history import AXES, FORECAST, HISTORY, ORIGIN
from trustwell import InputError, evaluate, save_study, where_to_drill
from trustwell.cli import main
from trustwell.errors import CancelledError

pytestmark = pytest.mark.usefixtures("flow")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return small_study(tmp_path_factory.mktemp("field"), FORECAST, wells=[])


def gain(study, well, simulator):
    return np.subtract(
        *(evaluate(study.changed(wells=each), simulator).objectives for each in ([well], []))
    )


def test_the_map_fills_in_and_flow_agrees_on_its_best_and_worst_place(study):
    seen = []
    found = where_to_drill(study, places=9, on_progress=lambda so_far: seen.append(so_far))
    assert [len(each.wells) for each in seen] == list(range(1, 10))
    assert np.ptp(found.places[:4], axis=0).min() >= 200, "the first few spread over the field"
    assert str(found.best.opens) == "2020-07-19", "200 days after the start"
    best, worst = (gain(study, found.wells[n], "flow") for n in np.argsort(-found.mean)[[0, -1]])
    assert best - worst == pytest.approx(np.ptp(found.mean), rel=0.3)


def test_mean_and_spread_are_over_each_realizations_own_gain(study, tmp_path):
    tighter = write(tmp_path / "TIGHT.DATA", FORECAST.replace("128*0.2 ", "128*0.1 "))
    both = study.changed(realizations=[study.deck, tighter], builtin={"accuracy": "screening"})
    found = where_to_drill(both, "injector", places=2)
    first, second = gain(both, found.wells[1], "builtin")
    assert found.wells[1].role == "injector" and first != second
    assert found.mean[1] == pytest.approx((first + second) / 2, rel=1e-6)
    assert found.spread[1] == pytest.approx(abs(first - second) / 2, rel=1e-6)


def test_a_study_in_map_coordinates_has_its_areas_kept_and_gets_a_well_in_them(study):
    square = ORIGIN + np.array([(0, 200), (200, 200), (200, 400), (0, 400)]) @ AXES
    limits = {"area": square.tolist(), "length": [80, 200]}
    found = where_to_drill(study.changed(coordinates="map", constraints=limits), places=3)
    assert (found.places[:, 0] < 200).all() and (found.places[:, 1] > 200).all()
    path = np.array(found.wells[0].path)
    assert path[[0, -1], :2].mean(axis=0) == pytest.approx(ORIGIN + found.places[0] @ AXES, abs=1)
    assert 80 <= np.linalg.norm(np.diff(path, axis=0), axis=1).sum() <= 200


def test_it_says_why_there_is_nothing_to_try_and_can_be_cancelled(study, tmp_path):
    with pytest.raises(InputError, match="ends with the history, on day 200"):
        where_to_drill(small_study(tmp_path, HISTORY, wells=[]))
    with pytest.raises(InputError, match="leave no place for a producer"):
        where_to_drill(study.changed(constraints={"box": [[0, 10], [0, 10]]}))
    cancel = Event()
    with pytest.raises(CancelledError):
        where_to_drill(study, cancel=cancel, on_progress=lambda _: cancel.set())


def test_the_command_lists_the_best_place_first(study, tmp_path, capfd):
    save_study(study, file := tmp_path / "study.toml")
    assert main(["where-to-drill", str(file), "--places", "3", "--json"]) == 0
    data = json.loads(capfd.readouterr().out)
    best, *others = data["places"]
    assert data["estimate"] and len(others) == 2 and best["gain"] >= others[0]["gain"]
    assert data["well"]["path"] == best["path"]
    on_map = ORIGIN + (best["x"], best["y"]) @ AXES
    assert (best["easting"], best["northing"]) == pytest.approx(tuple(on_map))
