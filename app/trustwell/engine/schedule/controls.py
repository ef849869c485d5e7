"""A well as the schedule has described it so far, and what each keyword does to it."""

import math
from dataclasses import dataclass, field

from trustwell.deck.record import Record
from trustwell.engine.constants import ATMOSPHERE
from trustwell.engine.keywords import declined
from trustwell.engine.schedule.completions import Completion, in_order, read_completions
from trustwell.reservoir.model import Reservoir

_PRODUCER_ITEMS = {"ORAT": 4, "WRAT": 5, "GRAT": 6, "LRAT": 7, "RESV": 8, "BHP": 9}
_INJECTED = {"WATER": "WATER", "WAT": "WATER", "GAS": "GAS"}
SURFACE_RATES = {"WATER": "WRAT", "GAS": "GRAT"}
"""The name of the limit on what an injector injects."""
_HIGHEST_BHP = {"METRIC": 6895.0, "FIELD": 100_003.5, "LAB": 6805.0}


@dataclass
class ScheduledWell:
    reservoir: Reservoir
    head: tuple[int, int] = (0, 0)
    given_depth: float | None = None
    depth: float | None = None
    crossflow: bool = True
    shuts: bool = True
    """Whether it is shut or only stopped if it cannot flow."""
    order: str = "TRACK"
    completions: dict[int, Completion] = field(default_factory=dict)
    status: str = "SHUT"
    sign: int = 0
    limits: dict[str, float] = field(default_factory=dict)
    injects: str = "WATER"
    observed: tuple[float, float, float] | None = None
    """The rates of water, oil and gas, while it follows its history."""
    history_mode: str = ""
    """WHISTCTL's, which overrides that of WCONHIST."""
    efficiency: float = 1.0
    multiplier: float = 1.0
    """From a WPIMULT for the whole well: only the last before a time step counts."""

    @property
    def path(self) -> list[Completion]:
        return in_order(list(self.completions.values()), self.order, self.head)

    def welspecs(self, record: Record) -> None:
        self.head = record.integer(3, self.head[0]), record.integer(4, self.head[1])
        # A default keeps a depth that was given before; a negative one withdraws it.
        if (depth := record.number(5)) is not None:
            self.given_depth = depth if depth >= 0 else None
        self.depth = self.given_depth
        self.shuts = _choice(record, 9, "SHUT", "STOP") == "SHUT"
        self.crossflow = _choice(record, 10, "YES", "NO") == "YES"
        _choice(record, 12, "SEG")
        _absent(record, "a well's own PVT table or region", 11, 13)

    def compord(self, record: Record) -> None:
        self.order = _choice(record, 2, "TRACK", "INPUT", "DEPTH")

    def compdat(self, record: Record) -> None:
        for completion in read_completions(record, self.head, self.reservoir):
            self.completions[completion.cell] = completion

    def wconprod(self, record: Record) -> None:
        _absent(record, "tubing-head pressure", 10, 11)
        _absent(record, "this limit", *range(13, len(record.items) + 1))
        mode = _choice(record, 3, "", *_PRODUCER_ITEMS)
        self._control(record, 1, 2, mode, _PRODUCER_ITEMS)
        self.limits.setdefault("BHP", ATMOSPHERE[self.reservoir.units.name])

    def wconinje(self, record: Record) -> None:
        self.injects = _INJECTED[_choice(record, 2, *_INJECTED)]
        _absent(record, "tubing-head pressure", 8, 9)
        _absent(record, "an injected mixture", *range(10, len(record.items) + 1))
        rate = SURFACE_RATES[self.injects]
        mode = _choice(record, 4, "", "RATE", "RESV", "BHP").replace("RATE", rate)
        self._control(record, -1, 3, mode, {rate: 5, "RESV": 6, "BHP": 7})
        self.limits.setdefault("BHP", _HIGHEST_BHP[self.reservoir.units.name])

    def wconhist(self, record: Record) -> None:
        mode = self.history_mode or _choice(record, 3, "", *_PRODUCER_ITEMS)
        oil, water, gas = (_limit(record, item, 0.0) for item in (4, 5, 6))
        self._follow_history(record, 1, 2, (water, oil, gas), ATMOSPHERE[self.reservoir.units.name])
        targets = {"ORAT": oil, "WRAT": water, "GRAT": gas, "LRAT": oil + water}
        # The solver turns the observed rates into a reservoir volume.
        targets |= {"RESV": oil + water + gas, "BHP": record.number(10) or self.limits["BHP"]}
        if mode not in targets:
            raise declined(record, "a well without a control mode")
        self.limits[mode] = targets[mode]

    def wconinjh(self, record: Record) -> None:
        _absent(record, "an injected mixture", 8, 9, 10, 11)
        self.injects, rate = _INJECTED[_choice(record, 2, *_INJECTED)], _limit(record, 4, 0.0)
        observed = (rate, 0.0, 0.0) if self.injects == "WATER" else (0.0, 0.0, rate)
        self._follow_history(record, -1, 3, observed, _HIGHEST_BHP[self.reservoir.units.name])
        if _choice(record, 12, "RATE", "BHP") == "BHP":
            self.limits["BHP"] = _limit(record, 5)
        else:
            self.limits[SURFACE_RATES[self.injects]] = rate

    def _follow_history(
        self,
        record: Record,
        sign: int,
        status_item: int,
        rates: tuple[float, float, float],
        bhp: float,
    ) -> None:
        """A BHP limit from WELTARG lasts for as long as the well follows its history on a rate."""
        keeps_limit = self.observed is not None and self.sign == sign and len(self.limits) > 1
        self.limits = {"BHP": self.limits["BHP"] if keeps_limit else bhp}
        self.sign, self.observed = sign, rates
        self._set_status(_choice(record, status_item, "OPEN", "SHUT", "STOP"))

    def _control(
        self, record: Record, sign: int, status_item: int, mode: str, items: dict[str, int]
    ) -> None:
        self.sign, status = sign, _choice(record, status_item, "OPEN", "SHUT", "STOP")
        self._set_status(status)
        self.observed = None
        given = (name for name, item in items.items() if record.text(item))
        self.limits = {name: _limit(record, items[name]) for name in given}
        if status == "OPEN" and mode != "BHP" and mode not in self.limits:
            raise declined(record, "an open well without a control mode and its target")

    def _set_status(self, status: str) -> None:
        """Flow does not open a well that has no connections yet, nor when it gets them."""
        if status != "OPEN" or self.completions:
            self.status = status

    def weltarg(self, record: Record) -> None:
        of_injector = (SURFACE_RATES[self.injects], "RESV", "BHP")
        name = _choice(record, 2, *(_PRODUCER_ITEMS if self.sign >= 0 else of_injector))
        if self.observed and name != "BHP":
            raise declined(record, f"a {name} limit on a well that follows its history")
        if self.sign < 0 and name not in self.limits:
            # Flow passes over such a limit without a word, which is hardly what the deck means.
            raise declined(record, f"a {name} limit that the injector's WCONINJE does not have")
        self.limits[name] = _limit(record, 3)

    def welopen(self, record: Record) -> None:
        chosen = self._chosen(record)
        if chosen is None:
            self._set_status(_choice(record, 2, "OPEN", "SHUT", "STOP"))
        for completion in chosen or ():
            completion.is_open = _choice(record, 2, "OPEN", "SHUT") == "OPEN"
        if self.status != "SHUT" and self.sign == 0:
            raise declined(record, "a well that opens before it has controls")

    def wpimult(self, record: Record) -> None:
        factor, chosen = record.number(2, 1.0), self._chosen(record)
        if factor < 0:
            raise record.error("the multiplier must not be negative")
        if chosen is None:
            self.multiplier = factor
        for completion in chosen or ():
            completion.factor *= factor

    def wefac(self, record: Record) -> None:
        self.efficiency = record.number(2, 1.0)
        if not 0 < self.efficiency <= 1:
            raise record.error("the efficiency must be over 0 and at most 1")

    def _chosen(self, record: Record) -> list[Completion] | None:
        """The connections that items 3 to 7 pick out, or None if they speak of the whole well."""
        items = [record.integer(item, -1) for item in range(3, 8)]
        if max(items) < 0:
            return None
        first, last = items[3], items[4] if items[4] > 0 else math.inf
        return [
            completion
            for number, completion in enumerate(self.completions.values(), 1)
            if first <= number <= last
            and all(n <= 0 or n == own for n, own in zip(items, completion.ijk, strict=False))
        ]

    def start_step(self) -> None:
        """What simulators do once the day's keywords are read."""
        for completion in self.completions.values():
            completion.factor *= self.multiplier
        self.multiplier = 1.0
        if self.depth is None and self.completions:
            self.depth = self.path[0].depth
        if not any(completion.is_open for completion in self.completions.values()):
            self.status = "SHUT"


def _choice(record: Record, item: int, *words: str) -> str:
    """The item, which must be one of the words; the first is the default."""
    word = record.word(item, words[0])
    if word not in words:
        raise declined(record, f"{word} as item {item}")
    return word


def _absent(record: Record, subject: str, *items: int) -> None:
    for item in items:
        if record.number(item, 0.0):
            raise declined(record, f"{subject} (item {item})")


def _limit(record: Record, item: int, default: float = -1.0) -> float:
    value = record.number(item, default)
    if value < 0:
        raise record.error(f"item {item} must be a number that is not negative")
    return value
