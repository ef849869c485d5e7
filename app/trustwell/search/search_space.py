"""A study as a problem for the optimizer."""

from dataclasses import fields

import numpy as np

from trustwell.arrays import Bools, Floats
from trustwell.errors import InputError
from trustwell.search.decision_variables import DecidedDomain, DecisionVariables
from trustwell.search.domain import WellDomain
from trustwell.search.grid_extent import extent_of
from trustwell.search.limits.repair import feasible_start
from trustwell.search.limits.rules import Violation, idle_limits, rules_of, violations
from trustwell.search.promising_places import PromisingPlaces
from trustwell.search.proxy_objective import ProxyObjective
from trustwell.search.symmetry import Symmetry
from trustwell.search.variables import Layout, point_name
from trustwell.study.breaches import breaches
from trustwell.study.case import Case
from trustwell.study.decisions import Decisions
from trustwell.study.schema import Constraints, Study, WellPath
from trustwell.study.well_limits import limits_of
from trustwell.trustregion.parameters import Settings
from trustwell.trustregion.problem import Problem

_CELLS_PER_EFFORT = 3000
"""A dearer simulation is worth a longer search of the proxy."""
_HAIR = 1e-3


class SearchSpace:
    """Raises InputError if nothing may move, or if the limits cannot be met.

    `problem.start` meets the limits, and `notes` say what had to be moved for that.
    """

    def __init__(self, case: Case) -> None:
        model = case.model
        self._effort = int(
            np.clip(len(model.reservoir.grid.active_cells) // _CELLS_PER_EFFORT, 1, 6)
        )
        self._decided = decided = DecisionVariables(case)
        _check_freedom(case.study, Layout(case.study, model), bool(decided.variables))
        self._study, repairs = _repaired(case)
        self._layout = layout = Layout(self._study, model)
        self.variables = (*layout.variables, *decided.variables)
        """The places come first."""
        self.notes = (*repairs, *idle_limits(case.study, model), *decided.notes)
        rules = rules_of(self._study, model, layout, name_neighbours=False)
        lower, upper = self._bounds(layout.frame.bounds_of(model.reservoir.grid))
        self._places = places = WellDomain(layout, rules, Symmetry(case, layout), extent_of(model))
        moves, cell = bool(layout.variables), model.reservoir.grid.cell_size[:2]
        self.problem = Problem(
            np.concatenate([layout.start, decided.start]),
            np.concatenate([lower, decided.lower]),
            np.concatenate([upper, decided.upper]),
            [variable.scale for variable in self.variables],
            domain=DecidedDomain(places, decided, len(lower)) if decided.variables else places,
            guide=ProxyObjective(case, layout)
            if moves and "gas" not in model.deck.phases
            else None,
            scatter=PromisingPlaces(model.reservoir, layout, lower, upper).scatter
            if moves
            else None,
            roughness=float(np.sqrt(np.prod(cell))) if moves else 0.0,
        )

    def paths(self, point: Floats) -> dict[str, WellPath]:
        """Of all the study's wells, in its coordinates, as the variables are."""
        return self._study.paths | self._layout.paths(np.asarray(point, dtype=float))

    def grid_path(self, point: Floats, well: str) -> Floats:
        """A well's path in the grid's coordinates: (points, 3), or (1, 2) if it is vertical."""
        return self._layout.frame.to_grid(self.paths(point)[well])

    def place(self, well: str, path: Floats) -> Floats:
        """The values of a well's place variables, for a path such as `grid_path` gives."""
        given = self._layout.frame.from_grid(path)
        return np.array([given[v.point, v.axis] for v in self._layout.variables if v.well == well])

    def restore(self, points: Floats, reference: Floats) -> tuple[Floats, Bools]:
        """As `problem.restore`, but wells that lie as in the feasible `reference` stay there.

        They are not checked either, which makes it several times as fast.
        """
        points = np.clip(points, self.problem.lower, self.problem.upper)
        count = len(self._layout.variables)
        points[:, :count], feasible = self._places.restore(points[:, :count], reference[:count])
        if self._decided.variables:
            points[:, count:] = self._decided.restore(points[:, count:])
        return points, feasible

    def decisions(self, point: Floats) -> Decisions:
        """Of all the study's wells; empty if the search decides nothing but places."""
        return self._decided.decisions(np.asarray(point, float)[len(self._layout.variables) :])

    def settings(self, batch_size: int) -> Settings:
        chosen = dict(self._study.optimizer)
        chosen["max_evaluations"] = chosen["max_simulations"]
        chosen |= {"batch_size": batch_size, "overlap": True, "effort": self._effort}
        return Settings(**{field.name: chosen[field.name] for field in fields(Settings)})

    def _bounds(self, grid: Floats) -> tuple[Floats, Floats]:
        layout = self._layout
        margin = 1e-5 * (grid[1] - grid[0])  # A well on the grid's outer face might miss it.
        lower, upper = (grid[0] + margin)[layout.axes], (grid[1] - margin)[layout.axes]
        for member in layout.moving:
            limits = limits_of(member.well, self._study.constraints)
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


def _without_faulty_surveys(case: Case) -> tuple[Study, list[Violation]]:
    """A surveyed hole that breaks a limit gives way to a designed one: its targets move."""
    surveyed = {well.name for well in case.study.wells if well.stations and well.optimize}
    found = [each for each in (breaches(case) if surveyed else ()) if each.well in surveyed]
    found = [each for each in found if each.limit in Constraints.model_fields]
    if not found:
        return case.study, []
    layout, names = Layout(case.study, case.model), {each.well for each in found}
    paths = {n: path for n, path in layout.paths(layout.start + _HAIR).items() if n in names}
    return case.study.with_paths(paths), [Violation(b.well, b.limit, str(b)) for b in found]


def _repaired(case: Case) -> tuple[Study, list[str]]:
    (study, broken), model = _without_faulty_surveys(case), case.model
    broken += violations(study, model)
    if not broken:
        return study, []
    layout = Layout(study, model, always_depth=True)
    rules = rules_of(study, model, layout, name_neighbours=False)
    start = feasible_start(layout, rules, layout.frame.bounds_of(model.reservoir.grid))
    paths, drawn, notes = layout.paths(start), layout.paths(layout.start), []
    for name, path in paths.items():
        if path != drawn[name] or study.paths[name] != case.study.paths[name]:
            causes = "; ".join(each.message for each in broken if each.well == name)
            shown = [[round(value, 1) for value in point] for point in path]
            notes.append(
                f"{causes or 'To make room for another well'}: {name} starts from {shown}."
            )
    return study.with_paths(paths), notes
