"""The tree of groups as the schedule has described it so far, and what each keyword does to it."""

import math
from dataclasses import replace

from trustwell.deck.group_items import OWN_PROCEDURE, PROCEDURE, PRODUCED
from trustwell.deck.record import Record
from trustwell.deck.wells import is_pattern, matches
from trustwell.engine.keywords import Omissions
from trustwell.engine.schedule import items
from trustwell.engine.schedule.settings import Group, GroupLimits, GuideRate, lineage

GUIDED = {"OIL": "ORAT", "WAT": "WRAT", "GAS": "GRAT", "LIQ": "LRAT"}
_INJECTED = {"RATE": 4, "RESV": 5, "REIN": 6, "VREP": 7}
_PHASES = {"WATER": ("WATER", "WRAT"), "WAT": ("WATER", "WRAT"), "GAS": ("GAS", "GRAT")}


class GroupTree:
    def __init__(self, omissions: Omissions) -> None:
        self._omissions = omissions
        self.groups = {"FIELD": Group()}

    @property
    def if_limited(self) -> dict[str, Group]:
        """The groups, or none if none has a limit."""
        controls = (each for group in self.groups.values() for each in group.controls.values())
        return dict(self.groups) if any(each.limits for each in controls) else {}

    def add(self, name: str) -> None:
        self.groups.setdefault(name, Group())

    def efficiency(self, name: str) -> float:
        return math.prod(self.groups[above].efficiency for above in lineage(self.groups, name))

    def gruptree(self, record: Record) -> None:
        child, parent = record.text(1, ""), record.text(2, "FIELD")
        self.add(child)
        self.add(parent)
        if child in lineage(self.groups, parent):
            raise record.error(f"the group {child} would lie below itself")
        self.groups[child] = replace(self.groups[child], parent=parent)

    def gefac(self, record: Record) -> None:
        for name in self._named(record, 1):
            if name != "FIELD":
                self.groups[name] = replace(self.groups[name], efficiency=items.efficiency(record))
            elif not is_pattern(record.text(1, "")) and items.efficiency(record) < 1:
                self._omissions.decline(record, "an efficiency of the whole field")

    def gconprod(self, record: Record) -> None:
        """A limit other than the mode's own holds only if the procedure on exceeding it is RATE."""
        omissions = self._omissions
        mode = items.choice(omissions, record, 2, "NONE", "FLD", *PRODUCED)
        items.absent(omissions, record, "this limit", *range(15, len(record.items) + 1))
        limits = items.given_limits(record, PRODUCED)
        if mode in PRODUCED and mode not in limits:
            omissions.decline(record, "a control mode without its target")
        for name in [name for name in limits if name != mode]:
            own = OWN_PROCEDURE.get(name, PROCEDURE)
            item = own if record.text(own) else PROCEDURE
            if items.choice(omissions, record, item, "NONE", "RATE") == "NONE":
                del limits[name]
        phase, guide = items.choice(omissions, record, 10, "", *GUIDED), None
        if phase and record.number(9, 0.0) > 0:
            guide = GuideRate(items.limit(record, 9), GUIDED[phase])
        elif phase:
            omissions.decline(record, "a guide rate from the group's potential (item 9)")
        obeys = items.is_yes(omissions, record, 8) or mode == "FLD"
        for name in self._named(record, 1):
            self._control(name, "PRODUCTION", GroupLimits(limits, obeys, guide))

    def gconinje(self, record: Record) -> None:
        omissions = self._omissions
        if record.word(2) not in _PHASES:
            omissions.decline(record, f"{record.word(2, 'a default')} as item 2")
            return
        phase, rate = _PHASES[record.word(2, "")]
        mode = items.choice(omissions, record, 3, "NONE", "FLD", *_INJECTED)
        items.absent(omissions, record, "this limit", *range(13, len(record.items) + 1))
        limits, guide = items.given_limits(record, _INJECTED), None
        if mode in _INJECTED and mode not in limits:
            omissions.decline(record, "a control mode without its target")
        if items.choice(omissions, record, 10, "", "RATE") and record.number(9, 0.0) > 0:
            guide = GuideRate(items.limit(record, 9), rate)
        obeys = items.is_yes(omissions, record, 8) or mode == "FLD"
        for name in self._named(record, 1):
            sources = {
                kind: next(iter(self._named(record, item)), name) if record.text(item) else name
                for kind, item in (("REIN", 11), ("VREP", 12))
            }
            self._control(name, phase, GroupLimits(limits, obeys, guide, sources))

    def _control(self, name: str, stream: str, limits: GroupLimits) -> None:
        group = self.groups[name]
        self.groups[name] = replace(group, controls={**group.controls, stream: limits})

    def _named(self, record: Record, item: int) -> list[str]:
        pattern = record.text(item, "")
        names = [name for name in self.groups if matches(pattern, name)]
        if not names and not is_pattern(pattern) and not self._omissions.tolerated:
            raise record.error(f"no WELSPECS or GRUPTREE has named the group {pattern}")
        if not names:
            self._omissions.decline(record, f"the pattern {pattern}, which matches no group")
        return names
