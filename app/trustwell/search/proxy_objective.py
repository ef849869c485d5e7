"""The objective as the proxy estimates it, for the adaptive method to correct."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from trustwell.arrays import Floats
from trustwell.engine.flow_proxy.proxy_arrays import STEPS
from trustwell.search.path_geometry import norm
from trustwell.search.variables import Layout
from trustwell.study.case import Case
from trustwell.study.economics_keys import Price
from trustwell.study.objective import DAYS_PER_YEAR, price_on, split_term

if TYPE_CHECKING:
    from trustwell.engine.flow_proxy.produced_volumes import Production

_MOST_REALIZATIONS = 4
_TOTALS = {
    "FOPT": (1, 0, 0),
    "FWPT": (0, 1, 0),
    "FLPT": (1, 1, 0),
    "FWIT": (0, 0, 1),
    "FOIP": (-1, 0, 0),
}
"""The vectors that the proxy can estimate, from its volumes; the model must learn the rest."""


class ProxyObjective:
    """Nothing is computed, or compiled, until it is first asked."""

    def __init__(self, case: Case, layout: Layout) -> None:
        self._case, self._layout = case, layout

    def __call__(self, points: Floats) -> Floats:
        """The proxy's objective to be minimised; its oil at three times, water; length."""
        wells = self._layout.points(points)
        lengths = np.zeros(len(points))
        for member in self._layout.moving:
            lengths += norm(np.diff(wells[:, member.rows], axis=1)).sum(axis=1)
            if member.design.platform:  # The arcs add little that changes from place to place.
                lengths += norm(wells[:, member.rows.start] - member.design.kick_off)
        volumes = np.mean([proxy.volumes(wells) for proxy in self._proxies], axis=0)
        amounts = np.column_stack([volumes.reshape(-1, 3 * len(STEPS)), lengths])
        return np.where(np.isfinite(amounts), amounts, 0.0) @ self._readings

    @cached_property
    def _proxies(self) -> list["Production"]:
        from trustwell.search.proxy_wells import production_of

        models = self._case.models[:_MOST_REALIZATIONS]
        return [production_of(model, self._layout, self._case.end_day) for model in models]

    @cached_property
    def _readings(self) -> Floats:
        """Takes the proxy's volumes, and the length drilled, to the features."""
        goal, ends = self._case.study.objective, np.cumsum(STEPS)
        first = self._case.model.deck.first_day
        days = self._case.end_day - first

        def total(vector: str, share: float = 1.0) -> Floats:
            until = np.clip((share - ends) / STEPS + 1, 0, 1)
            return np.append(np.outer(_TOTALS.get(vector, (0, 0, 0)), until), 0.0)

        estimate = 0 * total("FOPT")
        for term, weight in goal.terms.items():
            vector, day = split_term(term)
            estimate += weight * total(vector, (day - first) / days if day else 1.0)
        if npv := goal.npv:
            years = np.tile(ends - STEPS / 2, 3) * days / DAYS_PER_YEAR

            def worth(price: Price, vector: str) -> Floats:
                when = first + years * DAYS_PER_YEAR
                return price_on(price, when, self._case.model.deck) * total(vector)[:-1]

            cash = worth(npv.oil_price, "FOPT") - worth(npv.water_production_cost, "FWPT")
            cash -= worth(npv.water_injection_cost, "FWIT")
            drilling = price_on(npv.length_cost, np.array([first]), self._case.model.deck)
            estimate += np.append(cash / (1 + npv.discount_rate) ** years, -drilling)
        others = [*(total("FOPT", share) for share in (0.5, 1, 2)), total("FWPT")]
        return np.column_stack([-goal.sign * estimate, *others, np.eye(len(estimate))[-1]])
