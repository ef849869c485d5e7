"""A study as a problem for the optimizer."""

from dataclasses import fields

import numpy as np

from trustwell.arrays import Floats
from trustwell.errors import InputError
from trustwell.search.decision_variables import DecidedDomain, DecisionVariables
from trustwell.search.domain import WellDomain
from trustwell.search.grid_extent import extent_of
from trustwell.search.limits.repair import feasible_start
from trustwell.search.limits.rules import SHAPE_LIMITS, limits_of, rules_of, violations
from trustwell.search.promising_places import PromisingPlaces
from trustwell.search.proxy_objective import ProxyObjective
from trustwell.search.symmetry import Symmetry
from trustwell.search.variables import Layout, point_name
from trustwell.study.case import Case
from trustwell.study.decisions import Decisions
from trustwell.study.schema import Study, WellPath
from trustwell.trustregion.parameters import Settings
from trustwell.trustregion.problem import Problem


class SearchSpace:
    """Raises InputError if nothing may move, or if the limits cannot be met.

    `problem.start` meets the limits, and `notes` say what had to be moved for that.
    """

    def __init__(self, case: Case) -> None:
        model = case.model
        self._decided = decided = DecisionVariables(case)
        _check_freedom(case.study, Layout(case.study, model), bool(decided.variables))
        self._study, repairs = _repaired(case)
        self._layout = layout = Layout(self._study, model)
        self.variables = (*layout.variables, *decided.variables)
        """The places come first."""
        self.notes = (*repairs, *_inapplicable_limits(case.study), *decided.notes)
        rules = rules_of(self._study, model, layout, name_neighbours=False)
        lower, upper = self._bounds(model.reservoir.grid.bounds)
        places = WellDomain(layout, rules, Symmetry(case, layout), extent_of(model))
        moves, cell = bool(layout.variables), model.reservoir.grid.cell_size[:2]
        self.problem = Problem(
            np.concatenate([layout.start, decided.start]),
            np.concatenate([lower, decided.lower]),
            np.concatenate([upper, decided.upper]),
            [variable.scale for variable in self.variables],
            domain=DecidedDomain(places, decided, len(lower)) if decided.variables else places,
            guide=ProxyObjective(case, layout) if moves else None,
            scatter=PromisingPlaces(model.reservoir, layout, lower, upper).scatter
            if moves
            else None,
            roughness=float(np.sqrt(np.prod(cell))) if moves else 0.0,
        )

    def paths(self, point: Floats) -> dict[str, WellPath]:
        """Of all the study's wells."""
        return self._study.paths | self._layout.paths(np.asarray(point, dtype=float))

    def decisions(self, point: Floats) -> Decisions:
        """Of all the study's wells; empty if the search decides nothing but places."""
        return self._decided.decisions(np.asarray(point, float)[len(self._layout.variables) :])

    def settings(self, batch_size: int, overlap: bool = True) -> Settings:
        chosen = dict(self._study.optimizer)
        chosen["max_evaluations"] = chosen["max_simulations"]
        chosen |= {"batch_size": batch_size, "overlap": overlap}
        return Settings(**{field.name: chosen[field.name] for field in fields(Settings)})

    def _bounds(self, grid: Floats) -> tuple[Floats, Floats]:
        layout = self._layout
        margin = 1e-5 * (grid[1] - grid[0])  # A well on the grid's outer face might miss it.
        lower, upper = (grid[0] + margin)[layout.axes], (grid[1] - margin)[layout.axes]
        for member in layout.moving:
            limits = limits_of(member, self._study.constraints)
            for index in member.variables:
                sides = (*(limits.box or (None, None)), limits.depth)[layout.axes[index]]
                if sides:
                    lower[index], upper[index] = np.clip([lower[index], upper[index]], *sides)
        return np.minimum(lower, layout.start), np.maximum(upper, layout.start)


def _check_freedom(study: Study, layout: Layout, decides: bool) -> None:
    if not decides and not any(well.optimize for well in study.wells):
        cause = "no well may move: set optimize = true on at least one, or vary a control"
        raise InputError(cause, key="wells")
    for number, well in enumerate(study.wells):
        names = {point_name(well, point) for point in range(len(well.path))}
        for entry in well.free or ():
            where = entry.partition(".")[0].replace("bends", "bend1")
            if well.optimize and where.startswith("bend") and where not in names:
                raise InputError(f"{well.name} has no {entry} to move", key=f"wells.{number}.free")
    if not decides and not layout.variables:
        cause = "nothing may move: `free` leaves no coordinate that matters in this grid"
        raise InputError(cause, key="wells")


def _repaired(case: Case) -> tuple[Study, list[str]]:
    study, model = case.study, case.model
    broken = violations(study, model)
    if not broken:
        return study, []
    layout = Layout(study, model, always_depth=True)
    rules = rules_of(study, model, layout, name_neighbours=False)
    paths = layout.paths(feasible_start(layout, rules, model.reservoir.grid.bounds))
    notes = []
    for name, path in paths.items():
        if path != study.paths[name]:
            causes = "; ".join(each.message for each in broken if each.well == name)
            shown = [[round(value, 1) for value in point] for point in path]
            notes.append(
                f"{causes or 'To make room for another well'}: {name} starts from {shown}."
            )
    return study.with_paths(paths), notes


def _inapplicable_limits(study: Study) -> list[str]:
    keys = [key for key in SHAPE_LIMITS if getattr(study.constraints, key) is not None]
    names = [well.name for well in study.wells if well.optimize and len(well.path) == 1]
    if not keys or not names:
        return []
    return [
        f"The limits on {', '.join(keys)} do not apply to {', '.join(names)}:"
        " a one-point well is vertical and runs through every layer."
    ]
