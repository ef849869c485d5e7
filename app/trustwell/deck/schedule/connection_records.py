"""The records that place a well and its connections, or that pick some of those out."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from trustwell.deck.record import Record, per_record
from trustwell.deck.schedule.control_records import phase_named, status_in

Cell = tuple[int, int, int]

WELSPECS_ITEMS = {"group": 2, "i": 3, "j": 4, "depth": 5, "phase": 6, "closes": 9, "crossflow": 10}
FRONTSIM_ITEMS = (14, 15)
"""Of WELSPECS."""
COMPDAT_ITEMS = {
    **{"i": 2, "j": 3, "top": 4, "bottom": 5, "status": 6, "table": 7, "factor": 8},
    **{"diameter": 9, "kh": 10, "skin": 11, "non_darcy": 12, "direction": 13, "outer_radius": 14},
}


class CellItems(NamedTuple):
    """The items by which a keyword picks connections: J follows I, and a last number the first."""

    i: int
    top: int
    bottom: int
    first_number: int | None = None


CELL_ITEMS = {
    **dict.fromkeys(("WELOPEN", "WPIMULT", "CPIFACT", "WSCCLEAN"), CellItems(3, 5, 5, 6)),
    **dict.fromkeys(("CECON", "COMPLUMP", "CSKIN", "COMPINJK", "COMPFLSH"), CellItems(2, 4, 5)),
    "WINJCLN": CellItems(3, 5, 5),
    "WINJMULT": CellItems(5, 7, 7),
    "WINJDAM": CellItems(7, 9, 9),
}


@dataclass(frozen=True)
class Specification:
    """WELSPECS. What is None stays as an earlier record has it."""

    group: str | None
    i: int | None
    j: int | None
    depth: float | None
    """A negative one stands for that of the first connection."""
    phase: str
    shuts: bool
    """Whether a well that cannot flow is shut, or only stopped."""
    crossflow: bool

    def head(self, before: tuple[int, int]) -> tuple[int, int]:
        return self.i or before[0], self.j or before[1]


@dataclass(frozen=True)
class ConnectionRecord:
    """COMPDAT. What is None is left to the simulator; `i` and `j` of 0 are the well head's."""

    i: int
    j: int
    top: int
    bottom: int
    status: str
    table: int
    factor: float | None
    diameter: float | None
    kh: float | None
    skin: float
    direction: str
    outer_radius: float | None

    def cells(self, head: tuple[int, int]) -> list[Cell]:
        """Counted from 1."""
        i, j = self.i or head[0], self.j or head[1]
        return [(i, j, k) for k in range(self.top, self.bottom + 1)]

    def cells_within(self, head: tuple[int, int], dimensions: Cell, record: Record) -> list[Cell]:
        (nx, ny, nz), i, j = dimensions, self.i or head[0], self.j or head[1]
        if not (0 < i <= nx and 0 < j <= ny and 0 < self.top <= nz and 0 < self.bottom <= nz):
            raise record.error(f"cells ({i}, {j}, {self.top}..{self.bottom}) lie outside the grid")
        return self.cells(head)


@dataclass(frozen=True)
class Selection:
    """Some of a well's connections. A 0 stands for any; a negative number matches none."""

    i: int = 0
    j: int = 0
    top: int = 0
    bottom: int = 0
    first: int = 0
    last: int = 0

    def covers(self, cell: Cell, completion: int) -> bool:
        """`cell` counts from 1."""
        i, j, k = cell
        return (
            self.i in (0, i)
            and self.j in (0, j)
            and self.top <= k <= (self.bottom or math.inf)
            and self.first <= completion <= (self.last or math.inf)
        )


def read_welspecs(record: Record) -> Specification:
    at = WELSPECS_ITEMS
    return Specification(
        group=record.text(at["group"]),
        i=record.integer(at["i"]),
        j=record.integer(at["j"]),
        depth=record.number(at["depth"]),
        phase=phase_named(record.word(at["phase"], "")),
        shuts=record.word(at["closes"]) != "STOP",
        crossflow=not record.word(at["crossflow"], "YES").startswith("N"),
    )


@per_record
def read_compdat(record: Record) -> ConnectionRecord:
    at = COMPDAT_ITEMS
    i, j, top, bottom = (record.integer(at[name], 0) for name in ("i", "j", "top", "bottom"))
    factor, kh = (record.number(at[name], 0.0) for name in ("factor", "kh"))
    return ConnectionRecord(
        *(i, j, top, bottom),
        status=record.word(at["status"], "OPEN"),
        table=record.integer(at["table"], 0),
        factor=factor if factor > 0 else None,
        diameter=record.number(at["diameter"]),
        kh=kh if kh > 0 else None,
        skin=record.number(at["skin"], 0.0),
        direction=record.word(at["direction"], "Z"),
        outer_radius=record.number(at["outer_radius"]),
    )


def read_welopen(record: Record) -> tuple[str, Selection | None]:
    """The status, and the connections that get it; None if the well itself does."""
    is_for_well = all(number is None for number in _picks(record))
    return status_in(record), None if is_for_well else read_selection(record)


def read_wpimult(record: Record) -> tuple[float, Selection | None]:
    """The factor, and the connections that it is for; None for the whole well."""
    is_for_all = all(number is None or number < 0 for number in _picks(record))
    return record.number(2, 1.0), None if is_for_all else read_selection(record)


def read_complump(record: Record) -> tuple[int, Selection]:
    """The completion number, and the connections that get it."""
    return record.integer(6, 0), read_selection(record)


def read_selection(record: Record) -> Selection:
    """Of a keyword in CELL_ITEMS."""
    return Selection(*(number or 0 for number in _picks(record)))


def picks_cells(record: Record) -> bool:
    """Whether it names a cell or a completion, and so depends on where the well lies."""
    return any((number or 0) > 0 for number in _picks(record))


def _picks(record: Record) -> list[int | None]:
    at = CELL_ITEMS[record.keyword]
    numbers = (at.first_number, at.first_number + 1) if at.first_number else ()
    return [record.integer(item) for item in (at.i, at.i + 1, at.top, at.bottom, *numbers)]
