"""What a search decides of a well besides its path, and the study that has that as given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeVar

from trustwell.deck.reader import read_deck
from trustwell.deck.spelling import as_unicode
from trustwell.deck.timeline import SAME_DAY
from trustwell.deck.wells import deck_wells
from trustwell.errors import InputError
from trustwell.study.control_keys import TARGETS, ControlChange, Vary

if TYPE_CHECKING:
    from trustwell.study.schema import Objective, Study, Well

AnyStudy = TypeVar("AnyStudy", bound="Study")
_NOTHING_VARIES = {"vary": Vary(), "vary_from": (), "optional": False}


@dataclass(frozen=True)
class WellDecision:
    drilled: bool = True
    opens: float | None = None
    """In days from the deck's start. None: as the deck has it, or when the simulation begins."""
    controls: tuple[ControlChange, ...] = ()
    """All of the study's targets for the well, the first too. Empty: as the study gives them."""

    def as_json(self) -> dict[str, Any]:
        controls = [control.model_dump(exclude_defaults=True) for control in self.controls]
        return {"drilled": self.drilled, "opens": self.opens, "controls": controls}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        controls = tuple(map(ControlChange.model_validate, data["controls"]))
        return cls(data["drilled"], data["opens"], controls)


Decisions = dict[str, WellDecision]
"""By the name of the study's well."""


def from_day(controls: Sequence[ControlChange], day: float) -> tuple[ControlChange, ...]:
    """Without those that are over by that day; the one that holds then begins then."""
    begun = sum(control.day_number <= day + SAME_DAY for control in controls)
    if not begun:
        return tuple(controls)
    return (controls[begun - 1].model_copy(update={"day": day}), *controls[begun:])


def decided_well(well: "Well", decision: WellDecision) -> "Well":
    """Not validated, as this is done for every candidate."""
    changes: dict[str, object] = dict(_NOTHING_VARIES)
    if well.only_frees:
        changes["keeps_targets"] = True
    if decision.opens is not None:
        changes["opens"] = decision.opens
    if controls := from_day(decision.controls, decision.opens or 0.0):
        first = controls[0]
        is_plain = not (first.shut or first.reopen)
        is_initial = first.day_number <= (decision.opens or 0.0) + SAME_DAY and is_plain
        if is_initial or not first.shut:
            changes |= {key: getattr(first, key) if is_initial else None for key in TARGETS}
        changes["controls"] = controls[is_initial:]
    return well.model_copy(update=changes)


def is_in_deck(path: Path, well: str) -> bool:
    """If the deck cannot be read, nothing is simulated on it either."""
    try:
        return well.upper() in _well_names(path, path.stat().st_mtime_ns)
    except (InputError, OSError):
        return True


@lru_cache(maxsize=8)
def _well_names(path: Path, _changed: int) -> frozenset[str]:
    return frozenset(as_unicode(well.name).upper() for well in deck_wells(read_deck(path)))


def decided_study(
    study: AnyStudy, decisions: Decisions, in_deck: Callable[[str], bool]
) -> AnyStudy:
    """A well that is left out becomes `undrilled` if the deck has one of its name."""
    if not decisions:
        return study
    undrilled = [
        w.name for w in study.wells if w.name in decisions and not decisions[w.name].drilled
    ]
    wells = tuple(
        decided_well(well, decisions[well.name]) if well.name in decisions else well
        for well in study.wells
        if well.name not in undrilled
    )
    on_rig = any(well.path and well.opens is None for well in wells)
    return study.model_copy(
        update={
            "wells": wells,
            "undrilled": (*study.undrilled, *filter(in_deck, undrilled)),
            "drilling": study.drilling if on_rig else None,
            "objective": _without_wells(study.objective, undrilled),
        }
    )


def _without_wells(objective: "Objective", names: Sequence[str]) -> "Objective":
    """An undrilled well's vectors are 0."""
    gone = {name.upper() for name in names}
    kept = {
        term: weight
        for term, weight in (objective.weights or {}).items()
        if term[0] != "W" or term.partition(":")[2].partition("@")[0] not in gone
    }
    if len(kept) == len(objective.weights or {}):
        return objective
    return objective.model_copy(update={"weights": kept or {"FOPT": 0.0}})
