"""Where every order and every subset of wells can be tried, the search finds the best."""

from itertools import permutations

import pytest

from tests.small_field import small_study
from trustwell import evaluate, run

pytestmark = pytest.mark.usefixtures("flow")
WELLS = {
    "A": {"role": "producer", "path": [[25, 375]], "bhp": 133},
    "B": {"role": "injector", "path": [[325, 225]], "water_rate": 556, "bhp": 400},
    "C": {"role": "injector", "path": [[325, 375]], "water_rate": 102, "bhp": 400},
    "D": {"role": "injector", "path": [[125, 275]], "water_rate": 159, "bhp": 400},
}
"""A search by single moves gets stuck at the order as listed, and at A and B alone."""
PRICES = {"oil_price": 100, "water_production_cost": 20, "discount_rate": 0.3}
RIG = {"begins": 0, "days_per_well": 90}


def study_of(folder, names, cost, optional=False, free_order=False, seed=0):
    return small_study(
        folder,
        wells=[{"name": name, **WELLS[name], "optional": optional} for name in names],
        drilling=RIG | {"free_order": free_order},
        objective={"npv": PRICES | {"well_cost": cost}},
        optimizer={"max_simulations": 20, "seed": seed, "batch_size": 2},
        simulator="builtin",
    )


def by_hand(folder, plan, cost):
    """With dates in place of the rig."""
    wells = [{"name": name, **WELLS[name], "opens": 90 * slot} for slot, name in enumerate(plan)]
    return evaluate(study_of(folder, "", cost).changed(wells=wells, drilling=None)).objective


def plan_of(result):
    drilled = {name: each.opens for name, each in result.decisions.items() if each.drilled}
    return tuple(sorted(drilled, key=drilled.get))


def test_the_best_of_all_orders_and_subsets_is_found(tmp_path):
    cost = 3e5
    plans = [plan for count in range(5) for plan in permutations(WELLS, count)]
    values = {plan: by_hand(tmp_path, plan, cost) for plan in plans}
    questions = {
        (False, True): [plan for plan in plans if len(plan) == 4],
        (True, False): [plan for plan in plans if list(plan) == sorted(plan)],
        (True, True): plans,
    }
    for seed, ((optional, free_order), allowed) in enumerate(questions.items()):
        best = max(allowed, key=values.get)
        assert best != tuple(WELLS) and (0 < len(best) < 4) == optional
        study = study_of(tmp_path, WELLS, cost, optional, free_order, seed)
        result = run(study, tmp_path / f"run{seed}", workers=1)
        assert plan_of(result) == best
        assert result.best_objective == pytest.approx(values[best], rel=1e-6)
        assert result.baseline_objective == pytest.approx(values[()], rel=1e-6)


@pytest.mark.parametrize(("share", "plan"), [(0.95, ("D",)), (1.05, ())])
def test_a_well_is_drilled_only_if_it_earns_more_than_it_costs(tmp_path, share, plan):
    earns = by_hand(tmp_path, "D", 0) - by_hand(tmp_path, "", 0)
    result = run(study_of(tmp_path, "D", share * earns, True), tmp_path / "run", workers=1)
    assert earns > 0 and plan_of(result) == plan
