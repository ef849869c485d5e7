"""Simulate a study's wells once, as they are given."""

from argparse import ArgumentParser, Namespace

from trustwell.cli.options import add_study_options, study_from
from trustwell.cli.printing import Report, aligned, figure, print_notice
from trustwell.reservoir.connections import Connections
from trustwell.runs.evaluation import evaluate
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
        "wells": [{"name": n, "connections": _listed(c)} for n, c in result.connections.items()],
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
    for name, connections in result.connections.items():
        cells = f"{len(connections)} cell{'s' * (len(connections) > 1)}"
        rows.append((name, f"{figure(connections.length.sum())} {units.length} in {cells}"))
    rows.append(("Simulator", f"{result.simulator}, {result.seconds:.2f} s"))
    return Report(data, aligned(rows))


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
