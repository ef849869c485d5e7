"""The keys that say how a survey file is read, where the file does not or is wrong."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, field_validator

from trustwell.study.importers.surveys.unit_names import unit_of
from trustwell.study.section import Section

Length = Literal["m", "ft", "usft", "cm"]
_Column = int | str | None


class SurveyColumns(Section):
    """Each is a column's title, or its number from 1, or "" for none. Unset: by the titles."""

    md: _Column = None
    """Measured depth."""
    inclination: _Column = None
    """The angle from straight down."""
    azimuth: _Column = None
    """The direction, clockwise from north."""
    tvd: _Column = None
    """Vertical depth below the datum."""
    tvdss: _Column = None
    """Vertical depth below sea level, or elevation above it."""
    x: _Column = None
    """Easting on the map."""
    y: _Column = None
    """Northing on the map."""
    east: _Column = None
    """Offset east of the origin."""
    north: _Column = None
    """Offset north of the origin."""
    well: _Column = None
    """The name of each row's well."""

    @field_validator("*", mode="before")
    @classmethod
    def _title_or_number(cls, column: object) -> object:
        if column is None or isinstance(column, str) or (isinstance(column, int) and column > 0):
            return column
        raise ValueError("give a column's title, or its number from 1")


class SurveyKeys(Section):
    file: Path
    """The survey file, relative to the study's."""
    well: str | None = None
    """Which of the file's wells. Unset: its only one, or that of the well's name."""
    unit: Length | None = None
    """The unit of depths and offsets. Unset: the file's, or else the deck's."""
    map_unit: Length | None = None
    """The unit of eastings and northings. Unset: the file's, or else the map's."""
    datum: Annotated[float, Field(gt=-1e6, lt=1e6)] | None = None
    """Height above sea level from which measured depth counts, in the deck's unit.
    Unset: the file's, or else the platform's."""
    origin: Literal["platform", "map"] | tuple[float, float] | None = None
    """Where the hole begins: at the well's platform, at [x, y], or on the map as the file's
    columns say. Unset: where the file says, or else at the platform."""
    azimuth_correction: Annotated[float, Field(ge=-180, le=180)] | None = None
    """Degrees to add to the file's azimuths, for them to count from the map's north."""
    columns: SurveyColumns = SurveyColumns()
    """Which column holds what."""

    @field_validator("unit", "map_unit", mode="before")
    @classmethod
    def _any_spelling(cls, unit: object) -> object:
        return (unit_of(unit) or unit) if isinstance(unit, str) else unit

    @field_validator("origin", mode="before")
    @classmethod
    def _word_or_place(cls, origin: object) -> object:
        if isinstance(origin, str) and origin.strip().lower() in ("platform", "map"):
            return origin.strip().lower()
        parts = origin if isinstance(origin, list | tuple) else ()
        if origin is None or [isinstance(v, int | float) and abs(v) < 1e9 for v in parts] == [1, 1]:
            return origin
        raise ValueError('write "platform", "map" or [x, y]')

    @property
    def shortest(self) -> "Path | SurveyKeys":
        """The file alone, if nothing else is said."""
        return self.file if self == SurveyKeys(file=self.file) else self
