"""Prices, costs and opening dates from the files of Everest's npv job."""

from datetime import date
from statistics import mean

from trustwell.study.importers.config_node import Node
from trustwell.study.importers.everest.trajectory_wells import Table

_PRICES = {
    "FOPT": ("oil_price", 1),
    "FGPT": ("gas_price", 1),
    "FWPT": ("water_production_cost", -1),
    "FWIT": ("water_injection_cost", -1),
    "FGIT": ("gas_injection_cost", -1),
}


def read_date(text: str, node: Node, key: str) -> date:
    try:
        return date.fromisoformat(text[:10])
    except ValueError:
        raise node.error(key, f"should be a date such as 2030-01-31, not {text[:30]!r}") from None


def ready_dates(file: Node) -> dict[str, date]:
    wells = (well for well in file.children("wells") if well.has("readydate"))
    return {w.text("name"): read_date(w.text("readydate"), w, "readydate") for w in wells}


def read_economics(file: Node, per_km: dict[str, float], left: list[str]) -> Table:
    """`per_km` are the costs that well_trajectory writes over those of this file, by well."""
    npv, prices, currencies = Table(), file.child("prices"), set()
    for vector, (key, sign) in _PRICES.items():
        entries = prices.children(vector)
        currencies |= {entry.text("currency", "").upper() for entry in entries}
        by_date = {str(read_date(e.text("date"), e, "date")): e.number("value") for e in entries}
        if len(set(by_date.values())) > 1:
            npv[key] = {day: sign * value for day, value in by_date.items()}
        elif by_date:
            npv[key] = sign * next(iter(by_date.values()))
    rates = sorted((e.text("date"), e.number("value")) for e in file.children("discount_rates"))
    npv["discount_rate"] = rates[0][1] if rates else file.number("default_discount_rate", 0.08)
    if len({rate for _, rate in rates}) > 1:
        left.append(f"The first discount rate, {rates[0][1]:g}, holds throughout.")
    fixed, per_length = [], [cost / 1000 for cost in per_km.values()]
    for entry in file.children("well_costs"):
        currencies.add(entry.text("currency", "").upper())
        if entry.text("well") in per_km:
            entry.skip()
        elif entry.has("value_per_km"):
            per_length.append(entry.number("value_per_km") / 1000)
        else:
            fixed.append(entry.number("value"))
    wells = len(fixed) + len(per_length)
    for key, given in (("well_cost", fixed), ("length_cost", per_length)):
        costs = given + [0.0] * (wells - len(given))
        npv[key] = mean(costs or [0.0])
        if len(set(costs)) > 1:
            left.append(f"The wells' costs differ; {key} is their mean, {npv[key]:.10g}.")
    if len(named := sorted(currencies - {""})) > 1:
        raise file.error("prices", f"and costs are in {' and '.join(named)}: give them in one")
    return npv
