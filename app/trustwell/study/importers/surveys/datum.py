"""The height from which a survey counts, and the depths of its stations below sea level."""

from dataclasses import dataclass

import numpy as np

from trustwell.arrays import Floats
from trustwell.study.importers.surveys.context import BY_THE_STUDY, Context
from trustwell.study.importers.surveys.lengths import Lengths
from trustwell.study.importers.surveys.unit_names import METRES

_SAME = 0.5
"""Metres."""
_WHOLE_HOLE = 100.0
"""Metres. A hole whose ends differ by this much in depth goes down."""


@dataclass(frozen=True, eq=False)
class Datum:
    """In metres."""

    height: float | None
    """Above sea level. None if the file's depths are below sea level, and it says no more."""
    depths: Floats | None
    """Below sea level, if the file has a column of them."""
    account: str


def datum_of(context: Context, lengths: Lengths, md: Floats | None, drop: float | None) -> Datum:
    """`drop` is how far the hole goes down by its angles."""
    columns, site = context.columns, context.site
    down = {k: _downwards(lengths.metres(k), drop) for k in ("tvd", "tvdss") if k in columns}
    tvd, tvdss = down.get("tvd"), down.get("tvdss")
    at_top = md is not None and abs(md[0]) < _SAME
    if tvd is not None and tvdss is None and context.keys.columns.tvd is None:
        is_off_zero = (at_top and abs(tvd[0]) > _SAME) or tvd[0] < -_SAME
        if is_off_zero or context.stated("tvd from the sea"):
            tvd, tvdss = None, tvd
    shown = None
    if tvd is not None and tvdss is not None:
        shown = _difference(context, tvd, tvdss)
    if md is not None and tvdss is not None and at_top:
        shown = float(md[0] - tvdss[0])
    if context.keys.datum is not None:
        height, why = context.keys.datum * METRES[site.unit], BY_THE_STUDY
        if tvd is None and tvdss is not None:
            own = next((value for value, _ in _stated(context, lengths)), height)
            tvd = tvdss + (own if shown is None else shown)
        tvdss = None
    elif found := _of_the_file(context, lengths, shown, is_needed=tvdss is None):
        height, why = found
        if tvdss is not None and shown is None:
            _check_plain_depth(context, tvdss, height)
    elif tvdss is not None:
        return Datum(None, tvdss, "not needed, as the file's depths are below sea level")
    else:
        _check_unknown_depths(context)
        height, why = _of_the_platform(context)
    where = f"{site.length(abs(height))} {'above' if height > 0 else 'below'} sea level"
    account = f"{where if abs(height) > 1e-3 else 'sea level'}, {why}"
    return Datum(height, tvdss if tvdss is not None or tvd is None else tvd - height, account)


def _downwards(values: Floats, drop: float | None) -> Floats:
    """Some count depth upwards, as Petrel's Z."""
    change = values[-1] - values[0]
    if drop is not None and abs(drop) > _WHOLE_HOLE / 10:
        return values if change * drop >= 0 else -values
    sign = change if abs(change) > _WHOLE_HOLE else values[np.abs(values).argmax()]
    return values if sign >= 0 else -values


def _difference(context: Context, tvd: Floats, tvdss: Floats) -> float:
    heights = tvd - tvdss
    if (bad := np.flatnonzero(np.abs(heights - heights[0]) > 2 * _SAME)).size:
        one, other = (context.columns[key].label for key in ("tvd", "tvdss"))
        first, here = (context.site.length(heights[n]) for n in (0, bad[0]))
        cause = f"{one} and {other} differ by {first} in the first row, and by {here} in this"
        raise context.survey.error(int(bad[0]), cause)
    return float(heights[0])


def _check_plain_depth(context: Context, depths: Floats, height: float) -> None:
    """A column `Depth` is below the sea, unless the file names a datum that it may count from."""
    column, keys = context.columns.get("tvdss"), context.keys.columns
    is_plain = column and column.title.meaning == "depth" and keys.tvdss is None
    if column and is_plain and abs(height) > _SAME and abs(depths[0] + height) > _SAME:
        cause = f"{column.label} may count from the datum, as tvd, or from the sea, as tvdss"
        raise context.survey.question("columns", cause)


def _check_unknown_depths(context: Context) -> None:
    """A column that keeps one distance from TVD is a depth from another level, such as the sea."""
    if (tvd := context.columns.get("tvd")) is None or np.ptp(tvd.values) < _WHOLE_HOLE:
        return
    for label, values in context.columns.unknown.items() if not context.site.depth else ():
        for gaps in (tvd.values - values, tvd.values + values):
            if np.ptp(gaps) < _SAME < abs(gaps[0]):
                cause = f"{label} differs from {tvd.label} by {abs(gaps[0]):.2f}, and may be tvdss"
                raise context.survey.question("datum", cause)


def _stated(context: Context, lengths: Lengths) -> list[tuple[float, str]]:
    """Heights in metres, and what states each."""
    found = [
        (said.value * METRES[said.word or lengths.depths.name], f"line {said.line}")
        for said in context.stated("datum")
    ]
    if "datum" in context.columns:
        heights = np.unique(lengths.metres("datum")).tolist()
        found += [(height, f"the column {context.columns['datum'].label}") for height in heights]
    return found


def _of_the_file(
    context: Context, lengths: Lengths, shown: float | None, is_needed: bool
) -> tuple[float, str] | None:
    columns, survey, site = context.columns, context.survey, context.site
    if "md" in columns and columns["md"].title.reference == "sea" and "tvd" not in columns:
        return 0.0, f"as the title {columns['md'].label} says"
    found = [(height, f"{where} says") for height, where in _stated(context, lengths)]
    if shown is not None and not (shown == 0 and found and context.stated("tvd from the sea")):
        found.insert(0, (shown, "the file's depths show"))
    if other := next((each for each in found if abs(each[0] - found[0][0]) > _SAME), None):
        said = (f"{why} {site.length(height)}" for height, why in (found[0], other))
        raise survey.question("datum", f"the datum's height is not clear: {', and '.join(said)}")
    if shown is None and is_needed:
        unclear = [] if found else context.stated("height")
        if survey.next_well and not unclear:  # Below another well's rows, it may be that well's.
            unclear = [said for said in context.stated("datum") if said.line > survey.next_well]
        for ground in context.stated("ground") if found else ():
            level = ground.value * METRES[ground.word or lengths.depths.name]
            may_add = level > _SAME and any(not said.rank for said in context.stated("datum"))
            if may_add or level > found[0][0] + _SAME:
                unclear = context.stated("datum")
        if unclear and not site.depth:
            cause = "it is not clear from this how high the datum is above sea level"
            raise survey.question("datum", cause, unclear[0].line)
        if unclear:
            return None
    return (found[0][0], f"as {found[0][1]}") if found else None


def _of_the_platform(context: Context) -> tuple[float, str]:
    site, columns = context.site, context.columns
    if site.depth:
        return -site.depth * METRES[site.unit], f"that of platform {site.platform}"
    from_rig = any(column.title.reference == "rig" for column in columns.values())
    if (from_rig or context.stated("from the rig")) and not site.platform:
        cause = "depths count from the rig floor (KB), and nothing says how high that is"
        raise context.survey.question("datum", cause)
    return 0.0, "as neither the file nor a platform's `depth` gives the rig floor's height"
