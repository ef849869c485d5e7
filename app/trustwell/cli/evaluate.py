"""Simulate a study's wells once, as they are given."""

from argparse import ArgumentParser, Namespace

from trustwell.cli.options import add_study_options, study_from
from trustwell.cli.printing import Report, aligned, figure, print_notice
from trustwell.reservoir.connections import Connections
from trustwell.reservoir.trajectory import course_length
from trustwell.reservoir.units import Units
from trustwell.runs.evaluation import Evaluation, evaluate
from trustwell.simulators.opening import open_model


def add_arguments(parser: ArgumentParser) -> None:
    add_study_options(parser)


def execute(arguments: Namespace) -> Report:
    study = study_from(arguments)
    result = evaluate(study, on_notice=print_notice)
    units = open_model(study.decks[0]).reservoir.units
    data = {
        "objective": result.objective,
        "estimate": result.estimate,
        "totals": result.totals,
        "simulator": result.simulator,
        "seconds": result.seconds,
        "wells": [_well(result, name) for name in result.connections],
        "objectives": result.objectives,
        "units": units.name,
        "notes": result.notes,
    }
    rows = [("Objective", figure(result.objective))]
    if len(result.objectives) > 1:
        rows.append(("Realizations", "; ".join(map(figure, result.objectives))))
    for key, total in result.totals.items():
        rows.append((key, f"{figure(total)} {units.gas if key[1] == 'G' else units.liquid}"))
    if result.estimate:
        rows = [(f"{label} (estimate)", text) for label, text in rows]
    rows += [(name, _described(result, name, units)) for name in result.connections]
    rows.append(("Simulator", f"{result.simulator}, {result.seconds:.2f} s"))
    return Report(data, aligned(rows))


def _well(result: Evaluation, name: str) -> dict[str, object]:
    """A well that keeps the deck's connections has no figures."""
    hole, connections = result.trajectories.get(name), result.connections[name]
    return {
        "name": name,
        "connections": _listed(connections),
        "measured_depth": hole and hole.measured_depth,
        "length": hole and hole.length,
        "open_length": hole and float(connections.length.sum()),
        "max_dogleg": hole and hole.max_dogleg,
        "open_stretches": result.open_stretches.get(name),
        "length_in": hole and result.lengths[name]._asdict(),
    }


def _described(result: Evaluation, name: str, units: Units) -> str:
    hole, connections = result.trajectories.get(name), result.connections[name]
    if hole is None:
        return "the deck's connections"
    cells = f"{len(connections)} cell{'s' * (len(connections) > 1)}"
    text = f"{figure(connections.length.sum())} {units.length} in {cells}"
    if hole.measured_depth > hole.length:
        text += f"; measured depth {hole.measured_depth:,.0f} {units.length}"
    if hole.max_dogleg >= 0.05:
        text += f"; dogleg {hole.max_dogleg:.1f}° per {course_length(units):g} {units.length}"
    return text


def _listed(connections: Connections) -> list[dict[str, float]]:
    columns = (
        (connections.ijk + 1).tolist(),
        connections.factor.tolist(),
        connections.length.tolist(),
    )
    return [
        {"i": i, "j": j, "k": k, "factor": factor, "length": length}
        for (i, j, k), factor, length in zip(*columns, strict=True)
    ]
