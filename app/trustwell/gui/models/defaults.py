"""First guesses taken from the reservoir, so that a study runs without any typing."""

from pathlib import Path

import numpy as np

from trustwell.deck.timeline import end_day
from trustwell.gui.models.loaded_field import Field
from trustwell.gui.models.number_entry import rounded
from trustwell.runs.duration import simulation_seconds
from trustwell.simulators.opening import Model
from trustwell.study.case import Case
from trustwell.study.default_limits import default_limits
from trustwell.study.neighbours import USUAL_DAYS
from trustwell.study.objective_defaults import is_gas_field
from trustwell.study.schema import Economics, Optimizer, Schedule, Study

_SHORTEST_USEFUL_DAYS = 30.0
_USUAL_MINUTES, _FLOW_RUNS = 15.0, 3
"""Two workers verify in the time of two Flow runs, which leaves a third for the search."""
_BARRELS = {"METRIC": 6.28981, "FIELD": 1.0, "LAB": 6.28981e-6}


def new_study(deck: Path, field: Field) -> Study:
    cell = float(np.mean(field.grid.cell_size[:2]))
    width = float(np.ptp(field.grid.bounds[:, :2], axis=0).max())
    optimizer = Optimizer(
        initial_radius=rounded(max(width / 10, cell)), min_radius=rounded(cell / 4, 1)
    )
    own_days = end_day(field.model.deck) if field.model else 0.0
    # A core flood is over in hours.
    long_enough = own_days >= _SHORTEST_USEFUL_DAYS or (
        own_days > 0 and field.reservoir.units.name == "LAB"
    )
    schedule = Schedule(days=None if long_enough else USUAL_DAYS)
    limits = default_limits(field.reservoir)
    study = Study(deck=deck, schedule=schedule, constraints=limits, optimizer=optimizer)
    return _with_time_limit(study, field)


def _with_time_limit(study: Study, field: Field) -> Study:
    """A first run fits a break, unless a few runs of Flow do not."""
    flow = simulation_seconds(Case(study, (field.model,)), "flow") if field.model else 0.0
    minutes = max(_USUAL_MINUTES, 5.0 * round(_FLOW_RUNS * flow / 60 / 5))
    return study.changed(optimizer=study.optimizer.changed(max_minutes=minutes))


def duration(study: Study, field: Field) -> float:
    return study.schedule.days or (field.model and end_day(field.model.deck)) or USUAL_DAYS


def usual_economics(model: Model) -> Economics:
    """Round figures in US dollars, for the user to replace."""
    units = model.deck.units
    barrels = _BARRELS[units.name]
    return Economics(
        oil_price=rounded(70 * barrels),
        gas_price=rounded(25 * barrels / units.gas_per_oil) if is_gas_field(model) else 0.0,
        water_production_cost=rounded(5 * barrels),
        water_injection_cost=rounded(2 * barrels),
        discount_rate=0.08,
    )
