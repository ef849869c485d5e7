"""The black-oil solver on the oil–water solver's schedules, which are held against Flow there."""

import pytest

from tests.engine.decks import faulted, keyword, simulate, two_wells
from tests.engine.test_schedule_like_flow import RUN, raised_limit
from tests.engine.variations import HALF, VARIATIONS
from tests.small_field import write
from trustwell.engine.schedule.periods import Schedule

pytestmark = pytest.mark.usefixtures("flow")
WITHOUT_DRAWDOWN = {
    "closed until named again": faulted(
        two_wells("BHP 5* 270", "RATE 25 1* 900")
        + HALF
        + keyword("WCONPROD", "P OPEN BHP 5* 270")
        + HALF
    ),
    "an injector that cannot flow": faulted(two_wells("LRAT 3* 5 1* 100", "BHP 2* 230") + HALF),
    "just out of reach on the first day": faulted(two_wells("BHP 5* 252", "RATE 5 1* 400") + RUN),
    "too short a step to recover in": raised_limit(0.01),
    "a step to recover in": raised_limit(10),
    "drawdown dies away and returns": faulted(
        two_wells(injector="RATE 0") + HALF + keyword("WELTARG", "I WRAT 250") + HALF
    ),
    "GEFAC": faulted(two_wells() + HALF + keyword("GEFAC", "G 0.6") + HALF),
}
DECKS = VARIATIONS | WITHOUT_DRAWDOWN


@pytest.mark.parametrize("name", DECKS)
def test_both_solvers_give_the_same_totals_and_warnings(tmp_path, monkeypatch, name):
    deck = write(tmp_path / "CASE.DATA", DECKS[name])
    theirs = simulate(deck, "fine")
    monkeypatch.setattr(Schedule, "is_plain", False)
    ours = simulate(deck)
    at = theirs.curves.at
    liquid = max(at("FLPT"), at("FWIT"))
    for key in (key for key in theirs.curves.vectors if key[1:4] in ("OPT", "WPT", "WIT")):
        allowed = 0.007 * (at("FOPT") if key[1] == "O" else liquid)
        assert ours.curves.at(key) == pytest.approx(at(key), abs=allowed + 1e-6), key
    assert [text[:22] for text in ours.warnings] == [text[:22] for text in theirs.warnings]
