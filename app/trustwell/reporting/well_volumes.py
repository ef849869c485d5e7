"""Why the result is what it is: each well's oil, water and gas before and after."""

from dataclasses import dataclass
from typing import Any

from trustwell.reporting.compared_simulations import most_trusted, without_new_wells
from trustwell.reporting.markup import Row
from trustwell.reporting.names_and_units import simulator_name, vector_unit
from trustwell.reporting.number_format import figure, listed
from trustwell.reservoir.curves import mean_total
from trustwell.reservoir.units import UNITS, Units
from trustwell.runs.events import Simulation, Started
from trustwell.runs.history import History

Totals = dict[str, dict[str, float]]
"""By well, and then by a key of FLUIDS. A well or fluid that never flowed is left out."""

FLUIDS = {
    "oil": "WOPT",
    "water": "WWPT",
    "gas": "WGPT",
    "water_injected": "WWIT",
    "gas_injected": "WGIT",
}
_NOTICEABLE = 1e-5
"""Of the field's total; stored curves have seven digits."""


@dataclass(frozen=True)
class WellVolumes:
    """Totals at the end, as means over the realizations."""

    units: Units
    simulator: str
    estimate: bool
    initial: Totals
    best: Totals
    baseline: Totals | None = None
    """Without the study's new wells, if that was simulated."""

    @property
    def wells(self) -> list[str]:
        return sorted({*self.initial, *self.best, *(self.baseline or ())})

    @property
    def fluids(self) -> list[str]:
        """Those of FLUIDS that flowed."""
        cases = self.initial, self.best, self.baseline or {}
        return [f for f in FLUIDS if any(f in well for case in cases for well in case.values())]

    @property
    def compared_with(self) -> str:
        return "the field without new wells" if self.baseline else "the start"

    @property
    def source(self) -> str:
        return simulator_name(self.simulator, self.estimate)

    def unit(self, fluid: str) -> str:
        return vector_unit(FLUIDS[fluid], self.units)

    def rows(self) -> list[Row]:
        """A row for each well and fluid, under a header; the fluids one after another."""
        cases = [*([self.baseline] if self.baseline else []), self.initial, self.best]
        titles = ("No new wells", "Initial", "Best")[-len(cases) :]
        rows: list[Row] = [("", *titles, "Best − none" if self.baseline else "Change")]
        for fluid in FLUIDS:
            for well in self.wells:
                values = [_total(case, well, fluid) for case in cases]
                if any(values):
                    name = f"{well} {fluid.replace('_', ' ')} ({self.unit(fluid)})"
                    gain = figure(values[-1] - values[0], 4, signed=True)
                    rows.append((name, *(figure(value, 4) for value in values), gain))
        return rows

    def changes(self, fluid: str) -> dict[str, float]:
        """Of the best wells against the baseline, or else against the start; the largest first."""
        before = self.baseline or self.initial
        pairs = {w: (_total(before, w, fluid), _total(self.best, w, fluid)) for w in self.wells}
        least = _NOTICEABLE * sum(map(max, pairs.values()))
        changes = {well: new - old for well, (old, new) in pairs.items() if abs(new - old) > least}
        return dict(sorted(changes.items(), key=lambda item: -abs(item[1])))

    def sentence(self) -> str:
        """What the wells that gain took from their neighbours, and what is new to the field."""
        changes, unit = self.changes("oil"), self.unit("oil")
        gains = {well: amount for well, amount in changes.items() if amount > 0}
        losses = {well: -amount for well, amount in changes.items() if amount < 0}
        against = f"Against {self.compared_with}"
        gained, lost = sum(gains.values()), sum(losses.values())
        if not gains:
            return f"{against}, no well gives more oil."
        verb = "gives" if len(gains) == 1 else "give"
        text = f"{against}, {listed(list(gains))} {verb} {figure(gained, 4)} {unit} more oil"
        if not losses:
            return f"{text}, and no well gives less."
        losers = listed([f"{well} ({figure(amount, 4)})" for well, amount in losses.items()])
        if lost >= gained:
            return f"{text}, but the field {figure(lost - gained, 4)} less: it is lost by {losers}."
        return (
            f"{text}. Of that, {lost / gained:.0%} is taken from {losers};"
            f" the field gains {figure(gained - lost, 4)}."
        )

    def data(self) -> dict[str, Any]:
        """For JSON."""
        cases = {"initial": self.initial, "best": self.best, "baseline": self.baseline}
        wells = [
            {"name": well}
            | {
                name: None if case is None else {f: _total(case, well, f) for f in FLUIDS}
                for name, case in cases.items()
            }
            for well in self.wells
        ]
        return {"simulator": self.simulator, "estimate": self.estimate, "wells": wells}


def volumes_by_well(started: Started, history: History) -> WellVolumes | None:
    """From the verifier where there is one. None until there are curves to compare."""
    pair = most_trusted(history)
    if pair is None or not (pair[0].curves and pair[1].curves):
        return None
    initial, best = map(_totals, pair)
    none = without_new_wells(history, pair[1])
    baseline = _totals(none) if none and none.curves else None
    units = UNITS[started.units]
    return WellVolumes(units, pair[1].simulator, pair[1].estimate, initial, best, baseline)


def _totals(simulation: Simulation) -> Totals:
    totals: Totals = {}
    fluids = {vector: fluid for fluid, vector in FLUIDS.items()}
    for key in simulation.curves[0].vectors:
        vector, _, well = key.partition(":")
        if vector in fluids and (total := mean_total(simulation.curves, key)):
            totals.setdefault(well, {})[fluids[vector]] = total
    return totals


def _total(totals: Totals, well: str, fluid: str) -> float:
    return totals.get(well, {}).get(fluid, 0.0)
