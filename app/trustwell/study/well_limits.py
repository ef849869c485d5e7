"""Which of a study's limits hold for a well."""

from trustwell.study.contacts import CONTACTS
from trustwell.study.schema import Constraints, Limits, Well

_SHAPE_LIMITS = ("length", "depth", "layers", "inclination", "azimuth", *CONTACTS)
_HOLE_LIMITS = ("dogleg", "measured_depth")


def inapplicable(well: Well) -> tuple[str, ...]:
    """The limits that cannot apply: a one-point well is vertical and runs through every layer."""
    if len(set(well.path)) != 1:
        return ()
    return _SHAPE_LIMITS if well.platform else (*_SHAPE_LIMITS, *_HOLE_LIMITS)


def limits_of(well: Well, constraints: Constraints) -> Limits:
    """The well's own limits, and the study's where it has none and they can apply."""
    idle = inapplicable(well)
    own = {key: getattr(well, key) for key in Limits.model_fields}
    shared = {key: getattr(constraints, key) for key in own if own[key] is None and key not in idle}
    return Limits.model_construct(**own | shared)
