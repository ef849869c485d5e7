"""Reads and writes study files."""

import os
import re
import tomllib
from collections.abc import Iterable, MutableMapping
from pathlib import Path
from typing import Any

import tomlkit

from trustwell.errors import InputError
from trustwell.study.examples import find_example
from trustwell.study.key_lines import line_of
from trustwell.study.schema import FORMAT, Study
from trustwell.study.validation import lower_case, parse_study
from trustwell.text import check_replaceable, composed, find_file, read_text, write_text

__all__ = ["load_study", "locate_error", "parse_study", "save_study", "with_overrides"]


def load_study(path: Path | str, overrides: Iterable[str] = ()) -> Study:
    """A study file, or an example by its name. `overrides` read as `section.key=value`."""
    file = study_file(path)
    text = composed(read_text(file))
    try:
        study = parse_study(_read_toml(text, file))
    except InputError as error:
        raise locate_error(error, file) from None
    return with_overrides(_anchored(study, file.parent), overrides)


def study_file(path: Path | str) -> Path:
    example = None if Path(path).is_file() else find_example(str(path))
    return example.path if example else Path(path).absolute()


def locate_error(error: InputError, file: Path) -> InputError:
    """An error about a study's key, pointed at that key's line."""
    if error.file is None:
        error.file, error.line = file, line_of(error.key or "", read_text(file))
    return error


def with_overrides(study: Study, overrides: Iterable[str]) -> Study:
    overrides = list(overrides)
    if not overrides:
        return study
    data = study.model_dump(exclude_none=True)
    for override in overrides:
        _override(data, override)
    try:
        return _anchored(parse_study(data), Path.cwd())
    except InputError as error:
        raise InputError(error.cause, "--set", key=error.key) from None


def save_study(study: Study, path: Path | str) -> None:
    """The comments and layout of a study that is already there are kept. No other file is lost."""
    path = Path(path).absolute()
    check_replaceable(path, "a study", lambda text: _is_study(text, path))
    try:
        document = tomlkit.parse(read_text(path))
    except (InputError, ValueError):
        document = tomlkit.document()
    _update(document, _keys(study, path.parent))
    write_text(path, tomlkit.dumps(document))


def study_text(study: Study) -> str:
    """A study file that holds its surveys' stations, and names its decks just as `study` does."""
    return tomlkit.dumps(_keys(study, None))


def _is_study(text: str, file: Path) -> bool:
    """Right or wrong in its values; or still empty, as a temporary file is."""
    keys = {key.lower() for key in _read_toml(text, file)}
    is_blank = not text.strip() and file.resolve().suffix == ".toml"
    return is_blank or {"deck"} <= keys <= Study.model_fields.keys()


def _keys(study: Study, folder: Path | None) -> dict[str, Any]:
    # The optimizer's settings are written in full, so that a changed default changes no study.
    data = {"format": FORMAT, **study.model_dump(exclude_defaults=True)}
    data["optimizer"] = study.optimizer.model_dump(exclude_none=True)
    data["deck"] = _relative(study.deck, folder)
    if study.realizations:
        data["realizations"] = [_relative(deck, folder) for deck in study.realizations]
    for well in (well for well in data.get("wells", ()) if "survey" in well):
        table, key = (
            (well["survey"], "file") if isinstance(well["survey"], dict) else (well, "survey")
        )
        table[key] = _relative(table[key], folder)
        if "stations" in well:  # A study that may lie anywhere holds them in place of the file.
            for key in ("stations", "survey_reading", "path") if folder else ("survey",):
                well.pop(key, None)
    if "wells" in data:
        first = ("name", "role", "path", "survey")
        data["wells"] = [
            {**{k: well[k] for k in first if k in well}, **well} for well in data["wells"]
        ]
    plain = dict(_plain(data))
    for well in (well for well in plain.get("wells", ()) if isinstance(well.get("survey"), dict)):
        well["survey"] = _inline(well["survey"])
    return plain


def _inline(keys: dict[str, Any]) -> dict[str, Any]:
    table = tomlkit.inline_table()
    table.update({k: _inline(v) if isinstance(v, dict) else v for k, v in keys.items()})
    return table


def _read_toml(text: str, file: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("the brackets are nested too deeply", file) from None
    except ValueError as error:
        if "\N{NO-BREAK SPACE}" in text:  # As in text copied from a web page.
            return _read_toml(text.replace("\N{NO-BREAK SPACE}", " "), file)
        place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", str(error))
        line = int(place[1]) if place and place[1] else text.count("\n") + 1
        cause = f"this is not TOML: {str(error)[: place.start() if place else 200]}"
        if "\\" in text.split("\n")[line - 1]:
            cause += "; write a path with / or in single quotes"
        raise InputError(cause, file, line) from None


def _anchored(study: Study, folder: Path) -> Study:
    def anchor(deck: Path) -> Path:
        path = folder / str(deck).replace("\\", "/")
        try:
            found = find_file(path) or path
            # Only the folder is resolved: a deck's includes lie beside the link, not its target.
            return found.parent.resolve() / found.name
        except (OSError, ValueError, RecursionError):
            return path

    decks = tuple(map(anchor, study.realizations))
    wells = tuple(
        well.model_copy(update={"survey": keys.changed(file=anchor(keys.file)).shortest})
        if (keys := well.survey_keys)
        else well
        for well in study.wells
    )
    return study.model_copy(
        update={"deck": anchor(study.deck), "realizations": decks, "wells": wells}
    )


def _relative(deck: Path, folder: Path | None) -> str:
    if folder is None:
        return deck.as_posix()
    try:
        return Path(os.path.relpath(deck, folder.resolve())).as_posix()
    except ValueError:  # On another drive.
        return deck.as_posix()


def _override(data: dict[str, Any], override: str) -> None:
    key, equals, text = override.partition("=")
    if not equals or not key.strip():
        raise InputError(f"{override!r} should read section.key=value", "--set")
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        value = text.strip()
    *sections, last = key.strip().split(".")
    table: Any = data
    for section in sections:
        if isinstance(table, tuple):
            names = [str(row.get("name")).upper() for row in table if isinstance(row, dict)]
            rows = {
                **dict(zip(names, table, strict=False)),
                **{str(n): r for n, r in enumerate(table)},
            }
            table = rows.get(section.upper())
        elif isinstance(table, dict):
            if section.lower() == "survey" and isinstance(table.get("survey"), Path):
                table["survey"] = {"file": table["survey"]}
            table = table.setdefault(section.lower(), {})
    if not isinstance(table, dict):
        raise InputError(f"{'.'.join(sections)} is no section or well of the study", "--set")
    if sections[-1:] == ["perforate"]:  # It holds the names of arrays in capitals.
        table.pop(last.upper(), None)
    table[last.upper() if sections[-1:] == ["weights"] else last.lower()] = lower_case(value, last)


def _plain(value: Any) -> Any:
    """As TOML has it: lists, and whole numbers without a decimal point."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    return int(value) if is_whole else value


def _update(table: MutableMapping[str, Any], data: dict[str, Any]) -> None:
    for key in [key for key in table if key not in data]:
        del table[key]
    for key, value in data.items():
        old = table.get(key)
        if isinstance(value, dict) and isinstance(old, dict) and key != "survey":
            _update(old, value)
        elif key == "wells" and isinstance(old, list) and len(old) == len(value):
            for old_well, well in zip(old, value, strict=True):
                _update(old_well, well)
        elif old != value:
            table[key] = value
