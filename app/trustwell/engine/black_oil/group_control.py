"""Limits on groups, shared out among their wells in proportion to guide rates.

At the level λ a well gives min(λ g, c), for its guide rate g and the rate c that its own limits
allow. A group gives the sum of its members, up to what its own limits allow; one with a guide rate
counts as a single well. A group that is past a limit finds the level at which it meets it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Bools, Floats
from trustwell.deck.schedule.control_records import SURFACE_RATES
from trustwell.engine.black_oil.layout import COUNTED
from trustwell.engine.schedule.settings import Group, GroupLimits, GuideRate, WellSetting, lineage

_Response = tuple[Floats, Floats]
"""Levels from 0 up, and the rate at each. It is linear between them, and level beyond."""
_NO_LIMITS = GroupLimits()
_STOPPING = ("ORAT", "LRAT")
"""Limits that stop a group at 0 even while it gives only gas."""
_LEAST_GUIDE = 1e-6
"""Of the largest. With less, a dry well would be shut by the first trace of the limited phase."""


@dataclass(frozen=True, eq=False)
class Abilities:
    """(wells, 3): water, oil and gas, positive in each well's own direction."""

    rates: Floats
    """What each gives within its own limits, times its efficiency."""
    potentials: Floats
    """What it would give at its limits on pressure, while it is up."""
    volumes: Floats
    """In the reservoir, of a unit at the surface."""


