"""What a run announces. A stored run replays as the same events."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from trustwell.simulators.protocol import Curves
from trustwell.study.decisions import Decisions
from trustwell.study.schema import Study, WellPath

Paths = dict[str, WellPath]
Vector = tuple[float, ...]
Purpose = Literal[
    "search", "infeasible", "confirm", "verify", "baseline", "polish", "step-check", "superseded"
]
"""Only `search` counts against the budget; `infeasible` wells were never simulated.

`confirm` is the start or the best on all realizations, after a search on some of them. A
`superseded` one is of an earlier release that computed it otherwise, and is only to look at.
"""
STOPPED = "stopped"
OUT_OF_TIME = "time"


def gives_estimates(study: Study, simulator: str) -> bool:
    """Whether its figures are the screening model's, which are labelled wherever they are shown."""
    return simulator == "builtin" and study.builtin.accuracy == "screening"


@dataclass(frozen=True)
class Coordinate:
    """One variable of the search; the trust region reaches `scale` × radius along it."""

    well: str
    point: int
    axis: int
    label: str
    scale: float
    kind: str = "place"
    """Or `control`, `order` or `drilled`, which have no axis."""
    key: str = ""
    """Of a control: a rate, a pressure or `opens`."""


@dataclass(frozen=True)
class Started:
    study: Study
    simulator: str
    verifier: str | None
    units: str
    variables: tuple[Coordinate, ...]
    deck_wells: tuple[str, ...] = ()
    """Those of the study's wells that the deck has too."""
    start: str = ""
    """The deck's day 0, in ISO form; like `deck_wells`, empty in runs of earlier releases."""

    @property
    def estimate(self) -> bool:
        """Whether the search's figures, those of its iterations too, are the screening model's."""
        return gives_estimates(self.study, self.simulator)


@dataclass(frozen=True, eq=False)
class Simulation:
    """One set of wells, on the full grid or on Flow or ECLIPSE. A failure has no objective."""

    number: int
    """From 1, in the order proposed; with several workers they may be announced out of order."""
    paths: Paths
    simulator: str
    objective: float | None
    seconds: float = 0.0
    point: Vector = ()
    objectives: Vector = ()
    """One for each realization, as are `curves`."""
    curves: tuple[Curves, ...] = field(default=(), repr=False)
    failure: str | None = None
    log: str = field(default="", repr=False)
    purpose: Purpose = "search"
    warnings: tuple[str, ...] = ()
    """What the simulator said of it."""
    estimate: bool = False
    """Whether its figures are the screening model's, which only rank places."""
    realizations: tuple[int, ...] = ()
    """Those that `objectives` and `curves` stand for, counted from 0. Empty: all."""
    decisions: Decisions = field(default_factory=dict)
    """Controls, dates and which wells are drilled; empty if the search decides only places."""
    end_maps: dict[str, NDArray[np.float32]] = field(default_factory=dict, repr=False)
    """SOIL, SGAS and RS by active cell of the first realization, where Flow checks a result."""

    @property
    def is_failed_check(self) -> bool:
        """No search has built on its failure, so a resumed run can try it again."""
        return self.failure is not None and self.purpose in ("verify", "baseline", "step-check")


@dataclass(frozen=True)
class Iteration:
    """One trust-region iteration. Values are objectives; a positive gain is an improvement."""

    number: int
    radius: float
    next_radius: float
    centre: Paths
    """The wells that the model was built around."""
    next_centre: Paths
    centre_point: Vector
    centre_value: float | None
    gradient: Vector
    """objective ≈ centre_value + gradient·d + d·hessian·d / 2, d = point − centre_point.

    Both are empty where the iteration had no model.
    """
    hessian: tuple[Vector, ...]
    samples: tuple[int, ...]
    """Numbers of the simulations that this iteration asked for."""
    trial_point: Vector
    trial: int | None
    current: int | None
    """Number of the simulation at `next_centre`."""
    step: str
    predicted_gain: float | None
    actual_gain: float | None
    ratio: float | None
    verdict: str
    best: int
    best_value: float
    simulations: int
    """How many had been spent when the iteration ended."""


@dataclass(frozen=True)
class Notice:
    text: str
    warning: bool = False


@dataclass(frozen=True)
class ModelUse:
    name: str
    """`screening`, `builtin`, `flow` or `eclipse`."""
    simulations: int
    """Each realization counts."""
    seconds: float = field(compare=False)


@dataclass(frozen=True)
class Unseen:
    """The gain on realizations kept from the search, by the verifier if there is one."""

    realizations: tuple[int, ...]
    """Counted from 0."""
    gain: float
    """The mean over them, in the objective's unit; positive is better."""
    seen_gain: float
    """The same over the others."""


@dataclass(frozen=True)
class Progress:
    """What a run is doing now. It is not stored, and so is no `Event`."""

    rung: str
    """The dearest model at work, named as in `ModelUse`."""
    seconds: float
    screenings: int
    simulations: int
    """Those that count against `max_simulations`."""
    day: float = 0.0
    """How far that model has come, in days from the deck's START; both 0 when it is not known."""
    end_day: float = 0.0
    log: str = ""


@dataclass(frozen=True)
class Result:
    """The last event. `initial_objective` and `best_objective` are `simulator`'s figures."""

    initial_objective: float | None
    best_objective: float | None
    verified_objective: float | None
    verified_initial_objective: float | None
    simulator: str
    verifier: str | None
    simulations: int
    iterations: int
    stop_reason: str
    """`stopped` if the user stopped it, in which case it can be resumed."""
    seconds: float
    best: int | None
    paths: Paths
    warnings: tuple[str, ...] = ()
    estimate: bool = False
    """Whether `simulator`'s figures are the screening model's. The verified ones never are."""
    models: tuple[ModelUse, ...] = ()
    """From the cheapest to the dearest."""
    baseline_objective: float | None = None
    """Without the study's new wells; the verifier's figure, if there is a verifier."""
    baseline: int | None = None
    """The number of that simulation."""
    initial: int | None = None
    """The number of the simulation that `best` is compared with."""
    unseen: Unseen | None = None
    decisions: Decisions = field(default_factory=dict)
    """Of every well, with `paths`; empty in runs of earlier releases."""


Event = Started | Simulation | Iteration | Notice | Result
