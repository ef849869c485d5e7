"""How wells and groups are run while the schedule changes nothing."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from trustwell.engine.schedule.vfp_tables import VfpTable


@dataclass(frozen=True)
class GuideRate:
    rate: float
    mode: str
    """The limit in whose terms it is given, such as ORAT."""


@dataclass(frozen=True)
class Economics:
    """WECON's limits."""

    least_rates: Mapping[str, float]
    """By ORAT, GRAT and LRAT."""
    most_ratios: Mapping[str, float]
    """By WCT, GOR and WGR."""
    workover: str
    on_potentials: bool


@dataclass(frozen=True)
class Tubing:
    table: VfpTable
    lift: float
    """The quantity of artificial lift."""


@dataclass(frozen=True)
class WellSetting:
    """The default is a shut well."""

    sign: int = 0
    """1 for a producer, −1 for an injector."""
    limits: Mapping[str, float] = field(default_factory=dict)
    """By control mode, while the well is up. An injector's rate is its WRAT or GRAT."""
    depth: float = 0.0
    efficiency: float = 1.0
    """Its own, times that of each group above it."""
    stopped: bool = False
    """By its status, or by a rate of 0."""
    crossflow: bool = False
    shuts: bool = True
    injects: str = "WATER"
    observed: tuple[float, float, float] | None = None
    """A producer's rates of water, oil and gas, while it follows its history."""
    group: str = "FIELD"
    obeys_group: bool = True
    guide: GuideRate | None = None
    economics: Economics | None = None
    tubing: Tubing | None = None
    completions: Mapping[int, int] = field(default_factory=dict)
    """The completion number of the open connection in each cell, once it has had a WECON."""

    @property
    def is_plain(self) -> bool:
        """Whether the oil–water solver can follow it."""
        may_stop = self.limits.get("WRAT") == 0 and not self.stopped
        by_volume = self.observed and "RESV" in self.limits
        return not (self.economics or self.tubing or by_volume or may_stop)


@dataclass(frozen=True)
class GroupLimits:
    """On what a group produces, or on its injection of one phase."""

    limits: Mapping[str, float] = field(default_factory=dict)
    """By ORAT, WRAT, GRAT, LRAT and RESV; or by RATE, RESV, REIN and VREP."""
    obeys_parent: bool = True
    guide: GuideRate | None = None
    sources: Mapping[str, str] = field(default_factory=dict)
    """By REIN and VREP, the group whose production counts."""


@dataclass(frozen=True)
class Group:
    parent: str = "FIELD"
    efficiency: float = 1.0
    controls: Mapping[str, GroupLimits] = field(default_factory=dict)
    """By PRODUCTION, WATER and GAS."""


def lineage(groups: Mapping[str, Group], name: str) -> list[str]:
    """The group and those above it, up to the field."""
    names = [name]
    while names[-1] != "FIELD":
        names.append(groups[names[-1]].parent)
    return names
