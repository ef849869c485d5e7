"""Reads a driver's JSON, keeping the line of each object."""

import json
import json.scanner
from bisect import bisect_left
from pathlib import Path
from typing import Any

from trustwell.errors import InputError
from trustwell.study.importers.config_node import Node
from trustwell.text import read_text


def read_driver(file: Path) -> Node:
    text = read_text(file)
    line_ends = [n for n, character in enumerate(text) if character == "\n"]
    # Only json's pure-Python scanner lets us see where each object begins.
    decoder: Any = json.JSONDecoder(object_pairs_hook=list)
    parse_pairs = decoder.parse_object

    def parse_node(position: tuple[str, int], *rest: Any) -> tuple[Node, int]:
        pairs, end = parse_pairs(position, *rest)
        return Node(pairs, file, bisect_left(line_ends, position[1]) + 1), end

    decoder.parse_object = parse_node
    decoder.scan_once = json.scanner.py_make_scanner(decoder)  # type: ignore[attr-defined]
    try:
        root = decoder.decode(text)
    except json.JSONDecodeError as error:
        raise InputError(f"this is not JSON: {error.msg}", file, error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError("a number is too long, or brackets are nested too deeply", file) from None
    if not isinstance(root, Node) or not root.has("Model"):
        raise InputError("this is no FieldOpt driver: it has no Model", file)
    return root
