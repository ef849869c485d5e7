"""The keys that say how wells are run, when they come on stream, and what of that may vary."""

from datetime import date
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from trustwell.study.section import NotNegative, Positive, Section, ordered

RATES = ("oil_rate", "water_rate", "liquid_rate", "reservoir_rate", "gas_rate")
TARGETS = (*RATES, "bhp", "thp")

Day = date | NotNegative
"""A date, or days from the deck's start."""


def in_time_order(days: tuple[Any, ...], what: str = "the days") -> tuple[Any, ...]:
    """Dates among days can be compared only once the deck's start is known."""
    if len({type(day) for day in days}) == 1 and list(days) != sorted(set(days)):
        raise ValueError(f"{what} must increase")
    return days


def _earliest_first(days: tuple[Any, Any]) -> tuple[Any, Any]:
    if type(days[0]) is type(days[1]) and days[0] > days[1]:
        raise ValueError("the earliest day comes first")
    return days


_RateBounds = Annotated[tuple[NotNegative, NotNegative], AfterValidator(ordered)]
_PressureBounds = Annotated[tuple[Positive, Positive], AfterValidator(ordered)]


class Targets(Section):
    oil_rate: NotNegative | None = None
    """Most oil that a producer gives per day, at surface conditions."""
    water_rate: NotNegative | None = None
    """Most water injected, or produced, per day."""
    liquid_rate: NotNegative | None = None
    """Most oil and water together that a producer gives per day."""
    reservoir_rate: NotNegative | None = None
    """Most fluid per day at reservoir conditions."""
    gas_rate: NotNegative | None = None
    """Most gas injected, or produced, per day."""
    bhp: Positive | None = None
    """Bottom-hole pressure: the limit, or the target where no rate is given.
    Unset: the deck's; for a new well, that of its neighbours."""
    thp: Positive | None = None
    """Tubing-head pressure: the limit, or the target where no rate is given. Needs a VFP table."""

    @property
    def has_targets(self) -> bool:
        return any(getattr(self, key) is not None for key in TARGETS)

    @property
    def targets(self) -> dict[str, float]:
        """Those that are given."""
        return {key: value for key in TARGETS if (value := getattr(self, key)) is not None}


class ControlChange(Targets):
    """Replaces all of a well's targets from a day on."""

    day: Day
    """A date, or days from the deck's start."""
    shut: bool = False
    """Shut the well on that day."""
    reopen: bool = False
    """Open the well on that day, even though the deck has shut it."""

    @property
    def day_number(self) -> float:
        """Of a decision's or a settled well's control, whose date has been made a day."""
        assert not isinstance(self.day, date)
        return self.day

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if self.reopen and (self.shut or not self.has_targets):
            raise ValueError("reopen needs a rate or a bhp beside it, and no shut")
        if not self.shut and not self.has_targets:
            raise ValueError("give a rate, a bhp or shut = true")
        return self


class Vary(Section):
    """What the search may change of a well, each between a least and a greatest value."""

    oil_rate: _RateBounds | None = None
    """Least and greatest oil rate that the search may set."""
    water_rate: _RateBounds | None = None
    """Least and greatest water rate that the search may set."""
    liquid_rate: _RateBounds | None = None
    """Least and greatest liquid rate that the search may set."""
    reservoir_rate: _RateBounds | None = None
    """Least and greatest rate at reservoir conditions that the search may set."""
    gas_rate: _RateBounds | None = None
    """Least and greatest gas rate that the search may set."""
    bhp: _PressureBounds | None = None
    """Least and greatest bottom-hole pressure that the search may set."""
    thp: _PressureBounds | None = None
    """Least and greatest tubing-head pressure that the search may set."""
    opens: Annotated[tuple[Day, Day], AfterValidator(_earliest_first)] | None = None
    """Earliest and latest date, or day, on which the well may open."""

    @property
    def targets(self) -> dict[str, tuple[float, float]]:
        """The bounds of the rates and pressures that vary."""
        return {key: bounds for key in TARGETS if (bounds := getattr(self, key))}

    def __bool__(self) -> bool:
        return bool(self.opens or self.targets)


class Drilling(Section):
    """One rig: the wells that have a path and no `opens` come on stream one after another."""

    begins: Day | None = None
    """The date, or day, on which the first well opens. Unset: when the forecast begins."""
    days_per_well: Annotated[float, Field(gt=0)]
    """Days from one well's opening to the next one's."""
    free_order: bool = False
    """Whether the search chooses the order. Off: the order in which the study lists the wells."""


class Capacity(Section):
    """The most that flows in the whole field per day, from the day that the forecast begins."""

    water_injection: NotNegative | None = None
    """Most water that the field injects per day."""
    gas_injection: NotNegative | None = None
    """Most gas that the field injects per day."""
    reservoir_injection: NotNegative | None = None
    """Most that the field injects per day, at reservoir conditions."""
    oil_production: NotNegative | None = None
    """Most oil that the field produces per day."""
    water_production: NotNegative | None = None
    """Most water that the field produces per day."""
    liquid_production: NotNegative | None = None
    """Most oil and water together that the field produces per day."""
    gas_production: NotNegative | None = None
    """Most gas that the field produces per day."""
    reservoir_production: NotNegative | None = None
    """Most that the field produces per day, at reservoir conditions."""

    @property
    def limits(self) -> dict[str, float]:
        """Those that are given."""
        return self.model_dump(exclude_none=True)
