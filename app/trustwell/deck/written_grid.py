"""The grid as the deck writes it, to look at when no simulator can interpret the deck."""

import math
import re
from collections.abc import Callable, Iterable

import numpy as np

from trustwell.arrays import Floats
from trustwell.deck.keyword import Keyword
from trustwell.deck.map_axes import on_the_decks_map
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.errors import InputError
from trustwell.reservoir.binary import read_keywords
from trustwell.reservoir.egrid import make_grid
from trustwell.reservoir.model import Reservoir

_ROCK = ("PERMX", "PERMY", "PERMZ", "PORO", "NTG")
_OF_CELLS = (*_ROCK, "DX", "DY", "DZ", "TOPS", "ACTNUM")
_WHOLE = ("COORD", "ZCORN", "DXV", "DYV", "DZV")
_OPERATIONS: dict[str, Callable[[Floats, float], Floats | float]] = {
    "EQUALS": lambda _, value: value,
    "ADD": np.add,
    "MULTIPLY": np.multiply,
}
_NOT_FOLLOWED = (
    *("EQUALREG", "ADDREG", "MULTIREG", "COPYREG", "COPYBOX"),
    *("OPERATE", "OPERATER", "MINVALUE", "MAXVALUE"),
)
_MOST_VALUES = 200_000_000
_Box = tuple[slice, ...]


def written_reservoir(deck: Deck) -> Reservoir:
    """With depths, and those rock arrays that are plainly given. Nothing is pinched out."""
    if unsupported := deck.find("RADIAL", "SPIDER", "DUALPORO", "DUALPERM"):
        raise unsupported[0].error("such a grid cannot be shown")
    arrays = _arrays(deck)
    file = deck.last("GDFILE")
    if file and file.target:
        arrays = dict(read_keywords(file.target.path, first_only=True)) | arrays
    elif "ZCORN" not in arrays:
        arrays |= _corner_points(deck, arrays)
    arrays["GRIDHEAD"] = np.array([1, *deck.dimensions])
    if keyword := deck.last("GRIDUNIT"):
        arrays["GRIDUNIT"] = np.array([keyword.record.word(1, "METRES")])
    active = arrays.get("ACTNUM", np.ones(math.prod(deck.dimensions))).ravel() != 0
    grid = on_the_decks_map(make_grid(arrays, deck.path, deck.units, active), deck)
    rock = {name: arrays[name].ravel()[active] for name in _ROCK if name in arrays}
    properties = {name: values for name, values in rock.items() if np.isfinite(values).all()}
    properties["DEPTH"] = grid.centres(grid.active_cells)[:, 2]
    return Reservoir(grid, deck.units, deck.phases, properties)


def _arrays(deck: Deck) -> dict[str, Floats]:
    """Those of cells are [k, j, i], with NaN where a value is not known."""
    shape = deck.dimensions[::-1]
    if 8 * math.prod(shape) > _MOST_VALUES:
        raise InputError("the grid is too large to show", deck.path)
    arrays: dict[str, Floats] = {}
    box = everything = tuple(slice(0, size) for size in shape)

    def array(name: str) -> Floats:
        return arrays.setdefault(name, np.full(shape, np.nan))

    def assign(keyword: Keyword, name: str, values: Floats) -> None:
        if name not in _OF_CELLS:
            arrays[name] = values
        elif len(values) > (part := array(name)[box]).size:
            raise keyword.error(f"{len(values)} values are given for {part.size} cells")
        else:
            part.flat[: len(values)] = values

    for keyword in deck.section("GRID"):
        name = keyword.name
        if name in ("CARFIN", "RADFIN"):
            raise keyword.error("such a grid cannot be shown")
        if name in ("BOX", "ENDBOX"):
            box = _box(keyword.record, 1, box) if name == "BOX" else everything
        elif name in (*_WHOLE, *_OF_CELLS):
            assign(keyword, name, _values(keyword))
        elif name == "IMPORT" and keyword.target:
            for each, values in read_keywords(
                keyword.target.path, (*_WHOLE, *_OF_CELLS, "GRIDUNIT")
            ):
                assign(keyword, each, values)
        elif name in _NOT_FOLLOWED:
            for item in (item for record in keyword.records for item in record.items):
                arrays.pop((item or "").upper(), None)
        elif name in (*_OPERATIONS, "COPY"):
            within = box
            for record in keyword.records:
                within, source = _box(record, 3, within), record.word(1, "")
                if name == "COPY" and record.word(2) in _OF_CELLS:
                    array(record.word(2, ""))[within] = array(source)[within]
                elif name != "COPY" and source in _OF_CELLS:
                    part = array(source)[within]
                    part[:] = _OPERATIONS[name](part, record.number(2, np.nan))
    return arrays


def _box(record: Record, first: int, usual: _Box) -> _Box:
    limits = (
        slice(record.integer(n, part.start + 1) - 1, record.integer(n + 1, part.stop))
        for n, part in zip(range(first, first + 6, 2), usual[::-1], strict=True)
    )
    return tuple(limits)[::-1]


def _values(keyword: Keyword) -> Floats:
    """Much faster than a keyword's records, which keep the place of every item."""
    text = re.sub(r"--[^\n]*", "", keyword.text).partition("\n")[2].partition("/")[0]
    parts = [
        word.rpartition("*") for word in text.upper().replace("D", "E").replace(",", " ").split()
    ]
    try:
        counts = [int(count or 1) for count, _, _ in parts]
        if sum(counts) <= _MOST_VALUES:
            return np.repeat([float(value or "nan") for _, _, value in parts], counts)
    except ValueError:
        pass
    raise keyword.error("its values cannot be read as numbers")


def _corner_points(deck: Deck, arrays: dict[str, Floats]) -> dict[str, Floats]:
    """COORD and ZCORN of a grid of blocks. A layer without values is like the one above."""
    nx, ny, nz = deck.dimensions
    sizes = []
    for axis, name in zip((2, 1, 0), ("DX", "DY", "DZ"), strict=True):
        size = arrays.get(name, np.full((nz, ny, nx), np.nan))
        if len(along := arrays.get(f"{name}V", ())) == size.shape[axis]:
            np.moveaxis(size, axis, -1)[:] = along
        sizes.append(_filled_down(size, [0.0] * nz))
    dx, dy, dz = sizes
    tops = _filled_down(arrays.get("TOPS", np.full((nz, ny, nx), np.nan)), dz)
    if not all(np.isfinite(each).all() for each in (*sizes, tops)):
        raise InputError(
            "the deck gives neither COORD and ZCORN nor DX, DY, DZ and TOPS", deck.path
        )
    x, y = np.meshgrid(np.cumsum([0, *dx[0, 0]]), np.cumsum([0, *dy[0, :, 0]]))
    coord = np.dstack([x, y, np.zeros_like(x), x, y, np.ones_like(x)])
    zcorn = np.stack([tops, tops + dz], axis=1).repeat(2, axis=2).repeat(2, axis=3)
    return {"COORD": coord.ravel(), "ZCORN": zcorn.ravel()}


def _filled_down(values: Floats, steps: Iterable[Floats | float]) -> Floats:
    for above, layer, step in zip(values, values[1:], steps, strict=False):
        np.copyto(layer, above + step, where=np.isnan(layer))
    return values
