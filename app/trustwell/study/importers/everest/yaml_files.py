"""Reads Everest's YAML and JSON files, keeping the line of each mapping."""

import math
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from trustwell.errors import InputError
from trustwell.study.importers.config_node import Node
from trustwell.text import MAX_DOCUMENT_BYTES, read_text

_PLACEHOLDER = re.compile(r"r\{\{\s*(\w+)\s*\}\}")
_MOST_NESTING = 5
MAX_REPEATED = 1_000_000
"""Characters that a file's aliases stand for, in all."""


def read_yaml(file: Path) -> Node:
    """With each r{{name}} replaced by its definition. A list at the top stands under `wells`."""
    text = read_text(file)
    text = text.expandtabs() if file.suffix.lower() == ".json" else text
    definitions = _parsed(text, file).child("definitions", required=False)
    known = {"configpath": ".", "realization": "0"}
    for name in set(_PLACEHOLDER.findall(text)) - set(known):
        for read in (definitions.text, definitions.number):
            with suppress(InputError):
                known[name] = str(read(name)).replace("\n", " ")
    for _ in range(_MOST_NESTING):
        if (
            sum(len(known.get(name, "")) for name in _PLACEHOLDER.findall(text))
            > MAX_DOCUMENT_BYTES
        ):
            raise InputError("the definitions refer to each other without end", file)
        text = _PLACEHOLDER.sub(lambda found: known.get(found[1], found[0]), text)
    root = _parsed(text, file)
    root.skip("definitions")
    return root


def _parsed(text: str, file: Path) -> Node:
    class Loader(yaml.SafeLoader):  # type: ignore[misc]
        pass

    def mapping(loader: yaml.SafeLoader, node: Any) -> Node:
        own = {key.value for key, _ in node.value if key.tag != "tag:yaml.org,2002:merge"}
        written = {id(key) for key, _ in node.value}
        loader.flatten_mapping(node)
        node.value = [(k, v) for k, v in node.value if id(k) in written or k.value not in own]
        pairs = [(str(key), value) for key, value in loader.construct_pairs(node, deep=True)]
        return Node(pairs, file, node.start_mark.line + 1)

    Loader.add_constructor("tag:yaml.org,2002:map", mapping)
    Loader.add_constructor("tag:yaml.org,2002:timestamp", Loader.construct_yaml_str)
    # Everest reads YAML 1.2, in which 1.5e6 is a number.
    exponent = re.compile(r"[-+]?\d+\.?\d*[eE][-+]?\d+$")
    Loader.add_implicit_resolver("tag:yaml.org,2002:float", exponent, list("-+0123456789"))
    try:
        _check_aliases(text, file)
        root = yaml.load(text, Loader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        raise InputError(f"this is not plain YAML: {error.problem}", file, line) from None
    except (yaml.YAMLError, RecursionError, ValueError, TypeError):
        raise InputError("this is not plain YAML", file) from None
    if isinstance(root, list):
        return Node([("wells", root)], file, 1)
    if not isinstance(root, Node):
        raise InputError("this is no file of Everest's: it has no keys", file)
    return root


def _check_aliases(text: str, file: Path) -> None:
    """Aliases of aliases multiply, so a few lines can stand for more than memory holds."""
    sizes: dict[str | None, float] = {}
    begun: list[tuple[str | None, float]] = []
    size = repeated = 0.0
    for event in yaml.parse(text, yaml.SafeLoader) if "*" in text else ():
        if isinstance(event, yaml.AliasEvent):
            size += sizes.get(event.anchor, 0)
            if (repeated := repeated + sizes.get(event.anchor, 0)) > MAX_REPEATED:
                cause = f"the aliases repeat more than the limit of {MAX_REPEATED:,} characters"
                raise InputError(cause, file, event.start_mark.line + 1)
        elif isinstance(event, yaml.ScalarEvent):
            sizes[event.anchor] = 1 + len(event.value)
            size += sizes[event.anchor]
        elif isinstance(event, yaml.CollectionStartEvent):
            begun.append((event.anchor, size))
            sizes[event.anchor], size = math.inf, size + 1  # An alias within it has no end.
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = begun.pop()
            sizes[anchor] = size - before
