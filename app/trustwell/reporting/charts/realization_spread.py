"""What the best wells gain over the initial ones, realization by realization."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats
from trustwell.reporting.charts.axes import Axis
from trustwell.reporting.charts.chart import Chart, Series, rectangles
from trustwell.reporting.compared_simulations import initial_and_best
from trustwell.reporting.markup import Row
from trustwell.reporting.names_and_units import labelled, objective_axis, realization_names
from trustwell.reporting.number_format import change, figure
from trustwell.runs.events import Started
from trustwell.runs.history import History


@dataclass(frozen=True, eq=False)
class Spread:
    started: Started
    initial: Floats
    best: Floats

    @property
    def gains(self) -> Floats:
        """Positive where the best wells are better, whichever way the objective goes."""
        return self.started.study.objective.sign * (self.best - self.initial)

    def sentence(self) -> str:
        gains = self.gains
        low, mean, high = (figure(float(f(gains)), 4, True) for f in (np.min, np.mean, np.max))
        return (
            f"The best wells gain in {(gains > 0).sum()} of {gains.size} realizations:"
            f" from {low} to {high}, {mean} on average. Totals and curves are means."
            + " These are estimates."
            * self.started.estimate
        )

    def rows(self) -> list[Row]:
        names = realization_names(self.started.study.decks)
        values = zip(names, self.initial.tolist(), self.best.tolist(), strict=True)
        body = (
            (f"{number}: {name}", figure(initial), figure(best), change(initial, best))
            for number, (name, initial, best) in enumerate(values, 1)
        )
        headings = (labelled(name, self.started.estimate) for name in ("Initial", "Best"))
        return [("Realization", *headings, "Change"), *body]

    def chart(self) -> Chart:
        gains, series = self.gains, []
        numbers = np.arange(1.0, gains.size + 1)
        for name, colour, chosen in (("gain", "oil", gains >= 0), ("loss", "warning", gains < 0)):
            bars = [
                ((x - 0.35, x + 0.35), (0.0, y))
                for x, y in zip(numbers[chosen], gains[chosen], strict=True)
            ]
            if bars:
                series.append(Series(name, *rectangles(bars), colour, "band", 0.75))
        ends = np.array([0.5, gains.size + 0.5])
        series.append(Series("mean", ends, np.full(2, gains.mean()), "text", "dashed"))
        gain = objective_axis(self.started, "Gain")
        return Chart(Axis("Realization", whole=True), gain, tuple(series))


def spread_of(started: Started, history: History) -> Spread | None:
    """None unless there are several realizations to compare."""
    pair = initial_and_best(history)
    if pair is None or not 1 < len(pair[0].objectives) == len(pair[1].objectives):
        return None
    return Spread(started, np.array(pair[0].objectives), np.array(pair[1].objectives))
