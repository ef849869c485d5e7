"""Adds the wells of a survey file to a study."""

import re
from dataclasses import dataclass
from pathlib import Path

from trustwell.deck.wells import namesake
from trustwell.errors import InputError
from trustwell.gui.models.well_edits import with_well
from trustwell.simulators.opening import Model
from trustwell.study.importers.surveys.survey_file import read_surveys
from trustwell.study.new_well import new_well
from trustwell.study.schema import Study, Well
from trustwell.study.surveyed_wells import with_surveys_read

_FIT_FOR_A_DECK = re.compile(r"[A-Za-z0-9]([A-Za-z0-9_]|-(?!-)){0,7}")


@dataclass(frozen=True)
class Imported:
    study: Study
    names: list[str]
    left_out: list[str]
    """Why, for each of a file's several wells that does not fit the reservoir."""


def import_surveys(study: Study, model: Model, file: Path, selected: Well | None) -> Imported:
    """A well of the survey's name takes it; any other survey becomes a new producer.

    A table of angles hangs from that well's platform, the selected well's, or the first.
    """
    surveys, names, errors = read_surveys(file), [], list[InputError]()
    for survey in surveys:
        known = next((w for w in study.wells if w.name.upper() == survey.name.upper()), None)
        usual = (w.platform for w in (known, selected) if w and w.platform)
        platform = next(usual, study.platforms[0].name if study.platforms else None)
        has_place = survey.has("x", "y") or "x" in survey.head
        keys = {"name": survey.name, "survey": file, "platform": None if has_place else platform}
        draft = (known or Well(name="NEW", role="producer")).model_copy(
            update=keys | {"path": (), "stations": (), "follow_layer": None, "below_top": None}
        )
        try:
            read = with_surveys_read(study.changed(wells=[draft]), model)
        except InputError as error:
            errors.append(error)
            continue
        study, (found,) = study.changed(platforms=read.platforms), read.wells
        well = known or _new(study, model, found)
        # A file of several wells can only be asked for one by its name.
        named = len(surveys) == 1 or well.name.upper() == survey.name.upper()
        shape = {
            k: getattr(found, k)
            for k in ("path", "stations", "platform", "follow_layer", "below_top")
        }
        study = with_well(study, well.changed(**shape, free=None, survey=file if named else None))
        names.append(well.name)
    if not names:
        raise errors[0]
    return Imported(study, names, [error.cause for error in errors])


def _new(study: Study, model: Model, found: Well) -> Well:
    if own := namesake(found.name, model.deck):
        return Well(name=own.name, role=own.role)
    well = new_well(study, model, "producer", found.path).changed(optimize=False)
    return well.changed(name=found.name) if _FIT_FOR_A_DECK.fullmatch(found.name) else well
