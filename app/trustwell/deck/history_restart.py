"""A deck that saves its state at the end of the history, and one that starts from there."""

from dataclasses import replace
from pathlib import Path

from trustwell.deck.keyword import Source
from trustwell.deck.model import Deck
from trustwell.deck.timeline import SAME_DAY, step_ends, with_steps

_INITIAL_STATE = (
    *("EQUIL", "RSVD", "RVVD", "PBVD", "PDVD"),
    *("PRESSURE", "PRVD", "SWAT", "SGAS", "SOIL", "RS", "RV", "PBUB", "PDEW"),
)


def saving_on(deck: Deck, day: float) -> Deck:
    """Of a deck that asks for no other restart file."""
    deck = with_steps(deck, [day])
    keyword = next(k for k, ends in step_ends(deck) if ends and ends[-1] > day - SAME_DAY)
    begin, end = (keyword.neighbour("RPTRST", [[f"BASIC={kind}"]]) for kind in (2, 0))
    return deck.replaced({keyword: [begin, keyword, end]})


def history_text(deck: Deck, day: float) -> list[str]:
    """The schedule until that day, as it is written."""
    texts = []
    for keyword, ends in step_ends(deck):
        texts.append(keyword.text)
        if ends and ends[-1] > day - SAME_DAY:
            break
    return texts


def starting_from(deck: Deck, restart: bytes, step: int) -> Deck:
    """`restart` is a unified file that holds this report step."""
    deck = deck.without(
        lambda k: (
            k.name in ("FMTIN", "UNIFIN", "MULTIN")
            or (k.section == "SOLUTION" and k.name in _INITIAL_STATE)
        )
    )
    runspec, solution, schedule = map(deck.header, ("RUNSPEC", "SOLUTION", "SCHEDULE"))
    start = solution.neighbour("RESTART", [["HISTORY", step]])
    return deck.replaced(
        {
            runspec: [runspec, runspec.neighbour("UNIFIN")],
            solution: [solution, replace(start, target=Source(Path("HISTORY.UNRST"), restart))],
            schedule: [schedule, schedule.neighbour("SKIPREST")],
        }
    )