class GroupControl:
    def __init__(self, groups: Mapping[str, Group], wells: Sequence[WellSetting]) -> None:
        self._groups, self._wells = groups, wells
        above = [lineage(groups, well.group) for well in wells]
        self._holds = {name: np.array([name in names for names in above], bool) for name in groups}
        self._uptime = {
            name: float(np.prod([groups[each].efficiency for each in lineage(groups, name)]))
            for name in groups
        }
        streams = np.array([("", "PRODUCTION", well.injects)[well.sign] for well in wells], str)
        self._streams = {name: streams == name for name in ("PRODUCTION", "WATER", "GAS")}
        self._obeys = np.array([well.obeys_group for well in wells], bool)
        self._own = {
            name: np.array([well.group == name for well in wells], bool) for name in groups
        }
        self._members = {
            name: [n for n, group in groups.items() if group.parent == name and n != "FIELD"]
            for name in groups
        }
        self._upwards = sorted(groups, key=lambda name: -len(lineage(groups, name)))
        # A limit on injected volume is for what the other phase leaves, so it comes last.
        self._order = sorted(
            self._streams,
            key=lambda s: (
                s != "PRODUCTION"
                and any({"VREP", "RESV"} & set(self._control(n, s).limits) for n in groups)
            ),
        )

    def _control(self, name: str, stream: str) -> GroupLimits:
        return self._groups[name].controls.get(stream, _NO_LIMITS)

    def limits(self, abilities: Abilities) -> Floats:
        """(wells, 4): each well's share as a row of limits, infinite if it is not held back."""
        self._abilities, count = abilities, len(self._wells)
        self._open, self._counted = np.ones(count), np.ones((count, 3))
        for stream in self._order:
            self._stream = stream
            self._enforce_all([n for n in self._upwards if self._control(n, stream).limits])
        shares = (self._flowing() * self._counted).sum(axis=1)
        return np.column_stack([np.where(self._open < 1, shares, np.inf), self._counted])

    def _enforce_all(self, names: list[str]) -> None:
        """A group that one above it holds below its own limits leaves the sharing to that one."""
        before = self._open, self._counted
        binding = [name for name in names if self._enforce(name)]
        slack = [name for name in binding[:-1] if 0 < self._excess(name) < 1 - 1e-6]
        if slack:
            with_all, (self._open, self._counted) = (self._open, self._counted), before
            for name in (name for name in names if name not in slack):
                self._enforce(name)
            if any(self._excess(name) > 1 for name in slack):
                self._open, self._counted = with_all

    def _excess(self, name: str) -> float:
        """Its highest rate as a share of the limit on it."""
        targets = self._targets(name)
        return max(self._total(name, self._stream, m) / (rate + 1e-30) for m, rate in targets)

    def _flowing(self) -> Floats:
        return np.asarray(self._abilities.rates * self._open[:, None])

    def _measure(self, mode: str) -> Floats:
        volumes = self._abilities.volumes
        return volumes if mode == "RESV" else np.broadcast_to(COUNTED[mode], volumes.shape)

    def _total(self, name: str, stream: str, mode: str) -> float:
        wells = self._holds[name] & self._streams[stream]
        return float((self._flowing() * self._measure(mode))[wells].sum())

    def _targets(self, name: str) -> list[tuple[str, float]]:
        """Each limit as a mode and a rate, which counts the efficiency of all groups."""
        stream, control = self._stream, self._control(name, self._stream)
        targets = []
        for kind, limit in control.limits.items():
            mode = {"RATE": "", "REIN": "", "VREP": "RESV"}.get(kind, kind) or SURFACE_RATES[stream]
            if source := control.sources.get(kind):
                limit *= self._total(source, "PRODUCTION", mode) / self._uptime[source]
            limit *= self._uptime[name]
            if mode == "RESV" and stream != "PRODUCTION":
                limit -= self._total(name, "GAS" if stream == "WATER" else "WATER", mode)
            targets.append((mode, max(limit, 0.0)))
        return targets

    def _enforce(self, name: str) -> bool:
        """Meet the limit that leaves the others least exceeded; then those, should any be.

        Returns whether any binds.
        """
        targets, before, tried = self._targets(name), (self._open, self._counted), []
        exceeded = [
            (mode, rate)
            for mode, rate in targets
            if self._total(name, self._stream, mode) > rate or (not rate and mode in _STOPPING)
        ]
        for mode, rate in exceeded:
            self._open, self._counted = before[0].copy(), before[1].copy()
            self._share_out(name, mode, rate)
            excess = self._excess(name) if len(exceeded) > 1 else 1.0
            tried.append((excess, self._open, self._counted))
        if tried:
            _, self._open, self._counted = min(tried, key=lambda each: each[0])
        for mode, rate in exceeded if len(exceeded) > 1 else ():
            if self._total(name, self._stream, mode) > rate * (1 + 1e-9):
                self._share_out(name, mode, rate)
        return bool(exceeded)

    def _share_out(self, name: str, mode: str, rate: float) -> None:
        rates = (self._flowing() * self._measure(mode)).sum(axis=1)
        guides = self._guides(mode)
        levels, totals = self._response(name, mode, rates, guides)
        self._hold(name, mode, rates, guides, float(np.interp(rate, totals, levels)))

    def _guides(self, mode: str) -> Floats:
        """In Flow a well's guide rate counts its groups' efficiency, but not its own."""
        mode = SURFACE_RATES.get(self._stream, mode)
        guides = self._abilities.potentials @ COUNTED[mode]
        for number, well in enumerate(self._wells):
            if well.guide:
                guides[number] = _converted(well.guide, mode, self._abilities.rates[number])
            guides[number] *= self._uptime[well.group]
        return np.asarray(np.maximum(guides, _LEAST_GUIDE * guides.max() + 1e-30))

    def _obeying(self, name: str) -> Bools:
        return np.asarray(self._own[name] & self._streams[self._stream] & self._obeys)

    def _group_guide(self, name: str, mode: str) -> float | None:
        guide = self._control(name, self._stream).guide
        if guide is None:
            return None
        rates = self._flowing()[self._holds[name] & self._streams[self._stream]].sum(axis=0)
        rate = _converted(guide, SURFACE_RATES.get(self._stream, mode), rates)
        return max(rate * self._uptime[self._groups[name].parent], 1e-30)

    def _response(self, name: str, mode: str, rates: Floats, guides: Floats) -> _Response:
        """Of a group's members together. `rates` are the most that each well can give."""
        wells, of_stream = self._obeying(name), self._streams[self._stream]
        fixed, parts = rates[self._own[name] & of_stream & ~wells].sum(), []
        for member in self._members[name]:
            if not self._control(member, self._stream).obeys_parent:
                fixed += rates[self._holds[member] & of_stream].sum()
                continue
            levels, totals = self._response(member, mode, rates, guides)
            guide = self._group_guide(member, mode)
            parts.append((totals / guide if guide else levels, totals))
        ends = rates[wells] / guides[wells]
        levels = np.unique(np.concatenate([[0.0], ends, *(part[0] for part in parts)]))
        totals = fixed + np.minimum(np.outer(levels, guides[wells]), rates[wells]).sum(axis=1)
        return levels, totals + sum(np.interp(levels, *part) for part in parts)

    def _hold(self, name: str, mode: str, rates: Floats, guides: Floats, level: float) -> None:
        if level:
            held = self._obeying(name) & (level * guides < rates)
            self._open[held] *= level * guides[held] / rates[held]
            self._counted[held] = self._measure(mode)[held]
        else:  # It stops a well, though that might give other phases without this one.
            held = self._obeying(name)
            self._open[held], self._counted[held] = 0.0, 1.0
        for member in self._members[name]:
            if self._control(member, self._stream).obeys_parent:
                own = level
                if guide := self._group_guide(member, mode):
                    levels, totals = self._response(member, mode, rates, guides)
                    own = float(np.interp(level * guide, totals, levels, right=np.inf))
                self._hold(member, mode, rates, guides, own)


def _converted(guide: GuideRate, mode: str, rates: Floats) -> float:
    """Into the terms of another limit, by the ratio of the rates."""
    own = float(rates @ COUNTED.get(guide.mode, COUNTED[mode]))
    return guide.rate * float(rates @ COUNTED[mode]) / own if own > 0 else guide.rate
