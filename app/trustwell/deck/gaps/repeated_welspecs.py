"""A second WELSPECS for a well, in which Flow 2022.10 forgets the depth and keeps the crossflow."""

from collections.abc import Iterator

from trustwell.deck.gaps.gap import Place, changed_at
from trustwell.deck.model import Deck
from trustwell.deck.schedule.connection_records import WELSPECS_ITEMS, read_welspecs

_DEPTH = WELSPECS_ITEMS["depth"]


def misread_welspecs(deck: Deck) -> Iterator[Place]:
    """Those with items are mended by them."""
    depths: dict[str | None, float | None] = {}
    crossflows: dict[str | None, bool] = {}
    for keyword in deck.find("WELSPECS"):
        for index, record in enumerate(keyword.records):
            well, given = record.text(1), read_welspecs(record)
            depth, crossflow, earlier = given.depth, given.crossflow, depths.get(well)
            is_repeated = well in crossflows
            if crossflows.setdefault(well, crossflow) != crossflow:
                yield Place(keyword, index, "the first choice of crossflow stays", {})
            if depth is None and earlier is not None:
                yield Place(keyword, index, items={_DEPTH: earlier})
            elif depth is not None and depth < 0 and is_repeated:
                # A default stands for the first connection's only while no depth has been given.
                unset = {_DEPTH: None} if earlier is None else {}
                yield Place(keyword, index, "the negative depth is taken as it stands", unset)
            if depth is not None:
                depths[well] = depth if depth >= 0 else None


def with_depths_restated(deck: Deck) -> Deck:
    return changed_at(deck, misread_welspecs(deck))
