"""A study with its decks opened: turns well paths into scenarios, and curves into a figure."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from threading import Event

from trustwell.deck.scenario import CompletedWell, Scenario
from trustwell.deck.timeline import SAME_DAY
from trustwell.deck.wells import deck_wells, namesake
from trustwell.errors import InfeasibleError, InputError
from trustwell.reservoir.connections import NO_CONNECTIONS, Connections
from trustwell.reservoir.crossings import Stretch, crossings_of
from trustwell.reservoir.trajectory import Trajectory
from trustwell.simulators.ensemble import open_models
from trustwell.simulators.opening import Model
from trustwell.simulators.protocol import Curves
from trustwell.study import objective
from trustwell.study.completion_quality import quality_of
from trustwell.study.control_checks import check_controls, check_undrilled
from trustwell.study.decisions import Decisions, decided_study
from trustwell.study.defaults import what_was_taken, with_dates, with_defaults
from trustwell.study.drilled_wells import Completion, DrilledWells
from trustwell.study.objective_checks import check_objective
from trustwell.study.overflow import overflows
from trustwell.study.past import check_past
from trustwell.study.perforations import state_day
from trustwell.study.schema import Study, Well, WellPath
from trustwell.study.surveyed_wells import survey_notes, with_surveys_read
from trustwell.study.timetable import (
    converts,
    forecast_day,
    given_decisions,
    last_day,
    opening_day,
    settled_wells,
)
from trustwell.study.well_defaults import (
    bore_radius,
    cells_of,
    check_well,
    controls_of,
    existing_wells,
    first_change,
    group_of,
    is_new,
    skin_of,
)

__all__ = ["Case", "bore_radius", "existing_wells", "open_case", "skin_of"]

DEFAULT_STEPS = 200
"""Flow's own steps can move the objective by more than the gain being optimized."""
_REMEMBERED_PATHS = 2000


def open_case(study: Study, cancel: Event | None = None) -> "Case":
    for number, deck in enumerate(study.decks):
        if not deck.is_file():
            key = f"realizations.{number}" if study.realizations else "deck"
            raise InputError(f"there is no deck {deck}", key=key)
    return filled_case(study, open_models(study.decks, cancel), cancel)


def filled_case(study: Study, models: tuple[Model, ...], cancel: Event | None = None) -> "Case":
    """With all of the study's defaults, for which the history may have to be simulated."""
    given = with_surveys_read(study, models[0])
    # Refused by the keys that the user wrote, and before a simulation is spent on it.
    bare = Case(given, models)
    bare.check_past()
    check_controls(bare.study, bare.model.deck, bare.end_day)
    case = Case(with_defaults(given, models[0], cancel or Event()), models)
    case.notes = (*survey_notes(given), *what_was_taken(given, case.study, case.model.deck))
    return case


