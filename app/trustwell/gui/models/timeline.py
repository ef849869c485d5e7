"""The dates that can be shown, each with the source of its pressures and saturations."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from trustwell.deck.model import Deck
from trustwell.deck.timeline import SAME_DAY
from trustwell.deck.wells import namesake
from trustwell.gui.models.loaded_field import Field
from trustwell.gui.models.quantities import Quantity, Scale
from trustwell.reservoir.curves import Snapshots
from trustwell.reservoir.restart_steps import State
from trustwell.simulators.history_maps import step_on
from trustwell.study.schema import Study, Well
from trustwell.study.timetable import forecast_day, opening_day, rig_days, rig_wells, settled_wells
from trustwell.study.well_defaults import is_new


@dataclass(frozen=True, eq=False)
class Moment:
    day: float
    source: str
    state: Callable[[], State]
    """May read a file."""
    estimate: bool = False
    on_disk: bool = False


@dataclass(frozen=True)
class Timeline:
    """The deck's own states until the study's wells act, and those of their `flood` after that."""

    field: Field
    history: Snapshots | None = None
    flood: Snapshots | None = None
    study_begins: float = np.inf

    @cached_property
    def moments(self) -> tuple[Moment, ...]:
        field = self.field
        own = [
            Moment(step.day, "restart file", partial(step.read, field.reservoir), on_disk=True)
            for step in field.steps
        ]
        own += [m for m in _moments_of(self.history) if not step_on(field.steps, m.day)]
        own.sort(key=lambda moment: moment.day)
        own.insert(0, Moment(field.first_day, "initial state", lambda: field.quantities.initial))
        if self.flood is None:
            return tuple(own)
        own[1:] = [moment for moment in own[1:] if self._precedes_study(moment)]
        return (*own, *(m for m in _moments_of(self.flood) if m.day > 1.0001 * own[-1].day))

    def nearest(self, day: float) -> int:
        return int(np.argmin([abs(moment.day - day) for moment in self.moments]))

    def at_opening(self, well: Well, study: Study) -> Moment:
        """The nearest to the day on which the well comes on stream."""
        model = self.field.model
        day = opening_day(well, model.deck) if model else None
        if model and day is None and (well in rig_wells(study) or is_new(well, model.deck)):
            order = dict.fromkeys(each.name for each in (*rig_wells(study), well))
            day = rig_days(study, model.deck, list(order)).get(well.name)
            day = forecast_day(study, model.deck) if day is None else day
        return self.moments[self.nearest(day or 0.0)]

    def lacks_study(self, moment: Moment) -> bool:
        """Whether the study's wells would have changed this state, and were not simulated."""
        return self.flood is None and not self._precedes_study(moment)

    def scale(self, quantity: Quantity, frame: int) -> Scale:
        """The same on every date, unless a date that had not been read lies beyond it."""
        if not quantity.flows or len(self.moments) == 1:
            return self.field.quantities.scale(quantity.key)
        frames = {0, frame, len(self.moments) - 1}
        if quantity.is_state:
            frames |= {n for n, moment in enumerate(self.moments) if not moment.on_disk}
        for n in frames:
            if (quantity.key, n) not in self._ranges:
                values = self.field.quantities.values(quantity.key, self.moments[n].state())
                self._ranges[quantity.key, n] = float(values.min()), float(values.max())
        return Scale.spanning(np.array([self._ranges[quantity.key, n] for n in frames]), log=False)

    @cached_property
    def _ranges(self) -> dict[tuple[str, int], tuple[float, float]]:
        return {}

    def _precedes_study(self, moment: Moment) -> bool:
        # Restart files hold days in single precision.
        return moment.day <= max(self.study_begins, self.field.first_day) * (1 + SAME_DAY)


def first_change(study: Study, deck: Deck) -> float:
    """The day from which the study's wells make the deck flow otherwise."""
    days = [np.inf]
    days += [own.day for name in study.undrilled if (own := namesake(name, deck))]
    days += [forecast_day(study, deck)] if study.capacity.limits else []
    for well in settled_wells(study, deck):
        if (own := namesake(well.name, deck)) is None:
            days.append(opening_day(well, deck) or 0.0)
        elif well.path or well.has_targets or well.opens is not None:
            days.append(own.day)
        else:
            days += [change.day_number for change in well.controls]
    return max(float(min(days)), forecast_day(study, deck))


def _moments_of(snapshots: Snapshots | None) -> list[Moment]:
    if snapshots is None:
        return []
    return [
        Moment(day, "simulated", partial(_state, snapshots, n), snapshots.estimate)
        for n, day in enumerate(snapshots.days.tolist())
    ]


def _state(snapshots: Snapshots, index: int) -> State:
    return {key: maps[index] for key, maps in snapshots.maps.items()}
