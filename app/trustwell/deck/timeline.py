"""When the schedule's report steps end, in days from START, and edits of those steps."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, groupby, pairwise

from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck, per_deck, read_date
from trustwell.errors import InputError

MAX_STEPS = 200_000
SAME_DAY = 1e-6
STEP_KEYWORDS = ("TSTEP", "DATES", "TIME")
_TICK = 1 / 128
"""675 seconds: exact in binary and in whole seconds, so simulators add steps without drift."""


@per_deck
def step_ends(deck: Deck) -> tuple[tuple[Keyword, tuple[float, ...]], ...]:
    """Each SCHEDULE keyword with the days at which its steps end, if it has any."""
    day = 0.0 if deck.has("SKIPREST") else deck.first_day
    unit = deck.units.days_per_time_unit
    timeline = []
    for keyword in deck.section("SCHEDULE"):
        ends: list[float] = []
        if keyword.name == "TSTEP":
            ends = [day + time * unit for time in accumulate(keyword.numbers)]
        elif keyword.name == "TIME":
            ends = [time * unit for time in keyword.numbers]
        elif keyword.name == "DATES":
            ends = [(read_date(r) - deck.start).total_seconds() / 86400 for r in keyword.records]
        if ends:
            if not all(later >= earlier for earlier, later in pairwise([day, *ends])):
                raise keyword.error("time does not go forward here")
            day = ends[-1]
        timeline.append((keyword, tuple(ends)))
    return tuple(timeline)


def end_day(deck: Deck) -> float:
    return max((ends[-1] for _, ends in step_ends(deck) if ends), default=deck.first_day)


def ending_on(deck: Deck, day: float) -> Deck:
    """The schedule cut short, or continued as its last controls stand."""
    day_reached = end_day(deck)
    if day > day_reached + SAME_DAY:
        size = (day - day_reached) / deck.units.days_per_time_unit
        return deck.appended(lambda last: _tstep(last, [size]))
    if day >= day_reached - SAME_DAY:
        return deck
    deck = with_steps(deck, [day])
    keyword = next(k for k, ends in step_ends(deck) if ends and ends[-1] >= day - SAME_DAY)
    cut = deck.keywords.index(keyword) + 1
    passed_over = (replace(later, name="") for later in deck.keywords[cut:])
    return deck.with_keywords([*deck.keywords[:cut], keyword.neighbour("END"), *passed_over])


def spans_of_time_keywords(deck: Deck) -> list[tuple[float, float]]:
    """The first and last day that each TIME keyword covers."""
    day, spans = 0.0 if deck.has("SKIPREST") else deck.first_day, []
    for keyword, ends in step_ends(deck):
        if ends:
            if keyword.name == "TIME":
                spans.append((day, ends[-1]))
            day = ends[-1]
    return spans


def with_steps(
    deck: Deck,
    stops: Iterable[float] = (),
    longest: float | None = None,
    during: Sequence[tuple[float, float]] = ((-math.inf, math.inf),),
) -> Deck:
    """A keyword's last step ends on each of the `stops`, and no step `during` exceeds `longest`.

    Steps before a restart stay as they are, because the restart file counts them.
    """
    stops = sorted(set(stops))
    if not stops and not longest:
        return deck
    if longest and (end_day(deck) - deck.first_day) / longest > MAX_STEPS:
        raise InputError(f"steps of {longest:g} days exceed the limit of {MAX_STEPS:,} steps")

    def is_capped(start: float, end: float) -> bool:
        middle = (start + end) / 2
        return end > deck.first_day + SAME_DAY and any(a < middle < b for a, b in during)

    changes = {}
    day = 0.0 if deck.has("SKIPREST") else deck.first_day
    for keyword, ends in step_ends(deck):
        if not ends:
            continue
        inner = _between(stops, day + SAME_DAY, ends[-1] - SAME_DAY)
        steps = [
            divided(start, end, inner, longest if is_capped(start, end) else None)
            for start, end in pairwise([day, *ends])
        ]
        if inner or any(len(parts) > 1 for parts in steps):
            heirs = _restepped(keyword, day, steps, inner, deck.units.days_per_time_unit)
            changes[keyword] = heirs if keyword.is_ours else [keyword.silenced(), *heirs]
        day = ends[-1]
    return deck.replaced(changes)


def _between(days: list[float], first: float, last: float) -> list[float]:
    return days[bisect_right(days, first) : bisect_left(days, last)]


def divided(start: float, end: float, stops: list[float], longest: float | None) -> list[float]:
    """The ends of the parts of one step."""
    inner = _between(stops, start + SAME_DAY, end - SAME_DAY)
    ends = []
    for first, last in pairwise([start, *inner, end]):
        if longest and (count := math.ceil((last - first) / longest - SAME_DAY)) > 1:
            size = (last - first) / count
            tick = _TICK if size >= 16 * _TICK else 0.0
            rounded = math.ceil(size / tick - SAME_DAY) * tick if tick else size
            size = rounded if rounded <= longest else size
            ends += [
                first + size * n for n in range(1, count) if first + size * n < last - size / 99
            ]
        ends.append(last)
    return ends


def _restepped(
    keyword: Keyword, day: float, steps: list[list[float]], stops: list[float], unit: float
) -> list[Keyword]:
    heirs: list[Keyword] = []
    sizes: list[float] = []

    def flush() -> None:
        if sizes:
            heirs.append(_tstep(keyword, sizes))
            sizes.clear()

    for index, parts in enumerate(steps):
        for end in parts:
            if keyword.name == "DATES" and end == parts[-1]:
                flush()
                heirs.append(keyword.neighbour("DATES", [list(keyword.records[index].items)]))
            else:
                sizes.append((end - day) / unit)
            if _between(stops, end - SAME_DAY, end + SAME_DAY):
                flush()
            day = end
    flush()
    return heirs


def _tstep(beside: Keyword, sizes: list[float]) -> Keyword:
    runs = [(size, len(list(run))) for size, run in groupby(f"{size:.11g}" for size in sizes)]
    words = [size if count == 1 else f"{count}*{size}" for size, count in runs]
    lines = [" " + " ".join(words[n : n + 6]) for n in range(0, len(words), 6)]
    keyword = beside.neighbour("TSTEP")
    return replace(keyword, text=keyword.text + "\n".join(lines) + " /\n", section="SCHEDULE")
