"""All wells, groups and tables as the schedule has described them so far."""

from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.deck.wells import Roster, is_pattern
from trustwell.engine.keywords import Omissions, is_allowed, subject_of
from trustwell.engine.schedule import items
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
    "WCONPROD": ScheduledWell.wconprod,
    "WCONINJE": ScheduledWell.wconinje,
    "WCONHIST": ScheduledWell.wconhist,
    "WCONINJH": ScheduledWell.wconinjh,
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
    "GCONPROD": GroupTree.gconprod,
    "GCONINJE": GroupTree.gconinje,
}
_TABLES = {"VFPPROD": 1, "VFPINJ": -1}
_HISTORY_MODES = ("NONE", "ORAT", "WRAT", "GRAT", "LRAT", "RESV", "BHP")

Setting = tuple[WellSetting, dict[int, float]]
"""With the connection factor in each cell."""


class ScheduledField:
    def __init__(self, deck: Deck, reservoir: Reservoir, omissions: Omissions) -> None:
        self._deck, self._reservoir, self._omissions = deck, reservoir, omissions
        self.wells: dict[str, ScheduledWell] = {}
        self.tree = GroupTree(omissions)
        self._tables: dict[tuple[int, int], VfpTable | None] = {}
        self._roster, self._changed = Roster(deck), set[str]()
        self._history_mode, self._in_action = "NONE", False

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
        if name == "WHISTCTL":
            self._history_mode = items.choice(omissions, keyword.record, 1, *_HISTORY_MODES)
            if keyword.record.word(2, "NO") != "NO":
                omissions.decline(keyword.record, "a run that ends at a BHP limit")
        elif name in _TABLES:
            table = read_vfp_table(keyword, self._deck.units.name, omissions)
            self._tables[_TABLES[name], keyword.record.integer(1, 0)] = table
            self._changed.update(self.wells)
        elif name in _OF_GROUPS:
            for record in keyword.records:
                _OF_GROUPS[name](self.tree, items.without_user_values(record, omissions))
            self._changed.update(self.wells)
        elif name in _OF_WELLS:
            for record in keyword.records:
                self._apply(items.without_user_values(record, omissions))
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
        share = well.efficiency * self.tree.efficiency(well.group)
        connected = [c for c in well.completions.values() if c.is_open and c.factor > 0]
        # A limit of 0 on water or gas alone leaves a producer whatever it can give without them.
        stopping = ("ORAT", "LRAT", "RESV") if well.sign > 0 and not well.observed else well.limits
        stopped = well.status == "STOP" or any(well.limits.get(name) == 0 for name in stopping)
        if well.status == "SHUT" or not connected or (stopped and not well.crossflow):
            return None
        assert well.depth is not None
        tubing = self._tubing(well)
        setting = WellSetting(
            sign=well.sign,
            limits={name: limit for name, limit in well.limits.items() if tubing or name != "THP"},
            depth=well.depth,
            efficiency=share,
            stopped=stopped,
            crossflow=well.crossflow,
            shuts=well.shuts,
            injects=well.injects,
            observed=well.observed,
            group=well.group,
            obeys_group=well.obeys_group and not well.observed,
            guide=well.guide,
            economics=well.economics if well.sign > 0 else None,
            tubing=tubing,
            completions={c.cell: c.number for c in connected} if well.had_economics else {},
        )
        return setting, {c.cell: c.factor * share for c in connected}

    def _tubing(self, well: ScheduledWell) -> Tubing | None:
        key, record = (well.sign, well.table), well.last_control
        if record and key not in self._tables and "THP" in well.limits:
            kind = "VFPPROD" if well.sign > 0 else "VFPINJ"
            if not self._omissions.tolerated:
                raise record.error(f"a THP limit needs a table, and no {kind} is {well.table}")
            self._omissions.decline(record, "a THP limit without its table")
        table = self._tables.get(key)
        return Tubing(table, well.lift) if table else None
