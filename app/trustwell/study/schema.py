"""The study file's schema. Descriptions double as the window's tooltips."""

import math
import re
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from trustwell.study.control_keys import (
    RATES,
    Capacity,
    ControlChange,
    Day,
    Drilling,
    Targets,
    Vary,
    in_time_order,
)
from trustwell.study.decisions import Decisions, decided_study, is_in_deck
from trustwell.study.drilling_keys import (
    Constraints,
    Limits,
    Perforate,
    Platform,
    Station,
    in_hole_order,
)
from trustwell.study.economics_keys import Economics
from trustwell.study.section import Layer, NotNegative, Polygon, Positive, Range, Section
from trustwell.study.survey_keys import SurveyKeys

__all__ = [
    "RATES",
    "Constraints",
    "ControlChange",
    "Economics",
    "Limits",
    "Perforate",
    "Platform",
    "Polygon",
    "Range",
    "Section",
    "Targets",
]

FORMAT = 1

SimulatorName = Literal["auto", "builtin", "flow", "eclipse"]
Point = tuple[float, ...]
WellPath = tuple[Point, ...]
"""Heel, any bends and toe as (x, y, depth); or one (x, y) for a vertical well."""

_NAME = re.compile(r"\w[^'\"*?\\\x00-\x1f\x7f-\x9f\u2028\u2029]{0,63}")
_TERM = re.compile(r"[A-Z][A-Z0-9_+-]{1,7}(:[^:@'\"*?\x00-\x1f]{1,64})?(@\d+(\.\d*)?)?")
_FREE = re.compile(r"((heel|toe|bends|bend[1-9]\d*)(\.[xyz])?)|[xyz]")


def _deck_name(name: str) -> str:
    name = name.strip(" ")
    if not _NAME.fullmatch(name) or "--" in name:
        raise ValueError(
            f"{name!r} cannot stand in a deck: begin with a letter or digit, and use no quotes,"
            " backslash, *, ? or --"
        )
    return name


def _well_path(path: WellPath) -> WellPath:
    sizes = {len(point) for point in path}
    if path and sizes != ({2} if len(path) == 1 else {3}):
        raise ValueError(
            "a path is [[x, y]] for a vertical well, or heel, bends and toe as [x, y, depth]"
        )
    return path


def is_same_path(one: WellPath, other: WellPath) -> bool:
    """But for rounding."""
    return len(one) == len(other) and all(
        len(a) == len(b) and math.dist(a, b) < 1e-6 for a, b in zip(one, other, strict=True)
    )


def _freedom(text: str) -> str:
    if not _FREE.fullmatch(text.lower()):
        raise ValueError(f"{text!r} is none of heel, toe, bends, bend1, x, y, z, heel.x and so on")
    return text.lower()


def _terms(weights: dict[str, float]) -> dict[str, float]:
    terms = {key.strip().upper(): weight for key, weight in weights.items()}
    if len(terms) < len(weights):
        raise ValueError("a vector is named twice")
    for key in terms:
        if not _TERM.fullmatch(key) or (key[0] in "WG") != (":" in key) or key[0] not in "FWG":
            raise ValueError(
                f"{key!r} is no field, group or well vector; write FOPT, 'WOPT:PROD1',"
                " or 'FOPT@365' for its value on a day"
            )
    return terms


Name = Annotated[str, AfterValidator(_deck_name)]


class Schedule(Section):
    days: Positive | None = None
    """Days from the deck's start to the end of the simulation. Unset: the deck's own end."""
    max_step_days: Positive | None = None
    """Longest time step for Flow and ECLIPSE. Unset: a 200th of the forecast, at least a day."""
    forecast_from: Day | None = None
    """The study changes nothing before this date, or day. Unset: the end of the deck's history.
    0 allows a study in hindsight."""


