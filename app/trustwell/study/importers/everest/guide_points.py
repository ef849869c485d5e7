"""A well's targets from Everest's controls.

p1 is the heel and p3 the toe. p2 lies the share a along the line between them seen from above, the
share b of its length to the right of it, and the share c of the way from the toe's depth to the
heel's.
"""

import math
from dataclasses import dataclass
from typing import Any

from trustwell.study.importers.config_node import Node

_POINTS = {"heel": ("p1_x", "p1_y", "p1_z"), "toe": ("p3_x", "p3_y", "p3_z")}
_MIDDLE = ("p2_a", "p2_b", "p2_c")
_OF_PLATFORMS = ("platform_x", "platform_y", "platform_k")
_OF_THE_OPTIMIZER = ("perturbation_type", "auto_scale", "scaled_range", "sampler", "control_type")


@dataclass(frozen=True)
class _Variable:
    guess: float
    least: float
    most: float
    step: float
    is_free: bool


class GuidePoints:
    def __init__(self, root: Node, trajectory: Node, left: list[str]) -> None:
        self._root, self._left = root, left
        self._variables: dict[tuple[str, str], _Variable] = {}
        # Older configurations give the controls as shares of a scale.
        scales, origins = (trajectory.child(key, False) for key in ("scales", "references"))
        for control in root.children("controls"):
            name = control.text("name")
            if name not in (*_POINTS["heel"], *_POINTS["toe"], *_MIDDLE, *_OF_PLATFORMS):
                left.append(f"The control {name} is left out.")
                control.skip()
                continue
            control.skip("type", *_OF_THE_OPTIMIZER)
            scale, origin = scales.number(name[-1], 1), origins.number(name[-1], 0)
            for variable in control.children("variables"):
                guess, least, most, step = (
                    _inherited(variable, control, key, default)
                    for key, default in (
                        *(("initial_guess", None), ("min", -math.inf), ("max", math.inf)),
                        ("perturbation_magnitude", 0.0),
                    )
                )
                variable.skip(*_OF_THE_OPTIMIZER)
                kind = variable if variable.has("perturbation_type") else control
                if (
                    kind.choice("perturbation_type", ("absolute", "relative"), "absolute")
                    == "relative"
                ):
                    step = step * (most - least) if math.isfinite(most - least) else 0.0
                control.skip("enabled")
                switch = variable if variable.has("enabled") else control
                self._variables[name, variable.text("name")] = _Variable(
                    guess=origin + scale * guess,
                    least=origin + scale * least,
                    most=origin + scale * most,
                    step=scale * step,
                    is_free=(switch.flag("enabled") or not switch.has("enabled")) and least < most,
                )

    def path(self, well: str) -> list[list[float]]:
        heel, toe, (a, b, c) = (
            [self._of(well, control).guess for control in controls]
            for controls in (*_POINTS.values(), _MIDDLE)
        )
        east, north = toe[0] - heel[0], toe[1] - heel[1]
        middle = (
            heel[0] + a * east + b * north,
            heel[1] + a * north - b * east,
            toe[2] + c * (heel[2] - toe[2]),
        )
        return [[round(value, 3) for value in point] for point in (heel, middle, toe)]

    def freedom(self, well: str) -> dict[str, Any]:
        """The well's `optimize` and `free`."""
        free = [
            f"{point}.{control[-1]}"
            for point, controls in _POINTS.items()
            for control in controls
            if self._of(well, control).is_free
        ]
        a, b, c = (self._of(well, control).is_free for control in _MIDDLE)
        # Everest's middle point goes along with the ends.
        moves = {axis: any(word[-1] in axis for word in free) for axis in ("xy", "z")}
        free += ["bends.x", "bends.y"] * (a or b or moves["xy"]) + ["bends.z"] * (c or moves["z"])
        return {"optimize": bool(free), "free": free if 0 < len(free) < 9 else None}

    def platforms(self) -> list[str]:
        """Those that a control names."""
        return list(dict.fromkeys(name for key, name in self._variables if key in _OF_PLATFORMS))

    def of_platform(self, platform: Node, key: str, default: float | None = None) -> float:
        name = platform.text("name")
        if (variable := self._variables.get((f"platform_{key}", name))) is None:
            if default is None and not platform.has(key):
                cause = f"has no platform_{key} for the platform {name}, which has no {key} either"
                raise self._root.error("controls", cause)
            return platform.number(key, default)
        platform.skip(key)
        if variable.is_free:
            self._left.append(
                f"The {key} of {name} stays at its initial guess: platforms do not move."
            )
        return variable.guess

    def limits(self, well: str) -> dict[str, Any]:
        """The box and the depths that hold the bounds of its heel and its toe."""
        spans = {}
        for axis in "xyz":
            ends = [self._of(well, f"{point}_{axis}") for point in ("p1", "p3")]
            bounds = [(e.least, e.most) if e.is_free else (e.guess, e.guess) for e in ends]
            if not any(end.is_free for end in ends):
                bounds += [(end.least, end.most) for end in ends]
            span = min(least for least, _ in bounds), max(most for _, most in bounds)
            if not 0 < span[1] - span[0] < math.inf:
                continue
            spans[axis] = span
            if any(end.is_free and (end.least, end.most) != span for end in ends):
                self._left.append(
                    f"Heel and toe differ in their bounds on {axis}; both now have the widest."
                )
        if ("x" in spans) != ("y" in spans):
            self._left.append(f"The bounds of {well} are left out: a box needs both x and y.")
        if any(self._of(well, control).is_free for control in _MIDDLE):
            self._left.append(
                "The bounds on p2_a, p2_b and p2_c are left out: the bend moves freely."
            )
        box = [spans["x"], spans["y"]] if "x" in spans and "y" in spans else None
        return {"box": box, "depth": spans.get("z")}

    def step(self) -> float:
        """The greatest perturbation of a place, or 0."""
        return max(each.step for axis in "xy" for each in self._along(axis))

    def _along(self, axis: str) -> list[_Variable]:
        controls = (f"p1_{axis}", f"p3_{axis}")
        return [each for (name, _), each in self._variables.items() if name in controls]

    def _of(self, well: str, control: str) -> _Variable:
        if (control, well) not in self._variables:
            raise self._root.error("controls", f"has no {control} for the well {well}")
        return self._variables[control, well]


def _inherited(variable: Node, control: Node, key: str, default: float | None) -> float:
    control.skip(key)
    source = control if control.has(key) and not variable.has(key) else variable
    return source.number(key) if source.has(key) or default is None else default
