"""A study with its decks opened: turns well paths into scenarios, and curves into a figure."""

from collections.abc import Mapping
from threading import Event

import numpy as np

from trustwell.deck.scenario import CompletedWell, Scenario
from trustwell.deck.timeline import SAME_DAY, end_day
from trustwell.deck.wells import cut_name, cut_names, deck_wells
from trustwell.errors import InfeasibleError, InputError
from trustwell.reservoir.connections import connect
from trustwell.reservoir.paths import polyline
from trustwell.simulators.opening import Model, open_model
from trustwell.simulators.protocol import Curves
from trustwell.study import objective
from trustwell.study.coordinates import check_coordinates
from trustwell.study.schema import Study, WellPath
from trustwell.study.well_defaults import (
    bore_radius,
    cells_of,
    check_well,
    controls_of,
    existing_wells,
    group_of,
    is_on_own_path,
    namesake,
    opening_day,
    skin_of,
)

__all__ = ["Case", "bore_radius", "existing_wells", "open_case", "skin_of"]

DEFAULT_STEPS = 200
"""Flow's own steps can move the objective by more than the gain being optimized."""


def open_case(study: Study, cancel: Event | None = None) -> "Case":
    for number, deck in enumerate(study.decks):
        if not deck.is_file():
            key = f"realizations.{number}" if study.realizations else "deck"
            raise InputError(f"there is no deck {deck}", key=key)
    return Case(study, tuple(open_model(deck, cancel) for deck in study.decks))


class Case:
    def __init__(self, study: Study, models: tuple[Model, ...]) -> None:
        self.study = study
        self.models = models
        self.model = models[0]
        self._as_drawn: dict[tuple[int, int], CompletedWell] = {}
        self._end_days = [study.schedule.days or end_day(model.deck) for model in models]

    @property
    def end_day(self) -> float:
        return self._end_days[0]

    def check(self) -> None:
        """Refuses a study that does not fit its decks."""
        for number, (model, end) in enumerate(zip(self.models, self._end_days, strict=True)):
            deck, key = model.deck, f"realizations.{number}"
            if deck.units.name != self.model.deck.units.name or abs(end - self.end_day) > SAME_DAY:
                raise InputError(
                    f"{deck.path} differs from the first in units or duration", key=key
                )
            if end <= deck.first_day + SAME_DAY:
                cause = f"nothing is simulated: set schedule.days to more than {deck.first_day:g}"
                raise InputError(cause, key="schedule.days")
            for index, well in enumerate(self.study.wells):
                check_well(well, f"wells.{index}", deck, end)
                check_coordinates(well, f"wells.{index}", model.reservoir.grid)
            self._check_objective(model)

    def scenario(
        self, paths: Mapping[str, WellPath] | None = None, realization: int = 0, snapshots: int = 0
    ) -> Scenario:
        """Raises InfeasibleError if a well has no connection."""
        study, deck = self.study, self.models[realization].deck
        wells = tuple(
            self._completed(index, (paths or {}).get(well.name, well.path), realization)
            for index, well in enumerate(study.wells)
        )
        duration = self._end_days[realization] - deck.first_day
        default_step = max(duration / DEFAULT_STEPS, deck.units.days_per_time_unit)
        return Scenario(
            wells,
            study.schedule.days,
            study.schedule.max_step_days or default_step,
            objective.needed_vectors(study.objective),
            objective.needed_days(study.objective),
            snapshots,
            default_step,
        )

    def check_apart(self, scenario: Scenario, realization: int = 0) -> None:
        """A moved producer in an injector's cell would only take back the injected water."""
        model = self.models[realization]
        names = {well.name for well in scenario.wells}
        placed = [(w.name, w.role, set(w.connections.cells.tolist())) for w in scenario.wells]
        others = (well for well in deck_wells(model.deck) if well.name not in names)
        everything = [*placed, *((w.name, w.role, set(cells_of(w, model))) for w in others)]
        for well, (name, role, cells) in zip(self.study.wells, placed, strict=True):
            for other, other_role, other_cells in everything if well.optimize else ():
                if role != other_role and not cells.isdisjoint(other_cells):
                    raise InfeasibleError(f"{name} shares a cell with the {other_role} {other}")

    def value(
        self, curves: Curves, paths: Mapping[str, WellPath] | None = None, realization: int = 0
    ) -> float:
        """One realization's objective."""
        goal = self.study.objective
        drilling = self.drilling(paths, realization) if goal.npv else []
        return objective.value_of(goal, curves, self.models[realization].deck, drilling)

    def drilling(
        self, paths: Mapping[str, WellPath] | None = None, realization: int = 0
    ) -> list[tuple[float, float]]:
        """The day on which each of the study's wells opens, and its length."""
        model, drilling = self.models[realization], []
        for well in self.study.wells:
            points = polyline(model.reservoir.grid, (paths or {}).get(well.name, well.path))
            own, day = namesake(well.name, model.deck), opening_day(well, model.deck)
            length = float(np.linalg.norm(np.diff(points, axis=0), axis=1).sum())
            drilling.append((day or (own.day if own else 0.0), length))
        return drilling

    def _completed(self, index: int, path: WellPath, realization: int) -> CompletedWell:
        well, model = self.study.wells[index], self.models[realization]
        if path == well.path and (index, realization) in self._as_drawn:
            return self._as_drawn[index, realization]
        radius, skin = bore_radius(well, model), skin_of(well, model)
        connections = connect(model.reservoir, path, radius, skin)
        if not len(connections):
            where = f" of {model.deck.path.name}" if len(self.models) > 1 else ""
            cause = f"{well.name} has no connection: it crosses no active, permeable cell{where}"
            raise InfeasibleError(cause, key=f"wells.{index}.path")
        own = namesake(well.name, model.deck)
        completed = CompletedWell(
            own.name if own else well.name,
            well.role,
            connections,
            radius,
            skin,
            controls_of(well, model.deck),
            group_of(well, model.deck),
            opening_day(well, model.deck),
            keeps_skin=well.given_skin is None,
            is_on_own_path=is_on_own_path(well, connections, model),
            may_move=well.optimize,
        )
        if path == well.path:
            self._as_drawn[index, realization] = completed
        return completed

    def _check_objective(self, model: Model) -> None:
        goal, deck = self.study.objective, model.deck
        wells = {name.upper() for name in (*self.study.paths, *(w.name for w in deck_wells(deck)))}
        for term in goal.terms:
            vector, day = objective.split_term(term)
            if vector[0] == "W" and vector.split(":")[1] not in wells:
                raise InputError(f"{term}: there is no such well", key="objective.weights")
            sharing = cut_names(deck).get(cut_name(vector.partition(":")[2]), [])
            if vector[0] == "W" and len(sharing) > 1:
                cause = (
                    f"{term}: a summary cuts names to eight characters, and cannot tell"
                    f" {' from '.join(sharing)}; rename a well in the deck"
                )
                raise InputError(cause, key="objective.weights")
            if day is not None and not deck.first_day < day <= self.end_day + SAME_DAY:
                cause = f"{term}: the simulation covers days {deck.first_day:g} to {self.end_day:g}"
                raise InputError(cause, key="objective.weights")
        if goal.npv and goal.npv.gas_price and "gas" not in deck.phases:
            raise InputError(
                "gas has a price, but the deck has no GAS", key="objective.npv.gas_price"
            )