class Case:
    """Made directly it serves for paths and dates. To simulate one, use `open_case`."""

    def __init__(self, study: Study, models: tuple[Model, ...]) -> None:
        self.study = study = with_dates(with_surveys_read(study, models[0]), models[0].deck)
        self.notes: tuple[str, ...] = ()
        """How surveys were read, and the defaults that were filled in."""
        self.models = models
        self.model = models[0]
        self.wells = settled_wells(study, self.model.deck)
        """The study's, with the rig's dates and the starting values of what varies."""
        self._connected: dict[tuple[str, WellPath, int, float | None], CompletedWell] = {}
        self._drilled = [DrilledWells(study, model) for model in models]
        self._history_days = first_change(study, self.wells, self.model.deck)
        self._end_days = [last_day(study, model.deck) for model in models]
        self.forecast_day = forecast_day(study, self.model.deck)

    @property
    def end_day(self) -> float:
        return self._end_days[0]

    @property
    def decisions(self) -> Decisions:
        """Of every well, as the study gives them."""
        return given_decisions(self.study, self.model.deck)

    def decided(self, decisions: Decisions) -> "Case":
        """The case of `study.with_decisions`. It is cheap, as it shares what is known of paths."""
        if not decisions:
            return self
        case, deck = copy(self), self.model.deck
        case.study = decided_study(self.study, decisions, lambda name: bool(namesake(name, deck)))
        case.wells = settled_wells(case.study, deck)
        return case

    @property
    def baseline(self) -> "Case | None":
        """Without the study's new wells, and with its others as given; None if it adds none."""
        deck = self.model.deck
        new = [well.name for well in self.study.wells if is_new(well, deck)]
        return self.decided(given_decisions(self.study, deck, new)) if new else None

    def check(self) -> None:
        """Refuses a study that does not fit its decks."""
        self.check_past()
        check_undrilled(self.study, [model.deck for model in self.models])
        for number, (model, end) in enumerate(zip(self.models, self._end_days, strict=True)):
            deck, key = model.deck, f"realizations.{number}"
            if deck.units.name != self.model.deck.units.name or abs(end - self.end_day) > SAME_DAY:
                raise InputError(
                    f"{deck.path} differs from the first in units or duration", key=key
                )
            if end <= deck.first_day + SAME_DAY:
                cause = f"nothing is simulated: set schedule.days to more than {deck.first_day:g}"
                raise InputError(cause, key="schedule.days")
            check_controls(self.study, deck, end)
            for index, well in enumerate(self.wells):
                check_well(well, f"wells.{index}", deck, end)
            self._drilled[number].check(self.wells)
            check_objective(self.study, deck, self.forecast_day, self.end_day)

    def check_past(self) -> None:
        check_past(self.study, self.model.deck, self.is_moved)

    def is_moved(self, well: Well) -> bool:
        """Whether its path is another than the deck's."""
        quality = quality_of(well, self.model)
        return bool(well.path) and not quality.is_own(self.completion(well).connections)

    def trajectory(
        self, well: Well | str, path: WellPath | None = None, realization: int = 0
    ) -> Trajectory:
        """The whole hole, in the grid's coordinates; `path` is in the study's.

        Raises InfeasibleError if a target is out of reach.
        """
        return self._drilled[realization].trajectory(self._settled(well), path)

    def completion(
        self, well: Well | str, path: WellPath | None = None, realization: int = 0
    ) -> Completion:
        return self._drilled[realization].completion(self._settled(well), path)

    def open_stretches(
        self, well: Well | str, path: WellPath | None = None, realization: int = 0
    ) -> list[Stretch]:
        """From and to which measured depths the well is open to cells that can flow."""
        return self.completion(well, path, realization).open_stretches

    def scenario(
        self, paths: Mapping[str, WellPath] | None = None, realization: int = 0, snapshots: int = 0
    ) -> Scenario:
        """Raises InfeasibleError if a well has no connection."""
        study, deck = self.study, self.models[realization].deck
        wells = tuple(
            self._completed(index, (paths or {}).get(well.name, well.path), realization)
            for index, well in enumerate(self.wells)
        )
        end = self._end_days[realization]
        changes = (
            d for d in objective.price_days(study.objective, deck) if deck.first_day < d < end
        )
        undrilled = (namesake(name, deck) for name in study.undrilled)
        default_step, forecast_step = (
            max((end - first) / DEFAULT_STEPS, deck.units.days_per_time_unit)
            for first in (deck.first_day, self.forecast_day)
        )
        has_two_caps = not study.schedule.max_step_days and deck.first_day < self.forecast_day < end
        return Scenario(
            wells,
            study.schedule.days,
            study.schedule.max_step_days or default_step,
            objective.needed_vectors(study.objective),
            tuple(sorted({*objective.needed_days(study.objective), *changes})),
            snapshots,
            default_step,
            history_days=self._history_days if (self._history_days or end) < end else None,
            undrilled=tuple(well.name for well in undrilled if well),
            forecast_from=self.forecast_day,
            forecast_step_days=forecast_step if has_two_caps else None,
            capacity=study.capacity.limits,
        )

    @property
    def spare_realizations(self) -> int:
        """How many may be left out, as they fail."""
        return max(
            len(self.models) - (self.study.objective.min_realizations or len(self.models)), 0
        )

    def scenarios(
        self, paths: Mapping[str, WellPath] | None = None, snapshots: int = 0
    ) -> tuple[dict[int, Scenario], dict[int, InfeasibleError]]:
        """By realization; and why a well misses the others. Raises if they cannot be spared."""
        found, missed = {}, {}
        for realization in range(len(self.models)):
            try:
                found[realization] = self.scenario(paths, realization, snapshots)
            except InfeasibleError as error:
                missed[realization] = error
        if len(missed) > self.spare_realizations:
            raise missed[min(missed)]
        return found, missed

    def left_out(self, realization: int, cause: str) -> str:
        name = self.study.decks[realization].name
        return f"Left out, as it failed: realization {realization + 1} ({name}): {cause}"

    def check_apart(self, scenario: Scenario, realization: int = 0) -> None:
        """A moved producer in an injector's cell would only take back the injected water."""
        model = self.models[realization]
        if not any(well.may_move for well in scenario.wells):
            return
        cells_in_deck = {
            well.name: (well.role, cells_of(well, model)) for well in deck_wells(model.deck)
        }
        placed = [
            (w.name, w.role, set(w.connections.cells.tolist() or cells_in_deck[w.name][1]))
            for w in scenario.wells
        ]
        names = {*(well.name for well in scenario.wells), *scenario.undrilled}
        others = (
            (n, role, set(cells)) for n, (role, cells) in cells_in_deck.items() if n not in names
        )
        everything = [*placed, *others]
        for well, (name, role, cells) in zip(self.wells, placed, strict=True):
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

    def overflows(self, curves: Curves) -> tuple[str, ...]:
        """A warning for each capacity that the simulator has not kept."""
        unit = self.model.deck.units.days_per_time_unit
        return tuple(overflows(self.study.capacity.limits, self.forecast_day, curves, unit))

    def drilling(
        self, paths: Mapping[str, WellPath] | None = None, realization: int = 0
    ) -> list[objective.WellLife]:
        """When each of the study's wells opens, and its length from the surface."""
        model, drilling = self.models[realization], []
        for well in self.wells:
            own, day = namesake(well.name, model.deck), opening_day(well, model.deck)
            day, length = day or (own.day if own else 0.0), None
            if path := (paths or {}).get(well.name, well.path):
                length = self._drilled[realization].measured_depth(well, path)
            drilling.append(objective.WellLife(day, length, well.name))
        return drilling

    def _settled(self, well: Well | str) -> Well:
        """With the day that the rig gives it. A well that is not the study's stays as it is."""
        name = well if isinstance(well, str) else well.name
        for given, settled in zip(self.study.wells, self.wells, strict=True):
            if given is well or (isinstance(well, str) and given.name.upper() == name.upper()):
                return settled
        if isinstance(well, str):
            raise InputError(f"the study has no well {well}", key="wells")
        return well

    def _completed(self, index: int, path: WellPath, realization: int) -> CompletedWell:
        well, deck = self.wells[index], self.models[realization].deck
        key = well.name, tuple(map(tuple, path)), realization, state_day(well, deck)
        if (connected := self._connected.get(key)) is None:
            if len(self._connected) >= _REMEMBERED_PATHS:
                self._connected.clear()
            connected = self._connected[key] = self._connect(well, index, path, realization)
        return replace(
            connected,
            controls=controls_of(well, deck),
            opening_day=opening_day(well, deck),
            converts=converts(self.study, well, deck),
            keeps_targets=well.only_frees or well.keeps_targets,
            is_on_own_path=connected.is_on_own_path and (well.opens is None or not path),
        )

    def _connect(self, well: Well, index: int, path: WellPath, realization: int) -> CompletedWell:
        """With all that no decision changes. A well without a path keeps the deck's connections."""
        model = self.models[realization]
        radius, skin = bore_radius(well, model), skin_of(well, model)
        connections = self._connections(well, index, path, realization) if path else NO_CONNECTIONS
        own, quality = namesake(well.name, model.deck), quality_of(well, model)
        return CompletedWell(
            own.name if own else well.name,
            well.role,
            connections,
            radius,
            skin,
            group=group_of(well, model.deck),
            keeps_skin=well.given_skin is None,
            is_on_own_path=not path or quality.is_own(connections),
            may_move=well.optimize,
            injects=well.injects and well.injects.upper(),
            vfp_table=well.vfp_table,
            recompletions=quality.recompletions if path else {},
        )

    def _connections(self, well: Well, index: int, path: WellPath, realization: int) -> Connections:
        model, completion = self.models[realization], self.completion(well, path, realization)
        if len(completion.connections):
            return completion.connections
        where = f" of {model.deck.path.name}" if len(self.models) > 1 else ""
        key, cause = "path", f"it crosses no active, permeable cell{where}"
        if well.perforate and len(crossings_of(completion.trajectory, model.reservoir.grid).cells):
            key, cause = "perforate", f"`perforate` opens none of the permeable cells{where} on it"
        raise InfeasibleError(f"{well.name} has no connection: {cause}", key=f"wells.{index}.{key}")
