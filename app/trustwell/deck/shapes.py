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


_VECTORS = (
    # Of a well's completions, and of flow between regions: a record for each.
    (r"W[OGWLV][PIGOLCF][RT]L|R([OGWEK]|NL)F[RT].*", Shape.LIST),
    # Of a well's components and segments.
    (r"W(AMF|XMF|YMF|ZMF|CGMR|COMR)|S(?!U|TEPTYPE)[A-Z].*", Shape.LIST),
    (r"WNEWTON", Shape.NONE),
    # Otherwise the first letter says what a vector belongs to, and so what follows it.
    (r"[WGRA].*", Shape.ONE),
    (r"[BCL].*", Shape.LIST),
)


@cache
def known_shapes() -> dict[str, Shape]:
    table = files("trustwell.deck").joinpath("shapes.txt").read_text()
    return {
        name: Shape(shape)
        for shape, names in re.findall(r"\[(\w+)\]([^\[]*)", table)
        for name in names.split()
    }


@cache
def shape_of(name: str, section: str) -> Shape:
    """An unknown keyword is taken to hold tables, which end where the next keyword begins."""
    if name in known_shapes():
        return known_shapes()[name]
    if section != "SUMMARY":
        return Shape.TABLES
    return next((shape for names, shape in _VECTORS if re.fullmatch(names, name)), Shape.TABLES)
