"""The best wells as a driller reads them: a line for each, and its survey."""

import numpy as np

from trustwell.reporting.charts.survey_charts import dogleg_unit
from trustwell.reporting.markup import Row
from trustwell.reservoir.grid import MapAxes
from trustwell.reservoir.model import Reservoir
from trustwell.study.drilled_wells import Completion
from trustwell.study.schema import Well
from trustwell.study.survey_keys import SurveyKeys

_ROW_METRES = 100.0
"""Between the rows of a survey, besides those where something happens."""


def holes_table(wells: list[tuple[Well, Completion]], reservoir: Reservoir) -> list[Row]:
    unit = reservoir.units.length
    rows: list[Row] = [
        (
            *("Well", "Platform", f"Measured depth ({unit})", f"Heel to toe ({unit})"),
            *(f"Open ({unit})", "Most inclination (°)"),
            f"Most dogleg ({dogleg_unit(reservoir.units)})",
        )
    ]
    for well, completion in wells:
        hole = completion.trajectory
        figures = hole.measured_depth, hole.length, completion.open_length, hole.inclination.max()
        numbers = *(f"{value:,.1f}" for value in figures), f"{hole.max_dogleg:.2f}"
        rows.append((well.name, well.platform or "", *numbers))
    return rows


def survey_rows(completion: Completion, reservoir: Reservoir, axes: MapAxes | None) -> list[Row]:
    """The stations where something happens, and others at even steps; on the map."""
    hole, units = completion.trajectory.on_map(axes), reservoir.units
    remarks = {0: "surface"} if hole.targets[0] and hole.md[0] == 0 else {0: ""}
    if remarks[0] and len(deviated := np.flatnonzero(hole.inclination > 0.01)):
        remarks.setdefault(max(int(deviated[0]) - 1, 0), "kick-off")
    bends = (f"bend {number}" for number in range(1, len(hole.targets) - 1))
    remarks |= dict(zip(hole.targets.tolist(), ["heel", *bends, "toe"], strict=True))
    even = np.unique(hole.md // (_ROW_METRES / units.metres), return_index=True)[1]
    stations = np.unique([*remarks, *even, len(hole.md) - 1])
    # Each row has the greatest dogleg since the one before, so that none goes unseen.
    doglegs = [0.0, *np.maximum.reduceat(hole.dogleg, stations[:-1] + 1)]
    table = np.column_stack([hole.md, hole.inclination, hole.azimuth, hole.depth, hole.x, hole.y])
    places = (f"East ({axes.unit})", f"North ({axes.unit})") if axes else ("x", "y")
    rows: list[Row] = [
        (
            *("", f"MD ({units.length})", "Inclination (°)", "Azimuth (°)"),
            *(f"Depth ({units.length})", *places, f"Dogleg ({dogleg_unit(units)})"),
        )
    ]
    for station, dogleg in zip(stations.tolist(), doglegs, strict=True):
        numbers = (f"{value:.1f}" for value in table[station])
        rows.append((remarks.get(station, ""), *numbers, f"{dogleg:.2f}"))
    return rows


def open_sentence(completion: Completion, reservoir: Reservoir) -> str:
    stretches = ", ".join(f"{top:.1f}–{bottom:.1f}" for top, bottom in completion.open_stretches)
    return f"Open at measured depths of {stretches} {reservoir.units.length}." if stretches else ""


def survey_key(well: Well) -> object:
    """The well's `survey` as a study has it, but without the file's folder."""
    if isinstance(well.survey, SurveyKeys):
        return well.survey.model_dump(mode="json", exclude_defaults=True) | {
            "file": well.survey.file.name
        }
    return well.survey and well.survey.name
