import pytest

from tests.small_field import small_study
from trustwell.study.case import Case, open_case


@pytest.fixture(scope="session")
def case_with(tmp_path_factory, flow):
    """The small field, opened once, with changes to its study."""
    case = open_case(small_study(tmp_path_factory.mktemp("field")))
    return lambda **changes: Case(case.study.changed(**changes), case.models)
