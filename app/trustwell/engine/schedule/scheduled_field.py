"""All wells, groups and tables as the schedule has described them so far."""

from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.deck.schedule.control_records import LIMIT_ITEMS, SURFACE_RATES, read_history_mode
from trustwell.deck.schedule.operation import Controls
from trustwell.deck.wells import Roster, is_pattern
from trustwell.engine.constants import ATMOSPHERE, HIGHEST_BHP
from trustwell.engine.item_table import may_decline
from trustwell.engine.keywords import Omissions, is_allowed, subject_of
from trustwell.engine.schedule.controls import ScheduledWell
from trustwell.engine.schedule.groups import GroupTree
from trustwell.engine.schedule.settings import Tubing, WellSetting
from trustwell.engine.schedule.vfp_tables import VfpTable, read_vfp_table
from trustwell.reservoir.model import Reservoir

_OF_WELLS = {
    "WELSPECS": ScheduledWell.welspecs,
    "COMPORD": ScheduledWell.compord,
    "COMPDAT": ScheduledWell.compdat,
    "COMPLUMP": ScheduledWell.complump,
    **dict.fromkeys(LIMIT_ITEMS, ScheduledWell.control),
    "WELTARG": ScheduledWell.weltarg,
    "WELOPEN": ScheduledWell.welopen,
    "WPIMULT": ScheduledWell.wpimult,
    "WEFAC": ScheduledWell.wefac,
    "WECON": ScheduledWell.wecon,
    "WGRUPCON": ScheduledWell.wgrupcon,
}
_OF_GROUPS = {
    "GRUPTREE": GroupTree.gruptree,
    "GEFAC": GroupTree.gefac,
    "GCONPROD": GroupTree.control,
    "GCONINJE": GroupTree.control,
}
_TABLES = {"VFPPROD": 1, "VFPINJ": -1}
_RATES = ("ORAT", "WRAT", "GRAT", "LRAT", "RESV")

Setting = tuple[WellSetting, dict[int, float]]
"""With the connection factor in each cell."""


class ScheduledField:
    def __init__(self, deck: Deck, reservoir: Reservoir, omissions: Omissions) -> None:
        self._deck, self._reservoir, self._omissions = deck, reservoir, omissions
        self.wells: dict[str, ScheduledWell] = {}
        self.tree = GroupTree(omissions)
        self._tables: dict[tuple[int, int], VfpTable | None] = {}
        self._roster, self._changed = Roster(deck), set[str]()
        self._history_mode, self._in_action = "", False

    def follows(self, keyword: Keyword) -> bool:
        """Take the keyword in, unless it is left out. An ACTIONX is left out with its block."""
        name, omissions = keyword.name, self._omissions
        if self._in_action:
            self._in_action = name != "ENDACTIO"
            return False
        if not is_allowed(keyword):
            omissions.decline(keyword, subject_of(keyword))
            self._in_action = name == "ACTIONX"
            return False
        self._roster.follow(keyword)
        is_read = name in _OF_WELLS or name in _OF_GROUPS or may_decline(keyword)
        records = omissions.taken_records(keyword, self._deck) if is_read else ()
        if name == "WHISTCTL":
            self._history_mode = read_history_mode(keyword.record)
        elif name in _TABLES:
            table = read_vfp_table(keyword, self._deck.units.name, omissions)
            self._tables[_TABLES[name], keyword.record.integer(1, 0)] = table
            self._changed.update(self.wells)
        elif name in _OF_GROUPS:
            for record in records:
                _OF_GROUPS[name](self.tree, record)
            self._changed.update(self.wells)
        elif name in _OF_WELLS:
            for record in records:
                self._apply(record)
            for changed in self._changed if name in ("COMPDAT", "WELSPECS") else ():
                self.wells[changed].end_keyword()
        return True

    def _apply(self, record: Record) -> None:
        pattern = record.text(1, "")
        names = self._roster.covered_by(pattern)
        # A keyword that was left out may have named the well.
        if not names and not is_pattern(pattern) and not self._omissions.tolerated:
            raise record.error(f"no WELSPECS has named the well {pattern}")
        if not names:
            self._omissions.decline(record, f"the pattern {pattern}, which matches no well")
        for name in names:
            if name not in self.wells:
                self.wells[name] = ScheduledWell(
                    self._reservoir, self._deck.phases, self._omissions
                )
            well = self.wells[name]
            well.history_mode = self._history_mode
            _OF_WELLS[record.keyword](well, record)
            self.tree.add(well.group)
            self._changed.add(name)

    def start_step(self) -> tuple[dict[str, Setting | None], set[str]]:
        """The settings that may have changed since the last step, and the wells told to open."""
        changed = {name: well for name, well in self.wells.items() if name in self._changed}
        reopened = {name for name, well in changed.items() if well.is_reopened}
        for well in changed.values():
            well.start_step()
        self._changed.clear()
        return {name: self._setting(well) for name, well in changed.items()}, reopened

    def _setting(self, well: ScheduledWell) -> Setting | None:
        share, controls = (
            well.efficiency * self.tree.efficiency(well.group),
            well.operation.controls,
        )
        connected = [c for c in well.completions.values() if c.is_open and c.factor > 0]
        if controls is None or well.status == "SHUT" or not connected:
            return None
        tubing, produces = self._tubing(well, controls), controls.role == "producer"
        limits = self._limits(controls, tubing is not None)
        zeros = {mode for mode in _RATES if limits.get(mode) == 0}
        if not well.crossflow and (zeros or well.status == "STOP"):
            return None
        # A limit of 0 on water or gas alone leaves a producer whatever it can give without them.
        is_held = bool(zeros - ({"WRAT", "GRAT"} - {controls.mode} if produces else set()))
        water, oil, gas = (controls.rates.get(mode, 0.0) for mode in ("WRAT", "ORAT", "GRAT"))
        assert well.depth is not None
        setting = WellSetting(
            sign=1 if produces else -1,
            limits=limits,
            depth=well.depth,
            efficiency=share,
            stopped=is_held or well.status == "STOP",
            crossflow=well.crossflow,
            shuts=well.shuts,
            injects=controls.injects or "WATER",
            observed=(water, oil, gas) if controls.is_observed and produces else None,
            group=well.group,
            obeys_group=well.obeys_group,
            guide=well.guide,
            economics=well.economics if produces and well.status != "STOP" else None,
            tubing=tubing,
            completions={c.cell: c.number for c in connected} if well.had_economics else {},
        )
        return setting, {c.cell: c.factor * share for c in connected}

    def _limits(self, controls: Controls, has_tubing: bool) -> dict[str, float]:
        """With a BHP limit always, and an injector's rate by its phase."""
        limits = dict(controls.limits)
        usual = HIGHEST_BHP if controls.injects else ATMOSPHERE
        limits.setdefault("BHP", usual[self._reservoir.units.name])
        if controls.injects and "RATE" in limits:
            limits[SURFACE_RATES[controls.injects]] = limits.pop("RATE")
        if not has_tubing:
            limits.pop("THP", None)
        return limits

    def _tubing(self, well: ScheduledWell, controls: Controls) -> Tubing | None:
        key, record = (-1 if controls.injects else 1, controls.table), well.last_control
        if record and key not in self._tables and controls.limits.get("THP"):
            kind = "VFPINJ" if controls.injects else "VFPPROD"
            if not self._omissions.tolerated:
                raise record.error(f"a THP limit needs a table, and no {kind} is {controls.table}")
            self._omissions.decline(record, "a THP limit without its table")
        table = self._tables.get(key)
        return Tubing(table, controls.lift) if table else None
