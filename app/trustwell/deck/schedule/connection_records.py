"""The records that place a well and its connections, or that pick some of those out."""

import math
from dataclasses import dataclass

from trustwell.deck.record import Record
from trustwell.deck.schedule.control_records import phase_named

Cell = tuple[int, int, int]

WELSPECS_ITEMS = {"group": 2, "i": 3, "j": 4, "depth": 5, "phase": 6, "closes": 9, "crossflow": 10}
COMPDAT_ITEMS = {
    **{"i": 2, "j": 3, "top": 4, "bottom": 5, "status": 6, "table": 7, "factor": 8},
    **{"diameter": 9, "kh": 10, "skin": 11, "non_darcy": 12, "direction": 13, "outer_radius": 14},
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
    given = [record.integer(item) for item in range(3, 8)]
    return record.word(2, "OPEN"), _selection(given) if given != [None] * 5 else None


def read_wpimult(record: Record) -> tuple[float, Selection | None]:
    """The factor, and the connections that it is for; None for the whole well."""
    given = [record.integer(item) for item in range(3, 8)]
    is_for_all = all(number is None or number < 0 for number in given)
    return record.number(2, 1.0), None if is_for_all else _selection(given)


def read_complump(record: Record) -> tuple[int, Selection]:
    """The completion number, and the connections that get it."""
    *place, number = (record.integer(item, 0) for item in range(2, 7))
    return number, Selection(*place)


def _selection(given: list[int | None]) -> Selection:
    i, j, k, first, last = (number or 0 for number in given)
    return Selection(i, j, k, k, first, last)
