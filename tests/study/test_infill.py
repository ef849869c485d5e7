"""A new well in a deck with history, groups and RESTART, against the same well typed by hand."""

import pytest

from tests.small_field import RESERVOIR, plain_flow, small_study, write
from trustwell import InputError, evaluate, export_study

pytestmark = pytest.mark.usefixtures("flow")
HEAD = RESERVOIR.replace("2 2 1 2 /", "3 2 4 3 /").replace("UNIFOUT", "UNIFIN\nUNIFOUT")
HEAD += "FWPT\nWOPT\n/\nSCHEDULE\n"
HISTORY = """\
RPTRST
 BASIC=2 /
GRUPTREE
 'WEST' 'FIELD' /
 'EAST' 'FIELD' /
/
WELSPECS
 'P1' 'EAST' 8 8 1* 'OIL' /
 'I1' 'WEST' 1 1 1* 'WATER' /
/
COMPDAT
 'P1' 8 8 1 2 'OPEN' 2* 0.2 /
 'I1' 1 1 1 2 'OPEN' 2* 0.2 /
/
WCONHIST
 'P1' 'OPEN' 'ORAT' 120 0 0 /
/
WCONINJH
 'I1' 'WATER' 'OPEN' 150 /
/
DATES
 1 'FEB' 2020 /
 1 'MAR' 2020 /
/
"""
FORECAST = """\
WCONPROD
 'P1' 'OPEN' 'BHP' 5* 150 /
/
WCONINJE
 'I1' 'WATER' 'OPEN' 'RATE' 300 1* 400 /
/
GCONPROD
 'EAST' 'ORAT' 200 /
/
DATES
 1 'APR' 2020 /
/
{}DATES
 1 'MAY' 2020 /
/
WELTARG
 'I1' 'WRAT' 220 /
/
DATES
 1 'JUN' 2020 /
/
"""
BY_HAND = """\
DATES
 11 'APR' 2020 /
/
WELSPECS
 'NEW' 'EAST' 3 6 1* 'OIL' /
/
COMPDAT
 'NEW' 3 6 1 2 'OPEN' 2* 0.2 /
/
WCONPROD
 'NEW' 'OPEN' 'BHP' 5* 160 /
/
"""
INFILL = {"name": "NEW", "role": "producer", "path": [[125, 275]], "bhp": 160}
INFILL |= {"group": "East", "opens": "2020-04-11"}


def head(folder, kind):
    """The deck up to its forecast: with its history, or restarted from that history's end."""
    if kind == "history":
        return HEAD + HISTORY
    plain_flow(write(folder / "base/BASE.DATA", HEAD + HISTORY))
    restarted = HEAD.replace("EQUIL\n 2000 200 2500 0 /", "RESTART\n '../base/BASE' 2 /")
    return restarted + ("SKIPREST\n" + HISTORY if kind == "SKIPREST" else "")


def infill_study(folder, text, **changes):
    return small_study(folder, text, schedule={"max_step_days": 40}, **changes)


@pytest.mark.parametrize("kind", ["history", "SKIPREST", "RESTART"])
def test_an_infill_well_gives_what_the_same_well_typed_by_hand_gives(tmp_path, kind):
    text = head(tmp_path, kind)
    by_hand = plain_flow(write(tmp_path / "hand/A.DATA", text + FORECAST.format(BY_HAND)))
    study = infill_study(tmp_path, text + FORECAST.format(""), wells=[INFILL])
    [curves] = evaluate(study, "flow").curves
    exported = plain_flow(export_study(study, tmp_path / "far/away"))
    assert by_hand.last_value("WOPT:NEW") > 1000
    for key in ("FOPT", "WOPT:NEW", "WOPT:P1"):
        assert curves.at(key) == pytest.approx(by_hand.last_value(key), rel=1e-4)
        assert exported.last_value(key) == pytest.approx(by_hand.last_value(key), rel=1e-4)


def test_npv_after_a_restart_counts_only_what_is_still_to_be_produced(tmp_path):
    text = head(tmp_path, "SKIPREST") + FORECAST.format("")
    study = infill_study(tmp_path, text, wells=[INFILL], objective={"npv": {"oil_price": 2}})
    result = evaluate(study)
    assert result.objective == pytest.approx(2 * (result.totals["FOPT"] - 60 * 120), rel=1e-4)


def test_a_well_cannot_open_or_move_before_the_restart(tmp_path):
    text = head(tmp_path, "SKIPREST") + FORECAST.format("")
    with pytest.raises(InputError, match="opens on day 10, outside days 60 to 152"):
        evaluate(infill_study(tmp_path, text, wells=[{**INFILL, "opens": 10}]))
    with pytest.raises(InputError, match="drilled before the deck's RESTART"):
        evaluate(infill_study(tmp_path, text, wells=[{**INFILL, "name": "P1"}]))
