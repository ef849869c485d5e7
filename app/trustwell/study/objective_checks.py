"""Refuses an objective that names what a deck lacks, or days that are not simulated."""

from trustwell.deck.edit import own_group
from trustwell.deck.model import Deck
from trustwell.deck.timeline import SAME_DAY
from trustwell.deck.wells import cut_name, cut_names, deck_groups, deck_wells
from trustwell.errors import InputError
from trustwell.study import objective
from trustwell.study.schema import Study


def check_objective(study: Study, deck: Deck, forecast_day: float, end_day: float) -> None:
    goal = study.objective
    wells = {name.upper() for name in (*study.paths, *(w.name for w in deck_wells(deck)))}
    own = (well.group or own_group(deck) for well in study.wells)
    groups = {name.upper() for name in ("FIELD", *deck_groups(deck), *own)}
    for term in goal.terms:
        vector, day = objective.split_term(term)
        if vector[0] == "W" and vector.split(":")[1] not in wells:
            raise InputError(f"{term}: there is no such well", key="objective.weights")
        if vector[0] == "G" and vector.split(":")[1] not in groups:
            raise InputError(f"{term}: there is no such group", key="objective.weights")
        sharing = cut_names(deck).get(cut_name(vector.partition(":")[2]), [])
        if vector[0] == "W" and len(sharing) > 1:
            cause = (
                f"{term}: a summary cuts names to eight characters, and cannot tell"
                f" {' from '.join(sharing)}; rename a well in the deck"
            )
            raise InputError(cause, key="objective.weights")
        if day is not None and not deck.first_day < day <= end_day + SAME_DAY:
            cause = f"{term}: the simulation covers days {deck.first_day:g} to {end_day:g}"
            raise InputError(cause, key="objective.weights")
    today = objective.valuation_day(goal.npv, deck) if goal.npv else 0.0
    if today > forecast_day + SAME_DAY and today > end_day - SAME_DAY:
        cause = f"valuation_date is day {today:g}, and the simulation ends on day"
        raise InputError(f"{cause} {end_day:g}", key="objective.npv.valuation_date")
    for key in ("gas_price", "gas_injection_cost"):
        if goal.npv and getattr(goal.npv, key) and "gas" not in deck.phases:
            cause = "gas has a price, but the deck has no GAS"
            raise InputError(cause, key=f"objective.npv.{key}")
