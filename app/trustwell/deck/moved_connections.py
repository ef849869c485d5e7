"""What a schedule says of a well's old cells, said again of the cells of its new path.

Each new cell has a counterpart on the old path: itself if the well was there, else the cell as
far along within the nearest layer. It is completed, shut and stimulated when that one is.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

from trustwell.deck.model import DeckWell
from trustwell.deck.record import Item, Record
from trustwell.deck.scenario import CompletedWell
from trustwell.deck.schedule.connection_records import (
    CELL_ITEMS,
    COMPDAT_ITEMS,
    Cell,
    read_compdat,
    read_complump,
    read_selection,
    read_welspecs,
)
from trustwell.deck.well_records import connection_rows
from trustwell.reservoir.connections import LEAST_RESISTANCE
from trustwell.reservoir.units import Units

_STATUS, _FACTOR, _KH, _SKIN, _D_FACTOR = (
    COMPDAT_ITEMS[name] for name in ("status", "factor", "kh", "skin", "non_darcy")
)


class MovedConnections:
    def __init__(self, well: CompletedWell, own: DeckWell, units: Units) -> None:
        self._well, self._units = well, units
        self._cells: list[Cell] = [(i, j, k) for i, j, k in well.connections.ijk.tolist()]
        self._counterparts = _counterparts(self._cells, own.ijk) if own.ijk else []
        self._head = (0, 0)
        self._said: dict[Cell, Record] = {}
        self._numbers: dict[Cell, int] = {}
        self._is_written = False

    def follow(self, record: Record) -> None:
        """Keeps up with the old path: its head, its cells and their completion numbers."""
        if record.keyword == "WELSPECS":
            self._head = read_welspecs(record).head(self._head)
        elif record.keyword == "COMPDAT":
            for cell in self._old_cells(record):
                self._said[cell] = record
                self._numbers.setdefault(cell, len(self._numbers) + 1)
        elif record.keyword == "COMPLUMP":
            self._numbers.update(dict.fromkeys(self._picked(record), read_complump(record)[0]))

    def opened(self) -> list[list[Item]]:
        """COMPDAT records that open the whole path."""
        self._is_written = True
        rows = connection_rows(self._well)
        for row, old in zip(rows, self._counterparts, strict=False):
            if record := self._said.get(old):
                self._like(row, record, old, "OPEN")
        return rows

    def completed(self, records: Sequence[Record], conditional: bool) -> list[list[Item]]:
        """COMPDAT records, from heel to toe, in the place of these of one keyword."""
        named = {cell: r for r in records for cell in self._old_cells(r)}
        said = [named.get(old) for old in self._counterparts]
        if not self._is_written and not any(said):
            # A well that has no connection when its controls come would stay shut for good.
            said = [records[0]] * len(self._cells)
        self._is_written |= not conditional
        rows = zip(connection_rows(self._well), said, self._counterparts, strict=True)
        return [self._like(row, r, old, read_compdat(r).status) for row, r, old in rows if r]

    def redirected(self, record: Record, name: str) -> list[list[Item]]:
        """The record once for each new cell whose counterpart it picks."""
        at, picked = CELL_ITEMS[record.keyword], self._picked(record)
        numbers = (at.first_number, at.first_number + 1) if at.first_number else ()
        whole: dict[int, Item] = {1: name, **dict.fromkeys(numbers)}
        return [
            record.with_items(
                {**whole, at.i: i + 1, at.i + 1: j + 1, at.top: k + 1, at.bottom: k + 1}
            )
            for (i, j, k), old in zip(self._cells, self._counterparts, strict=False)
            # An action's own record stays for the other wells, and so acts on a shared cell.
            if old in picked and not (name == "?" and old == (i, j, k))
        ]

    def _old_cells(self, compdat: Record) -> list[Cell]:
        return [(i - 1, j - 1, k - 1) for i, j, k in read_compdat(compdat).cells(self._head)]

    def _picked(self, record: Record) -> set[Cell]:
        selection = read_selection(record)
        return {
            (i, j, k)
            for i, j, k in dict.fromkeys([*self._numbers, *self._counterparts])
            if selection.covers((i + 1, j + 1, k + 1), self._numbers.get((i, j, k), 0))
        }

    def _like(self, row: list[Item], old: Record, cell: Cell, status: str) -> list[Item]:
        """The row, changed to follow the old record of its counterpart `cell`."""
        row[_STATUS - 1], row[_D_FACTOR - 1] = status, old.text(_D_FACTOR)
        skin = read_compdat(old).skin
        if self._well.keeps_skin and skin != self._well.skin:
            # Peaceman: factor = 2π C kh / (ln(r0 / rw) + skin).
            factor, kh = (float(row[n - 1] or 0) for n in (_FACTOR, _KH))
            flow = 2 * math.pi * self._units.darcy * kh
            resistance = max(flow / factor + skin - self._well.skin, LEAST_RESISTANCE)
            row[_FACTOR - 1], row[_SKIN - 1] = float(f"{flow / resistance:.7g}"), skin
        if change := self._well.recompletions.get((old.items[1:], cell)):
            row[_FACTOR - 1] = float(f"{change * float(row[_FACTOR - 1] or 0):.7g}")
        return row


def _counterparts(new: Sequence[Cell], old: Sequence[Cell]) -> list[Cell]:
    in_layer: dict[int, list[Cell]] = defaultdict(list)
    for cell in old:
        in_layer[cell[2]].append(cell)
    nearest: dict[int, list[Cell]] = defaultdict(list)
    for cell in new:
        nearest[min((abs(k - cell[2]), k) for k in in_layer)[1]].append(cell)
    found = {
        cell: in_layer[k][int((n + 0.5) / len(cells) * len(in_layer[k]))]
        for k, cells in nearest.items()
        for n, cell in enumerate(cells)
    }
    return [cell if cell in in_layer.get(cell[2], ()) else found[cell] for cell in new]
