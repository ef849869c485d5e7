"""Which runs of release 1.2 begin anew, as today's reading of their decks gives other figures."""

import pytest

from tests.small_field import DECK, NEW_WELL, plain_flow, small_study, write
from tests.study.test_what_wells_keep import CONVERSION, HEAD, P2, PAST, START, STEP, restarted
from trustwell import Started
from trustwell.runs.corrections import corrections
from trustwell.runs.history import History
from trustwell.runs.storage.manifest import Manifest
from trustwell.study.case import open_case

pytestmark = pytest.mark.usefixtures("flow")


def causes(folder, deck, wells, **more):
    case = open_case(small_study(folder, deck, wells=wells, **more))
    history = History([Started(case.study, "flow", None, "METRIC", ())])
    assert not corrections(case, history, Manifest("flow", None, 1, []))
    return corrections(case, history, Manifest("flow", None, 1, [], format=3))


def test_controls_on_a_well_of_a_restart_file(tmp_path):
    plain_flow(write(tmp_path / "base/BASE.DATA", HEAD + PAST))
    deck = restarted(tmp_path / "base/BASE") + STEP
    assert causes(tmp_path, deck, [P2 | {"bhp": 140}]) == [
        "P2 keeps what the restart file says of it"
    ]
    assert not causes(tmp_path, deck, [NEW_WELL])


def test_a_later_control_on_a_well_that_the_deck_converts(tmp_path):
    first, later = P2 | {"bhp": 140}, {"controls": [{"day": 60, "bhp": 130}]}
    deck = HEAD + START + CONVERSION
    assert causes(tmp_path, deck, [first | later]) == ["P2 keeps the deck's conversion"]
    assert not causes(tmp_path, deck, [first])
    assert not causes(tmp_path, HEAD + START + 3 * STEP, [first | later])


@pytest.mark.parametrize(("north", "east", "count"), [(0.8, 0.6, 1), (800, 600, 0)])
def test_map_axes_that_single_precision_turns(tmp_path, north, east, count):
    x, y = 452000, 6781000
    axes = f"MAPAXES\n {x + east} {y + north} {x} {y} {x + north} {y - east} /\n"
    well = NEW_WELL | {"path": [[x + 280, y + 40]]}
    found = causes(tmp_path, DECK.replace("GRID\n", f"GRID\n{axes}"), [well], coordinates="map")
    assert ["the map is as the deck states it" in cause for cause in found] == [True] * count
