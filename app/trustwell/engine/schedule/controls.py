"""A well as the schedule has described it so far, and what each keyword does to it."""

from dataclasses import dataclass, field, replace

from trustwell.deck.record import Record
from trustwell.deck.schedule.connection_records import (
    Selection,
    read_complump,
    read_welopen,
    read_welspecs,
    read_wpimult,
)
from trustwell.deck.schedule.control_records import (
    LIMIT_ITEMS,
    SURFACE_RATES,
    read_control,
    read_target,
)
from trustwell.deck.schedule.group_records import read_wgrupcon
from trustwell.deck.schedule.operation import Controls, Operation
from trustwell.engine.keywords import Omissions
from trustwell.engine.schedule.completions import Completion, in_order, read_completions
from trustwell.engine.schedule.groups import GUIDED, check_limits, efficiency
from trustwell.engine.schedule.settings import Economics, GuideRate
from trustwell.reservoir.model import Reservoir

_LEAST_RATES = {"ORAT": 2, "GRAT": 3, "LRAT": 14}
_MOST_RATIOS = {"WCT": 4, "GOR": 5, "WGR": 6}
_NEW_INJECTION_LIMIT = (
    "a rate that the injector's WCONINJE lacks holds here and in Trustwell's runs of Flow;"
    " Flow alone passes over it"
)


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
    operation: Operation = field(default_factory=Operation)
    history_mode: str = ""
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
    last_control: Record | None = None

    @property
    def path(self) -> list[Completion]:
        return in_order(list(self.completions.values()), self.order, self.head)

    def welspecs(self, record: Record) -> None:
        given = read_welspecs(record)
        self.head, self.group = given.head(self.head), given.group or self.group
        # A default keeps a depth that was given before; a negative one withdraws it.
        if given.depth is not None:
            self.given_depth = given.depth if given.depth >= 0 else None
        self.depth, self.shuts, self.crossflow = self.given_depth, given.shuts, given.crossflow

    def compord(self, record: Record) -> None:
        self.order = record.word(2, "TRACK")

    def compdat(self, record: Record) -> None:
        for completion in read_completions(record, self.head, self.reservoir, self.omissions):
            former = self.completions.get(completion.cell)
            completion.number = former.number if former else len(self.completions) + 1
            self.completions[completion.cell] = completion

    def complump(self, record: Record) -> None:
        number, selection = read_complump(record)
        if number < 1:
            raise record.error("item 6 must be a completion number of 1 or more")
        for completion in self._chosen(selection):
            completion.number = number

    def control(self, record: Record) -> None:
        """WCONPROD, WCONINJE, WCONHIST and WCONINJH."""
        given = read_control(record)
        observes_pressure = ("BHP", "THP") if given.is_observed else ()
        rates = {mode: v for mode, v in given.values.items() if mode not in observes_pressure}
        check_limits(record, rates, LIMIT_ITEMS[record.keyword])
        if given.injects and given.injects.lower() not in self.phases:
            self.omissions.decline(record, f"injection of {given.injects}, which RUNSPEC lacks")
            given = replace(given, injects="GAS" if "gas" in self.phases else "WATER")
        if given.is_observed and not (given.mode or self.history_mode):
            self.omissions.decline(record, "a well without a control mode")
            given = replace(given, mode="RESV")
        before = (each for each in (self.operation.controls, self.operation.dormant) if each)
        if record.keyword == "WCONINJH" and any(c.injects and "THP" in c.limits for c in before):
            # Flow then holds the well to a THP of 0.
            self.omissions.decline(record, "a history that follows a THP limit")
        self.operation = self.operation.controlled(given, self.history_mode)
        self.last_control, controls = record, self.operation.controls
        assert controls
        self._set_status(given.status)
        if given.status == "OPEN" and controls.mode not in ("BHP", "GRUP", *controls.limits):
            self.omissions.decline(record, "an open well without a control mode and its target")

    def _set_status(self, status: str) -> None:
        """Flow does not open a well that has no connections yet, nor when it gets them."""
        if status != "OPEN" or self.completions:
            self.status, self.is_reopened = status, status == "OPEN"

    def weltarg(self, record: Record) -> None:
        target, controls = read_target(record), self.operation.controls
        if not target.mode or target.value is None:
            self.omissions.decline(record, "a record without a limit and its value")
            return
        check_limits(record, {target.mode: target.value}, {target.mode: 3})
        if controls is None:
            return
        if controls.injects:
            known = ["BHP", "VFP", *(["THP"] if "THP" in controls.limits else [])]
            if not controls.is_observed or "RATE" in controls.limits:
                known.append(SURFACE_RATES[controls.injects])
            if not controls.is_observed or "RESV" in controls.limits:
                known.append("RESV")
            is_passed_over = target.mode not in known
        else:
            is_passed_over = controls.is_observed and target.mode in ("RESV", "THP")
        if is_passed_over:
            # Flow passes over such a limit without a word, which is hardly what the deck means.
            well = "a well that follows its history" if controls.is_observed else "this injector"
            self.omissions.decline(record, f"a new {target.mode} limit on {well}")
        else:
            if controls.injects and self._is_new_rate(target.mode, controls):
                self.omissions.note(record, _NEW_INJECTION_LIMIT)
            self.operation, self.last_control = self.operation.after(record), record

    @staticmethod
    def _is_new_rate(mode: str, injection: Controls) -> bool:
        key = "RATE" if mode in SURFACE_RATES.values() else mode
        return key in ("RATE", "RESV") and key not in injection.limits

    def welopen(self, record: Record) -> None:
        status, selection = read_welopen(record)
        if selection is None:
            self._set_status(status)
        elif status == "STOP":
            self.omissions.decline(record, "STOP for connections")
        else:
            for completion in self._chosen(selection):
                completion.is_open = status == "OPEN"
        if self.status != "SHUT" and self.operation.controls is None:
            self.omissions.decline(record, "a well that opens before it has controls")
            self.status = "SHUT"

    def wpimult(self, record: Record) -> None:
        factor, selection = read_wpimult(record)
        if factor < 0:
            raise record.error("the multiplier must not be negative")
        if selection is None:
            self.multiplier = factor
        for completion in self._chosen(selection) if selection else ():
            completion.factor *= factor

    def wefac(self, record: Record) -> None:
        self.efficiency = efficiency(record)

    def wecon(self, record: Record) -> None:
        """A limit of 0 is none, and so is a limit on a ratio if no workover follows from it."""
        workover, items = record.word(7, "NONE"), _LEAST_RATES | _MOST_RATIOS
        limits = {name: limit for name, item in items.items() if (limit := record.number(item))}
        check_limits(record, limits, items)
        rates = {name: limit for name, limit in limits.items() if name in _LEAST_RATES}
        ratios = {n: v for n, v in limits.items() if n in _MOST_RATIOS and workover != "NONE"}
        economics = Economics(rates, ratios, workover, record.word(10) == "POTN")
        self.economics, self.had_economics = economics if rates or ratios else None, True

    def wgrupcon(self, record: Record) -> None:
        given = read_wgrupcon(record)
        self.obeys_group, self.guide = given.obeys_group, None
        if given.guide_rate > 0 and given.guide_kind:
            self.guide = GuideRate(given.guide_rate, GUIDED.get(given.guide_kind, "RAT"))
        elif given.guide_rate > 0 and not self.omissions.tolerated:
            self.omissions.decline(record, "a guide rate without its phase")

    def _chosen(self, selection: Selection) -> list[Completion]:
        return [c for c in self.completions.values() if selection.covers(c.ijk, c.number)]

    def end_keyword(self) -> None:
        """Flow fixes a defaulted reference depth as soon as a keyword leaves it a connection."""
        if self.depth is None and self.completions:
            self.depth = self.path[0].depth

    def start_step(self) -> None:
        """What simulators do once the day's keywords are read."""
        for completion in self.completions.values():
            completion.factor *= self.multiplier
        self.multiplier, self.is_reopened = 1.0, False
        if not any(completion.is_open for completion in self.completions.values()):
            self.status = "SHUT"
