"""Only what Flow ran to the end is verified, and the result says where the engine is off."""

from dataclasses import replace

import pytest

import trustwell
from tests.small_field import small_study, write
from trustwell.cli.run_outcome import outcome_report
from trustwell.export.list_of_changes import figures
from trustwell.reporting.run_summary import messages
from trustwell.simulators.builtin import BuiltinSimulator

pytestmark = pytest.mark.usefixtures("flow")
SHORT_STEPS = {"max_step_days": 4}
KILLED = """\
#!/bin/sh
case "$*" in *--version*) exec flow "$@" ;; esac
if grep -q 'COMPDAT *-- Trustwell' CASE.DATA && [ -e "$0.calls" ]; then
    echo >>"$0.calls"
    case " {} " in *" $(wc -l <"$0.calls") "*) kill -9 $$ ;; esac
fi
exec flow "$@"
"""


# A Flow that is killed is started once more at once.
@pytest.mark.parametrize("killed", ["2 3", "1 2", "1 2 3 4"], ids=["best", "initial", "both"])
def test_a_killed_flow_verifies_nothing_until_the_run_is_resumed(tmp_path, killed):
    def on_event(event):
        if isinstance(event, trustwell.Started):
            write(tmp_path / "flow.calls", "")

    (command := write(tmp_path / "flow", KILLED.format(killed))).chmod(0o755)
    options = {"settings": trustwell.Settings(flow_command=str(command)), "workers": 1}
    study = small_study(tmp_path, optimizer={"max_simulations": 4}, schedule=SHORT_STEPS)
    folder = tmp_path / "run"
    failed = trustwell.run(study, folder, simulator="auto", on_event=on_event, **options)
    headline = outcome_report(failed, folder).data["headline"]
    assert "not verified" in headline.lower() and "Verified" not in headline
    assert "refutes" not in headline and failed.best_objective > failed.initial_objective
    assert (failed.verified_objective is None) == ("3" in killed)
    assert (failed.verified_initial_objective is None) == ("1" in killed)
    assert any("not verified" in line for line in figures(trustwell.load_run(folder)))

    again = trustwell.resume(folder, **options)
    history = trustwell.load_run(folder)
    assert outcome_report(again, folder).data["headline"].startswith("Verified on")
    assert again.verified_objective == pytest.approx(failed.best_objective, rel=0.01)
    assert (again.paths, again.models[0]) == (failed.paths, failed.models[0])
    assert not history.can_resume and not [n for n in messages(history) if n.warning]
    assert len((tmp_path / "flow.calls").read_text()) == 2 + len(killed.split())


@pytest.mark.parametrize(
    ("key", "factor", "said"), [("FOPT", 0.985, "oil"), ("FWPT", 1.3, "water")]
)
def test_a_total_beyond_the_engines_bound_is_named(tmp_path, monkeypatch, key, factor, said):
    simulate = BuiltinSimulator.simulate

    def biased(self, scenario, cancel):
        outcome = simulate(self, scenario, cancel)
        vectors = {**outcome.curves.vectors, key: factor * outcome.curves.vectors[key]}
        return replace(outcome, curves=replace(outcome.curves, vectors=vectors))

    monkeypatch.setattr(BuiltinSimulator, "simulate", biased)
    study = small_study(tmp_path, optimizer={"max_simulations": 3}, schedule=SHORT_STEPS)
    result = trustwell.run(study, tmp_path / "run", simulator="auto", workers=1)
    named = [warning for warning in result.warnings if "further from Flow" in warning]
    assert named and all(f" {said} " in warning for warning in named)
