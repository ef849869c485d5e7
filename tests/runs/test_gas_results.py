"""Gas curves and maps, from the engine and from Flow alike."""

import pytest

from trustwell import evaluate, load_run, load_study, run
from trustwell.reporting.html_report import write_report

pytestmark = pytest.mark.usefixtures("flow")
STREAMS = ("GPT", "GPR", "GIT", "GIR", "GOR")
VECTORS = {"FGIP", *(f"F{name}" for name in STREAMS), *(f"W{name}:PROD1" for name in STREAMS)}


@pytest.fixture
def study():
    short = ["schedule.days=30", "schedule.max_step_days=3", "optimizer.max_simulations=2"]
    return load_study("oil-rim", short)


def test_the_engine_gives_flows_gas_maps(study):
    ours, flows = (evaluate(study, name, 1).snapshots[0].maps for name in ("builtin", "flow"))
    assert abs(ours["SGAS"] - flows["SGAS"]).mean() < 0.002
    assert abs(ours["RS"] - flows["RS"]).mean() < 0.02 * flows["RS"].mean()


def test_gas_is_in_the_stored_run_and_the_report(study, tmp_path):
    run(study, tmp_path / "run", workers=1)
    history = load_run(tmp_path / "run")
    given = [s for s in history.in_order() if s.paths == study.paths and s.purpose != "baseline"]
    curves = {s.simulator: s.curves[0] for s in given}
    assert curves["builtin"].vectors.keys() >= VECTORS <= curves["flow"].vectors.keys()
    for key in ("FGPT", "FGIP"):
        assert curves["builtin"].at(key) == pytest.approx(curves["flow"].at(key), rel=0.02)
    page = write_report(history, tmp_path / "report.html", simulate=True).read_text()
    for title in ("Gas produced", "Gas–oil ratio", "Gas in place", "Gas saturation", "Dissolved"):
        assert title in page
