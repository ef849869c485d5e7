"""What the wells, as they stand, connect to and violate."""

from dataclasses import dataclass, field

from trustwell.errors import InputError
from trustwell.reservoir.connections import Connections
from trustwell.search.limits.rules import Violation, violations
from trustwell.simulators.opening import Model
from trustwell.study.breaches import breaches
from trustwell.study.case import Case
from trustwell.study.schema import Study, Well


@dataclass(frozen=True, eq=False)
class Checks:
    violations: tuple[Violation, ...] = ()
    connections: Connections | None = field(default=None, repr=False)
    """Of the selected well."""
    problem: str = ""
    """Why the selected well has no connections."""

    def messages(self, well: str) -> list[str]:
        return [violation.message for violation in self.violations if violation.well == well]


def _other_breaches(
    study: Study, model: Model, known: tuple[Violation, ...]
) -> tuple[Violation, ...]:
    """Of the wells that stay where they are, of surveyed holes, and of controls."""
    told = {(each.well, each.limit) for each in known}
    try:
        found = breaches(Case(study, (model,)))
    except InputError:  # The violations say why.
        return ()
    return tuple(
        Violation(b.well, b.limit, str(b), not b.is_free)
        for b in found
        if (b.well, b.limit) not in told
    )


def check(study: Study, model: Model, selected: Well | None) -> Checks:
    found = tuple(violations(study, model))
    found += _other_breaches(study, model, found)
    if selected is None:
        return Checks(found)
    try:
        return Checks(found, Case(study, (model,)).completion(selected).connections)
    except InputError as error:
        return Checks(found, problem=error.cause)
