"""What the best wells gain over the initial ones, realization by realization."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats
from trustwell.reporting.charts.axes import Axis
from trustwell.reporting.charts.chart import Chart, Series, rectangles
from trustwell.reporting.compared_simulations import most_trusted
from trustwell.reporting.markup import Row
from trustwell.reporting.names_and_units import labelled, objective_axis, realization_names
from trustwell.reporting.number_format import change, figure
from trustwell.runs.events import Started
from trustwell.runs.history import History
from trustwell.runs.realizations import realizations_of


@dataclass(frozen=True, eq=False)
class Spread:
    started: Started
    initial: Floats
    best: Floats
    realizations: tuple[int, ...]
    """Counted from 0, as are those that were kept from the search."""
    unseen: tuple[int, ...]
    estimate: bool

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
            * self.estimate
        )

    def rows(self) -> list[Row]:
        names = realization_names(self.started.study.decks)
        values = zip(self.realizations, self.initial.tolist(), self.best.tolist(), strict=True)
        body = (
            (
                f"{number + 1}: {names[number]}{' (unseen)' * (number in self.unseen)}",
                *(figure(initial), figure(best), change(initial, best)),
            )
            for number, initial, best in values
        )
        headings = (labelled(name, self.estimate) for name in ("Initial", "Best"))
        return [("Realization", *headings, "Change"), *body]

    def chart(self) -> Chart:
        gains, series = self.gains, []
        numbers = np.array(self.realizations) + 1.0
        for name, colour, chosen in (("gain", "oil", gains >= 0), ("loss", "warning", gains < 0)):
            bars = [
                ((x - 0.35, x + 0.35), (0.0, y))
                for x, y in zip(numbers[chosen], gains[chosen], strict=True)
            ]
            if bars:
                series.append(Series(name, *rectangles(bars), colour, "band", 0.75))
        if (kept := np.isin(self.realizations, self.unseen)).any():
            series.append(Series("unseen", numbers[kept], gains[kept], "accent", "discs"))
        ends = np.array([numbers.min() - 0.5, numbers.max() + 0.5])
        series.append(Series("mean", ends, np.full(2, gains.mean()), "text", "dashed"))
        gain = Axis(labelled("Gain", self.estimate), objective_axis(self.started).unit)
        return Chart(Axis("Realization", whole=True), gain, tuple(series))


def spread_of(started: Started, history: History) -> Spread | None:
    """None unless there are several realizations to compare."""
    pair = most_trusted(history)
    if pair is None or not 1 < len(pair[0].objectives) == len(pair[1].objectives):
        return None
    initial, best = (np.array(each.objectives) for each in pair)
    unseen = history.result.unseen if history.result else None
    kept = unseen.realizations if unseen else ()
    return Spread(started, initial, best, realizations_of(pair[1]), kept, pair[1].estimate)
