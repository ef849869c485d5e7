"""What is done about Flow's gaps: a rewrite where that means the same, and else the user decides.

`version` is a Flow's, as 2022.10, or ANY_FLOW. Each line of text names a file and a line.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from trustwell.deck.gaps.gap import ANY_FLOW, NEWEST, OLDEST, Gap, Place, changed_at
from trustwell.deck.gaps.table import GAPS
from trustwell.deck.model import Deck
from trustwell.errors import AdaptationNeededError

_Wording = Callable[[Gap, Place], str]


def mended(deck: Deck, version: str) -> Deck:
    """With the same meaning, and a note for each rewrite."""
    for gap in _gaps(version):
        if (rewritten := gap.mended(deck, version)) is not deck:
            found = list(gap.find(deck))
            is_better = len(found) > len(list(gap.find(rewritten)))
            text = f"rewritten to the same meaning, as {_flow(gap, version)} {gap.fault}"
            deck = rewritten.with_keywords(rewritten.keywords, [found[0].saying(text)] * is_better)
    return deck


def adapted(deck: Deck, version: str = NEWEST) -> tuple[Deck, tuple[str, ...]]:
    """The nearest deck that this Flow runs as it is written, and a line for each change."""
    return _adapted(deck, version, _gaps(version))


def without_options(deck: Deck) -> tuple[Deck, tuple[str, ...]]:
    """Without what no Flow can make the grid and the initial state from."""
    return _adapted(deck, NEWEST, [gap for gap in _gaps(NEWEST) if gap.stage != "run"])


def gaps_left(deck: Deck, version: str, at_start: bool = False) -> tuple[str, ...]:
    """Those that no rewrite mends; `at_start`, only those that change the initial files."""
    gaps = [gap for gap in _gaps(version) if not at_start or gap.stage != "run"]
    return _faults(_left(deck, version, gaps), version)


def passed_over(
    deck: Deck, version: str, *, at_start: bool = False, agreed: bool = False
) -> tuple[str, ...]:
    """What this Flow gets wrong, and does not stop at, if it is given the deck as it is.

    `at_start`: only in the initial files. `agreed`: but for what `adapt_deck` would drop anyway.
    """
    stages = ("start",) if at_start else ("start", "run")
    found = (
        (gap, place)
        for gap in _gaps(version)
        if gap.stage in stages
        for place in gap.find(deck)
        if not (agreed and not gap.mend and place.change == "dropped")
    )
    return _faults(found, version)


def adapted_if_agreed(deck: Deck, agreed: bool) -> tuple[Deck, tuple[str, ...]]:
    """Unagreed, what depends on the Flow or on the study's wells stays in, to be judged later."""
    if agreed:
        return adapted(deck)
    if any(gap.stage == "reading" and gap.is_met(deck) for gap in GAPS):
        raise adaptation_needed(deck, NEWEST)
    return deck, ()


def adaptation_needed(
    deck: Deck, version: str = ANY_FLOW, others: Iterable[str] = ()
) -> AdaptationNeededError:
    def wording(gap: Gap, place: Place) -> str:
        return f"{place.change}, as {_flow(gap, version)} {gap.fault}"

    lines = (*_lines(_left(deck, version, _gaps(version)), wording), *others)
    listing = "".join(f"\n  {line}" for line in lines)
    return AdaptationNeededError(
        "OPM Flow lacks some ECLIPSE options of this deck, and results may change without"
        f" them. With adapt_deck = true in the study, these changes are made:{listing}",
        deck.path,
    )


def _adapted(deck: Deck, version: str, gaps: list[Gap]) -> tuple[Deck, tuple[str, ...]]:
    found, changed = list(_left(deck, version, gaps)), deck
    for gap in dict.fromkeys(gap for gap, _ in found):
        changed = gap.mended(changed, version)
        changed = changed_at(changed, gap.find(changed))
    return changed, _lines(found, lambda _, place: place.change)


def _gaps(version: str) -> list[Gap]:
    return [gap for gap in GAPS if gap.is_in(version)]


def _left(deck: Deck, version: str, gaps: list[Gap]) -> Iterator[tuple[Gap, Place]]:
    return ((gap, place) for gap in gaps for place in gap.left(deck, version))


def _flow(gap: Gap, version: str) -> str:
    having = [each for each in (OLDEST, NEWEST) if gap.is_in(each)]
    return "Flow" if len(having) == 2 else f"Flow {version or having[0]}"


def _faults(found: Iterable[tuple[Gap, Place]], version: str) -> tuple[str, ...]:
    return _lines(found, lambda gap, _: f"{_flow(gap, version)} {gap.fault}")


def _lines(found: Iterable[tuple[Gap, Place]], wording: _Wording) -> tuple[str, ...]:
    """One for each keyword and wording, at the place where it first stands."""
    said = [(place, (place.keyword.name, wording(gap, place))) for gap, place in found]
    counts, first = Counter(key for _, key in said), {key: place for place, key in reversed(said)}
    return tuple(
        first[key].saying(key[1] + f", here and {count - 1} more" * (count > 1))
        for key, count in counts.items()
    )
