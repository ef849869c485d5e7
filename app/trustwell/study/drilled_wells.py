"""The holes and connections of a study's wells in one deck, kept for the paths last asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from trustwell.errors import InfeasibleError, InputError
from trustwell.reservoir.connections import Connections, connect_pieces
from trustwell.reservoir.crossings import Crossings, Stretch
from trustwell.reservoir.extent import extent_in
from trustwell.reservoir.paths import polyline
from trustwell.reservoir.trajectory import Trajectory
from trustwell.simulators.opening import Model
from trustwell.study.completion_quality import quality_of
from trustwell.study.contacts import CONTACTS, contact_depths
from trustwell.study.coordinates import check_coordinates, frame_of
from trustwell.study.perforations import check_perforate, open_crossings, state_day
from trustwell.study.schema import Study, Well, WellPath
from trustwell.study.well_defaults import bore_radius, skin_of
from trustwell.study.well_design import WellDesign

_REMEMBERED_PER_WELL = 64
_SHAPING = ("name", "platform", "dogleg", "follow_layer", "below_top", "stations")
_OPENING = ("role", "radius", "given_skin", "layers", "depth", "owc_distance", "goc_distance")


@dataclass(frozen=True, eq=False)
class Completion:
    """A hole, and where it is open to cells that can flow."""

    trajectory: Trajectory
    connections: Connections
    opened: Crossings

    @property
    def open_stretches(self) -> list[Stretch]:
        return self.opened.where(np.isin(self.opened.cells, self.connections.cells)).stretches()

    @property
    def open_length(self) -> float:
        return float(self.connections.length.sum())


class DrilledWells:
    """Paths are in the study's coordinates. A well need not be one of the study's."""

    def __init__(self, study: Study, model: Model) -> None:
        self._study, self._model = study, model
        self._frame = frame_of(study, model.reservoir.grid)
        self._designs: dict[tuple[object, ...], WellDesign] = {}
        size = _REMEMBERED_PER_WELL * max(len(study.wells), 1)
        self._remembered = lru_cache(size)(self._complete)

    def design(self, well: Well) -> WellDesign:
        keys = tuple(getattr(well, key) for key in _SHAPING)
        if keys not in self._designs:
            self._check_design(well)
            self._designs[keys] = WellDesign(self._study, well, lambda: self._model.reservoir)
        return self._designs[keys]

    def trajectory(self, well: Well, path: WellPath | None = None) -> Trajectory:
        """Raises InfeasibleError if a target is out of reach."""
        if not (path := path or well.path):
            raise InputError(f"{well.name} keeps the deck's connections, and has no path")
        try:
            return self.design(well).trajectory(self._frame.path_to_grid(path))
        except InfeasibleError as error:
            raise InfeasibleError(error.cause, key=f"{self._key(well)}.path") from None

    def measured_depth(self, well: Well, path: WellPath) -> float:
        """From the surface. Without a platform or a survey, the hole is vertical to the heel."""
        design = self.design(well)
        if not design.is_plain:
            hole = self.trajectory(well, path)
            above = 0.0 if design.platform else float(hole.depth[0] - hole.md[0])
            return hole.measured_depth + max(above, 0.0)
        points = polyline(self._model.reservoir.grid, self._frame.path_to_grid(path))
        return float(np.linalg.norm(np.diff(points, axis=0), axis=1).sum() + max(points[0, 2], 0))

    def completion(self, well: Well, path: WellPath | None = None) -> Completion:
        keys = [getattr(well, key) for key in (*_SHAPING, *_OPENING)]
        if perforate := well.perforate:
            keys += [perforate.layers, perforate.measured_depth, *perforate.properties.items()]
            keys.append(state_day(well, self._model.deck))
        return self._remembered(_Alike(tuple(keys), well), tuple(map(tuple, path or well.path)))

    def check(self, wells: Sequence[Well]) -> None:
        """Refuses drilling keys that do not fit the deck, and targets that cannot be reached."""
        study, model = self._study, self._model
        check_coordinates(study, model.reservoir.grid)
        for key in CONTACTS:
            if getattr(study.constraints, key) is not None:
                contact_depths(model, key)
        for well in wells:
            self._check_contacts(well)
            check_perforate(well, self._key(well), model)
            if well.path:
                self.trajectory(well)

    def _complete(self, alike: "_Alike", path: WellPath) -> Completion:
        well, model = alike.well, self._model
        check_perforate(well, self._key(well), model)
        trajectory = self.trajectory(well, path)
        opened = open_crossings(self._study, well, model, trajectory)
        quality = quality_of(well, model)
        opened = opened if well.perforate else quality.without_gaps(opened, model.reservoir.grid)
        bore = bore_radius(well, model), skin_of(well, model)
        connections = connect_pieces(model.reservoir, opened.cells, opened.steps, *bore)
        return Completion(trajectory, quality.applied(connections), opened)

    def _check_design(self, well: Well) -> None:
        def error(field: str, cause: str) -> InputError:
            return InputError(f"{well.name}: {cause}", key=f"{self._key(well)}.{field}")

        if well.platform is not None and self._study.platform_of(well) is None:
            names = ", ".join(each.name for each in self._study.platforms) or "none"
            raise error(
                "platform", f"there is no platform {well.platform!r}; the study has {names}"
            )
        layer, grid = well.follow_layer, self._model.reservoir.grid
        if layer and not len(extent_in(grid, (layer, layer)).columns):
            raise error("follow_layer", f"the grid has no active cell in layer {layer}")
        if (layer or well.below_top is not None) and len({p[:2] for p in well.path}) == 1:
            cause = "a vertical well cannot follow a layer or the top: give it a heel and a toe"
            raise error("follow_layer" if layer else "below_top", cause)

    def _check_contacts(self, well: Well) -> None:
        for key in (key for key in CONTACTS if getattr(well, key) is not None):
            if well.role != "producer":
                cause = f"{well.name}: {key} holds for producers only; limit its depth instead"
                raise InputError(cause, key=f"{self._key(well)}.{key}")
            contact_depths(self._model, key, self._key(well))

    def _key(self, well: Well) -> str:
        names = [each.name for each in self._study.wells]
        return f"wells.{names.index(well.name)}" if well.name in names else "wells"


@dataclass(frozen=True)
class _Alike:
    """Equal for wells that differ only in what changes no connection, such as their rates."""

    keys: tuple[object, ...]
    well: Well = field(compare=False)
