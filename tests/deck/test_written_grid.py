"""The grid as the deck writes it, against what Flow makes of the same deck."""

import numpy as np
import pytest

from tests.reservoir.grids import corner_point, write_arrays
from tests.small_field import DECK, write
from trustwell.bundled import bundled_folder
from trustwell.deck.reader import read_deck
from trustwell.deck.written_grid import written_reservoir
from trustwell.errors import InputError
from trustwell.simulators.opening import open_model

BLOCKS = DECK[DECK.index("DX\n") : DECK.index("PORO\n")]
BOXED = DECK.replace("PROPS\n", "BOX\n 2 3 4 4 2 2 /\nPORO\n 0.1 0.3 /\nENDBOX\nPROPS\n")


def imported(folder):
    coord, zcorn = corner_point((8, 8, 2), warp=1, slope=0.5, throw=3)
    write_arrays(folder / "GRID.BIN", {"COORD": coord, "ZCORN": zcorn, "NTG": np.full(128, 0.5)})
    return write(folder / "IMPORTED.DATA", DECK.replace(BLOCKS, "IMPORT\n 'GRID.BIN' /\n"))


DECKS = {
    "blocks": lambda folder: write(folder / "BOXED.DATA", BOXED),
    "imported": imported,
    "corner points": lambda _: bundled_folder("decks") / "terrace" / "TERRACE.DATA",
}


@pytest.mark.parametrize("kind", DECKS)
def test_cells_and_rock_are_as_flow_has_them(kind, tmp_path, flow):
    path = DECKS[kind](tmp_path)
    ours, flows = written_reservoir(read_deck(path)), open_model(path).reservoir
    cells = flows.grid.active_cells
    assert np.array_equal(ours.grid.active_cells, cells)
    on_map = [each.grid.to_map(each.grid.corners(cells)[..., :2]) for each in (ours, flows)]
    assert np.allclose(*on_map, rtol=0, atol=0.5)
    assert {"PERMX", "PERMZ", "PORO", "DEPTH"} <= ours.properties.keys()
    for name, values in ours.properties.items():
        assert np.allclose(values, flows.properties[name], rtol=1e-4), name


def test_an_array_that_is_not_plainly_given_is_left_out_and_one_too_long_is_refused(tmp_path):
    by_region = DECK.replace("PROPS\n", "MULTIREG\n 'PORO' 2 1 /\n/\nPROPS\n")
    found = written_reservoir(read_deck(write(tmp_path / "A.DATA", by_region))).properties
    assert "PORO" not in found and "PERMX" in found
    too_many = write(tmp_path / "B.DATA", DECK.replace("128*0.2", "129*0.2"))
    with pytest.raises(InputError, match="129 values are given for 128 cells"):
        written_reservoir(read_deck(too_many))