class Well(Targets, Limits):
    name: Name
    """Up to eight characters, or the name of a deck's well, whose path this one replaces."""
    role: Literal["producer", "injector"]
    """Whether it produces or injects."""
    injects: Literal["water", "gas"] | None = None
    """What an injector injects. Unset: what the deck's well of this name injects, or water."""
    path: Annotated[WellPath, AfterValidator(_well_path)] = ()
    """Heel, any bends and toe as [x, y, depth]; or [[x, y]] for a vertical well.
    Unset: a deck's well keeps its connections, and only its controls change."""
    survey: Path | SurveyKeys | None = None
    """A survey file that gives the hole instead of a path, relative to this file; or a table with
    that `file` and how to read it."""
    stations: Annotated[tuple[Station, ...], AfterValidator(in_hole_order)] = ()
    """The survey as it was read, which a run keeps: [md, x, y, depth, inclination, azimuth] in the
    grid's coordinates. The hole is this until its path changes."""
    survey_reading: str | None = None
    """How the file of those stations was read."""
    platform: str | None = None
    """The platform that the well is drilled from. Its path then holds its targets."""
    perforate: Perforate | None = None
    """Where the well is open. Unset: in every active cell that it crosses."""
    follow_layer: Layer | None = None
    """The well follows the middle of this layer, whatever depths its path gives."""
    below_top: NotNegative | None = None
    """The well keeps this far below the top of the reservoir, or of the layer that it follows."""
    radius: Positive | None = None
    """Radius of the bore. Unset: that of the deck's well of this name, or 0.1 m."""
    if TYPE_CHECKING:  # As the attribute reads: see _ZeroIfUnset.
        skin: float = 0.0
    else:
        skin: float | None = None
        """Skin factor of every connection. Unset: 0, or the deck well's quality of completion."""
    optimize: bool = False
    """Whether the optimizer may move this well."""
    free: tuple[Annotated[str, AfterValidator(_freedom)], ...] | None = None
    """What may move: heel, toe, bends, bend1, x, y, z, heel.x and so on. Unset: everything."""
    group: Name | None = None
    """The group that the well belongs to. Unset: the deck's; for a new well, its neighbours'."""
    opens: Day | None = None
    """A date, or days from the deck's start. Unset: when the forecast begins."""
    controls: tuple[ControlChange, ...] = ()
    """Later changes of rates and pressure."""
    keeps_targets: bool | None = None
    """Whether the deck's rate target holds beside the study's controls, as its limits do.
    Unset: unless the study gives the well a rate in its place."""
    vfp_table: Annotated[int, Field(ge=1)] | None = None
    """Number of the deck's VFP table for thp. Unset: that of the deck's well of this name."""
    vary: Vary = Vary()
    """The rates, pressures or opening day that the search may change, with their bounds."""
    vary_from: Annotated[tuple[Day, ...], AfterValidator(in_time_order)] = ()
    """Dates, or days, on which what varies takes a new value. Unset: one value throughout."""
    optional: bool = False
    """Whether the search may leave it undrilled."""

    @property
    def given_skin(self) -> float | None:
        """None where the study leaves the skin to the deck's well; `skin` then reads 0."""
        skin: float | None = vars(self)["skin"]
        return skin

    @property
    def survey_keys(self) -> SurveyKeys | None:
        """The `survey` as a table, also where it is only a file."""
        return SurveyKeys(file=self.survey) if isinstance(self.survey, Path) else self.survey

    @property
    def only_frees(self) -> bool:
        """Whether a rate varies in no other's place, so that the deck's target must stay."""
        given = {key for each in (self, *self.controls) for key in each.targets}
        varies = not self.vary.targets.keys().isdisjoint(RATES)
        return self.keeps_targets is None and varies and given.isdisjoint(RATES)

    def changed(self, **changes: object) -> Self:
        """With another path it is no longer the surveyed hole; another survey is read afresh."""
        well = super().changed(**changes)
        if not self.stations or "stations" in changes:
            is_stale = well.survey_reading and not well.stations
            return well.model_copy(update={"survey_reading": None}) if is_stale else well
        if well.survey not in (None, self.survey):
            return super().changed(
                **{"stations": (), "survey_reading": None, "path": (), **changes}
            )
        if self.path and not is_same_path(self.path, well.path):
            return well.model_copy(update={"survey": None, "stations": (), "survey_reading": None})
        return well

    @field_validator("survey", mode="before")
    @classmethod
    def _file_or_table(cls, survey: object) -> object:
        """Chosen here, so that an error names the one key that is wrong."""
        if isinstance(survey, dict | SurveyKeys):
            return SurveyKeys.model_validate(survey).shortest
        if survey is None or isinstance(survey, str | Path):
            return survey
        raise ValueError("give a file's name, or a table with `file`")

    @model_validator(mode="after")
    def _controls_suit_the_role(self) -> Self:
        everything: list[Targets | Vary] = [self, *self.controls, self.vary]
        for targets in everything:
            produces = targets.oil_rate is not None or targets.liquid_rate is not None
            if self.role == "injector" and produces:
                raise ValueError(
                    "an injector takes water_rate, gas_rate, reservoir_rate, bhp or thp"
                )
        in_time_order(tuple(control.day for control in self.controls), "the days of the controls")
        return self


