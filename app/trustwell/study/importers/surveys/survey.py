"""One well's part of a survey file, as the file has it."""

from dataclasses import dataclass, field
from pathlib import Path

from trustwell.errors import InputError
from trustwell.study.importers.surveys.layout.headers import Header
from trustwell.study.importers.surveys.layout.lines import Line

_EXAMPLES = {
    "well": 'well = "A 1"',
    "unit": 'unit = "ft"',
    "map_unit": 'map_unit = "m"',
    "datum": "datum = 24",
    "origin": 'origin = "platform"',
    "azimuth_correction": "azimuth_correction = -1.5",
    "columns": "columns = { md = 1, inclination = 2, azimuth = 3 }",
}


@dataclass(eq=False)
class Survey:
    file: Path
    names: list[str] = field(default_factory=list)
    """What the file calls it: a report names both the well and its bore."""
    header: Header = field(default_factory=Header)
    rows: list[Line] = field(default_factory=list)
    text: list[Line] = field(default_factory=list)
    """The lines around the table, which may state its unit, datum and origin."""
    common_text: list[Line] = field(default_factory=list)
    """The lines that speak of every well in the file."""
    first_text: list[Line] = field(default_factory=list)
    """Those of the file's first well, whose unit holds for the others unless they state one."""
    listed: dict[str, list[Line]] = field(default_factory=dict)
    """What a table of well heads says of each well, by its name in lower case."""
    next_well: int | None = None
    """The line on which the rows of another well's table begin."""
    passed_over: list[int] = field(default_factory=list)
    """Lines among and below the rows, and rows of other tables, that are no stations."""
    is_on_map: bool = False
    """Whether the format leaves no doubt that x and y are places."""

    @property
    def name(self) -> str:
        return self.names[0] if self.names else self.file.stem

    def error(self, station: int, cause: str) -> InputError:
        return InputError(cause, self.file, self.rows[station].number)

    def question(self, key: str, cause: str, line: int | None = None) -> "Question":
        """What the file leaves open, and the key of the `survey` table that settles it."""
        return Question(cause, self.file, line, key)


class Question(InputError):
    """Its key ends with that of the `survey` table."""

    @property
    def setting(self) -> str:
        return (self.key or "").rpartition(".")[2]

    def __str__(self) -> str:
        name = Path(self.file or "").name
        example = f'survey = {{ file = "{name}", {_EXAMPLES[self.setting]} }}'
        return f"{super().__str__()}. Set the survey's `{self.setting}`, as in {example}"
