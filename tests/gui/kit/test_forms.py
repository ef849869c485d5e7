from datetime import date

import pytest
from PySide6.QtCore import QLocale, Qt

from trustwell.gui.kit.forms import SectionForm
from trustwell.reservoir.units import UNITS
from trustwell.study.schema import Constraints, Optimizer, Well


@pytest.fixture
def form_for(qtbot):
    def make(section):
        form = SectionForm(type(section))
        qtbot.addWidget(form)
        form.set_section(section)
        form.show()
        return form

    return make


def enter(qtbot, form, key, *texts):
    for line, text in zip(form.editors[key].lines, texts, strict=True):
        line.selectAll()
        qtbot.keyClick(line, Qt.Key.Key_Delete)
        qtbot.keyClicks(line, text)
        qtbot.keyClick(line, Qt.Key.Key_Return)


def test_a_typed_number_gives_a_new_section(qtbot, form_for):
    form = form_for(Optimizer())
    with qtbot.waitSignal(form.edited) as edit:
        enter(qtbot, form, "contraction", "0,25")
    assert edit.args == [Optimizer(contraction=0.25)]


def test_an_error_stands_beside_its_field_and_nothing_changes(qtbot, form_for):
    form = form_for(Optimizer())
    with qtbot.assertNotEmitted(form.edited):
        enter(qtbot, form, "contraction", "2")
    assert form.errors["contraction"].isVisible()
    assert "less than 1" in form.errors["contraction"].text()


def test_a_refused_value_is_taken_once_another_field_allows_it(qtbot, form_for):
    form = form_for(Optimizer())
    enter(qtbot, form, "initial_radius", "2")
    enter(qtbot, form, "min_radius", "1")
    assert form.section == Optimizer(initial_radius=2, min_radius=1)
    assert not form.errors["initial_radius"].isVisible()


def test_a_comma_before_three_digits_is_decimal_only_where_the_locale_says_so(qtbot, form_for):
    form = form_for(Optimizer())
    enter(qtbot, form, "initial_radius", "12,500")
    assert form.errors["initial_radius"].text() == "Write 12500 or 12.500."
    usual = QLocale()
    QLocale.setDefault(QLocale("nb_NO"))
    try:
        enter(qtbot, form, "initial_radius", "12,500")
    finally:
        QLocale.setDefault(usual)
    assert form.section.initial_radius == 12.5


def test_ranges_boxes_and_polygons_are_typed_and_cleared(qtbot, form_for):
    form = form_for(Constraints(spacing=50))
    enter(qtbot, form, "layers", "2", "3")
    enter(qtbot, form, "box", "0", "10", "5", "20")
    enter(qtbot, form, "area", "0 0; 10 0; 0 7.5")
    enter(qtbot, form, "spacing", "")
    assert form.section == Constraints(
        layers=(2, 3), box=((0, 10), (5, 20)), area=((0, 0), (10, 0), (0, 7.5))
    )


def test_a_well_opens_on_a_date_or_a_day(qtbot, form_for):
    form = form_for(Well(name="P1", role="producer", path=((1, 2),)))
    enter(qtbot, form, "opens", "2031-06-30")
    assert form.section.opens == date(2031, 6, 30)
    enter(qtbot, form, "opens", "365")
    assert form.section.opens == 365


def test_captions_carry_the_decks_units_and_every_field_is_explained(form_for):
    form = form_for(Optimizer())
    form.set_units(UNITS["FIELD"])
    assert form.layout().labelForField(form.editors["initial_radius"]).text().endswith("(ft)")
    assert set(form.editors) == set(Optimizer.model_fields)
    assert all(editor.toolTip() for editor in form.editors.values())


def test_an_unset_skin_shows_empty_and_differs_from_a_typed_zero(qtbot, form_for):
    form = form_for(Well(name="P1", role="producer", path=[[1, 2]]))
    assert form.editors["skin"].lines[0].text() == ""
    enter(qtbot, form, "bhp", "100")
    assert form.section.given_skin is None
    enter(qtbot, form, "skin", "0")
    assert form.section.given_skin == 0
    enter(qtbot, form, "skin", "")
    assert form.section.given_skin is None


@pytest.mark.parametrize(
    "text", ["1 JUL 2002", "1 'JLY' 2002 /", "01-jul-2002", "1 July 2002", "1 7 2002"]
)
def test_a_date_may_be_written_as_in_a_deck(qtbot, form_for, text):
    form = form_for(Well(name="P1", role="producer", path=((1, 2),)))
    enter(qtbot, form, "opens", text)
    assert form.section.opens == date(2002, 7, 1)
    enter(qtbot, form, "opens", "31 JUN 2002")
    assert "30 JUN 2031" in form.errors["opens"].text() and form.refused == ["opens"]


def test_a_refused_text_waits_to_be_corrected_while_other_fields_change(qtbot, form_for):
    form = form_for(Optimizer())
    line = form.editors["max_simulations"].lines[0]
    enter(qtbot, form, "max_simulations", "1,500")
    enter(qtbot, form, "seed", "3")
    form.set_section(Optimizer(seed=4))
    assert line.text() == "1,500" and form.errors["max_simulations"].isVisible()
    qtbot.keyClick(line, Qt.Key.Key_Escape)
    assert line.text() == "300" and not form.refused and form.section == Optimizer(seed=4)
    enter(qtbot, form, "max_simulations", "1,500")
    form.set_section(Optimizer(max_simulations=7))
    assert line.text() == "7" and not form.errors["max_simulations"].isVisible()
