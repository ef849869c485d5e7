"""Each cell's account of water, oil and gas from one step to the next. Arrays are (cells, 4)."""

from trustwell.arrays import Floats
from trustwell.engine.black_oil.dual_numbers import Dual, dual, lane, load, store, value
from trustwell.engine.jit import entry, kernel


@kernel
def _held(expected: Dual, forgotten: Dual, at: int) -> float:
    return max(lane(expected, at), min(lane(forgotten, at), 0.0))


@entry
def open_step(
    account: Floats, gained: Floats, forgotten: Floats, memory: float, before: Floats, debt: Floats
) -> None:
    """Split Mₙ + α (Mₙ − Mₙ₋₁ + forgotten) into what the step starts from and a `debt`.

    No state holds less than nothing. What is forgotten of a cell's inflow is no debt, as the step's
    own inflow makes up for it.
    """
    for cell in range(len(account)):
        lost = load(forgotten, cell) * memory
        expected = load(account, cell) + load(gained, cell) * memory + lost
        water, oil = _held(expected, lost, 1), _held(expected, lost, 2)
        held = dual(value(expected), water, oil, _held(expected, lost, 3))
        store(before, cell, held)
        store(debt, cell, expected - held)


@entry
def close_step(account: Floats, gained: Floats, amounts: Floats, debt: Floats) -> None:
    for cell in range(len(account)):
        now = load(amounts, cell) + load(debt, cell)
        store(gained, cell, now - load(account, cell))
        store(account, cell, now)


@entry
def find_trend(state: Floats, earlier: Floats, trend: Floats) -> None:
    """The change in the unknowns; none in the third where that has become another quantity."""
    for cell in range(len(state)):
        change = load(state, cell) - load(earlier, cell)
        third = lane(change, 3) if value(change) == 0.0 else 0.0
        store(trend, cell, dual(value(change), lane(change, 1), lane(change, 2), third))
