"""Where a deck's history ends and its forecast begins."""

from trustwell.deck.model import Deck, per_deck
from trustwell.deck.schedule.control_records import OBSERVED_RATES
from trustwell.deck.timeline import SAME_DAY, end_day
from trustwell.deck.well_targets import targets_on, targets_over_time
from trustwell.deck.wells import dated_keywords


@per_deck
def end_of_history(deck: Deck) -> float | None:
    """Days from START; None if no well is held to observed rates in the simulated time.

    History lasts until a control of the same role follows the last observed rates, or else to
    the deck's end.
    """
    dated = [(k.name, day) for k, day, conditional in dated_keywords(deck) if not conditional]
    observed = [(name, day) for name, day in dated if name in OBSERVED_RATES]
    if not observed:
        return None
    has_producers = any(name == "WCONHIST" for name, _ in observed)
    forecast = ("WCONPROD", "GCONPROD") if has_producers else ("WCONINJE", "GCONINJE")
    later, last = dated[len(dated) - dated[::-1].index(observed[-1]) :], observed[-1][1]
    ends = [day for name, day in later if name in forecast]
    if last in ends and _stay_observed(deck, last):  # Those controls are for other wells.
        ends = [day for day in ends if day > last]
    end = min(ends, default=end_day(deck))
    return end if end > deck.first_day + SAME_DAY else None


def _stay_observed(deck: Deck, day: float) -> bool:
    """Whether the wells that get observed rates on that day go on to flow at them."""
    wells = [
        now
        for changes in targets_over_time(deck).values()
        if any(each.is_observed and each.day == day for each in changes)
        if (now := targets_on(changes, day))
    ]
    return all(well.is_observed for well in wells) and any(well.is_open for well in wells)
