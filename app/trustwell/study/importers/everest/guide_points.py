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
            control.skip("type")
            scale, origin = scales.number(name[-1], 1), origins.number(name[-1], 0)
            for variable in control.children("variables"):
                guess, least, most, step = (
                    _inherited(variable, control, key, default)
                    for key, default in (
                        *(("initial_guess", None), ("min", -math.inf), ("max", math.inf)),
                        ("perturbation_magnitude", 0.0),
                    )
                )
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

    def of_platform(self, platform: Node, key: str, default: float | None = None) -> float:
        name = platform.text("name")
        if (variable := self._variables.get((f"platform_{key}", name))) is None:
            return platform.number(key, default)
        platform.skip(key)
        self._left.append(f"The {key} of {name} stays at its initial guess: platforms do not move.")
        return variable.guess

    def constraints(self) -> dict[str, Any]:
        """The box and the depths that hold every heel's and toe's bounds."""
        spans = {}
        for axis in "xyz":
            bounds = {(each.least, each.most) for each in self._along(axis)}
            span = min(least for least, _ in bounds), max(most for _, most in bounds)
            if not math.isfinite(span[1] - span[0]):
                continue
            spans[axis] = span
            if len(bounds) > 1:
                self._left.append(
                    f"The bounds on {axis} differ from point to point; all now have the widest,"
                    f" {span[0]:.10g} to {span[1]:.10g}."
                )
        self._left.append("The bounds on p2_a, p2_b and p2_c are left out: the bend moves freely.")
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
