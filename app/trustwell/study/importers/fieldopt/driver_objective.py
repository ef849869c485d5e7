"""A driver's objective, as a study's."""

from collections import defaultdict

from trustwell.study.importers.config_node import Node
from trustwell.study.importers.fieldopt.driver_wells import Table

_TOTALS = {
    "oilproduction": "OPT",
    "gasproduction": "GPT",
    "waterproduction": "WPT",
    "waterinjection": "WIT",
    "gasinjection": "GIT",
}
# A driver's coefficients are all income, so a cost has the other sign.
_PRICES = {
    "FOPT": ("oil_price", 1),
    "FGPT": ("gas_price", 1),
    "FWPT": ("water_production_cost", -1),
    "FWIT": ("water_injection_cost", -1),
}


def read_objective(
    optimizer: Node, wells: dict[str, Table], times: list[float], left: list[str]
) -> Table:
    sense = optimizer.choice("Mode", ("Maximize", "Minimize"), "Maximize").lower()
    node = optimizer.child("Objective", required=False)
    kind = node.text("Type", "missing")
    goal: Table = {}
    if kind.lower() == "weightedsum":
        goal = _weighted_sum(node.children("WeightedSumComponents"), wells, times, left)
    elif kind.lower() == "npv":
        goal = _net_present_value(node, wells, left)
    if not goal:
        node.skip()
        left.append(f"The objective ({kind}) is left out: the study maximizes FOPT − 0.2·FWPT.")
        return {}
    return {**goal, "sense": sense}


def _vector(component: Node, wells: dict[str, Table], left: list[str]) -> str | None:
    name = component.text("Property")
    total = _TOTALS.get(name.lower().removeprefix("cumulative").removeprefix("well"))
    if total is None:
        component.skip()
        left.append(f"{component.place} is left out: {name} is no cumulative volume.")
        return None
    if not component.flag("IsWellProp") and "well" not in name.lower():
        return f"F{total}"
    well = component.text("Well")
    return f"W{total}:{wells[well.upper()]['name'] if well.upper() in wells else well}".upper()


def _weighted_sum(
    components: list[Node], wells: dict[str, Table], times: list[float], left: list[str]
) -> Table:
    weights: dict[str, float] = defaultdict(float)
    for component in components:
        if not (term := _vector(component, wells, left)):
            continue
        weight, step = component.number("Coefficient"), component.integer("TimeStep", -1)
        if step >= len(times):
            raise component.error("TimeStep", f"is {step}, past the last of the control times")
        if step == 0:
            left.append(f"{component.place} is left out: at time step 0 every total is zero.")
            continue
        if step > 0:
            term += f"@{times[step]:.10g}"
            left.append(
                f"{component.place}.TimeStep = {step} is taken as day {times[step]:g} of"
                " ControlTimes; FieldOpt counts the summary's rows, which may be more."
            )
        weights[term] += weight
    return {"weights": dict(weights)} if weights else {}


def _net_present_value(node: Node, wells: dict[str, Table], left: list[str]) -> Table:
    """A study has one discount rate. What is not discounted can be a plain weight instead."""
    terms = []
    for component in node.children("NPVComponents"):
        if vector := _vector(component, wells, left):
            rate = component.number("DiscountFactor", 0) * component.flag("UseDiscountFactor")
            component.skip("Interval")
            terms.append((component.place, vector, component.number("Coefficient"), rate))
    if not terms:
        return {}
    discount = next((rate for *_, rate in terms if rate), 0.0)
    economics: dict[str, float] = defaultdict(float, discount_rate=discount)
    weights: dict[str, float] = defaultdict(float)
    for place, vector, coefficient, rate in terms:
        priced = vector in _PRICES and bool(rate or not discount)
        if priced:
            key, sign = _PRICES[vector]
            economics[key] += sign * coefficient
        else:
            weights[vector] += coefficient
        if rate != (used := discount if priced else 0):
            left.append(f"{place} is discounted at {used:g} a year, not at {rate:g}.")
    if discount:
        left.append("Cash is discounted at every time step, not by whole years or months.")
    if node.flag("UseWellCost"):
        separate = node.flag("SeparateHorizontalAndVertical")
        economics["length_cost"] = node.number("WellCostXY" if separate else "WellCost")
        if separate:
            left.append("WellCostXY is charged on a well's whole length.")
    return {"npv": dict(economics), "weights": dict(weights) or None}
