import csv
import re

import numpy as np
import pytest

from tests.small_field import DECK, NEW_WELL, small_study
from trustwell.export.trajectories import write_trajectories_csv, write_well_paths

# The grid's origin is at (5000, 7000), its x axis points north-east as (3, 4), its y as (−4, 3).
MAP_AXES = "MAPUNITS\n '{}' /\nMAPAXES\n 4600 7300 5000 7000 5300 7400 /\n"
BENT = {**NEW_WELL, "name": "7-A", "path": [[100, 50, 2002], [130, 90, 2002], [130, 102, 2007]]}
UPRIGHT = {"name": "NAME1", "role": "injector", "path": [[325, 75]], "water_rate": 100}


def as_resinsight_reads(path):
    """By the rules of ResInsight's RifWellPathImporter, which reads a stream rather than lines.

    Where a number comes, it takes four as a point and drops fewer. Any other line is a comment
    after a # or else names a well: what stands between quotes, or after "name" and a colon.
    """
    text, wells = path.read_bytes().decode("ascii"), {}
    while text := text.lstrip():
        if numbers := re.match(r"(?:[-+]?[\d.]+\s+){1,4}", text):
            text = text[numbers.end() :]
            if len(point := numbers[0].split()) == 4:
                wells[next(reversed(wells))].append([float(word) for word in point])
            continue
        line, _, text = text.partition("\n")
        if not line.startswith("#"):
            assert not set(line) & set("'`")
            wells[re.search(r"(?i)name.*?:(.*)", line)[1].strip()] = []
    return wells


def study_on_a_map(folder, unit):
    deck = DECK.replace("GRID\n", f"GRID\n{MAP_AXES.format(unit)}", 1)
    return small_study(folder, deck, wells=[BENT, UPRIGHT])


@pytest.mark.parametrize("unit", ["METRES", "FEET"])
def test_well_paths_are_on_the_map_in_the_grids_unit(flow, tmp_path, unit):
    write_well_paths(study_on_a_map(tmp_path, unit), tmp_path / "wells.dev")
    wells = as_resinsight_reads(tmp_path / "wells.dev")
    origin = np.array([5000, 7000, 0, 0])
    assert list(wells) == ["7-A", "NAME1"]
    bent = [[20, 110, 2002, 2002], [6, 158, 2002, 2052], [-3.6, 165.2, 2007, 2065]]
    assert wells["7-A"] == pytest.approx(origin + bent, abs=2e-3)
    upright = [[135, 305, 2000, 2000], [135, 305, 2020, 2020]]
    assert wells["NAME1"] == pytest.approx(origin + upright, abs=2e-3)


def test_the_table_gives_grid_and_map_coordinates_each_with_its_unit(flow, tmp_path):
    write_trajectories_csv(study_on_a_map(tmp_path, "FEET"), tmp_path / "wells.csv")
    with (tmp_path / "wells.csv").open(encoding="utf-8") as stream:
        toe = list(csv.DictReader(stream))[2]
    assert [toe[key] for key in ("well", "point", "unit", "map_unit")] == ["7-A", "3", "m", "m"]
    numbers = [float(toe[key]) for key in ("x", "y", "depth", "along_hole", "map_x", "map_y")]
    expected = [130, 102, 2007, 63, 5000 - 3.6, 7000 + 165.2]
    assert numbers == pytest.approx(expected, abs=2e-3)
