"""Speed at equal accuracy, and whether the two simulators rank wells alike."""

from dataclasses import replace
from statistics import median

import numpy as np
from scipy.stats import spearmanr

from tests.benchmarks.engine.measuring import heading, public_case, row, timed
from trustwell.engine.oil_water.accuracy import ACCURACIES
from trustwell.errors import InfeasibleError
from trustwell.simulators.choice import create_simulator


def five_spot():
    _race(public_case("fivespot-a"), steps=(20, 10, 5, 2.5), repeats=15)


def egg():
    _race(public_case("egg"), steps=(30, 15, 7.5), repeats=5)


def _race(case, steps, repeats):
    """Flow's error is of first order, so its two shortest steps extrapolate to the limit."""
    scenario, flow = case.scenario(), create_simulator("flow", case.model)
    theirs = {step: _totals(flow, replace(scenario, max_step_days=step)) for step in steps}
    converged = 2 * theirs[steps[-1]][0] - theirs[steps[-2]][0]

    def error(totals):
        return max(abs(totals - converged) / (converged[0], converged.sum()))

    def show(name, totals, seconds):
        row(name, *(f"{total:,.0f}" for total in totals), f"{error(totals):.3%}", f"{seconds:.3g}")

    heading("simulator", "FOPT", "FWPT", "error", "seconds")
    row("Flow, extrapolated", *(f"{total:,.0f}" for total in converged), "", "")
    for step, result in theirs.items():
        show(f"Flow, {step:g}-day steps", *result)
    ours = {}
    for accuracy in ACCURACIES:
        engine = create_simulator("builtin", case.model, accuracy=accuracy)
        runs = [_totals(engine, scenario) for _ in range(repeats)]
        ours[accuracy] = runs[0][0], median(seconds for _, seconds in runs)
        show(f"built-in, {accuracy}", *ours[accuracy])
    totals, seconds = ours["normal"]
    # Where even the shortest step is less accurate than we are, the ratio is a lower bound.
    rising = steps[::-1]
    step = np.interp(error(totals), [error(theirs[step][0]) for step in rising], rising)
    match = theirs.get(step) or _totals(flow, replace(scenario, max_step_days=float(step)))
    if step not in theirs:
        show(f"Flow, {step:.2g}-day steps", *match)
    print(f"\n{match[1] / seconds:.0f} times Flow with {step:.2g}-day steps.")


def _totals(simulator, scenario):
    curves, seconds = timed(simulator, scenario)
    return np.array([curves.at("FOPT"), curves.at("FWPT")]), seconds


def ranking(count=30):
    """Producers between two random points of the five-spot; Flow takes 10-day steps."""
    case, random = public_case("fivespot-a"), np.random.default_rng(0)
    simulators = [create_simulator(name, case.model) for name in ("builtin", "flow")]
    values = []
    while len(values) < count:
        path = tuple((x, y, 1712.0) for x, y in random.uniform(0, 1440, (2, 2)).tolist())
        scenario = replace(case.scenario({"PROD1": path}), max_step_days=10)
        try:
            case.check_apart(scenario)
        except InfeasibleError:
            continue
        values.append([case.value(timed(simulator, scenario)[0]) for simulator in simulators])
    ours, theirs = np.transpose(values)
    gaps = abs(ours - theirs) / abs(theirs)
    heading("wells", "Flow's objectives", "rank correlation", "median gap", "largest gap")
    span, correlation = f"{min(theirs):,.0f} to {max(theirs):,.0f}", spearmanr(ours, theirs)[0]
    row(count, span, f"{correlation:.4f}", f"{median(gaps):.2%}", f"{max(gaps):.2%}")
