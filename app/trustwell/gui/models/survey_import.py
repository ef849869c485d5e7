"""What a survey file would add to a study, read as the user has said so far."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from trustwell.arrays import Floats
from trustwell.deck.wells import namesake
from trustwell.errors import InputError
from trustwell.gui.models.well_edits import with_well
from trustwell.simulators.opening import Model
from trustwell.study.importers.surveys.survey import Question, Survey
from trustwell.study.importers.surveys.survey_file import chosen
from trustwell.study.new_well import new_well
from trustwell.study.schema import Study, Well
from trustwell.study.survey_keys import SurveyKeys
from trustwell.study.surveyed_wells import read_survey, with_survey_read

_FIT_FOR_A_DECK = re.compile(r"[A-Za-z0-9]([A-Za-z0-9_]|-(?!-)){0,7}")
_OF_THE_HOLE = ("path", "stations", "survey_reading", "platform", "follow_layer", "below_top")


@dataclass(frozen=True, eq=False)
class Preview:
    study: Study
    """With the well, unless there is an error."""
    name: str = ""
    reading: dict[str, str] = field(default_factory=dict)
    points: Floats | None = None
    """(n, 3), in the grid's coordinates; also of a hole that misses the grid."""
    error: InputError | None = None


@dataclass(frozen=True)
class Imported:
    study: Study
    names: list[str]
    left_out: list[str]
    """Why, for each of a file's several wells that does not fit the reservoir."""


@dataclass(frozen=True)
class SurveyImport:
    model: Model
    surveys: list[Survey]
    keys: SurveyKeys
    selected: Well | None = None
    platform: str | None = None
    """Unset: for a file that does not say where it begins, the well's own, the selected well's,
    or the first."""

    def preview(self, study: Study, survey: Survey) -> Preview:
        """The well that has this survey or its name takes it; else it becomes a new producer."""
        known = self._owner(study, survey)
        found = self._from(self.platform, study, survey, known)
        usual = (well.platform for well in (known, self.selected) if well and well.platform)
        platform = next(usual, study.platforms[0].name if study.platforms else None)
        lacks_origin = isinstance(found.error, Question) and found.error.setting == "origin"
        if lacks_origin and platform and not self.platform:
            return self._from(platform, study, survey, known)
        return found

    def imported(self, study: Study, surveys: Iterable[Survey]) -> Imported:
        names, left_out = [], []
        for survey in surveys:
            found = self.preview(study, survey)
            if found.error:
                left_out.append(found.error.cause)
            else:
                study = found.study
                names.append(found.name)
        return Imported(study, names, left_out)

    def survey_of(self, well: Well) -> Survey | None:
        """Which of the file's wells the study's has, if any."""
        if (keys := well.survey_keys) is None or keys.file != self.keys.file:
            return None
        try:
            return chosen(self.surveys, keys.well, well.name)
        except Question:
            return None

    def _owner(self, study: Study, survey: Survey) -> Well | None:
        owners = [well for well in study.wells if self.survey_of(well) is survey]
        owners += [well for well in study.wells if well.name.upper() == survey.name.upper()]
        return self.selected if self.selected in owners else next(iter(owners), None)

    def _from(
        self, platform: str | None, study: Study, survey: Survey, known: Well | None
    ) -> Preview:
        draft = (known or Well(name=_fit_name(survey.name), role="producer")).model_copy(
            update=dict.fromkeys(_OF_THE_HOLE)
            | {"path": (), "stations": (), "platform": platform, "survey": self.keys}
        )
        found = Preview(study)
        try:
            read = read_survey(survey, study, draft, self.model.reservoir)
            found = replace(found, reading=read.reading, points=read.stations[:, 1:4])
            alone = with_survey_read(study.changed(wells=[draft]), 0, self.model, read)
        except InputError as error:
            return replace(found, error=error)
        study, (hole,) = study.changed(platforms=alone.platforms), alone.wells
        well = known or _new(study, self.model, survey.name, hole)
        is_plain = len(self.surveys) == 1 or well.name.upper() == survey.name.upper()
        keys = self.keys.changed(well=None if is_plain else survey.name)
        well = well.changed(**{k: getattr(hole, k) for k in _OF_THE_HOLE}, free=None, survey=keys)
        return replace(found, study=with_well(study, well), name=well.name)


def _fit_name(name: str) -> str:
    """For messages, and for the platform that the well may bring."""
    return re.sub(r"[^\w/ .]+", "-", name).strip("-/ .")[:60] or "NEW"


def _new(study: Study, model: Model, name: str, hole: Well) -> Well:
    if own := namesake(name, model.deck):
        return Well(name=own.name, role=own.role)
    well = new_well(study, model, "producer", hole.path).changed(optimize=False)
    return well.changed(name=name) if _FIT_FOR_A_DECK.fullmatch(name) else well
