"""Both Flows are installed: Debian's 2022.10 on PATH, and the newer wheel."""

import json
from importlib.metadata import version

import pytest

from tests.small_field import DECK, plain_flow, small_study, write
from trustwell import Control, Settings, evaluate, load_run, resume, run
from trustwell.errors import TrustwellError
from trustwell.runs.events import Simulation
from trustwell.simulators.flow import Flow
from trustwell.simulators.flow_installations import Release, installed_flows

pytestmark = pytest.mark.usefixtures("flow")
WHEEL = "OPM Flow {}.{:0>2} (the opm-simulators wheel)".format(
    *version("opm-simulators").split(".")
)


def on_path(folder, monkeypatch, script):
    write(folder / "bin/flow", f"#!/bin/sh\n{script}\n").chmod(0o755)
    monkeypatch.setenv("PATH", str(folder / "bin"), prepend=":")


@pytest.mark.parametrize(("says", "first"), [("2022.10", "wheel"), ("2099.04-pre", "path")])
def test_flows_are_ordered_by_their_versions(tmp_path, monkeypatch, says, first):
    on_path(tmp_path, monkeypatch, f"echo flow {says}")
    assert installed_flows(Settings())[0].release.kind == first
    assert [found.release.kind for found in installed_flows(Settings(flow="path"))] == ["path"]


def test_the_newest_flow_is_taken_and_named(tmp_path):
    notes = evaluate(small_study(tmp_path), "flow", settings=Settings()).notes
    assert notes == (f"The Flow in use is {WHEEL}.",)


def test_an_older_flow_is_taken_if_only_that_honours_the_deck(tmp_path):
    text = DECK.replace("UNIFOUT", "UNIFOUT\nENDSCALE\n/").replace("SWOF", "PCW\n 128*1 /\nSWOF")
    text = text.replace("0.2 0 0.9 0", "0.2 0 0.9 0.5")
    study = small_study(tmp_path, text, wells=[], schedule={"max_step_days": 100})
    result = evaluate(study, "flow", settings=Settings())
    assert f"(on PATH). {WHEEL} was passed over" in result.notes[0] and "PCW" in result.notes[0]
    plain = plain_flow(write(tmp_path / "plain/A.DATA", text))
    assert result.totals["FOPT"] == pytest.approx(plain.last_value("FOPT"), rel=1e-5)


def test_a_worker_without_the_runs_flow_takes_no_other():
    with pytest.raises(TrustwellError, match=r"keeps to OPM Flow 2019\.04 .*this machine has"):
        _ = Flow(Settings(), Release("path", "2019.04")).installation


def test_a_run_resumes_on_the_flow_that_it_began_with(tmp_path):
    def stopped(action, *arguments, **settings):
        control, known = Control(), set(load_run(folder).simulations if folder.exists() else ())

        def stop(event):
            if isinstance(event, Simulation) and event.number not in known:
                control.stop()

        action(*arguments, settings=Settings(workers=1, **settings), control=control, on_event=stop)
        return " ".join(notice.text for notice in load_run(folder).notices)

    folder = tmp_path / "run"
    assert "(on PATH)" in stopped(run, small_study(tmp_path, simulator="flow"), folder, flow="path")
    assert "wheel" not in stopped(resume, folder)
    manifest = json.loads((folder / "run.json").read_text())
    write(folder / "run.json", json.dumps(manifest | {"flow": {"kind": "path", "version": "2019"}}))
    with pytest.raises(TrustwellError, match="keeps to OPM Flow 2019"):
        stopped(resume, folder)
    assert f"goes on with {WHEEL}" in stopped(resume, folder, flow="wheel")
