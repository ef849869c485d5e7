"""Every gap of Flow's that can be told from the deck. docs/simulators.md lists them in words."""

from collections.abc import Iterator

from trustwell.deck.gaps import cell_depths, idle_oil, misread_limits, rock_properties
from trustwell.deck.gaps.gap import (
    NEWEST,
    OLDEST,
    Finder,
    Gap,
    Place,
    either,
    is_unset,
    keywords,
    option,
    records,
    value,
)
from trustwell.deck.gaps.history_mode import late_history_modes, with_modes_in_wconhist
from trustwell.deck.gaps.nested_limits import modes_below_limits, with_limits_alone
from trustwell.deck.gaps.refused_keywords import effective_nonnc, listed
from trustwell.deck.gaps.reopened_wells import shut_before_opened, unheard_openings
from trustwell.deck.gaps.repeated_welspecs import misread_welspecs, with_depths_restated
from trustwell.deck.gaps.stale_potentials import limits_in_history, with_potentials
from trustwell.deck.gaps.stopped_wells import flowing_wells_stopped, shut_before_stopped
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.deck.schedule.group_records import GUIDE_SCALING, PROCEDURE
from trustwell.deck.timeline import SAME_DAY
from trustwell.deck.wells import dated_keywords

_OLD, _KNOWN = ("", OLDEST), ("", NEWEST)
_BEFORE_NEWEST = ("", "2025.10")
"""For what no Flow owns up to, as it is not known which release mended it."""
_EQUILIBRATION_OPTIONS, _SUB_CELLS = ("QUIESC", "MOBILE"), 9
_SHAPE_THE_GRID = ("COLUMNS", "COPYBOX", "OLDTRAN")
"""The engine declines the other consequential keywords, but leaves these to the initial files."""


def _equilibration_options(deck: Deck) -> Iterator[Place]:
    for keyword in deck.find("EQLOPTS"):
        words = [(item or "").strip().upper() for item in keyword.record.items]
        kept = [word for word in words if word and word not in _EQUILIBRATION_OPTIONS]
        items = dict(enumerate([*kept, *[None] * len(words)], 1))
        for word in (word for word in words if word in _EQUILIBRATION_OPTIONS):
            where = (0, f"{word} dropped", items) if kept else (None, f"{word} dropped", None)
            yield Place(keyword, *where)


def _tilted_cells(deck: Deck) -> Iterator[Place]:
    """Flow 2026.04 takes a positive number, but then even level cells get another state."""
    for keyword in deck.find("EQUIL"):
        for index, record in enumerate(keyword.records):
            if (count := record.integer(_SUB_CELLS, 0)) > 0:
                change = f"item 9 changed from {count} to -{count}: level, not tilted, sub-cells"
                yield Place(keyword, index, change, {_SUB_CELLS: -count})


def _consequential(shaping_the_grid: bool) -> Finder:
    return lambda deck: (
        place
        for place in listed("consequential")(deck)
        if (place.keyword.name in _SHAPE_THE_GRID) == shaping_the_grid
    )


def _has_lacking_workover(wecon: Record) -> bool:
    """A workover follows only from a limit on a ratio."""
    has_ratio = not all(is_unset(wecon, item) for item in (4, 5, 6, 13))
    return has_ratio and wecon.word(7) in ("+CON", "PLUG")


def _before_restart(deck: Deck) -> Iterator[Place]:
    for keyword, day, _ in dated_keywords(deck) if deck.restart else ():
        if keyword.name in ("GECON", "GCONSALE") and day < deck.first_day - SAME_DAY:
            yield Place(keyword, None, "does not hold after the restart", {})


def _has_wetting_curvature(ehystr: Record) -> bool:
    return ehystr.integer(2, 0) == 4 and ehystr.number(3, 1.0) != 1


