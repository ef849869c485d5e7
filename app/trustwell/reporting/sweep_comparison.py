"""A sweep's runs side by side: convergence curves, a table, and both as files."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from trustwell.arrays import Floats
from trustwell.export.csv_files import write_csv
from trustwell.reporting import markup
from trustwell.reporting.charts.axes import Axis
from trustwell.reporting.charts.chart import COLOURS, Chart, Series, Style
from trustwell.reporting.charts.convergence_charts import SIMULATIONS, as_spent, best_so_far
from trustwell.reporting.html_page import check_page, write_page
from trustwell.reporting.names_and_units import (
    labelled,
    objective_axis,
    objective_formula,
    simulator_name,
)
from trustwell.reporting.table_columns import Column, rows_of
from trustwell.runs.events import STOPPED
from trustwell.runs.sweep.sweep_runner import VariantRun
from trustwell.text import check_replaceable

_STYLES: tuple[Style, ...] = ("line", "dashed", "dotted")
_MOST_IN_KEY = 12
_NEARLY = 0.95
PAGE, _TABLE, _CURVES = "sweep.html", "sweep.csv", "convergence.csv"
_HEADERS = {_TABLE: r"#,Varied,.*,Ended\r?\n", _CURVES: r'series,Simulations,"?Best objective'}


def colour_for(variant_run: VariantRun) -> str:
    return COLOURS[(variant_run.number - 1) % len(COLOURS)]


def _stairs(variant_run: VariantRun) -> tuple[Floats, Floats]:
    return best_so_far(*as_spent(variant_run.objectives), variant_run.variant.study.objective.sign)


def best_of(variant_run: VariantRun) -> float | None:
    values = [value for value in variant_run.objectives.values() if value is not None]
    return (max if variant_run.variant.study.objective.sign > 0 else min)(values, default=None)


def simulations_to_gain(variant_run: VariantRun) -> int | None:
    """How many it took to reach nearly all of its own gain."""
    numbers, best = _stairs(variant_run)
    if not numbers.size:
        return None
    return int(numbers[np.argmax(np.abs(best - best[0]) >= _NEARLY * abs(best[-1] - best[0]))])


def status_of(variant_run: VariantRun) -> str:
    if variant_run.failure is not None:
        return f"failed: {variant_run.failure}"
    if (result := variant_run.result) is not None:
        figures = result.verified_initial_objective, result.verified_objective
        has_failed = result.verifier and None in figures and result.stop_reason != STOPPED
        return result.stop_reason + ", gain not verified" * bool(has_failed)
    if variant_run.started is None:
        return "waiting"
    return "checking" if variant_run.checking else "running"


def sweep_columns(verified: bool, estimate: bool = False) -> tuple[Column, ...]:
    check = Column(
        "Verified",
        "The best wells' objective on the checking simulator",
        lambda row: row.result and row.result.verified_objective,
        6,
    )
    return (
        Column("#", "Run", lambda row: row.number, 6, colour_for),
        Column("Varied", "How it differs", lambda row: row.variant.label, None, colour_for),
        Column(
            labelled("Initial", estimate),
            "The start's objective",
            lambda row: row.objectives.get(1),
            6,
        ),
        Column(labelled("Best", estimate), "The best objective found", best_of, 6),
        *([check] if verified else []),
        Column("Simulations", "Spent in all", lambda row: len(row.objectives), 6),
        Column("To 95%", "Simulations spent on 95% of the gain", simulations_to_gain, 6),
        Column("Seconds", "Time taken", lambda row: row.result and row.result.seconds, 3),
        Column(
            "Ended",
            "Why the search ended",
            status_of,
            colour=lambda row: "warning" if row.failure else None,
        ),
    )


def columns_for(variant_runs: Sequence[VariantRun]) -> tuple[Column, ...]:
    begun = [each.started for each in variant_runs if each.started]
    return sweep_columns(any(s.verifier for s in begun), any(s.estimate for s in begun))


def convergence_chart(variant_runs: Sequence[VariantRun], chosen: int | None = None) -> Chart:
    """The run numbered `chosen` stands out."""
    series = [
        Series(
            each.variant.label,
            *_stairs(each),
            colour_for(each),
            _STYLES[(each.number - 1) // len(COLOURS) % len(_STYLES)],
            1.0 if chosen in (None, each.number) else 0.3,
            keyed=len(variant_runs) <= _MOST_IN_KEY or each.number == chosen,
            number=each.number,
        )
        for each in variant_runs
        if each.objectives
    ]
    started = next((each.started for each in variant_runs if each.started), None)
    axis = objective_axis(started, "Best objective") if started else Axis("Best objective")
    return Chart(SIMULATIONS, axis, tuple(series))


def check_comparison(folder: Path) -> None:
    """Refuses a folder in which the comparison would replace anything but an earlier one."""
    check_page(folder / PAGE)
    for name, header in _HEADERS.items():
        check_replaceable(folder / name, "a sweep's table", re.compile(header).match)


def write_comparison(variant_runs: Sequence[VariantRun], folder: Path) -> None:
    """sweep.csv holds the table, convergence.csv the curves, and sweep.html both."""
    from trustwell.reporting.charts.svg import figure_html

    check_comparison(folder)
    columns, chart = columns_for(variant_runs), convergence_chart(variant_runs)
    body = figure_html(chart, "Convergence", 990, 420)
    body += markup.table(rows_of(columns, variant_runs), words=2)
    if started := next((each.started for each in variant_runs if each.started), None):
        simulator = simulator_name(started.simulator, started.estimate)
        aim = f"{objective_formula(started.study)}, on {simulator}."
        body = markup.paragraph(f"{started.study.deck.name}: {aim}", "note") + body
    study = variant_runs[0].variant.study
    about = [*study.decks, variant_runs[0].folder]
    write_page(folder / PAGE, f"Sweep: {study.title or study.deck.name}", body, about)
    rows = [[column.value(each) for column in columns] for each in variant_runs]
    write_csv(folder / _TABLE, [column.title for column in columns], rows, about)
    write_csv(folder / _CURVES, *chart.table())
