"""What the wells, as they stand, connect to and violate."""

from dataclasses import dataclass, field

from trustwell.errors import InputError
from trustwell.reservoir.connections import Connections
from trustwell.search.limits.rules import Violation, violations
from trustwell.simulators.opening import Model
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


def check(study: Study, model: Model, selected: Well | None) -> Checks:
    found = tuple(violations(study, model))
    if selected is None:
        return Checks(found)
    try:
        return Checks(found, Case(study, (model,)).completion(selected).connections)
    except InputError as error:
        return Checks(found, problem=error.cause)