GAPS = (
    Gap(
        "lacks this option",
        either(keywords("OPTIONS"), _equilibration_options, _tilted_cells),
        stage="reading",
    ),
    Gap("lacks this keyword", _consequential(True), _KNOWN, stage="start"),
    Gap("lacks this keyword", _consequential(False), _KNOWN),
    Gap("passes over this keyword", listed("passed over by 2022.10"), _OLD),
    # The grid and the rock.
    Gap(
        "passes over DEPTH in EDIT",
        cell_depths.edited_depths,
        mend=cell_depths.with_grid_at_its_depths,
        stage="start",
    ),
    Gap("passes over this keyword", effective_nonnc, _BEFORE_NEWEST, stage="start"),
    Gap("passes over this keyword", keywords("EDITNNCR"), _OLD, stage="start"),
    Gap(
        "takes a capillary pressure from an array operation as pascals",
        rock_properties.capillary_operations,
        _OLD,
        rock_properties.with_pascals,
        mends_any_flow=False,
        stage="start",
    ),
    Gap(
        "gives the first ROCK table to all regions",
        rock_properties.rock_tables_by_region,
        _BEFORE_NEWEST,
        rock_properties.with_rock_regions_named,
    ),
    Gap("lacks STRESS", option("ROCKOPTS", 1, "STRESS", "PRESSURE"), _KNOWN),
    Gap("passes over STORE", option("ROCKOPTS", 2, "STORE", "NOSTORE"), _OLD),
    Gap(
        "passes over this option of hysteresis",
        records("EHYSTR", _has_wetting_curvature, "item 3 dropped", {3: None}),
        _KNOWN,
    ),
    Gap("passes over this option of hysteresis", value("EHYSTR", 7, "DRAIN"), _KNOWN),
    # Gas and water without oil.
    Gap(
        "scales the middle points of a gas–water deck wrongly",
        idle_oil.in_gas_water(idle_oil.middle_points),
    ),
    Gap(
        "gets aquifers and scaled end points wrong in a gas–water deck",
        idle_oil.in_gas_water(keywords("AQUCT", "AQUFETP", "AQUFLUX", "ENDSCALE")),
        mend=idle_oil.with_idle_oil,
    ),
    Gap(
        "cannot read SGWFN, nor equilibrate gas with water alone",
        idle_oil.in_gas_water(keywords("SGWFN", "EQUIL")),
        _OLD,
        idle_oil.with_idle_oil,
    ),
    # Wells.
    Gap(
        "lets a flowing well flow on after STOP",
        flowing_wells_stopped,
        ("2025.10", NEWEST),
        shut_before_stopped,
    ),
    Gap(
        "does not open a well again that it has stopped",
        unheard_openings,
        ("2025.10", NEWEST),
        shut_before_opened,
    ),
    Gap(
        "turns injectors into producers at WHISTCTL",
        late_history_modes,
        mend=with_modes_in_wconhist,
    ),
    Gap("misreads a repeated WELSPECS", misread_welspecs, _BEFORE_NEWEST, with_depths_restated),
    Gap(
        "passes over a limit that the injector's WCONINJE lacks",
        misread_limits.limits_that_wconinje_lacks,
        mend=misread_limits.with_room_for_limits,
    ),
    Gap(
        "takes a rate as metric where a default stood before it",
        misread_limits.rates_taken_as_metric,
        mend=misread_limits.with_rates_in_own_units,
    ),
    Gap(
        "shuts a dry well whose control mode is WRAT",
        misread_limits.water_targets,
        mend=misread_limits.with_water_targets_as_limits,
    ),
    Gap(
        "passes over a liquid limit of 0 while no water flows",
        misread_limits.liquid_limits_of_zero,
        mend=misread_limits.with_other_oil_limits,
    ),
    Gap("shuts an injector on a THP limit, or aborts", misread_limits.thp_limits, _OLD),
    Gap(
        "passes over the workovers +CON and PLUG",
        records("WECON", _has_lacking_workover, "the workover changed to CON", {7: "CON"}),
    ),
    Gap("does not end the run for a well", option("WECON", 8, "YES", "NO")),
    Gap("opens no follow-on well", value("WECON", 9, "'")),
    Gap("passes over a second water cut", value("WECON", 11)),
    Gap("passes over a limit on the gas–liquid ratio", value("WECON", 13)),
    Gap("passes over a least reservoir rate", value("WECON", 16)),
    Gap("passes over the start-up time", value("WTEST", 5)),
    Gap(
        "has no drift flux", records("WELSEGS", lambda r: r.word(7) == "DF", "HO for DF", {7: "HO"})
    ),
    Gap(
        "passes over a device's greatest rate",
        either(value("WSEGSICD", 12), value("WSEGAICD", 12)),
    ),
    Gap(
        "does not shut a device",
        either(option("WSEGSICD", 13, "SHUT", "OPEN"), option("WSEGAICD", 15, "SHUT", "OPEN")),
    ),
    # Groups.
    Gap("does not scale a guide rate", value("WGRUPCON", GUIDE_SCALING, 1)),
    Gap("lacks this procedure", option("GCONPROD", PROCEDURE, "CON +CON PLUG", "RATE"), _KNOWN),
    Gap("lacks this procedure", option("GCONPROD", PROCEDURE, "WELL", "RATE"), _OLD),
    Gap(
        "uses outdated potentials for wells that follow their history",
        limits_in_history,
        mend=with_potentials,
    ),
    Gap(
        "may pass a limit on injection above a group's own",
        modes_below_limits,
        mend=with_limits_alone,
    ),
    Gap("lacks this procedure", option("GCONSALE", 5, "CON +CON WELL PLUG MAXR END", "RATE")),
    Gap("does not take this keyword across a restart", _before_restart),
)
