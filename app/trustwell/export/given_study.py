"""The study that is handed over: its wells, controls and dates as given values."""

from datetime import date
from pathlib import Path

from trustwell.deck.model import Deck
from trustwell.export.private_paths import scrubber
from trustwell.study.case import Case
from trustwell.study.schema import Study, Well
from trustwell.study.study_file import study_text
from trustwell.study.timetable import as_date, day_of
from trustwell.text import write_text

STUDY_FILE = "study.toml"


def write_given_study(case: Case, searched: Study, decks: list[Path], folder: Path) -> None:
    """`decks` are the copies of the study's own, from `folder`."""
    given = _given_study(case, searched).changed(
        title=scrubber(searched.decks)(searched.title),
        deck=decks[0],
        realizations=decks if searched.realizations else (),
    )
    write_text(folder / STUDY_FILE, study_text(given))


def _given_study(case: Case, searched: Study) -> Study:
    """Nothing in it is left to the rig or varies. Days are dates where `searched` used dates."""
    study, deck = case.study, case.model.deck
    begins = searched.drilling.begins if searched.drilling else None
    dated = {
        well.name
        for well in searched.wells
        if any(isinstance(when, date) for when in (well.opens, *(well.vary.opens or ()), begins))
    }
    days = (change.day for well in searched.wells for change in well.controls)
    dates = {day_of(day, deck): day for day in days if isinstance(day, date)}
    return study.changed(
        wells=[
            (_with_date(well, deck) if well.name in dated else well).changed(
                optional=False,
                controls=[c.changed(day=dates.get(c.day_number, c.day)) for c in well.controls],
            )
            for well in case.wells
        ],
        drilling=None,
    )


def _with_date(well: Well, deck: Deck) -> Well:
    return well.changed(opens=as_date(well.opens, deck)) if isinstance(well.opens, float) else well
