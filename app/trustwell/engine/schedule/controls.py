"""A well as the schedule has described it so far, and what each keyword does to it."""

import math
from dataclasses import dataclass, field

from trustwell.deck.record import Record
from trustwell.engine.constants import ATMOSPHERE, HIGHEST_BHP
from trustwell.engine.keywords import Omissions
from trustwell.engine.schedule import items
from trustwell.engine.schedule.completions import Completion, in_order, read_completions
from trustwell.engine.schedule.groups import GUIDED
from trustwell.engine.schedule.settings import Economics, GuideRate
from trustwell.reservoir.model import Reservoir

_PRODUCER_ITEMS = {"ORAT": 4, "WRAT": 5, "GRAT": 6, "LRAT": 7, "RESV": 8, "BHP": 9}
_INJECTED = {"WATER": "WATER", "WAT": "WATER", "GAS": "GAS"}
SURFACE_RATES = {"WATER": "WRAT", "GAS": "GRAT"}
"""The name of the limit on what an injector injects."""
_LEAST_RATES = {"ORAT": 2, "GRAT": 3, "LRAT": 14}
_MOST_RATIOS = {"WCT": 4, "GOR": 5, "WGR": 6}


@dataclass
class ScheduledWell:
    reservoir: Reservoir
    phases: tuple[str, ...]
    omissions: Omissions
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
    history_mode: str = "NONE"
    """WHISTCTL's, which overrides that of WCONHIST."""
    efficiency: float = 1.0
    multiplier: float = 1.0
    """From a WPIMULT for the whole well: only the last before a time step counts."""
    is_reopened: bool = False
    """Whether the day's keywords tell it to open, even if the simulation has closed it."""
    group: str = "FIELD"
    obeys_group: bool = True
    guide: GuideRate | None = None
    economics: Economics | None = None
    had_economics: bool = False
    table: int = 0
    lift: float = 0.0
    last_control: Record | None = None

    @property
    def path(self) -> list[Completion]:
        return in_order(list(self.completions.values()), self.order, self.head)

    def welspecs(self, record: Record) -> None:
        self.head = record.integer(3, self.head[0]), record.integer(4, self.head[1])
        # A default keeps a depth that was given before; a negative one withdraws it.
        if (depth := record.number(5)) is not None:
            self.given_depth = depth if depth >= 0 else None
        self.depth, self.group = self.given_depth, record.text(2, self.group)
        if "gas" in self.phases:
            self._choice(record, 8, "STD", "NO")
        self.shuts = self._choice(record, 9, "SHUT", "STOP") == "SHUT"
        self.crossflow = self._choice(record, 10, "YES", "NO") == "YES"
        self._choice(record, 12, "SEG")
        items.absent(self.omissions, record, "a well's own PVT table or region", 11, 13)

    def compord(self, record: Record) -> None:
        self.order = self._choice(record, 2, "TRACK", "INPUT", "DEPTH")

    def compdat(self, record: Record) -> None:
        if "gas" in self.phases:
            items.absent(self.omissions, record, "non-Darcy flow", 12)
        for completion in read_completions(record, self.head, self.reservoir, self.omissions):
            former = self.completions.get(completion.cell)
            completion.number = former.number if former else len(self.completions) + 1
            self.completions[completion.cell] = completion

    def complump(self, record: Record) -> None:
        i, j, top, bottom, number = (record.integer(item, 0) for item in range(2, 7))
        if number < 1:
            raise record.error("item 6 must be a completion number of 1 or more")
        for completion in self.completions.values():
            own_i, own_j, k = completion.ijk
            if i in (0, own_i) and j in (0, own_j) and top <= k <= (bottom or k):
                completion.number = number

    def wconprod(self, record: Record) -> None:
        items.absent(self.omissions, record, "this limit", *range(13, len(record.items) + 1))
        mode = self._choice(record, 3, "", "GRUP", "THP", *_PRODUCER_ITEMS)
        self._control(record, 1, 2, mode, _PRODUCER_ITEMS | {"THP": 10})
        self.limits.setdefault("BHP", ATMOSPHERE[self.reservoir.units.name])
        self.table, self.lift = record.integer(11, 0), record.number(12, 0.0)

    def wconinje(self, record: Record) -> None:
        self._inject(record)
        items.absent(
            self.omissions, record, "an injected mixture", *range(10, len(record.items) + 1)
        )
        rate = SURFACE_RATES[self.injects]
        mode = self._choice(record, 4, "", "RATE", "RESV", "BHP", "THP", "GRUP").replace(
            "RATE", rate
        )
        self._control(record, -1, 3, mode, {rate: 5, "RESV": 6, "BHP": 7, "THP": 8})
        self.limits.setdefault("BHP", HIGHEST_BHP[self.reservoir.units.name])
        self.table = record.integer(9, 0)

    def _inject(self, record: Record) -> None:
        self.injects = _INJECTED[self._choice(record, 2, *_INJECTED)]
        if self.injects.lower() not in self.phases:
            self.omissions.decline(record, f"injection of {self.injects}, which RUNSPEC lacks")
            self.injects = "GAS" if "gas" in self.phases else "WATER"

    def wconhist(self, record: Record) -> None:
        mode = self.history_mode
        if mode == "NONE":
            mode = self._choice(record, 3, "", *_PRODUCER_ITEMS)
        oil, water, gas = (items.limit(record, item, 0.0) for item in (4, 5, 6))
        self._follow_history(record, 1, 2, (water, oil, gas), ATMOSPHERE[self.reservoir.units.name])
        targets = {"ORAT": oil, "WRAT": water, "GRAT": gas, "LRAT": oil + water}
        # The solver turns the observed rates into a reservoir volume.
        targets |= {"RESV": oil + water + gas, "BHP": record.number(10) or self.limits["BHP"]}
        if mode not in targets:
            self.omissions.decline(record, "a well without a control mode")
            mode = "RESV"
        self.limits[mode], self.lift = targets[mode], record.number(8, self.lift)

    def wconinjh(self, record: Record) -> None:
        items.absent(self.omissions, record, "an injected mixture", 8, 9, 10, 11)
        self._inject(record)
        rate = items.limit(record, 4, 0.0)
        observed = (rate, 0.0, 0.0) if self.injects == "WATER" else (0.0, 0.0, rate)
        self._follow_history(record, -1, 3, observed, HIGHEST_BHP[self.reservoir.units.name])
        if self._choice(record, 12, "RATE", "BHP") == "BHP":
            self.limits["BHP"] = items.limit(record, 5)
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
        self.sign, self.observed, self.table = sign, rates, record.integer(7, 0) or self.table
        self._set_status(self._choice(record, status_item, "OPEN", "SHUT", "STOP"))

    def _control(
        self, record: Record, sign: int, status_item: int, mode: str, places: dict[str, int]
    ) -> None:
        self.sign, status = sign, self._choice(record, status_item, "OPEN", "SHUT", "STOP")
        self._set_status(status)
        self.observed, self.last_control = None, record
        self.limits = items.given_limits(record, places)
        if self.limits.get("THP") == 0:
            del self.limits["THP"]
        if status == "OPEN" and mode not in ("BHP", "GRUP", *self.limits):
            self.omissions.decline(record, "an open well without a control mode and its target")

    def _set_status(self, status: str) -> None:
        """Flow does not open a well that has no connections yet, nor when it gets them."""
        if status != "OPEN" or self.completions:
            self.status, self.is_reopened = status, status == "OPEN"

    def weltarg(self, record: Record) -> None:
        of_injector = (SURFACE_RATES[self.injects], "RESV", "BHP")
        known = (*_PRODUCER_ITEMS, "LIFT") if self.sign >= 0 else of_injector
        name = self._choice(record, 2, "", "THP", "VFP", *known)
        if not name or (record.text(3) is None and self.omissions.tolerated):
            self.omissions.decline(record, "a record without a limit and its value")
        elif name == "VFP":
            self.table, self.last_control = record.integer(3, 0), record
        elif name == "LIFT":
            self.lift = items.limit(record, 3)
        elif self.observed and name != "BHP":
            self.omissions.decline(record, f"a {name} limit on a well that follows its history")
        elif self.sign < 0 and name not in self.limits:
            # Flow passes over such a limit without a word, which is hardly what the deck means.
            self.omissions.decline(
                record, f"a {name} limit that the injector's WCONINJE does not have"
            )
        else:
            self.limits[name], self.last_control = items.limit(record, 3), record

    def welopen(self, record: Record) -> None:
        chosen = self._chosen(record)
        if chosen is None:
            self._set_status(self._choice(record, 2, "OPEN", "SHUT", "STOP"))
        for completion in chosen or ():
            completion.is_open = self._choice(record, 2, "OPEN", "SHUT") == "OPEN"
        if self.status != "SHUT" and self.sign == 0:
            self.omissions.decline(record, "a well that opens before it has controls")
            self.status = "SHUT"

    def wpimult(self, record: Record) -> None:
        factor, chosen = record.number(2, 1.0), self._chosen(record)
        if factor < 0:
            raise record.error("the multiplier must not be negative")
        if chosen is None:
            self.multiplier = factor
        for completion in chosen or ():
            completion.factor *= factor

    def wefac(self, record: Record) -> None:
        self.efficiency = items.efficiency(record)

    def wecon(self, record: Record) -> None:
        """A limit of 0 is none, and so is a limit on a ratio if no workover follows from it."""
        workover = self._choice(record, 7, "NONE", "CON", "+CON", "WELL")
        self._choice(record, 8, "NO")
        if record.text(9, "'") != "'":
            self.omissions.decline(record, "a follow-on well (item 9)")
        items.absent(
            self.omissions, record, "this limit", 11, 13, *range(15, len(record.items) + 1)
        )
        rates, ratios = (
            {name: limit for name, limit in items.given_limits(record, places).items() if limit}
            for places in (_LEAST_RATES, _MOST_RATIOS if workover != "NONE" else {})
        )
        on_potentials = self._choice(record, 10, "RATE", "POTN") == "POTN"
        self.economics = (
            Economics(rates, ratios, workover, on_potentials) if rates or ratios else None
        )
        self.had_economics = True

    def wgrupcon(self, record: Record) -> None:
        self.obeys_group, self.guide = items.is_yes(self.omissions, record, 2), None
        if record.number(5, 1.0) != 1:
            self.omissions.decline(record, "a scaled guide rate (item 5)")
        if (rate := record.number(3, 0.0)) > 0:
            if phase := self._choice(record, 4, "", "RAT", *GUIDED):
                self.guide = GuideRate(rate, GUIDED.get(phase, phase))
            elif not record.text(4):
                self.omissions.decline(record, "a guide rate without its phase")

    def _chosen(self, record: Record) -> list[Completion] | None:
        """The connections that items 3 to 7 pick out, or None if they speak of the whole well."""
        given = [record.integer(item, -1) for item in range(3, 8)]
        if max(given) < 0:
            return None
        first, last = given[3], given[4] if given[4] > 0 else math.inf
        return [
            completion
            for completion in self.completions.values()
            if first <= completion.number <= last
            and all(n <= 0 or n == own for n, own in zip(given, completion.ijk, strict=False))
        ]

    def start_step(self) -> None:
        """What simulators do once the day's keywords are read."""
        for completion in self.completions.values():
            completion.factor *= self.multiplier
        self.multiplier, self.is_reopened = 1.0, False
        if self.depth is None and self.completions:
            self.depth = self.path[0].depth
        if not any(completion.is_open for completion in self.completions.values()):
            self.status = "SHUT"

    def _choice(self, record: Record, item: int, *words: str) -> str:
        return items.choice(self.omissions, record, item, *words)
