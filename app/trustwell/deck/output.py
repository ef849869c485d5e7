"""Edits of what a simulator is asked to write."""

from collections.abc import Iterable
from dataclasses import replace

from trustwell.deck.end_points import computed_end_points
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Item
from trustwell.deck.timeline import SAME_DAY, ending_on, step_ends, with_steps

FIELD_VECTORS = ("FOPT", "FWPT", "FWIT", "FOPR", "FWPR", "FWIR", "FLPT", "FLPR", "FWCT", "FPR")
GAS_VECTORS = (
    *("FGPT", "FGPR", "FGIT", "FGIR", "FGOR", "FGIP"),
    *("WGPT", "WGPR", "WGIT", "WGIR", "WGOR"),
)
WELL_VECTORS = ("WOPT", "WWPT", "WWIT", "WOPR", "WWPR", "WWIR", "WWCT", "WBHP")

_REPORTS = ("RPTRST", "RPTSCHED", "RPTSOL", "RUNSUM", "EXCEL", "SEPARATE", "SAVE", "RPTSMRY")
_OTHER_FORMATS = ("FMTOUT", "MULTOUT", "UNIFOUT", "UNIFOUTS", "MULTOUTS", "NOGGF", "GRIDFILE")
_FIRST_STEP_DAYS = 1 / 128


def with_vectors(deck: Deck, vectors: Iterable[str]) -> Deck:
    """Asks for the usual curves and these, at every report step."""
    schedule = deck.header("SCHEDULE")
    beside = replace(schedule, section="SUMMARY")
    present = {keyword.name for keyword in deck.section("SUMMARY") if _asks_for_all(keyword)}
    usual = (*FIELD_VECTORS, *(GAS_VECTORS if "gas" in deck.phases else ()), *WELL_VECTORS)
    names = dict.fromkeys((*usual, *(vector.split(":")[0] for vector in vectors)))
    added = [] if deck.has("SUMMARY") else [beside.neighbour("SUMMARY")]
    added += [beside.neighbour(n, [] if n[0] == "F" else [[]]) for n in names if n not in present]
    deck = deck.replaced({schedule: [*added, schedule]})
    return deck.without(lambda keyword: keyword.name in ("NOSIM", "SUMTHIN"))


def for_our_reading(deck: Deck) -> Deck:
    """Unified, unformatted files, and no reports that would only cost time."""
    deck = deck.without(lambda keyword: keyword.name in (*_REPORTS, *_OTHER_FORMATS))
    return _first_in(deck, "RUNSPEC", "UNIFOUT")


def with_snapshots(deck: Deck, count: int) -> Deck:
    """Restart files at about `count` evenly spaced report steps, the last at the end."""
    ends = [end for _, days in step_ends(deck) for end in days if end > deck.first_day + SAME_DAY]
    span = ends[-1] - deck.first_day
    wanted = [deck.first_day + span * n / count for n in range(1, count + 1)]
    chosen = {min(range(len(ends)), key=lambda n: abs(ends[n] - day)) for day in wanted}
    deck = with_steps(deck, [ends[m] for n in chosen for m in (n - 1, n) if m >= 0])
    changes = {}
    for keyword, days in step_ends(deck):
        if days and days[-1] > deck.first_day + SAME_DAY:
            write = any(abs(days[-1] - ends[n]) <= SAME_DAY for n in chosen)
            changes[keyword] = [keyword.neighbour("RPTRST", [[f"BASIC={2 * write}"]]), keyword]
    return deck.replaced(changes)


def initialising_only(deck: Deck) -> Deck:
    """A deck that writes its grid, properties and initial state, and stops at once."""
    deck = for_our_reading(deck.without(lambda keyword: keyword.name == "NOSIM"))
    if not deck.restart:
        # Wells would be checked and solved for nothing, and vectors of theirs refused.
        deck = deck.without(_is_not_initialisation)
        deck = _first_in(deck, "SOLUTION", "RPTSOL", [["RESTART=2"]])
    deck = _first_in(deck, "GRID", "INIT")
    if computed_end_points(deck):
        deck = _first_in(deck, "PROPS", "FILLEPS")
    return with_snapshots(ending_on(deck, deck.first_day + _FIRST_STEP_DAYS), 1)


def _asks_for_all(vector: Keyword) -> bool:
    return vector.name[0] == "F" or not any(record.items for record in vector.records)


def _is_not_initialisation(keyword: Keyword) -> bool:
    structural = keyword.name in ("", "SUMMARY", "SCHEDULE", "INCLUDE", "END", "ENDINC")
    return keyword.section in ("SUMMARY", "SCHEDULE") and not structural


def _first_in(deck: Deck, section: str, name: str, records: Iterable[list[Item]] = ()) -> Deck:
    header = deck.header(section)
    return deck.replaced({header: [header, header.neighbour(name, records)]})
