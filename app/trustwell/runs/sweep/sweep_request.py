"""A sweep as it is asked for, before its random starts are drawn."""

from dataclasses import dataclass
from threading import Event

from trustwell.runs.events import Paths
from trustwell.runs.sweep.variants import Variant, plan_sweep, random_starts
from trustwell.study.schema import Study


@dataclass(frozen=True)
class SweepRequest:
    study: Study
    settings: dict[str, list[str]]
    starts: dict[str, Paths]
    random_starts: int = 0
    one_at_a_time: bool = False

    def variants(self, cancel: Event | None = None) -> list[Variant]:
        """Random starts need the reservoir, which may take a simulator to open."""
        return self._planned(random_starts(self.study, self.random_starts, cancel))

    def budgets(self) -> list[int]:
        """The most simulations of each run, known at once. A bad value raises InputError."""
        placeholders: dict[str, Paths] = {f"random {n}": {} for n in range(self.random_starts)}
        # Placeholders repeat the wells as drawn: they count towards the limit, but make no run.
        studies = [variant.study for variant in self._planned(placeholders)]
        as_drawn = [study for study in studies if study.paths == self.study.paths]
        studies += self.random_starts * ([self.study] if self.one_at_a_time else as_drawn)
        return [study.optimizer.max_simulations for study in studies]

    def _planned(self, more_starts: dict[str, Paths]) -> list[Variant]:
        return plan_sweep(self.study, self.settings, self.starts | more_starts, self.one_at_a_time)
