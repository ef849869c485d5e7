"""A deck's well that is moved by a few metres gives what plain Flow gives for it unmoved."""

import pytest

from tests.small_field import DECK, plain_flow, small_study, write
from trustwell import evaluate

OWN = " 'P1' 8 8 1 2 'OPEN' 2* 0.2 /\n"
TILTED = [[372, 375, 2000], [378, 375, 2020]]
STIMULATED = "TSTEP\n 100 /\nCOMPDAT\n P1 8 8 1 2 OPEN 1* 4 0.2 /\n/\nTSTEP\n 3*100 /"
COMPLETIONS = {
    "factors": " P1 8 8 1 1 OPEN 1* 0.5 0.2 /\n P1 8 8 2 2 OPEN 1* 2 0.2 /\n",
    "kh": " P1 8 8 1 2 OPEN 2* 0.2 150 /\n",
    "factor and skin": " P1 8 8 1 1 OPEN 1* 1 0.2 1* 9 /\n P1 8 8 2 2 OPEN 1* 1 0.2 1* -1 /\n",
    "horizontal": "".join(f" P1 {i} 8 1 1 OPEN 1* 0.{i} 0.2 3* X /\n" for i in (5, 6, 7, 8)),
}
# The injector keeps its pressure, so that the producer's factors decide its oil.
FIELD = DECK.replace("'RATE' 400 1* 400", "'BHP' 2* 230").replace("2 2 1 2 /", "2 4 1 2 /")
THREE_LAYERS = (
    FIELD.replace("8 8 2 /", "8 8 3 /")
    .replace("128*", "192*")
    .replace("PERMX\n", "PERMX\n 64*30\n")
    .replace(OWN, " P1 8 8 1 1 OPEN 2* 0.2 /\n P1 8 8 3 3 OPEN 2* 0.2 /\n")
)


@pytest.mark.parametrize(
    ("text", "path"),
    [
        *(
            (FIELD.replace(OWN, COMPLETIONS[n]), TILTED)
            for n in ("factors", "kh", "factor and skin")
        ),
        (FIELD.replace(OWN, COMPLETIONS["horizontal"]), [[202, 372, 2005], [399, 378, 2006]]),
        (FIELD.replace(OWN, COMPLETIONS["kh"]).replace("TSTEP\n 4*100 /", STIMULATED), TILTED),
        (FIELD.replace("TSTEP", "WELPI\n P1 1 /\n/\nTSTEP"), TILTED),
        (THREE_LAYERS, [[372, 375, 2000], [378, 375, 2030]]),
    ],
    ids=["factors", "kh", "factor and skin", "horizontal", "stimulated", "WELPI", "gap"],
)
def test_a_small_move_is_a_small_change(tmp_path, flow, text, path):
    unmoved = plain_flow(write(tmp_path / "own/A.DATA", text)).last_value("FOPT")
    well = {"name": "P1", "role": "producer", "path": path}
    study = small_study(tmp_path, text, wells=[well], schedule={"max_step_days": 100})
    assert evaluate(study, "flow").totals["FOPT"] == pytest.approx(unmoved, rel=0.02)
    fresh = evaluate(study.changed(wells=[well | {"skin": 0}]), "flow")
    assert fresh.totals["FOPT"] > 1.04 * unmoved
