"""The columns of the iteration and simulation tables."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from trustwell.reporting.names_and_units import labelled
from trustwell.reporting.number_format import MISSING, counted, figure
from trustwell.reservoir.curves import mean_total
from trustwell.runs.events import Simulation

_VERDICT_COLOURS = {"good": "oil", "poor": "muted", "failed": "warning"}
_PURPOSES = {
    "verify": "check",
    "confirm": "all realizations",
    "baseline": "no new wells",
    "polish": "polish",
    "step-check": "half step",
    "superseded": "superseded",
}


@dataclass(frozen=True)
class Column:
    title: str
    meaning: str
    value: Callable[[Any], float | str | None]
    """Of a row. Rows are sorted by it."""
    digits: int | None = None
    """Significant digits of a number; None in a column of words."""
    colour: Callable[[Any], str | None] = lambda _: None

    def text(self, row: object) -> str:
        value = self.value(row)
        if isinstance(value, str):
            return value
        return MISSING if value is None else figure(value, self.digits or 6)


def rows_of(columns: Sequence[Column], records: Iterable[object]) -> list[list[str]]:
    """As text, under a header row."""
    body = ([column.text(record) for column in columns] for record in records)
    return [[column.title for column in columns], *body]


def iteration_columns(length_unit: str = "", estimate: bool = False) -> tuple[Column, ...]:
    """For a run's iterations, and for the optimizer's own records alike."""
    return (
        Column("#", "Iteration", lambda row: row.number, 6),
        Column(
            f"Δ ({length_unit})" if length_unit else "Δ",
            "Trust radius: how far this iteration's step was allowed to go",
            lambda row: row.radius,
            3,
        ),
        Column("Step", "The kind of step that was tried", lambda row: row.step),
        Column(
            "ρ",
            "Actual gain over the gain that the model predicted; 1 is a perfect model",
            lambda row: None if row.ratio is None else round(row.ratio, 3),
            3,
        ),
        Column(
            "Verdict",
            "Good: the step is taken and the radius grows. Satisfactory: it is taken."
            " Poor: it gained too little, and the radius may shrink.",
            lambda row: row.verdict,
            colour=lambda row: _VERDICT_COLOURS.get(row.verdict),
        ),
        Column(
            labelled("Best", estimate), "The best objective so far", lambda row: row.best_value, 6
        ),
    )


def _total(key: str, meaning: str, unit: str) -> Column:
    return Column(f"{key} ({unit})", meaning, lambda row: mean_total(row.curves, key), 6)


def _remark(simulation: Simulation) -> str:
    if simulation.objective is None:
        return "infeasible" if simulation.purpose == "infeasible" else "failed"
    remark = "initial" if simulation.number == 1 else ""
    if simulation.purpose in _PURPOSES:
        remark = f"{simulation.simulator} {_PURPOSES[simulation.purpose]}"
    if simulation.realizations and simulation.purpose != "confirm":
        remark += f", {counted(len(simulation.realizations), 'realization')}"
    return labelled(remark, simulation.estimate).removeprefix(", ")


def simulation_columns(liquid_unit: str) -> tuple[Column, ...]:
    return (
        Column("#", "Simulation, in the order proposed", lambda row: row.number, 6),
        Column(
            "Objective",
            "What the search optimizes. Click a heading to sort.",
            lambda row: row.objective,
            6,
        ),
        _total("FOPT", "Oil produced in all", liquid_unit),
        _total("FWPT", "Water produced in all", liquid_unit),
        Column(
            "Note",
            "Whether it failed, is an estimate, or was run outside the search",
            _remark,
            colour=lambda row: "warning" if row.objective is None else None,
        ),
    )
