"""The records that order wells in groups and lists, and that limit groups."""

from dataclasses import dataclass

from trustwell.deck.record import Record
from trustwell.deck.schedule.control_records import given_number, phase_named

PRODUCED = {"ORAT": 3, "WRAT": 4, "GRAT": 5, "LRAT": 6, "RESV": 14}
INJECTED = {"RATE": 4, "RESV": 5, "REIN": 6, "VREP": 7}
"""The items of GCONPROD and GCONINJE, by control mode."""
PROCEDURE = 7
"""What is done when a limit is exceeded, unless the mode has a procedure of its own."""
OWN_PROCEDURE = {"WRAT": 11, "GRAT": 12, "LRAT": 13}
MODE_ITEM = {"GCONPROD": 2, "GCONINJE": 3}
OBEYS_ITEM = {"GCONPROD": 8, "GCONINJE": 8, "WGRUPCON": 2}
"""It says whether a group or well may be held back for the groups above it."""
GUIDE_SCALING = 5
NAMING_ITEMS = {"WELSPECS": (1, 2), "WELSPECL": (1, 2), "GRUPTREE": (1, 2)}
"""Those that bring a well or a group into being."""
WLIST_ACTION = 2
SHARING_ROUNDS = 30
"""For NUPCOL. Flow shares out a limit anew in a step's first three iterations only, and may end
far over it."""


@dataclass(frozen=True)
class GroupRecord:
    """GCONPROD or GCONINJE. A user-defined value is missing."""

    stream: str
    """PRODUCTION, or the phase that is injected."""
    mode: str
    values: dict[str, float]
    procedures: dict[str, str]
    """For each limit that it states, what follows if it is exceeded. With NONE it is no limit."""
    obeys_parent: bool
    guide_rate: float
    guide_kind: str
    sources: dict[str, str]
    """By REIN and VREP, the group whose production counts if that is another."""

    @property
    def limits(self) -> dict[str, float]:
        return {mode: v for mode, v in self.values.items() if self.procedures[mode] != "NONE"}


@dataclass(frozen=True)
class GuideRecord:
    """WGRUPCON."""

    obeys_group: bool
    guide_rate: float
    guide_kind: str


def read_group_control(record: Record) -> GroupRecord:
    """Flow holds the mode's own limit, one on reservoir volume and any on injection by rate."""
    produces = record.keyword == "GCONPROD"
    items, mode = PRODUCED if produces else INJECTED, record.word(MODE_ITEM[record.keyword])
    values = {
        name: v for name, item in items.items() if (v := given_number(record, item)) is not None
    }
    procedures = {name: "RATE" for name, item in items.items() if record.text(item)}
    for name in procedures.keys() - {mode, "RESV"} if produces else ():
        own = record.word(OWN_PROCEDURE.get(name, PROCEDURE))
        procedures[name] = own or record.word(PROCEDURE, "NONE")
    sources = {} if produces else {"REIN": record.text(11), "VREP": record.text(12)}
    return GroupRecord(
        stream="PRODUCTION" if produces else phase_named(record.word(2, "")),
        mode=mode or "NONE",
        values=values,
        procedures=procedures,
        obeys_parent=obeys(record) or mode == "FLD",
        guide_rate=record.number(9, 0.0),
        guide_kind=record.word(10, ""),
        sources={kind: group for kind, group in sources.items() if group},
    )


def read_wgrupcon(record: Record) -> GuideRecord:
    return GuideRecord(obeys(record), record.number(3, 0.0), record.word(4, ""))


def read_gruptree(record: Record) -> tuple[str, str]:
    """A group and its parent."""
    return record.text(1, ""), record.text(2, "FIELD")


def read_wlist(record: Record) -> tuple[str, str, list[str]]:
    """A list's name without its star, what is done to it, and with which wells or patterns."""
    wells = [(item or "").strip() for item in record.items[WLIST_ACTION:]]
    return record.text(1, "")[1:], record.word(WLIST_ACTION, ""), wells


def obeys(record: Record) -> bool:
    """As its OBEYS_ITEM says."""
    return not record.word(OBEYS_ITEM[record.keyword], "YES").startswith("N")
