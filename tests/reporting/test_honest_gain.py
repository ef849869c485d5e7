from dataclasses import replace

import numpy as np
import pytest

from tests.reporting.example_run import curves_of, stored, story
from tests.reporting.html_reading import Reading
from trustwell.cli.run_outcome import outcome_report
from trustwell.reporting import run_summary
from trustwell.reporting.charts.convergence_charts import objective_chart
from trustwell.reporting.charts.well_changes import change_chart
from trustwell.reporting.html_report import write_report
from trustwell.reporting.well_volumes import WellVolumes
from trustwell.reservoir.units import UNITS
from trustwell.runs.events import Iteration, ModelUse, Unseen
from trustwell.runs.history import History


def headline(events, started=None, **result):
    history = History(
        [replace(events[0], **started or {}), *events[1:-1], replace(events[-1], **result)]
    )
    return run_summary.headline(history.started, history)


def test_a_gain_that_flow_does_not_find_is_said_to_be_refuted():
    assert "refutes" not in headline(story())
    text = headline(story(2), verified_objective=2_300_000.0)
    # Two steps leave 0.8² of the way, and so 0.8⁴ of the 684,950 that could be gained.
    assert text.startswith("OPM Flow refutes the gain of 404,394 that the built-in engine found")


def test_only_a_deck_well_that_moved_is_a_redesign():
    assert "A redesign of the deck's PROD1." in headline(story(), {"deck_wells": ("PROD1",)})
    assert "redesign" not in headline(story(), {"deck_wells": ("INJ1",)})


def test_an_infill_well_is_told_apart_from_what_it_took():
    none = {"OLD1": {"oil": 1000.0}, "OLD2": {"oil": 500.0, "water": 50.0}}
    start = {"OLD1": {"oil": 990.0}, "OLD2": {"oil": 500.0}, "NEW": {"oil": 30.0}}
    best = {"OLD1": {"oil": 900.0}, "OLD2": {"oil": 450.0}, "NEW": {"oil": 600.0}}
    volumes = WellVolumes(UNITS["METRIC"], "flow", False, start, best, none)
    assert volumes.sentence() == (
        "Against the field without new wells, NEW gives 600 Sm³ more oil."
        " Of that, 25% is taken from OLD1 (100) and OLD2 (50); the field gains 450."
    )
    assert ("OLD1 oil (Sm³)", "1,000", "990", "900", "−100") in volumes.rows()
    chart = change_chart(volumes)
    bars = {chart.y.names[round(bar.y.mean())]: bar.x[-1] for bar in chart.series}
    assert bars == {"Field": 450, "OLD1": -100, "OLD2": -50, "NEW": 600}


def test_the_progress_plot_tells_estimates_from_full_grid_and_verified_values():
    events = [
        replace(e, gradient=(), hessian=()) if isinstance(e, Iteration) else e for e in story(2)
    ]
    history = History(events)
    check = replace(history.simulations[5], number=10, simulator="flow", purpose="verify")
    history.add(replace(check, objective=1e6))
    chart = objective_chart(history.started, history)
    marks = {series.name: series for series in chart.series}
    assert len({marks[name].style for name in ("estimate", "full grid", "verified")}) == 3
    assert np.c_[marks["verified"].x, marks["verified"].y].tolist() == [[5, 1e6]]
    start, first = (history.simulations[number].objective for number in (1, 5))
    assert marks["estimate"].y[0] == pytest.approx(start + 2 * (first - start))
    assert chart.y_span[0] < 1e6


@pytest.mark.parametrize(
    ("baseline", "said"),
    [
        (3e6, "Do not drill: without the new wells the field gives 3,000,000, which is 100,000"),
        (2.9e6, "Do not drill: the field gives 2,900,000 without the new wells too."),
        (2e6, "the best plan is 900,000 better (+45.00%)."),
        (-5.0, "the best plan is 2,900,005 better."),
    ],
)
def test_the_field_without_new_wells_stands_beside_start_and_best(tmp_path, baseline, said):
    *events, result = story(1)
    history = History([*events, replace(result, baseline_objective=baseline)])
    page = Reading(write_report(history, tmp_path / "r.html", False))
    assert said in page.text and ("Do not drill" in page.text) == (baseline >= 2.9e6)
    assert page.row("Objective")[1].replace("−", "-") == f"{baseline:,.0f}"
    assert page.row("Objective")[2:4] == ["2,320,000", "2,900,000"]


def test_the_command_gives_the_models_and_the_gain_on_unseen_realizations(tmp_path):
    *events, result = story(1, realizations=5)
    models = ModelUse("screening", 2000, 100.0), ModelUse("flow", 10, 600.0)
    result = replace(result, models=models, unseen=Unseen((3, 4), 60.0, 80.0))
    report = outcome_report(result, stored([*events, result], tmp_path / "run"))
    assert report.data["models"][1] == {"name": "flow", "simulations": 10, "seconds": 600.0}
    assert report.data["unseen"] == {"realizations": [4, 5], "gain": 60.0, "seen_gain": 80.0}
    assert report.data["baseline_objective"] is None
    assert "75% of the gain holds on the 2 realizations that the search did not" in report.text
    assert "Screening (estimates) 2,000 2 min 50 ms" in " ".join(report.text.split())


def test_start_and_best_are_compared_on_the_same_realizations(tmp_path):
    history = History(story(1, realizations=3, ended=False))
    last = {"objectives": (3.3e6,), "curves": (curves_of(3.3e6),), "realizations": (2,)}
    history.add(replace(history.best, number=6, objective=3.3e6, **last))
    page = Reading(write_report(history, tmp_path / "r.html", False))
    expected = [f"{history.initial.objectives[2]:,.0f}", "3,300,000"]
    assert page.row("Objective")[1:3] == page.row("Oil, FOPT")[1:3] == expected
    assert "compared on 1 of 3 realizations" in page.text
