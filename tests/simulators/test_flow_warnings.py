"""What Flow says of a deck or a simulation reaches the user."""

import pytest

from tests.small_field import DECK, RESERVOIR, WELLS, plain_flow, small_study, write
from trustwell import Settings, evaluate, load_run, run
from trustwell.errors import SimulationError
from trustwell.reporting.html_report import write_report
from trustwell.simulators.opening import open_model

pytestmark = pytest.mark.usefixtures("flow")
either_flow = pytest.mark.parametrize("kind", ["path", "wheel"])
NO_SUCH_NNC = DECK.replace("PROPS", "EDIT\nEDITNNC\n 1 1 1 5 5 2 0.5 /\n/\nPROPS")


def with_exit(status):
    action = f"ACTIONX\n 'QUIT' 1 /\n FWIT > 50000 /\n/\nEXIT\n {status} /\nENDACTIO\nTSTEP"
    return DECK.replace("UNIFOUT", "UNIFOUT\nACTDIMS\n 4 50 80 4 /").replace("TSTEP", action)


def test_a_warning_from_initialisation_comes_from_the_cache_too(tmp_path, monkeypatch):
    first = open_model(write(tmp_path / "A.DATA", NO_SUCH_NNC))
    assert "EDITNNC" in first.notes[0]
    monkeypatch.setenv("PATH", str(tmp_path))
    assert open_model(write(tmp_path / "B.DATA", NO_SUCH_NNC)).notes == first.notes


def test_a_run_on_the_engine_has_the_warning_once_in_its_result_and_in_its_report(tmp_path):
    said = "No NNC defined"
    study = small_study(tmp_path, NO_SUCH_NNC, optimizer={"max_simulations": 2})
    assert sum(said in note for note in evaluate(study, "flow").notes) == 1
    assert sum(said in warning for warning in run(study, tmp_path / "run").warnings) == 1
    assert said in write_report(load_run(tmp_path / "run"), tmp_path / "a.html").read_text()


@either_flow
def test_an_exit_in_an_action_ends_production_and_is_named(tmp_path, kind):
    study = small_study(tmp_path, with_exit(0), wells=[], schedule={"max_step_days": 100})
    result = evaluate(study, "flow", settings=Settings(flow=kind))
    plain = plain_flow(write(tmp_path / "plain/A.DATA", with_exit(0)))
    assert plain.days[-1] < 400 and "EXIT" in result.notes[-1]
    assert result.totals["FOPT"] == pytest.approx(plain.last_value("FOPT"), rel=0.01)
    assert result.curves[0].at("FOPR", 399) == 0
    with pytest.raises(SimulationError, match="EXIT 3"):
        evaluate(small_study(tmp_path, with_exit(3)), "flow", settings=Settings(flow=kind))


@either_flow
def test_an_exit_outside_an_action_ends_the_schedule_there(tmp_path, kind):
    text = f"{RESERVOIR}SCHEDULE\n{WELLS}TSTEP\n 100 /\nEXIT\n 0 /\nTSTEP\n 300 /\n"
    result = evaluate(small_study(tmp_path, text), "flow", settings=Settings(flow=kind))
    assert result.totals["FWIT"] == pytest.approx(400 * 100) and "EXIT" in result.notes[-1]


@pytest.mark.parametrize("at_once", ["false", "true"])
def test_a_well_that_flow_shuts_for_failing_to_converge_is_named(tmp_path, at_once):
    command = (
        f"flow --tolerance-wells=-1 --relaxed-well-flow-tol=-1 --shut-unsolvable-wells={at_once}"
        " --min-time-step-before-shutting-problematic-wells-in-days=9"
    )
    study = small_study(tmp_path, simulator="flow", optimizer={"max_simulations": 1})
    result = run(study, tmp_path / "run", settings=Settings(flow_command=command))
    assert any("shut the well NEW" in w and "failed to converge" in w for w in result.warnings)
