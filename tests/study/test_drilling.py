"""Wells from a platform, their perforations, and map coordinates."""

import json
import re

import numpy as np
import pytest

import trustwell
from tests.small_field import DECK, NEW_WELL, small_study
from trustwell.cli.entry import main
from trustwell.errors import InfeasibleError, InputError
from trustwell.reservoir.crossings import fluid_lengths
from trustwell.study.case import Case, open_case
from trustwell.study.coordinates import in_grid
from trustwell.study.default_limits import default_limits
from trustwell.study.drilling_warnings import drilling_warnings

RADIUS = 30 / np.radians(6)
PLATFORM = {"name": "A", "position": [-500, 125], "kick_off": 2015 - RADIUS, "depth": -25}
LEVEL = NEW_WELL | {"path": [[110, 125, 2015], [330, 125, 2015]]}
DRILLED = LEVEL | {"platform": "a"}
# The grid's x runs 30° east of north, its y 90° to the right of that, and the map is in feet.
ON_MAP = DECK.replace(
    "GRID\n",
    "GRID\nMAPUNITS\n FEET /\nMAPAXES\n 500866.0254 6999500 500000 7000000 500500 7000866.0254 /\n",
)


@pytest.fixture(scope="module")
def small(tmp_path_factory, flow):
    case = open_case(small_study(tmp_path_factory.mktemp("field"), ON_MAP, platforms=[PLATFORM]))
    return lambda *wells, **changes: Case(case.study.changed(wells=wells, **changes), case.models)


@pytest.fixture(scope="module")
def terrace():
    deck = trustwell.load_study("oil-rim").deck.parent.parent / "terrace" / "TERRACE.DATA"
    case = open_case(trustwell.Study(deck=deck))
    return lambda *wells, **changes: Case(case.study.changed(wells=wells, **changes), case.models)


def connections(case):
    return case.scenario().wells[0].connections


def to_map(points):
    axes = np.array([[0.5, 0.8660254], [0.8660254, -0.5]]) / 0.3048
    return [[*((500000, 7000000) + np.array(p[:2]) @ axes), *p[2:]] for p in points]


def test_a_well_is_measured_and_paid_for_from_the_surface(small):
    case = small(DRILLED, objective={"npv": {"length_cost": 2}})
    expected = 25 + 2015 - RADIUS + np.pi / 2 * RADIUS + 830 - RADIUS
    hole = case.trajectory("NEW")
    assert hole.points[0].tolist() == [-500, 125, -25] and hole.max_dogleg == 6
    assert (hole.measured_depth, hole.length) == pytest.approx((expected, 220))
    result = trustwell.evaluate(case.study, "builtin")
    assert result.objective == pytest.approx(-2 * expected)
    assert result.trajectories["NEW"].measured_depth == pytest.approx(expected)
    # It is open from the grid's edge, which it passes before its heel.
    assert case.open_stretches("NEW") == [pytest.approx((expected - 330, expected))]


def test_evaluate_gives_each_wells_measured_depth_open_length_and_dogleg(small, tmp_path, capsys):
    study = small(DRILLED | {"perforate": {"measured_depth": [0, 2600]}}).study
    trustwell.save_study(study, tmp_path / "study.toml")
    assert main(["evaluate", str(tmp_path / "study.toml"), "--simulator", "builtin", "--json"]) == 0
    [well] = json.loads(capsys.readouterr().out)["wells"]
    at_edge = 25 + 2015 - RADIUS + np.pi / 2 * RADIUS + 500 - RADIUS
    assert well["measured_depth"] == pytest.approx(at_edge + 330) and well["max_dogleg"] == 6
    assert well["open_length"] == pytest.approx(2600 - at_edge)
    assert well["length_in"] == pytest.approx({"oil": 220, "gas": 0, "water": 0, "outside": 0})


@pytest.mark.parametrize("method", ["adaptive", "classic"])
def test_every_well_of_a_search_on_the_map_can_be_drilled(small, tmp_path, method):
    case = small(
        DRILLED | {"path": to_map(LEVEL["path"]), "free": ["toe"] if method == "classic" else None},
        platforms=[PLATFORM | {"position": to_map([PLATFORM["position"]])[0], "kick_off": 1600}],
        coordinates="mapunits",
        constraints={"measured_depth": [0, 2750]},
        optimizer={"method": method, "max_simulations": 14},
    )
    result = trustwell.run(case.study, tmp_path / "run", simulator="builtin", workers=1)
    assert result.best_objective > result.initial_objective
    simulations = trustwell.load_run(tmp_path / "run").in_order()
    assert simulations[0].paths == case.study.paths
    for simulation in simulations:
        hole = case.trajectory("NEW", simulation.paths["NEW"])
        assert hole.points[0] == pytest.approx([-500, 125, -25], abs=0.2)
        assert hole.max_dogleg <= 6 and hole.measured_depth <= 2750


