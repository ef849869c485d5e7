"""Names and units of what a run shows."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from trustwell.reporting.charts.axes import Axis
from trustwell.reservoir.units import UNITS, Units
from trustwell.runs.events import Coordinate, Started
from trustwell.study.schema import Objective, Study

_SIMULATORS = {"builtin": "the built-in engine", "flow": "OPM Flow", "eclipse": "ECLIPSE"}
_FLUIDS = {"O": "oil", "W": "water", "G": "gas", "L": "liquid"}


def simulator_name(name: str, estimate: bool = False) -> str:
    return "the screening model (estimate)" if estimate else _SIMULATORS.get(name, name)


def labelled(name: str, estimate: bool) -> str:
    """A figure's name, which says so if the figure is the screening model's."""
    return f"{name}, estimate" if estimate else name


def vector_unit(key: str, units: Units) -> str:
    """The unit of a summary vector such as FOPT or WBHP:PROD1; empty if it has none we know."""
    name = key.partition("@")[0].partition(":")[0][1:]
    if name in ("PR", "BHP", "THP"):
        return units.pressure
    if name == "GOR":
        return f"{units.gas}/{units.liquid}"
    if len(name) != 3 or name[0] not in _FLUIDS or name[1:] not in ("PT", "IT", "PR", "IR", "IP"):
        return ""
    volume = units.gas if name[0] == "G" else units.liquid
    if name[2] != "R":
        return volume
    return f"{volume}/{'day' if units.days_per_time_unit == 1 else 'hour'}"


def objective_unit(objective: Objective, units: Units) -> str:
    """Empty where its terms differ in theirs."""
    if objective.npv is not None:
        return "currency"
    found = {vector_unit(key, units) for key in objective.terms}
    return found.pop() if len(found) == 1 else ""


def objective_axis(started: Started, name: str = "Objective") -> Axis:
    unit = objective_unit(started.study.objective, UNITS[started.units])
    return Axis(labelled(name, started.estimate), unit)


def place_variables(started: Started) -> list[Coordinate]:
    return [variable for variable in started.variables if variable.kind == "place"]


def radius_unit(started: Started) -> str:
    """The radius is a length only where wells move."""
    return UNITS[started.units].length if place_variables(started) else ""


def objective_formula(study: Study) -> str:
    objective = study.objective
    terms = ["+ NPV"] if objective.npv is not None else []
    if objective.npv and (today := objective.npv.valuation_date):
        terms[0] += f" from day {today:g}" if isinstance(today, float) else f" from {today}"
    for key, weight in objective.terms.items():
        factor = "" if abs(weight) == 1 else f"{abs(weight):g} × "
        terms.append(f"{'−' if weight < 0 else '+'} {factor}{key}")
    text = f"{objective.sense} {' '.join(terms).removeprefix('+ ')}"
    if (count := len(study.decks)) == 1:
        return text
    measures = {
        "mean": "the mean",
        "percentile": f"the value {objective.level:g}% from the bad end",
        "cvar": f"the mean of the worst {objective.level:g}%",
    }
    return f"{text}, as {measures[objective.risk]} of {count} realizations"


def realization_names(decks: Sequence[Path]) -> list[str]:
    """The decks' file names, with as much of their folders as tells them apart.

    Never with the folders that they share, or the user's home: the names go into reports.
    """
    holders = Counter(folder for deck in decks for folder in deck.parents)
    home, paths = Path.home().parts, []
    for deck in decks:
        own = [folder.name for folder in reversed(deck.parents) if holders[folder] < len(decks)]
        paths.append((*(name for name in own if name not in home), deck.name))
    depth = 1
    while len({parts[-depth:] for parts in paths}) < len(set(paths)):
        depth += 1
    return [str(Path(*parts[-depth:])) for parts in paths]