class _ZeroIfUnset:
    """Released programs read `Well.skin` as a number.

    Pydantic copies, compares and saves the stored value, so an unset skin stays unset.
    """

    def __get__(self, well: Well | None, owner: type) -> float:
        if well is None:  # Or pydantic would take this for a subclass's default.
            raise AttributeError("skin")
        return well.given_skin or 0.0

    def __set__(self, well: Well, skin: float) -> None:
        """Python prefers a descriptor to the stored value only if it has this method."""
        raise AttributeError("a Well is frozen")


Well.skin = _ZeroIfUnset()  # type: ignore[assignment]


class Objective(Section):
    weights: Annotated[dict[str, float], AfterValidator(_terms)] | None = None
    """Summary vectors and their weights, summed. Unset, without npv: FOPT − 0.2·FWPT;
    on a gas field the gas counts too."""
    npv: Economics | None = None
    """Net present value, added to the weighted sum if there is one."""
    sense: Literal["maximize", "minimize"] = "maximize"
    """Whether more or less is better."""
    risk: Literal["mean", "percentile", "cvar"] = "mean"
    """How the realizations' objectives become one figure."""
    level: Annotated[float, Field(gt=0, le=100)] = 10.0
    """Per cent, from the bad end: the percentile, or the share that CVaR averages."""
    min_realizations: Annotated[int, Field(ge=1)] | None = None
    """Wells count while so many realizations can be simulated. Unset: all must."""

    @property
    def terms(self) -> dict[str, float]:
        if self.weights is not None:
            return self.weights
        return {} if self.npv else {"FOPT": 1.0, "FWPT": -0.2}

    @property
    def sign(self) -> float:
        """1 where more is better, −1 where less is."""
        return 1.0 if self.sense == "maximize" else -1.0

    @model_validator(mode="after")
    def _measures_something(self) -> Self:
        if not self.terms and self.npv is None:
            raise ValueError("give weights, npv or both")
        return self