def test_the_wells_of_a_map_of_where_to_drill_are_in_the_studys_coordinates(small):
    area = to_map([[200, 200], [400, 200], [400, 400], [200, 400]])
    study = small(coordinates="mapunits", platforms=[], constraints={"area": area}).study
    found = trustwell.where_to_drill(study, places=2)
    assert (found.places > 200).all()
    for well, place in zip(found.wells, found.places, strict=True):
        assert well.path[0][:2] == pytest.approx(to_map([place])[0], abs=0.2)


def test_connections_follow_the_curve_and_not_the_lines_between_targets(small):
    well = DRILLED | {"path": [[20, 20, 2005], [200, 320, 2005], [380, 20, 2005]], "dogleg": 20}
    case = small(well | {"layers": [1, 1]})
    hole, found = case.trajectory("NEW"), connections(case)
    points = hole.at(np.arange(0.01, hole.measured_depth, 0.02))
    ijk = np.floor((points - (0, 0, 2000)) / (50, 50, 10))
    lengths = [0.02 * (ijk == cell).all(axis=1).sum() for cell in found.ijk]
    assert found.length == pytest.approx(lengths, abs=0.05)
    assert found.length.sum() > hole.length - 0.1 > 2 * np.hypot(180, 300) + 5


def test_a_target_out_of_reach_is_refused_with_the_dogleg_that_it_needs(small):
    platforms = [PLATFORM | {"kick_off": 1915}]
    with pytest.raises(InfeasibleError, match="NEW cannot reach its target 1 from") as raised:
        small(DRILLED, platforms=platforms).check()
    needed = float(re.search(r"dogleg of ([\d.]+)° per 30 m", str(raised.value))[1])
    assert (
        needed == pytest.approx(np.degrees(30 / 100), abs=0.1)
        and raised.value.key == "wells.0.path"
    )
    assert small(DRILLED | {"dogleg": needed}, platforms=platforms).trajectory("NEW").length == 220


@pytest.mark.parametrize(
    ("well", "changes", "key", "cause"),
    [
        ({"platform": "B"}, {}, "wells.0.platform", "no platform 'B'; the study has A"),
        ({}, {"platforms": [PLATFORM | {"kick_off": 2100}]}, "wells.0.path", "not below the kick"),
        ({"perforate": {"permeab": [1, 2]}}, {}, "wells.0.perforate", "no PERMEAB"),
        ({"follow_layer": 3}, {}, "wells.0.follow_layer", "no active cell in layer 3"),
        ({"below_top": 1, "path": [[9, 9]]}, {}, "wells.0.below_top", "a vertical well cannot"),
        ({"goc_distance": 5}, {}, "wells.0.goc_distance", "no gas–oil contact"),
        ({}, {"coordinates": "map"}, "wells.0.path", "seems to be in the grid's coordinates"),
        ({"path": to_map(LEVEL["path"])}, {}, "wells.0.path", 'set coordinates = "mapunits"'),
    ],
)
def test_keys_that_do_not_fit_the_deck_are_refused_by_name(small, well, changes, key, cause):
    with pytest.raises(InputError, match=cause) as raised:
        small(DRILLED | well, **changes).check()
    assert raised.value.key == key


def test_a_well_is_perforated_by_layer_property_and_measured_depth(small):
    slanted = NEW_WELL | {"path": [[25, 125, 2000], [25, 125, 2020]]}
    assert small(slanted | {"perforate": {"layers": [2, 2]}}).open_stretches("NEW") == [(10, 20)]

    case = small(LEVEL | {"perforate": {"permx": [150, np.inf]}})
    every, permeability = connections(small(LEVEL)), case.model.reservoir.properties["PERMX"]
    good = permeability[every.cells] >= 150
    assert 0 < good.sum() < len(good)
    assert np.array_equal(connections(case).factor, every.factor[good])

    case = small(LEVEL | {"perforate": {"measured_depth": [[10, 30], [20, 60], [200, np.inf]]}})
    assert np.allclose(case.open_stretches("NEW"), [(10, 60), (200, 220)])
    assert connections(case).length == pytest.approx([30, 20, 20])
    assert connections(case).factor[0] == pytest.approx(every.factor[0] * 30 / 40)
    with pytest.raises(InfeasibleError, match="`perforate` opens none"):
        small(LEVEL | {"perforate": {"PORO": [0.3, 1]}}).scenario()
    assert len(connections(small(LEVEL | {"perforate": {"PORO": [0.2, 0.2]}}))) == len(every)


def test_a_saturation_is_that_of_the_opening_day(small):
    well = NEW_WELL | {"path": [[10, 30, 2005], [390, 330, 2005]], "perforate": {"SWAT": [0, 0.3]}}
    early, late = connections(small(well)), connections(small(well | {"opens": 300}))
    alone = small(schedule={"days": 300}).study
    water = trustwell.evaluate(alone, "builtin", snapshots=1).snapshots[0].maps["SWAT"][-1]
    assert 0 < len(late) < len(early)
    assert late.cells.tolist() == [cell for cell in early.cells if water[cell] <= 0.3]


