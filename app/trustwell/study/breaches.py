"""Holds a plan against every limit of its study, before it is simulated, reported or exported.

It measures the holes as they would be drilled, and shares no code with the search's rules, which
move wells onto their limits: a fault in those cannot hide here.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from trustwell.deck.timeline import SAME_DAY
from trustwell.errors import InfeasibleError
from trustwell.study.case import Case
from trustwell.study.decisions import Decisions
from trustwell.study.measured_hole import MeasuredHole, outside
from trustwell.study.schema import WellPath
from trustwell.study.timetable import day_of, given_controls, opening_day, rig_wells


@dataclass(frozen=True)
class Breach:
    well: str
    limit: str
    finding: str
    is_free: bool
    """Whether a search chooses what breaks the limit, and so must not."""

    def __str__(self) -> str:
        return f"{self.well} breaks the limit `{self.limit}`: {self.finding}"


def breaches(
    case: Case, paths: Mapping[str, WellPath] | None = None, decisions: Decisions | None = None
) -> list[Breach]:
    """Of the wells at these paths and with these decisions, in the first realization."""
    plan = case.decided(decisions or {})
    return [*_of_holes(plan, paths, 0), *_of_controls(case, plan), *_of_the_rig(case, plan)]


def breach_warnings(
    case: Case, paths: Mapping[str, WellPath] | None = None, decisions: Decisions | None = None
) -> list[str]:
    """Also of the other realizations, whose contacts, layers and faults may lie elsewhere."""
    found = breaches(case, paths, decisions)
    plan, told = case.decided(decisions or {}), {(each.well, each.limit) for each in found}
    elsewhere = dict[tuple[str, str], dict[int, Breach]]()
    for number in range(1, len(case.models)):
        for each in _of_holes(plan, paths, number):
            if (each.well, each.limit) not in told:
                elsewhere.setdefault((each.well, each.limit), {}).setdefault(number, each)
    warnings = [f"{breach}." for breach in found]
    for (first, breach), *others in (each.items() for each in elsewhere.values()):
        more = f" It breaks it in {len(others)} more." * bool(others)
        warnings.append(f"In realization {first + 1}, {breach}.{more}")
    return warnings


def _of_holes(plan: Case, paths: Mapping[str, WellPath] | None, realization: int) -> list[Breach]:
    holes = list[MeasuredHole]()
    for well in (well for well in plan.wells if well.path):
        with suppress(InfeasibleError):  # It is refused where it is simulated.
            holes.append(
                MeasuredHole(plan, well, (paths or {}).get(well.name) or well.path, realization)
            )
    return [
        Breach(hole.well.name, limit, finding, hole.well.optimize and hole.well.free != ())
        for hole in holes
        for limit, finding in (*hole.shape(), *hole.depths(), *hole.place(), *hole.spacing(holes))
    ]


def _of_controls(case: Case, plan: Case) -> Iterator[Breach]:
    """On every day, before the first period too. What the study gives is not the search's."""
    deck, planned = case.model.deck, {well.name: well for well in plan.wells}
    for well in (well for well in case.study.wells if well.vary and well.name in planned):
        opens = opening_day(planned[well.name], deck)
        if well.vary.opens and opens is not None:
            first, last = (day_of(when, deck) for when in well.vary.opens)
            for limit, finding in outside("vary.opens", (first, last), [opens], " as its day"):
                yield Breach(well.name, limit, finding, True)
        given = {pair for each in given_controls(well, deck) for pair in each.targets.items()}
        for key, (low, high) in well.vary.targets.items():
            for control in given_controls(planned[well.name], deck):
                value = control.targets.get(key, low)
                if not (control.shut or low <= value <= high):
                    day = max(control.day_number, opens or 0.0)
                    finding = (
                        f"it has {value:.10g} from day {day:g}, outside {low:.10g} to {high:.10g}"
                    )
                    yield Breach(well.name, f"vary.{key}", finding, (key, value) not in given)


def _of_the_rig(case: Case, plan: Case) -> Iterator[Breach]:
    waiting, rig = {well.name for well in rig_wells(case.study)}, case.study.drilling
    opening = (
        (opening_day(w, case.model.deck) or 0.0, w.name) for w in plan.wells if w.name in waiting
    )
    for (before, other), (day, name) in pairwise(sorted(opening)):
        if rig and day - before < rig.days_per_well - SAME_DAY:
            finding = f"it opens {day - before:g} days after {other}"
            yield Breach(name, "drilling.days_per_well", finding, True)
