"""All that is known when a survey is read: the file's part, the study's keys, and the field."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from trustwell.arrays import Floats
from trustwell.study.importers.surveys.columns import Columns
from trustwell.study.importers.surveys.statements import Statement, Statements
from trustwell.study.importers.surveys.survey import Survey
from trustwell.study.importers.surveys.unit_names import METRES, is_same
from trustwell.study.survey_keys import SurveyKeys

BY_THE_STUDY = "as the study says"
_OF_THE_WHOLE_FILE = ("unit", "map unit", "offset unit", "angle unit", "north")
_statements_in = lru_cache(maxsize=4)(Statements)
"""The wells of one file share most of its text."""


@dataclass(frozen=True, eq=False)
class Site:
    """The deck's units, and where the study has the well begin."""

    unit: str = "m"
    map_unit: str = "m"
    origin: Floats = field(default_factory=lambda: np.zeros(2))
    origin_unit: str = ""
    """The origin of MAPAXES, and its unit by MAPUNITS."""
    platform: str = ""
    head: Floats | None = None
    """On the map: the survey's `origin` if that is a place, or else the platform."""
    depth: float = 0.0
    """Of the platform."""

    def on_map(self, places: Floats, unit: str) -> Floats:
        """In metres. Where MAPUNITS is not the grid's unit, places in it are as MAPUNITS means."""
        if is_same(unit, self.map_unit):
            return places * METRES[self.map_unit]
        if is_same(unit, self.origin_unit):
            return (places - self.origin) * METRES[unit] + self.origin * METRES[self.map_unit]
        return places * METRES[unit]

    def length(self, metres: float) -> str:
        return f"{round(metres / METRES[self.unit], 2) + 0:.10g} {self.unit}"

    def place(self, metres: Floats) -> str:
        return ", ".join(f"{round(v, 2) + 0:.12g}" for v in metres / METRES[self.map_unit])


@dataclass(frozen=True, eq=False)
class Context:
    survey: Survey
    keys: SurveyKeys
    site: Site

    @cached_property
    def columns(self) -> Columns:
        return Columns(self.survey, self.keys.columns)

    def stated(self, kind: str) -> list[Statement]:
        """By the well's own text, or else by the file's."""
        own, common, first = self._statements
        return own[kind] or common[kind] or (first[kind] if kind in _OF_THE_WHOLE_FILE else [])

    @cached_property
    def _statements(self) -> list[Statements]:
        survey, mark = self.survey, self.columns.decimal_mark
        listed = (line for name in survey.names for line in survey.listed.get(name.casefold(), ()))
        texts = (
            [*survey.text, *listed, *self.columns.as_text],
            survey.common_text,
            survey.first_text,
        )
        return [_statements_in(tuple(text), mark) for text in texts]
