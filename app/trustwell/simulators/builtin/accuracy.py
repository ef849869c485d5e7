"""What each accuracy setting asks of the time steps and the solvers."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Accuracy:
    first_step: float = 1 / 200
    """As a share of the time to the next control change; `longest_step` is one of the whole run."""
    longest_step: float = 1 / 12
    growth: float = 1.6
    flux_change: float = 0.12
    """The share by which the fluxes should change in a step."""
    saturation_change: float = 0.02
    """The same for saturation, averaged over the reservoir."""
    rate_miss: float = 0.04
    """The same for a well's surface rate against its target."""
    well_tolerance: float = 0.02
    solver_tolerance: float = 3e-3
    courant: float = 0.7
    padding: float = 2e-3
    """The share of the pore volume that may be added to the fastest cells to slow them down."""
    least_level: int = 1
    most: float = 0.15
    p_ahead: float = 1.0
    s_ahead: float = 0.5


ACCURACIES = {
    "coarse": Accuracy(flux_change=0.3, saturation_change=0.04),
    "normal": Accuracy(),
    "fine": Accuracy(flux_change=0.04, saturation_change=0.007),
}
