"""A good first guess at one more well: in the oil, run like its neighbours, after the history."""

from datetime import date, timedelta
from itertools import count

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.model import Deck
from trustwell.deck.schedule.control_records import Role
from trustwell.deck.wells import deck_wells
from trustwell.reservoir.landing import Pay, State, line_in_pay, vertical_in_pay
from trustwell.reservoir.model import Reservoir
from trustwell.simulators.opening import Model
from trustwell.study.defaults import like_its_neighbours
from trustwell.study.schema import Study, Well, WellPath
from trustwell.study.timetable import as_date, forecast_day, last_day


def new_well(
    study: Study, model: Model, role: Role, path: WellPath, day: float | None = None
) -> Well:
    """After a history it opens when the forecast begins, or on `day` if that is later.

    Where the study has a rig, it waits for that.
    """
    deck = model.deck
    taken = {well.name.upper() for well in study.wells} | {w.name.upper() for w in deck_wells(deck)}
    stem = "PROD" if role == "producer" else "INJ"
    name = next(f"{stem}{number}" for number in count(1) if f"{stem}{number}" not in taken)
    radii = (*(well.radius for well in study.wells), *(well.radius for well in deck_wells(deck)))
    well = Well(name=name, role=role, path=path, optimize=True, opens=_opens(study, deck, day))
    return like_its_neighbours(study, model, well).changed(
        opens=None if study.drilling else well.opens, radius=next(filter(None, radii), None)
    )


def path_in_the_oil(
    reservoir: Reservoir,
    role: Role,
    heel: tuple[float, float],
    toe: tuple[float, float] | None = None,
    state: State | None = None,
    layer: int | None = None,
) -> WellPath:
    """Vertical without a toe. `state` is that of a later day; `layer`, from 0, is favoured."""
    if toe is None or toe == heel:
        if role == "injector":
            return tidy_path(np.array([heel]))
        return tidy_path(vertical_in_pay(Pay.of(reservoir, True, state), *heel))
    pay = Pay.of(reservoir, role == "producer", state, layer)
    return tidy_path(line_in_pay(pay, np.array(heel), np.array(toe)))


def tidy_path(points: Floats) -> WellPath:
    """Without the digits that a mouse cannot mean."""
    return tuple(tuple(round(value, 2) for value in point) for point in points.tolist())


def _opens(study: Study, deck: Deck, day: float | None) -> date | float | None:
    begins = forecast_day(study, deck)
    if begins <= deck.first_day:
        return None
    if day is not None and begins + 1 <= day < last_day(study, deck) - 1:
        return (deck.start + timedelta(day)).date()
    return as_date(begins, deck)