class Optimizer(Section):
    method: Literal["adaptive", "classic"] = "adaptive"
    """Adaptive reuses every simulation; classic builds a full quadratic anew each iteration."""
    step: Literal["cauchy", "dogleg", "double-dogleg", "steihaug", "exact"] = "dogleg"
    """How the classic method finds the model's best point inside the trust region."""
    initial_radius: Positive = 100.0
    """How far the first step may move the wells."""
    min_radius: Positive = 5.0
    """The search around a well ends when the radius falls below this."""
    max_radius: Positive | None = None
    """The radius never grows beyond this. Unset: the size of the grid."""
    expansion: Annotated[float, Field(ge=1)] = 1.5
    """The radius is multiplied by this after a good step."""
    contraction: Annotated[float, Field(gt=0, lt=1)] = 0.5
    """The radius is multiplied by this after a poor step."""
    accept_ratio: Annotated[float, Field(ge=0, lt=1)] = 0.1
    """η₁: a step is accepted when it gains at least this share of what the model predicted."""
    good_ratio: Annotated[float, Field(gt=0, le=1)] = 0.75
    """η₂: a step is good when it gains at least this share of what the model predicted."""
    pivot_threshold: Annotated[float, Field(gt=0, le=0.25)] = 0.25
    """Least pivot when the classic method chooses well-poised sample points."""
    max_simulations: Annotated[int, Field(ge=1)] = 300
    """The search ends after this many sets of wells have been simulated on the full grid."""
    max_minutes: Positive | None = None
    """The run ends within about this time, verification included."""
    seed: Annotated[int, Field(ge=0)] = 0
    """The same seed and batch size give the same run."""
    batch_size: Annotated[int, Field(ge=1, le=1024)] | None = None
    """Sets of wells simulated at once. Unset: 2, or one per worker on Flow or ECLIPSE."""
    explore: bool = True
    """Look for better places elsewhere too. Off: only refine the wells as drawn."""
    vertical_scale: Positive | None = None
    """The trust region's height as a share of its width. Unset: from the grid's shape."""
    polish: Annotated[int, Field(ge=0)] = 0
    """Flow runs spent on refining the built-in engine's best wells, under auto."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.min_radius > self.initial_radius:
            raise ValueError("min_radius is greater than initial_radius")
        if self.max_radius is not None and self.max_radius < self.initial_radius:
            raise ValueError("max_radius is less than initial_radius")
        if self.accept_ratio > self.good_ratio:
            raise ValueError("accept_ratio is greater than good_ratio")
        return self


class Builtin(Section):
    accuracy: Literal["screening", "coarse", "normal", "fine"] = "normal"
    """Of the built-in engine: coarse takes longer time steps, fine is closer to converged.
    Screening merges cells and leaves out what the engine lacks: its figures are estimates that
    only rank places."""


class Study(Section):
    format: Literal[1] = 1
    """Version of this file's format."""
    title: str = ""
    """Shown in the window and in reports."""
    deck: Path
    """The deck, relative to this file."""
    realizations: tuple[Path, ...] = ()
    """Equally likely versions of the deck; if given, these are what is simulated."""
    adapt_deck: bool = False
    """Drop, and list, ECLIPSE options that Flow lacks."""
    simulator: SimulatorName = "auto"
    """Auto searches with the built-in engine where it can, and verifies on Flow."""
    coordinates: Literal["grid", "map", "mapunits"] = "grid"
    """Whether every x and y of the study is the grid's own, or an easting and a northing: as
    resdata has the map, or in the unit of MAPUNITS where that is not the deck's."""
    schedule: Schedule = Schedule()
    platforms: tuple[Platform, ...] = ()
    wells: tuple[Well, ...] = ()
    undrilled: tuple[Name, ...] = ()
    """Wells that are left out of the deck's schedule."""
    drilling: Drilling | None = None
    capacity: Capacity = Capacity()
    objective: Objective = Objective()
    constraints: Constraints = Constraints()
    optimizer: Optimizer = Optimizer()
    builtin: Builtin = Builtin()

    @property
    def decks(self) -> tuple[Path, ...]:
        """The decks that are simulated."""
        return self.realizations or (self.deck,)

    @property
    def paths(self) -> dict[str, WellPath]:
        return {well.name: well.path for well in self.wells}

    def with_paths(self, paths: dict[str, WellPath]) -> Self:
        wells = [well.changed(path=paths.get(well.name, well.path)) for well in self.wells]
        return self.changed(wells=wells)

    def with_decisions(self, decisions: Decisions) -> Self:
        """With these wells' controls and dates as given values, and without the undrilled."""
        return decided_study(self, decisions, partial(is_in_deck, self.decks[0]))

    def platform_of(self, well: Well) -> Platform | None:
        wanted = (well.platform or "").upper()
        return next((each for each in self.platforms if each.name.upper() == wanted), None)

    @model_validator(mode="after")
    def _platforms_differ(self) -> Self:
        names = [platform.name.upper() for platform in self.platforms]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"two platforms are named {name}")
        return self

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        names = [well.name.upper() for well in self.wells]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"two wells are named {name}")
        return self
