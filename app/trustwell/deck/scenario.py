"""What one simulation adds to a deck: wells, duration and the output wanted."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from trustwell.deck.schedule.control_records import Role
from trustwell.deck.timeline import SAME_DAY
from trustwell.reservoir.connections import Connections

Recompletions = Mapping[tuple[tuple[str | None, ...], tuple[int, int, int]], float]
"""By a later COMPDAT record's items after the name, and a cell: how many times its first quality
that cell has from then on."""


@dataclass(frozen=True)
class Control:
    """A well's targets and limits from `day` on. Every rate given is a limit."""

    day: float = 0.0
    oil_rate: float | None = None
    water_rate: float | None = None
    liquid_rate: float | None = None
    reservoir_rate: float | None = None
    bhp: float | None = None
    shut: bool = False
    gas_rate: float | None = None
    thp: float | None = None
    reopen: bool = False
    """Whether it opens a well that the deck has shut."""


@dataclass(frozen=True)
class CompletedWell:
    """A well as the simulator sees it. Without controls it keeps those of the deck's namesake."""

    name: str
    role: Role
    connections: Connections
    radius: float
    skin: float = 0.0
    controls: tuple[Control, ...] = ()
    group: str | None = None
    opening_day: float | None = None
    keeps_skin: bool = False
    """Whether the deck's skins, cell by cell and date by date, replace `skin`."""
    is_on_own_path: bool = False
    """Whether it lies where the deck has it, and so keeps the deck's connections as written."""
    may_move: bool = False
    injects: str | None = None
    """WATER or GAS, whatever the deck says."""
    vfp_table: int | None = None
    keeps_targets: bool | None = None
    """Whether the deck's rate target holds beside `controls`. Unset: unless they give a rate."""
    recompletions: Recompletions = field(default_factory=dict)
    converts: bool = True
    """Whether its first controls turn it to its role. If not, they wait until the deck does."""


@dataclass(frozen=True)
class Scenario:
    """Days count from the deck's START; `days=None` keeps the deck's own end."""

    wells: tuple[CompletedWell, ...] = ()
    days: float | None = None
    max_step_days: float | None = None
    vectors: tuple[str, ...] = ()
    """Summary vectors needed beyond the usual curves, as `FOPT` or `WOPT:PROD1`."""
    report_days: tuple[float, ...] = ()
    """Further days at which a time step must end, because the objective is read there."""
    snapshots: int = 0
    """About how many pressure and saturation maps to return, evenly spaced, the last at the end."""
    default_step_days: float | None = None
    """The cap where a study sets none. The steps that stand for TIME never exceed it."""
    history_days: float | None = None
    """Until when all candidates are alike. Unset: until the first of `wells` opens."""
    may_restart: bool = False
    """Whether Flow may start from its saved history, where that gives the same answer."""
    undrilled: tuple[str, ...] = ()
    """The deck's wells that are left out, as it spells them."""
    may_lack_snapshots: bool = False
    """Whether Flow runs again without maps if it fails with them, as on a restart file."""
    forecast_from: float = 0.0
    forecast_step_days: float | None = None
    """From `forecast_from` on, in place of `max_step_days`."""
    capacity: Mapping[str, float] = field(default_factory=dict)
    """The most that flows in the field per day from `forecast_from` on, keyed as in a study."""

    def longest_step(self, day: float) -> float | None:
        """Of those that begin on that day."""
        in_forecast = day >= self.forecast_from - SAME_DAY
        return (in_forecast and self.forecast_step_days) or self.max_step_days

    def with_steps_halved(self) -> "Scenario":
        steps = self.max_step_days, self.default_step_days, self.forecast_step_days
        most, default, forecast = (days and days / 2 for days in steps)
        return replace(
            self, max_step_days=most, default_step_days=default, forecast_step_days=forecast
        )

    def with_own_steps(self) -> "Scenario":
        """For a simulator that chooses its steps, and needs no report step to hold them."""
        return replace(self, max_step_days=None, forecast_step_days=None, report_days=())
