"""The study's rates and pressure for a well, laid over what the deck says of that well."""

from trustwell.deck.model import DeckWell
from trustwell.deck.record import NUMBER, Item, Record
from trustwell.deck.scenario import CompletedWell, Control
from trustwell.deck.schedule.control_records import (
    LIMIT_ITEMS,
    OTHER_ITEMS,
    PRODUCER_CONTROLS,
    SURFACE_RATES,
    TARGET_ITEMS,
    injected_phase,
    read_target,
    status_in,
    status_item,
)
from trustwell.deck.schedule.operation import OPERATING_KEYWORDS, Controls, Operation
from trustwell.deck.timeline import SAME_DAY
from trustwell.deck.well_records import Entry, shutting, target_items
from trustwell.reservoir.units import Units

TARGET_CHANGES = ("WELTARG", "WELCNTL", "WTMULT", "WTADD")
_PRESSURES = {"BHP", "THP"}


class WellControls:
    """Follows one well through the schedule. `own` is the deck's well of that name."""

    def __init__(self, well: CompletedWell, own: DeckWell | None, units: Units) -> None:
        self._well, self._own, self._units = well, own, units
        self._pending = list(well.controls)
        self._name = "WCONPROD" if well.role == "producer" else "WCONINJE"
        self._limits = LIMIT_ITEMS[self._name]
        self._items = self._limits | OTHER_ITEMS[self._name]
        self._phase = own.injects[0] if own and own.injects else "WATER"
        self._beneath: dict[int, Item] = {}
        """The items of the deck's latest record of limits for the well in its role, by number."""
        self._operation = Operation()
        self._held: Entry | None = None
        self.targets: Control | None = None
        self.status = "SHUT"
        self.is_shut_by_study = False
        self.is_running = False
        """Whether the schedule has given it controls yet."""
        self._has_other_role: bool | None = None
        """In the deck's latest controls."""
        self._converts = well.converts
        """Whether the study's role overrules the deck's; only until the deck agrees with it."""

    @property
    def is_converted(self) -> bool:
        """Whether the deck runs it in its other role, in which the study's controls rest."""
        return bool(self._has_other_role) and not self._converts

    @property
    def is_converted_by_study(self) -> bool:
        return bool(self._has_other_role and self.targets) and self._converts

    @property
    def is_final(self) -> bool:
        return not self._pending

    def changes(self, day: float, may_shut_itself: bool) -> list[Entry]:
        """The study's changes of this day; none before the well runs."""
        entries = []
        while self._pending and self._pending[0].day <= day + SAME_DAY:
            control, before = self._pending.pop(0), self._given()
            was_shut, self.is_shut_by_study = self.is_shut_by_study, control.shut
            if control.shut:
                entries.append(shutting(self._well))
                continue
            is_first, self.targets = self.targets is None, control
            self._converts &= self._has_other_role is not False
            same_kind = before.keys() == self._given().keys() and not is_first
            if self.is_converted:
                entries += [("WELOPEN", [[self._well.name, self.status]])] if was_shut else []
            elif self._own and may_shut_itself and same_kind and not was_shut:
                # WELTARG leaves shut a well that an action or an economic limit has shut.
                entries += [self.restated()] if before else []
            else:
                entries.append(self.entry(self.status if self._own else "OPEN"))
        return entries if self.is_running else []

    def opening(self) -> list[Entry]:
        """Brings the well on stream, with the deck's last controls if the study has none."""
        if self.targets is None and self._held is None:
            return []
        self.is_running, self.status = True, "OPEN"
        # A rate of zero is a way to keep a well from opening.
        self._beneath = {n: item for n, item in self._beneath.items() if not _is_zero(item)}
        if (self.targets is None or self.is_converted) and self._held:
            return [self._held]
        return [self.entry("OPEN")]

    def follow(self, record: Record, conditional: bool) -> None:
        """Keeps up with a WCONPROD or one of its kin."""
        produces = record.keyword in PRODUCER_CONTROLS
        if not conditional:
            self.status = status_in(record)
            self._held = record.keyword, [with_status(record, self._well.name, "OPEN")]
        if conditional and self.is_running:
            return
        in_role = produces == (self._well.role == "producer")
        self._has_other_role = not in_role
        self._converts &= not (in_role and self.targets)
        self._beneath = dict(enumerate(record.items, 1)) if record.keyword == self._name else {}
        if record.keyword in LIMIT_ITEMS:
            self._operation = self._operation.after(record)
        if in_role and not produces:
            self._phase = injected_phase(record)

    def restore(self, record: Record) -> None:
        """A restart file names the limit that binds; the skipped schedule knows the target."""
        mode = self._beneath.get(self._items["mode"])
        self.follow(record, False)
        if mode and self._beneath:
            self._beneath[self._items["mode"]] = mode
        self.is_running = True

    def follow_target(self, record: Record) -> None:
        """Keeps up with one of the TARGET_CHANGES."""
        if record.keyword in OPERATING_KEYWORDS:
            self._operation = self._operation.after(record)
        mode = self._mode(record)
        if mode in self._limits and self._beneath and not self._has_other_role:
            if record.keyword == "WTMULT" and mode in self._in_deck.limits:
                self._beneath[self._limits[mode]] = self._in_deck.limits[mode]
            elif record.keyword in ("WELTARG", "WELCNTL") and (
                value := record.text(TARGET_ITEMS["value"])
            ):
                self._beneath[self._limits[mode]] = value

    def replaces(self, change: Record) -> bool:
        """Whether the study has a value of its own for the target of a WELTARG or its kin."""
        if self.targets is None or self.is_converted:
            return False
        return not self._beneath or self._mode(change) in (*self._given(), self._lifted)

    def kept_limits(self) -> list[str]:
        """The deck's limits that hold beside the study's."""
        row, given = self.entry("OPEN")[1][0], self._given()
        items = self._limits.items()
        return [f"{m} {row[n - 1]}" for m, n in items if m not in given and row[n - 1]]

    def lifted_target(self) -> str:
        """The deck's target, if the study has no value in its place."""
        return "" if self._lifted in self._given() else self._lifted

    def entry(self, status: str) -> Entry:
        given, at = self._given(), self._items
        row = {} if self.turns_to else dict(self._beneath)
        # They may come from WELTARG, or from the observed rates that these controls replace.
        tubing = {"table": self._well.vfp_table or self._in_deck.table, "lift": self._in_deck.lift}
        if row or "THP" in given or self._well.vfp_table:
            row |= {at[key]: value for key, value in tubing.items() if value}
        if self._lifted:
            row.pop(at[self._lifted], None)
        row |= {at[mode]: value for mode, value in given.items()}
        row |= {1: self._well.name, at["status"]: "SHUT" if self.is_shut_by_study else status}
        if self._well.role == "injector":
            row[at["phase"]] = self._injected
        mode = str(row.get(at["mode"]) or "").upper()
        if mode != "GRUP" and (mode not in self._limits or row.get(at[mode]) is None):
            mode = "THP" if "THP" in given else "BHP"
        rates = [rate for rate in given if rate not in _PRESSURES]
        if "GRAT" in rates and (len(rates) > 1 or row.get(at["BHP"]) is not None):
            # As a limit it binds all the same; as the target of a well without gas, Flow fails.
            rates.remove("GRAT")
            mode = "BHP" if mode == "GRAT" else mode
        row[at["mode"]] = next(iter(rates), mode)
        return self._name, [[row.get(n) for n in range(1, max(*row, at["THP"]) + 1)]]

    def restated(self) -> Entry:
        modes = {"RATE": SURFACE_RATES.get(self._injected, "WRAT")}
        given = self._given().items()
        return "WELTARG", [[self._well.name, modes.get(mode, mode), value] for mode, value in given]

    @property
    def turns_to(self) -> str:
        """What the study has it inject, if the deck has it inject something else."""
        injects = self._own.injects if self._own and self._well.role == "injector" else ()
        if self._well.injects:
            return self._well.injects if injects and self._well.injects != self._phase else ""
        has_rate = self.targets is not None and self.targets.water_rate is not None
        return "WATER" if has_rate and injects and "WATER" not in injects else ""

    @property
    def _lifted(self) -> str:
        """The deck's rate target, which gives way to the study's. Its other items are limits."""
        stated = self._beneath.get(self._items["mode"]) or (
            self._in_deck.mode if self._beneath else ""
        )
        mode = str(stated).upper()
        is_of_gas = mode == "GRAT" or (mode == "RATE" and self._injected != "WATER")
        keeps, has_no_rate = self._well.keeps_targets, self._given().keys() <= _PRESSURES
        stays = mode in _PRESSURES or keeps or (has_no_rate and (keeps is None or is_of_gas))
        return mode if mode in self._limits and not stays else ""

    @property
    def _in_deck(self) -> Controls:
        """The deck's latest controls for the well in its role."""
        both = self._operation.controls, self._operation.dormant
        return next((c for c in both if c and c.role == self._well.role), Controls(self._well.role))

    @property
    def _injected(self) -> str:
        return self._well.injects or self.turns_to or self._first_turn or self._phase

    @property
    def _first_turn(self) -> str:
        """Before the deck's turns of water and gas begin, the one that the study has a rate for."""
        if self._has_other_role is False or not (self._own and self.targets):
            return ""
        rates = {"WATER": self.targets.water_rate, "GAS": self.targets.gas_rate}
        return next((phase for phase in self._own.injects if rates.get(phase) is not None), "")

    def _given(self) -> dict[str, Item]:
        if self.targets is None:
            return {}
        return target_items(self._well, self.targets, self._injected, self._units)

    def _mode(self, change: Record) -> str:
        mode = read_target(change).mode
        return "RATE" if self._well.role == "injector" and mode in SURFACE_RATES.values() else mode


def with_status(record: Record, name: str, status: str) -> list[Item]:
    return record.with_items({1: name, status_item(record.keyword): status})


def _is_zero(item: Item) -> bool:
    return item == 0 or (
        isinstance(item, str) and bool(NUMBER.fullmatch(item)) and not item.strip("0.+")
    )
