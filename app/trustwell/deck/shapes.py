"""How much data follows a keyword: all that the lexer needs to know of the language."""

import re
from enum import Enum
from functools import cache
from importlib.resources import files

SECTIONS = ("RUNSPEC", "GRID", "EDIT", "PROPS", "REGIONS", "SOLUTION", "SUMMARY", "SCHEDULE")
FILE_KEYWORDS = ("INCLUDE", "GDFILE", "IMPORT", "RESTART")
ARRAY_OPERATIONS = (
    *("ADD", "COPY", "COPYBOX", "EQUALS", "MAXVALUE", "MINVALUE", "MULTIPLY", "OPERATE"),
    *("ADDREG", "COPYREG", "EQUALREG", "MULTIREG", "OPERATER"),
)


class Shape(Enum):
    NONE = "none"
    ONE = "one"
    LIST = "list"
    TABLES = "tables"


@cache
def known_shapes() -> dict[str, Shape]:
    table = files("trustwell.deck").joinpath("shapes.txt").read_text()
    return {
        name: Shape(shape)
        for shape, names in re.findall(r"\[(\w+)\]([^\[]*)", table)
        for name in names.split()
    }


def shape_of(name: str, section: str) -> Shape:
    """An unknown keyword is taken to hold tables, which end where the next keyword begins."""
    if name in known_shapes():
        return known_shapes()[name]
    if section != "SUMMARY" or not name:
        return Shape.TABLES
    # A summary vector's first letter says what it belongs to, and so what follows it.
    if name[0] in "WGRA":
        return Shape.ONE
    return Shape.LIST if name[0] in "BCL" else Shape.TABLES
