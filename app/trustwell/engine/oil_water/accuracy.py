"""What each accuracy setting asks of the time steps and the solvers."""

from dataclasses import astuple, dataclass


@dataclass(frozen=True)
class Accuracy:
    """Every figure is a share. The error falls with about the square of their common scale."""

    first_step: float = 1 / 200
    """Of the time to the next control change."""
    longest_step: float = 1 / 12
    """Of the whole run."""
    growth: float = 0.6
    """Of a step, by which the next may be longer."""
    flux_change: float = 0.12
    """By which the fluxes between cells should change in a step."""
    rate_change: float = 0.05
    """The same for the rates of wells on BHP."""
    saturation_change: float = 0.02
    """The same for saturation, averaged over the reservoir."""
    rate_miss: float = 0.04
    """By which frozen fluxes may miss a well's surface target."""
    switch_error: float = 0.005
    """Of all that the wells have moved, that may be uncertain when they change control."""
    solver_tolerance: float = 3e-3
    """Of the wells' flux, that multigrid may leave as residual."""

    def scaled(self, factor: float) -> "Accuracy":
        return Accuracy(*(factor * share for share in astuple(self)))


ACCURACIES = {
    "screening": Accuracy().scaled(4),
    "coarse": Accuracy().scaled(2),
    "normal": Accuracy(),
    "fine": Accuracy().scaled(0.3),
}
