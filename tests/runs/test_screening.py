"""The screening model's figures are called estimates wherever they appear, and Flow's are not."""

import csv
import json

import pytest

from tests.small_field import HYSTERESIS, small_study
from trustwell import export_run, load_run, save_study
from trustwell.cli import main

pytestmark = pytest.mark.usefixtures("flow")


@pytest.fixture
def study_file(tmp_path):
    settings = {"builtin": {"accuracy": "screening"}, "optimizer": {"max_simulations": 4}}
    save_study(small_study(tmp_path, HYSTERESIS, **settings), tmp_path / "study.toml")
    return tmp_path / "study.toml"


@pytest.fixture
def printed(capsys):
    def printed(*words):
        assert main(list(map(str, words))) == 0
        return capsys.readouterr().out

    return printed


def test_an_evaluation_says_that_it_is_an_estimate_and_what_it_left_out(study_file, printed):
    data = json.loads(printed("evaluate", study_file, "--json"))
    assert data["estimate"] is True and any("SATOPTS" in note for note in data["notes"])
    assert "Objective (estimate)" in printed("evaluate", study_file)
    on_flow = json.loads(printed("evaluate", study_file, "--json", "--simulator=flow"))
    assert on_flow["estimate"] is False


def test_a_run_its_report_and_its_export_tell_estimates_from_flows_figures(
    study_file, printed, tmp_path
):
    folder = tmp_path / "run"
    data = json.loads(printed("run", study_file, "--out", folder, "--json", "--workers=1"))
    assert data["estimate"] is True and any("SATOPTS" in text for text in data["warnings"])
    text = printed("resume", folder)
    assert "Objective (screening estimate)" in text and "Verified (flow)" in text
    simulations = load_run(folder).in_order()
    assert {(s.simulator, s.estimate) for s in simulations} == {("builtin", True), ("flow", False)}

    printed("report", folder, "--no-oil-maps", "--out", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert "on the screening model (estimate):" in page and "Verified on OPM Flow:" in page
    assert "), OPM Flow<" in page and "SATOPTS" in page

    deck = export_run(folder, tmp_path / "out")
    note = deck.with_name("changes.txt").read_text()
    assert all(part in note for part in ("(screening estimate):", "Objective (flow):", "SATOPTS"))
    for name, expected in (("history.csv", "True"), ("verification.csv", "False")):
        rows = csv.DictReader(deck.with_name(name).read_text().splitlines())
        assert {row["estimate"] for row in rows} == {expected}
