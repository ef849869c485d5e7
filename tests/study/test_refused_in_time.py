"""A study that Flow would refuse is refused before its search begins, by its own key."""

import pytest

from tests.small_field import DECK, NEW_WELL, small_study
from trustwell import InputError, run
from trustwell.study import control_checks

pytestmark = pytest.mark.usefixtures("flow")
ROOMY = DECK.replace("2 2 1 2 /", "2 2 3 2 /\nVFPPDIMS\n 2 2 2 2 2 2 /")
TREE = "GRUPTREE\n 'G' 'EAST' /\n/\n"
NODE = ROOMY.replace("WELSPECS", f"{TREE}WELSPECS")
TABLE = """\
VFPPROD
 1 2000 'LIQ' 'WCT' 'GOR' 'THP' ' ' 'METRIC' 'BHP' /
 1 1000 /
 10 30 /
 0 /
 0 /
 0 /
 1 1 1 1 100 120 /
 2 1 1 1 130 150 /
WCONPROD
 'P1' 'OPEN' 'BHP' 5* 100 15 1 /
/
"""


def later(keywords):
    return ROOMY.replace("TSTEP\n 4*100 /", f"TSTEP\n 200 /\n{keywords}TSTEP\n 200 /")


def wells(**keys):
    return {"wells": [NEW_WELL | keys]}


P1 = {"name": "P1", "role": "producer", "thp": 15}


@pytest.mark.parametrize(
    ("text", "changes", "key", "cause"),
    [
        (NODE, wells(group="east"), "wells.0.group", "EAST, which holds groups.*one of G"),
        (later(TREE), wells(group="EAST"), "wells.0.group", "EAST, which holds groups"),
        (DECK, wells(group="FIELD"), "wells.0.group", "FIELD, which holds groups"),
        (DECK.replace("'G'", "'FIELD'"), wells(group="X"), "wells.0.group", "FIELD holds wells"),
        (later(TABLE), {"wells": [NEW_WELL, P1]}, "wells.1.thp", "needs a vfp_table"),
        (DECK, {"objective": {"weights": {"GOPT:X": 1}}}, "objective.weights", "no such group"),
        (DECK, {"objective": {"weights": {"FXYZ": 1}}}, "objective.weights", "rejects.*FXYZ"),
    ],
    ids=["node", "later node", "FIELD", "beside FIELD", "thp", "group's vector", "vector"],
)
def test_it_is_refused_by_its_key(tmp_path, text, changes, key, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        run(small_study(tmp_path, text, **changes), tmp_path / "run")
    assert refusal.value.key == key and not (tmp_path / "run").exists()


def test_what_only_flow_finds_is_traced_to_the_well(tmp_path, monkeypatch):
    monkeypatch.setattr(control_checks, "group_fault", lambda *_: "")
    second = NEW_WELL | {"name": "TWO", "path": [[300, 90]], "group": "EAST"}
    with pytest.raises(InputError, match="rejects the study's TWO") as refusal:
        run(
            small_study(tmp_path, NODE, wells=[NEW_WELL | {"group": "G"}, second]), tmp_path / "run"
        )
    assert refusal.value.key == "wells.1" and "SMALL.DATA" not in str(refusal.value)
