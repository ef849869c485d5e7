"""The study's rates and pressure for a well, laid over what the deck says of that well."""

from trustwell.deck.model import DeckWell
from trustwell.deck.record import NUMBER, Item, Record
from trustwell.deck.scenario import CompletedWell, Control
from trustwell.deck.timeline import SAME_DAY
from trustwell.deck.well_records import Entry, shutting, target_items
from trustwell.deck.wells import PRODUCER_CONTROLS, injected_phase, status_in, status_item
from trustwell.reservoir.units import Units

TARGET_CHANGES = ("WELTARG", "WELCNTL", "WTMULT", "WTADD")
_TARGETS = {
    "WCONPROD": {"ORAT": 4, "WRAT": 5, "GRAT": 6, "LRAT": 7, "RESV": 8, "BHP": 9, "THP": 10},
    "WCONINJE": {"RATE": 5, "RESV": 6, "BHP": 7, "THP": 8},
}
_PRESSURES = {"BHP", "THP"}
_SURFACE_RATES = {"WATER": "WRAT", "GAS": "GRAT", "OIL": "ORAT"}


class WellControls:
    """Follows one well through the schedule. `own` is the deck's well of that name."""

    def __init__(self, well: CompletedWell, own: DeckWell | None, units: Units) -> None:
        self._well, self._own, self._units = well, own, units
        self._pending = list(well.controls)
        self._name = "WCONPROD" if well.role == "producer" else "WCONINJE"
        self._status_item = status_item(self._name)
        self._phase = own.injects[0] if own and own.injects else "WATER"
        self._beneath: list[Item] = []
        """The deck's latest record of limits for the well in its role."""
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
        self._beneath = [None if _is_zero(item) else item for item in self._beneath]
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
        self._beneath = list(record.items) if record.keyword == self._name else []
        if in_role and not produces:
            self._phase = injected_phase(record)

    def restore(self, record: Record) -> None:
        """A restart file names the limit that binds; the skipped schedule knows the target."""
        mode = self._beneath[self._status_item : self._status_item + 1]
        self.follow(record, False)
        if mode and self._beneath:
            self._beneath[self._status_item : self._status_item + 1] = mode
        self.is_running = True

    def follow_target(self, record: Record) -> None:
        item = _TARGETS[self._name].get(self._mode(record))
        if item and self._beneath and record.keyword in ("WELTARG", "WELCNTL") and record.text(3):
            self._beneath += [None] * (item - len(self._beneath))
            self._beneath[item - 1] = record.text(3)

    def replaces(self, change: Record) -> bool:
        """Whether the study has a value of its own for the target of a WELTARG or its kin."""
        if self.targets is None or self.is_converted:
            return False
        return not self._beneath or self._mode(change) in (*self._given(), self._lifted)

    def kept_limits(self) -> list[str]:
        """The deck's limits that hold beside the study's."""
        row, given = self.entry("OPEN")[1][0], self._given()
        items = _TARGETS[self._name].items()
        return [f"{m} {row[n - 1]}" for m, n in items if m not in given and row[n - 1]]

    def lifted_target(self) -> str:
        """The deck's target, if the study has no value in its place."""
        return "" if self._lifted in self._given() else self._lifted

    def entry(self, status: str) -> Entry:
        given, items = self._given(), _TARGETS[self._name]
        row = [] if self.turns_to else list(self._beneath)
        row += [None] * (items["THP"] + bool(self._well.vfp_table) - len(row))
        if self._well.vfp_table:
            row[items["THP"]] = self._well.vfp_table
        if self._lifted:
            row[items[self._lifted] - 1] = None
        for mode, value in given.items():
            row[items[mode] - 1] = value
        row[0], row[self._status_item - 1] = self._well.name, status
        if self.is_shut_by_study:
            row[self._status_item - 1] = "SHUT"
        if self._well.role == "injector":
            row[1] = self._injected
        mode = str(row[self._status_item] or "").upper()
        if mode != "GRUP" and (mode not in items or row[items[mode] - 1] is None):
            mode = "THP" if "THP" in given else "BHP"
        rates = [rate for rate in given if rate not in _PRESSURES]
        if "GRAT" in rates and (len(rates) > 1 or row[items["BHP"] - 1] is not None):
            # As a limit it binds all the same; as the target of a well without gas, Flow fails.
            rates.remove("GRAT")
            mode = "BHP" if mode == "GRAT" else mode
        row[self._status_item] = next(iter(rates), mode)
        return self._name, [row]

    def restated(self) -> Entry:
        modes = {"RATE": _SURFACE_RATES.get(self._injected, "WRAT")}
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
        mode = str(next(iter(self._beneath[self._status_item :]), None) or "").upper()
        is_of_gas = mode == "GRAT" or (mode == "RATE" and self._injected != "WATER")
        keeps, has_no_rate = self._well.keeps_targets, self._given().keys() <= _PRESSURES
        stays = mode in _PRESSURES or keeps or (has_no_rate and (keeps is None or is_of_gas))
        return mode if mode in _TARGETS[self._name] and not stays else ""

    @property
    def _injected(self) -> str:
        return self._well.injects or self.turns_to or self._phase

    def _given(self) -> dict[str, Item]:
        if self.targets is None:
            return {}
        return target_items(self._well, self.targets, self._injected, self._units)

    def _mode(self, change: Record) -> str:
        mode = change.word(2, "")
        return "RATE" if self._well.role == "injector" and mode in _SURFACE_RATES.values() else mode


def with_status(record: Record, name: str, status: str) -> list[Item]:
    return record.with_items({1: name, status_item(record.keyword): status})


def _is_zero(item: Item) -> bool:
    return isinstance(item, str) and bool(NUMBER.fullmatch(item)) and not item.strip("0.+")
