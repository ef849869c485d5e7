"""Which realizations a search sees, and which are kept from it to test its gain."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

_LEAST_FOR_A_TEST = 5
_UNSEEN_SHARE = 0.2
_MOST_ON_THE_FULL_GRID = 8
SCREENED_AT_ONCE = 4


@dataclass(frozen=True)
class RealizationSplit:
    seen: tuple[int, ...]
    """Screening draws a new subset of these in every iteration."""
    judged: tuple[int, ...]
    """The dear model always takes these, so that its values can be compared."""
    unseen: tuple[int, ...]

    @classmethod
    def of_all(cls, realizations: Sequence[int]) -> "RealizationSplit":
        return cls(tuple(realizations), tuple(realizations), ())


def split_realizations(count: int, seed: int) -> RealizationSplit:
    """The first is always judged: it is the one whose curves and maps are shown."""
    order = [0, *(1 + np.random.default_rng([seed, count]).permutation(count - 1)).tolist()]
    seen = count - (round(_UNSEEN_SHARE * count) if count >= _LEAST_FOR_A_TEST else 0)
    parts = order[:seen], order[: min(seen, _MOST_ON_THE_FULL_GRID)], order[seen:]
    return RealizationSplit(*(tuple(sorted(part)) for part in parts))
