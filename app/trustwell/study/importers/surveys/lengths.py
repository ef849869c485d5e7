"""The units of a survey's depths, offsets and places."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from trustwell.arrays import Floats
from trustwell.study.importers.surveys.context import BY_THE_STUDY, Context
from trustwell.study.importers.surveys.layout.lines import BLANKS, Line
from trustwell.study.importers.surveys.statements import Statements
from trustwell.study.importers.surveys.unit_names import METRES, is_same, unit_of

_DEPTHS = ("md", "tvd", "tvdss")
_BY_THE_STEPS = "as the steps between stations show"
_FEWEST_STEPS, _LEAST_SLANT, _MISFIT = 3, 0.3, 0.25


@dataclass(frozen=True)
class Unit:
    name: str
    why: str
    is_default: bool = False

    def __str__(self) -> str:
        return f"{self.name}, {self.why}"


@dataclass(frozen=True, eq=False)
class Lengths:
    context: Context
    depths: Unit
    places: Unit

    def metres(self, key: str) -> Floats:
        """A column of depths or offsets."""
        return self.context.columns[key].values * METRES[self.unit_of(key)]

    def unit_of(self, key: str) -> str:
        own = self.context.columns[key].title.unit
        stated = self.context.stated("offset unit") if key in ("east", "north") else []
        return self.context.keys.unit or own or (stated[0].word if stated else self.depths.name)

    @property
    def account(self) -> str:
        columns = self.context.columns
        keys = [key for key in (*_DEPTHS, "east", "north") if key in columns]
        others = [f"; {k} in {u}" for k in keys if (u := self.unit_of(k)) != self.depths.name]
        return f"{self.depths}{''.join(others)}" + f"; x and y in {self.places}" * ("x" in columns)


def lengths_of(context: Context) -> Lengths:
    columns, keys, site = context.columns, context.keys, context.site
    for key in columns.keys() - {"inclination", "azimuth"}:
        column, setting = columns[key], "map_unit" if key in ("x", "y") else "unit"
        if column.title.unit not in (None, *METRES):
            raise context.survey.question("columns", f"{column.label} cannot be {key}, a length")
        if column.title.unknown and setting == "unit" and not keys.unit:
            raise context.survey.question(setting, f"the unit of {column.label} is not known")
    depths = _stated(context, "unit", _DEPTHS) or Unit(site.unit, _default("deck"), True)
    places = _stated(context, "map_unit", ("x", "y")) or Unit(site.map_unit, _default("map"), True)
    lengths = _fitted(Lengths(context, depths, places))
    if lengths.depths.is_default:
        _check_mentions(context)
    return lengths


def _default(whose: str) -> str:
    return f"the {whose}'s, as the file names none"


def _stated(context: Context, setting: str, keys: tuple[str, ...]) -> Unit | None:
    if given := getattr(context.keys, setting):
        return Unit(given, BY_THE_STUDY)
    columns = context.columns
    if unit := next((u for k in keys if k in columns and (u := columns[k].title.unit)), None):
        return Unit(unit, "as its columns say")
    stated = [(s.word, f"line {s.line}") for s in context.stated(setting.replace("_", " "))]
    if setting == "unit":
        stated += [(unit_of(cell) or cell, "a column") for cell in sorted(columns.texts("unit"))]
        stated = [(word, where) for word, where in stated if word != "deg"]
    else:
        stated = stated or [(s.word, f"line {s.line}") for s in context.stated("x")[:1] if s.word]
    if any(word not in METRES or not is_same(word, stated[0][0]) for word, _ in stated):
        said = ", and ".join(f"{where} says {word[:20]}" for word, where in stated[:3])
        raise context.survey.question(setting, f"the unit is not clear: {said}")
    return Unit(stated[0][0], f"as {stated[0][1]} says") if stated else None


def _check_mentions(context: Context) -> None:
    """The deck's unit is no safe guess for a file that speaks of another."""
    survey, titles = context.survey, context.columns.titles
    places = [column.number for key, column in context.columns.items() if key in ("x", "y")]
    line = [*survey.header.lines, survey.rows[0]][0].number
    others = [Line(line, title, BLANKS) for n, title in enumerate(titles) if n not in places]
    for said in [*context.stated("mention"), *Statements(others, "")["mention"]]:
        if not is_same(said.word, context.site.unit):
            cause = (
                f"the file speaks of {said.word} here, and does not say if its depths are in"
                f" {said.word} or in the deck's {context.site.unit}"
            )
            raise survey.question("unit", cause, said.line)


def _fitted(lengths: Lengths) -> Lengths:
    """A unit that is not stated is metres or feet, whichever lets the places fit the depths."""
    depths, places, ratio = lengths.depths, lengths.places, _depths_per_place(lengths)
    if ratio is None:
        return lengths
    choices = [
        [unit, *(Unit(name, _BY_THE_STEPS) for name in ("m", "ft") if unit.is_default)]
        for unit in (depths, places)
    ]
    for one, other in product(*choices):
        if abs(METRES[other.name] / METRES[one.name] / ratio - 1) < _MISFIT:
            # A place's stated unit is the depths' too, if their steps are alike.
            is_shown = one.is_default and not other.is_default and other.why != _BY_THE_STEPS
            return replace(
                lengths, depths=Unit(one.name, _BY_THE_STEPS) if is_shown else one, places=other
            )
    if any(abs(each / ratio - 1) < _MISFIT for each in (1, METRES["ft"], 1 / METRES["ft"])):
        cause = f"depths in {depths.name} do not fit the steps of x and y in {places.name}"
        raise lengths.context.survey.question(
            "map_unit" if lengths.context.keys.unit else "unit", cause
        )
    return lengths


def _depths_per_place(lengths: Lengths) -> float | None:
    """How far the hole goes sideways by its depths, for each unit by its x and y."""
    columns = lengths.context.columns
    vertical = next((key for key in ("tvd", "tvdss") if key in columns), None)
    if not (vertical and "md" in columns and "x" in columns):
        return None
    along, down = (
        np.diff(lengths.metres(k)) / METRES[lengths.depths.name] for k in ("md", vertical)
    )
    sideways = np.sqrt((along**2 - down**2).clip(0))
    steps = np.linalg.norm(np.diff(columns.pair("x", "y"), axis=0), axis=1)
    slanted = (sideways > _LEAST_SLANT * along) & (along > 0) & (steps > 0)
    if slanted.sum() < _FEWEST_STEPS:
        return None
    return float(np.median(sideways[slanted] / steps[slanted]))