def test_a_hole_is_cased_above_its_heel_where_its_limits_forbid_it(small):
    well = DRILLED | {"path": [[200, 125, 2012], [220, 125, 2018]]}
    platforms = [PLATFORM | {"kick_off": 200}]
    assert set(connections(small(well, platforms=platforms)).ijk[:, 2]) == {0, 1}
    cased = small(well, platforms=platforms, constraints={"layers": [2, 2]})
    assert set(connections(cased).ijk[:, 2]) == {1}


def test_map_coordinates_give_the_same_well_on_a_turned_left_handed_grid_mapped_in_feet(small):
    platforms = [PLATFORM | {"kick_off": 200}]
    mapped = small(
        DRILLED | {"path": to_map(LEVEL["path"]), "azimuth": [20, 50]},
        platforms=[platforms[0] | {"position": to_map([PLATFORM["position"]])[0]}],
        coordinates="mapunits",
    )
    mapped.check()
    own = small(DRILLED, platforms=platforms)
    assert connections(mapped).factor == pytest.approx(connections(own).factor, rel=5e-3)
    grid = mapped.model.reservoir.grid
    hole = mapped.trajectory("NEW").on_map(grid.map_axes.by_mapunits)
    assert hole.points[-1] == pytest.approx(mapped.study.wells[0].path[-1], abs=1e-4)
    assert hole.azimuth[-1] == pytest.approx(30, abs=0.01)
    [well] = in_grid(mapped.study, grid).wells
    assert np.allclose(well.path, LEVEL["path"], atol=0.05)
    assert well.azimuth == pytest.approx((70, 100), abs=0.02)


@pytest.mark.parametrize("platform", [None, "A"])
def test_a_well_follows_a_layer_or_the_top_whatever_depths_it_is_given(terrace, platform):
    well = NEW_WELL | {"path": [[150, 300, 0], [450, 900, 0], [500, 1400, 0]], "platform": platform}
    platforms = [{"name": "A", "position": [0, -900], "kick_off": 300}]
    case = terrace(well | {"follow_layer": 3}, platforms=platforms)
    hole, grid = case.trajectory("NEW"), case.model.reservoir.grid
    section = hole.points[hole.targets[0] :]
    assert np.ptp(section[:, 2]) > grid.cell_size[2] and (not platform or hole.max_dogleg <= 6)
    assert {grid.ijk(grid.locate(point))[0, 2] + 1 for point in section} == {3}
    hole = terrace(well | {"below_top": 2.5}, platforms=platforms).trajectory("NEW")
    for x, y, depth in hole.points[hole.targets[0] :: 10]:
        assert depth - grid.depth_range(x, y)[0] == pytest.approx(2.5, abs=0.4)


def test_a_wells_length_is_divided_among_the_fluids(terrace):
    reservoir = terrace().model.reservoir
    cells = reservoir.grid.active_cells
    x, y, _ = reservoir.grid.centres(cells)[reservoir.properties["DEPTH"].argmin()]
    top, bottom = reservoir.grid.depth_range(x, y)
    hole = terrace(NEW_WELL | {"path": [[x, y, top], [x, y, bottom + 7]]}).trajectory("NEW")
    lengths = fluid_lengths(hole, reservoir)
    assert top < 1996 < bottom and (lengths.water, lengths.outside) == pytest.approx((0, 7))
    assert lengths.gas == pytest.approx(1996 - top, abs=reservoir.grid.cell_size[2])
    assert sum(lengths) == pytest.approx(hole.length)

    x, y, _ = reservoir.grid.centres(cells)[reservoir.properties["DEPTH"].argmax()]
    wet = NEW_WELL | {"path": [[x, y]]}
    assert "NEW lies mostly in water" in drilling_warnings(terrace(wet))[0]
    assert drilling_warnings(terrace(wet | {"role": "injector"})) == []


def test_hairpins_wells_outside_and_close_paths_are_warned_of(small):
    hairpin = LEVEL | {"path": [[50, 50, 2005], [350, 50, 2005], [50, 100, 2005]]}
    assert "NEW makes a hairpin of 171°" in drilling_warnings(small(hairpin))[0]
    outside = LEVEL | {"path": [[350, 50, 2005], [900, 50, 2005]]}
    assert "500 of 550 m are in no active cell" in drilling_warnings(small(outside))[0]
    from_surface = LEVEL | {"path": [[50, 50, 0], [50, 50, 2020]]}
    assert drilling_warnings(small(from_surface)) == []

    def pair(position):
        platforms = [{"name": "A", "position": [-900, 100]}, {"name": "B", "position": position}]
        first = DRILLED | {"path": [[100, 300]]}
        return small(
            first,
            first | {"name": "B1", "platform": "B", "path": [[100, 100]]},
            platforms=platforms,
        )

    assert "NEW and B1 come close below their kick-offs" in drilling_warnings(pair([-900, 300]))[0]
    assert drilling_warnings(pair([-900, -100])) == []


def test_default_limits_suit_the_grid(small):
    limits = default_limits(small().model.reservoir)
    assert (limits.length, limits.dogleg, limits.turn) == ((0, 420), 6, 60)
