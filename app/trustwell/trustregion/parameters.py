"""The parameters of both methods, and the rule that judges a step."""

from dataclasses import dataclass

_PARTS = 4


@dataclass(frozen=True)
class Settings:
    method: str = "adaptive"
    step: str = "dogleg"
    initial_radius: float = 1.0
    min_radius: float = 1e-6
    max_radius: float | None = None
    expansion: float = 1.5
    contraction: float = 0.5
    accept_ratio: float = 0.1
    good_ratio: float = 0.75
    pivot_threshold: float = 0.25
    max_evaluations: int = 1000
    seed: int = 0
    batch_size: int = 1
    explore: bool = True
    effort: int = 1
    """Adaptive: how many times the usual search of the guide an evaluation is worth."""
    overlap: bool = False
    """Adaptive: propose part of a batch at a time, while earlier parts await their values."""

    @property
    def part_size(self) -> int:
        return -(-self.batch_size // _PARTS) if self.overlap else self.batch_size

    @property
    def parts_at_once(self) -> int:
        """Just enough to fill the workers: each further one would rest on older results."""
        return -(-self.batch_size // self.part_size)

    def verdict(self, ratio: float) -> str:
        """The name for ρ, the actual gain over the predicted one."""
        if ratio >= self.good_ratio:
            return "good"
        return "satisfactory" if ratio >= self.accept_ratio and ratio > 0 else "poor"

    def largest_radius(self, diameter: float) -> float:
        """The cap on the radius, in a domain of this size."""
        if self.max_radius is not None:
            return self.max_radius
        return max(self.initial_radius, min(diameter, 1e6 * self.initial_radius))

    def refining_radius(self, roughness: float) -> float:
        """Where a search begins that only refines a good point."""
        return min(max(2 * roughness, self.min_radius), self.initial_radius)
