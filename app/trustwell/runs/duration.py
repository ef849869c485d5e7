"""How long a run will take, from the size of its deck and its budgets. Nothing is simulated."""

from dataclasses import dataclass

from trustwell.runs.simulator_roles import likely_roles
from trustwell.simulators.settings import Settings, load_settings
from trustwell.study.case import Case, open_case
from trustwell.study.schema import Study

_FLOW_SECONDS = {False: 0.8e-5, True: 2.2e-5}
"""For one cell and step on a laptop's core, without gas and with it."""
_FLOW_START = 0.5
_ENGINE_SPEED = 45.0
"""Against Flow."""
_SEARCH_WORK = 3.0
"""A full-grid run together with the screening that leads to it, in full-grid runs."""
_OWN_SECONDS = 0.04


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
        study = open_case(study.model_copy(update={"realizations": study.realizations[:1]}))
    case = study
    settings, optimizer = settings or load_settings(), case.study.optimizer
    workers = workers or settings.worker_count
    search, verifier = likely_roles(case, settings)
    each = simulation_seconds(case, search)
    searching = optimizer.max_simulations * (min(count, 8) * each + _OWN_SECONDS)
    if search == "builtin":
        seconds = searching * _SEARCH_WORK / min(workers, 8)
    else:
        seconds = searching / workers
    runs = 3 + optimizer.polish if verifier else 0 if search == "builtin" else 3
    checking = -(-runs * count // workers) * simulation_seconds(case, "flow")
    limit = 60 * (optimizer.max_minutes or float("inf"))
    if seconds + checking < limit:
        return Duration(seconds + checking, False)
    return Duration(max(limit, limit / 3 + checking), limit / 3 + checking <= limit)


def simulation_seconds(case: Case, simulator: str) -> float:
    """Of one realization."""
    deck, days = case.model.deck, case.end_day - case.model.deck.first_day
    steps = days / (case.study.schedule.max_step_days or days / 200)
    cells = len(case.model.reservoir.grid.active_cells)
    seconds = _FLOW_SECONDS["gas" in deck.phases] * cells * steps
    return seconds / _ENGINE_SPEED if simulator == "builtin" else seconds + _FLOW_START


def _amount(minutes: float) -> str:
    if minutes >= 120:
        return f"{minutes / 60:.0f} hours"
    return "a minute" if round(minutes) <= 1 else f"{minutes:.0f} minutes"
