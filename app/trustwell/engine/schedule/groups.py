"""The tree of groups as the schedule has described it so far, and what each keyword does to it."""

import math
from collections.abc import Mapping
from dataclasses import replace

from trustwell.deck.record import Record
from trustwell.deck.schedule.control_records import SURFACE_RATES, read_efficiency
from trustwell.deck.schedule.group_records import (
    INJECTED,
    PRODUCED,
    read_group_control,
    read_gruptree,
)
from trustwell.deck.wells import is_pattern, matches
from trustwell.engine.keywords import Omissions
from trustwell.engine.schedule.settings import Group, GroupLimits, GuideRate, lineage

GUIDED = {"OIL": "ORAT", "WAT": "WRAT", "GAS": "GRAT", "LIQ": "LRAT"}


def check_limits(record: Record, limits: Mapping[str, float], items: Mapping[str, int]) -> None:
    for name, value in limits.items():
        if value < 0:
            raise record.error(f"item {items[name]} must be a number that is not negative")


def efficiency(record: Record) -> float:
    if not 0 < (share := read_efficiency(record)) <= 1:
        raise record.error("the efficiency must be over 0 and at most 1")
    return share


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
        child, parent = read_gruptree(record)
        self.add(child)
        self.add(parent)
        if child in lineage(self.groups, parent):
            raise record.error(f"the group {child} would lie below itself")
        self.groups[child] = replace(self.groups[child], parent=parent)

    def gefac(self, record: Record) -> None:
        for name in self._named(record, record.text(1, "")):
            if name != "FIELD":
                self.groups[name] = replace(self.groups[name], efficiency=efficiency(record))
            elif efficiency(record) < 1:
                # Flow applies it to the totals that it reports, but not to what flows.
                self._omissions.decline(record, "an efficiency of the whole field")

    def control(self, record: Record) -> None:
        """GCONPROD and GCONINJE."""
        given, decline = read_group_control(record), self._omissions.decline
        items = PRODUCED if given.stream == "PRODUCTION" else INJECTED
        check_limits(record, given.values, items)
        if given.mode in items and given.mode not in given.values:
            decline(record, "a control mode without its target")
        for procedure in sorted({*given.procedures.values()} - {"NONE", "RATE"}):
            decline(record, f"the procedure {procedure}")
        if not given.stream:
            if not self._omissions.tolerated:  # Or else it has been left out.
                raise record.error("item 2 must name the phase")
            return
        limits = {mode: v for mode, v in given.values.items() if given.procedures[mode] == "RATE"}
        guide, mode = None, SURFACE_RATES.get(given.stream) or GUIDED.get(given.guide_kind, "")
        if given.guide_kind and given.guide_rate > 0:
            guide = GuideRate(given.guide_rate, mode)
        elif given.guide_kind and given.stream == "PRODUCTION":
            decline(record, "a guide rate from the group's potential (item 9)")
        for name in self._named(record, record.text(1, "")):
            sources = {
                kind: next(iter(self._named(record, given.sources.get(kind, name))), name)
                for kind in limits.keys() & {"REIN", "VREP"}
            }
            group, control = (
                self.groups[name],
                GroupLimits(limits, given.obeys_parent, guide, sources),
            )
            self.groups[name] = replace(group, controls={**group.controls, given.stream: control})

    def _named(self, record: Record, pattern: str) -> list[str]:
        names = [name for name in self.groups if matches(pattern, name)]
        if not names and not is_pattern(pattern) and not self._omissions.tolerated:
            raise record.error(f"no WELSPECS or GRUPTREE has named the group {pattern}")
        if not names:
            self._omissions.decline(record, f"the pattern {pattern}, which matches no group")
        return names
