"""Edits of what the search decides besides places, each giving a new study or well."""

from datetime import date

from trustwell.deck.well_targets import targets_of, targets_on
from trustwell.gui.models.defaults import duration
from trustwell.gui.models.loaded_field import Field
from trustwell.gui.models.number_entry import rounded
from trustwell.runs.events import Started
from trustwell.study.control_keys import RATES, Drilling, Vary
from trustwell.study.decisions import Decisions, decided_well
from trustwell.study.neighbours import usual_bhp, usual_targets
from trustwell.study.schema import Study, Well
from trustwell.study.timetable import (
    as_date,
    day_of,
    forecast_day,
    given_controls,
    opening_day,
    rig_wells,
)
from trustwell.study.well_defaults import is_new

_USUAL_PACE = 90
"""Days a well."""
_GAS_PER_LIQUID = {"METRIC": 200.0, "FIELD": 1.0, "LAB": 200.0}
_THP_PER_BHP = 0.2


def decides_anything(study: Study) -> bool:
    has_order = study.drilling is not None and study.drilling.free_order
    return has_order or any(well.optimize or well.vary or well.optional for well in study.wells)


def deck_targets(study: Study, field: Field, well: Well) -> dict[str, float]:
    """With which the deck first lets its well flow in the forecast."""
    assert field.model is not None
    changes = targets_of(well.name, field.model.deck)
    day = forecast_day(study, field.model.deck)
    for each in (targets_on(changes, day), *(each for each in changes if each.day > day)):
        is_alike = each and (well.injects or "").upper() in ("", each.injects)
        if each and is_alike and each.role == well.role and all(each.targets.values()):
            return each.targets
    return {}


def usual_bounds(study: Study, field: Field, well: Well, key: str) -> tuple[date | float, ...]:
    """Around the latest value that the study or the deck gives, or else the neighbours'."""
    assert field.model is not None
    deck = field.model.deck
    if key == "opens":
        begins = well.opens if well.opens is not None else _rig_begins(study, field)
        first = day_of(begins, deck)
        last = float(round((first + duration(study, field)) / 2))
        return begins, as_date(last, deck) if isinstance(begins, date) else last
    known = {"bhp": usual_bhp(field.reservoir, well.role)}
    known |= {k: value for k, value in usual_targets(study, field.model, well).items() if value}
    in_deck = [each.targets for each in targets_of(well.name, deck) if each.role == well.role]
    for targets in (*in_deck, *(control.targets for control in given_controls(well, deck))):
        known |= {k: value for k, value in targets.items() if value}
    if key not in RATES:
        pressure = known.get(key, _THP_PER_BHP * known["bhp"])
        return rounded(0.75 * pressure), rounded(1.25 * pressure)
    rates = [known[rate] for rate in RATES if rate in known and rate != "gas_rate"]
    liquid = max(rates or [field.reservoir.pore_volume / duration(study, field) / 4])
    usual = liquid * _GAS_PER_LIQUID[deck.units.name] if key == "gas_rate" else liquid
    return 0.0, rounded(2 * known.get(key, usual))


def with_vary(well: Well, vary: Vary) -> Well:
    return well.changed(vary=vary, vary_from=well.vary_from if vary.targets else ())


def with_injected(well: Well) -> Well:
    """Without the rates of the fluid that it no longer injects, unless they are all it has."""
    other = {"water_rate" if well.injects == "gas" else "gas_rate": None} if well.injects else {}
    controls = [
        change.changed(**other) if change.targets.keys() - other else change
        for change in well.controls
    ]
    return with_vary(well.changed(controls=controls, **other), well.vary.changed(**other))


def with_rig(study: Study, field: Field) -> Study:
    """It takes the new wells that open first, and begins when they do."""
    assert field.model is not None
    deck = field.model.deck
    new = [well for well in study.wells if is_new(well, deck) and not well.vary.opens]
    first = min(new, key=lambda well: opening_day(well, deck) or 0.0, default=None)
    begins = first.opens if first else _rig_begins(study, field) or None
    room = duration(study, field) - (
        forecast_day(study, deck) if begins is None else day_of(begins, deck)
    )
    pace = min(_USUAL_PACE, rounded(max(room, 1) / (2 * max(len(new), 1)), 1))
    return study.changed(
        wells=[w.changed(opens=None) if w in new and w.opens == begins else w for w in study.wells],
        drilling=Drilling(begins=begins, days_per_well=pace),
    )


def without_rig(study: Study) -> Study:
    """Its wells all open when it began."""
    begins, waiting = study.drilling and study.drilling.begins, rig_wells(study)
    wells = [well.changed(opens=begins) if well in waiting else well for well in study.wells]
    return study.changed(wells=wells, drilling=None)


def starting_from(study: Study, started: Started, decisions: Decisions) -> Study:
    """With a run's values and order, and without its undrilled wells. What varied still does."""
    wells = {well.name: well for well in study.wells}
    gone = [name for name, each in decisions.items() if name in wells and not each.drilled]
    waiting = [well.name for well in rig_wells(study) if well.name in decisions]
    for well in study.wells:
        if well.vary and well.name in decisions:
            kept = {key: getattr(well, key) for key in ("vary", "vary_from", "optional")}
            kept |= {} if well.vary.opens else {"opens": well.opens}
            wells[well.name] = decided_well(well, decisions[well.name]).changed(**kept)
    in_order = iter(sorted(waiting, key=lambda name: decisions[name].opens or 0.0))
    names = [next(in_order) if name in waiting else name for name in wells]
    left = study.with_decisions({name: decisions[name] for name in gone})
    return left.changed(
        wells=[wells[name] for name in names if name not in gone],
        undrilled=[*study.undrilled, *(name for name in gone if name in started.deck_wells)],
    )


def _rig_begins(study: Study, field: Field) -> date | float:
    """Without a rig, when the forecast does."""
    if study.drilling and study.drilling.begins is not None:
        return study.drilling.begins
    if field.model and (day := forecast_day(study, field.model.deck)) > field.first_day:
        return as_date(day, field.model.deck)
    return field.first_day
