"""Each case is a small deck and a study; expected.toml holds what plain Flow gives."""

import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

from trustwell import TrustwellError, evaluate, export_study, load_study
from trustwell.deck.reader import read_deck
from trustwell.deck.timeline import step_ends

FOLDER = Path(__file__).parent
CASES = tomllib.loads((FOLDER / "expected.toml").read_text())


@pytest.mark.usefixtures("flow")
@pytest.mark.parametrize("name", CASES)
def test_an_awkward_deck_gives_flows_figure_or_says_what_is_amiss(name, tmp_path, monkeypatch):
    case = CASES[name]
    (tmp_path / "config").mkdir()
    (tmp_path / "config/settings.toml").write_text(f'flow = "{case["flow"]}"\n')
    monkeypatch.setenv("TRUSTWELL_HOME", str(tmp_path))
    named = re.compile(case.get("names", "(?!)"))
    try:
        result = evaluate(load_study(FOLDER / "cases" / name / "study.toml"), case["simulator"])
    except TrustwellError as error:
        assert named.search(str(error).replace(str(FOLDER / "cases" / name), "")), error
        return
    if not named.search(" ".join(result.notes).replace(str(FOLDER / "cases" / name), "")):
        key = "objective" if "objective" in case else "FOPT"
        assert key in case, f"no note names {named.pattern}: {result.notes}"
        value = result.objective if key == "objective" else result.totals[key]
        assert value == pytest.approx(case[key], rel=0.007, abs=1)


@pytest.mark.usefixtures("flow")
def test_an_export_carries_the_notes_and_a_gas_injectors_phase(tmp_path):
    for name in ("gas-injector-turns-to-water", "new-well-wildcard-wefac"):
        export_study(load_study(FOLDER / "cases" / name / "study.toml"), tmp_path / name[:3])
    assert "'I1' 'GAS' 'OPEN' 'BHP'" in (tmp_path / "gas/wells.inc").read_text()
    assert "WEFAC: 'P*' also reaches the new well P2" in (tmp_path / "new/changes.txt").read_text()


@pytest.mark.usefixtures("flow")
@pytest.mark.parametrize(
    ("allowed", "days", "longest"), [(200, 400, 2), (200, 100, 1), (0.5, 400, 0.5)]
)
def test_exported_steps_for_time_keep_to_the_default_cap_and_others_to_the_studys(
    allowed, days, longest, tmp_path
):
    settings = [f"schedule.max_step_days={allowed}", f"schedule.days={days}"]
    export_study(load_study(FOLDER / "cases/time-keyword-uncut/study.toml", settings), tmp_path)
    ends = np.array([d for _, ds in step_ends(read_deck(tmp_path / "CASE.DATA")) for d in ds])
    steps = np.diff(ends, prepend=0)
    assert {30, 60, 90, days} <= set(ends.round(6))
    assert steps[ends < 360.001].max() == pytest.approx(longest)
    if days > 360:  # Where the deck's last TIME ends.
        assert steps[-1] == pytest.approx(min(allowed, days - 360))
