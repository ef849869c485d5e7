"""How long a run will take, from the size of its deck and its budgets. Nothing is simulated."""

from dataclasses import dataclass

from trustwell.runs.simulator_roles import climbs_ladder, is_large, likely_roles
from trustwell.simulators.ensemble import open_models
from trustwell.simulators.settings import Settings, load_settings
from trustwell.study.case import DEFAULT_STEPS, Case
from trustwell.study.schema import Study

_FLOW_SECONDS = {False: 0.8e-5, True: 4e-5}
"""For one cell and step on a laptop's core, without gas and with it."""
_FLOW_START, _ENGINE_START = 0.5, 0.04
_ENGINE_SPEED = 45.0
"""Against Flow."""
_SCREENING_RUNS = 35
"""For each full run on the ladder."""
_SCREENING_SPEED = 8.0
"""Against the engine."""


@dataclass(frozen=True)
class Duration:
    seconds: float
    is_limit: bool
    """Whether `max_minutes` ends the run; otherwise it is good to a factor of two or three."""

    @property
    def text(self) -> str:
        minutes = self.seconds / 60
        if self.is_limit:
            return f"up to about {_amount(minutes)}"
        return "under a minute" if minutes < 1 else f"roughly {_amount(float(f'{minutes:.1g}'))}"


def estimate_duration(
    study: Study | Case, workers: int | None = None, settings: Settings | None = None
) -> Duration:
    count = len((study.study if isinstance(study, Case) else study).decks)
    if isinstance(study, Study):  # The first realization stands for all.
        study = Case(study, open_models(study.decks[:1]))
    case = study
    settings, optimizer = settings or load_settings(), case.study.optimizer
    workers = workers or settings.worker_count
    search, verifier = likely_roles(case, settings)
    each = min(count, 8) * simulation_seconds(case, search)
    at_once = workers if search != "builtin" else min(workers, 2 * count)
    seconds = optimizer.max_simulations * each / at_once
    if climbs_ladder(case, search):
        screening = _ENGINE_START / 2 + simulation_seconds(case, "builtin") / _SCREENING_SPEED
        screenings = _SCREENING_RUNS * min(count, 2) / (1 if is_large(case) else 2)
        seconds += optimizer.max_simulations * screenings * screening / min(workers, 8)
    runs = 3 + optimizer.polish if verifier else 0 if search == "builtin" else 3
    checking = -(-runs * count // workers) * simulation_seconds(case, "flow")
    limit = 60 * (optimizer.max_minutes or float("inf"))
    if seconds + checking < limit:
        return Duration(seconds + checking, False)
    return Duration(max(limit, limit / 3 + checking), limit / 3 + checking <= limit)


def simulation_seconds(case: Case, simulator: str) -> float:
    """Of one realization."""
    deck, days = case.model.deck, case.end_day - case.model.deck.first_day
    longest, history = case.study.schedule.max_step_days, case.forecast_day - deck.first_day
    history_share = history / days if history < days else 0.0
    steps = days / longest if longest else DEFAULT_STEPS * (1 + history_share)
    cells = len(case.model.reservoir.grid.active_cells)
    seconds = _FLOW_SECONDS["gas" in deck.phases] * cells * steps
    return (
        _ENGINE_START + seconds / _ENGINE_SPEED if simulator == "builtin" else _FLOW_START + seconds
    )


def _amount(minutes: float) -> str:
    if minutes >= 120:
        return f"{minutes / 60:.0f} hours"
    return "a minute" if round(minutes) <= 1 else f"{minutes:.0f} minutes"
