"""From a study's raw keys and values to a Study, or to one error that names the key."""

from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from trustwell.errors import InputError
from trustwell.study.schema import FORMAT, Study

_CHOICES = (
    *("role", "injects", "method", "step", "sense", "risk"),
    *("simulator", "accuracy", "coordinates"),
)
_SWITCHES = (
    *("optimize", "adapt_deck", "explore", "shut", "reopen"),
    *("optional", "free_order", "keeps_targets"),
)
_MAX_DEPTH = 12


def parse_study(data: dict[str, Any]) -> Study:
    data = lower_case(data)
    version = data.get("format", FORMAT)
    if isinstance(version, str) and version.isdecimal() and len(version) < 9:
        version = data["format"] = int(version)
    if isinstance(version, int) and version > FORMAT:
        cause = (
            f"the study has format {version}, and this Trustwell reads up to {FORMAT}: upgrade it"
        )
        raise InputError(cause, key="format")
    try:
        return Study.model_validate(data)
    except ValidationError as error:
        # A misspelt key also shows as a missing one; the misspelling is the cause.
        raise _explained(
            min(error.errors(), key=lambda e: e["type"] != "extra_forbidden")
        ) from None


def lower_case(value: Any, key: str = "", depth: int = 0) -> Any:
    """Keys and choices are read in any letter case."""
    name = key.rsplit(".", 1)[-1].lower()
    if depth > _MAX_DEPTH:
        raise InputError(f"{key}: the brackets are nested too deeply", key=key)
    if isinstance(value, bool) and name not in _SWITCHES and _is_known(key):
        raise InputError(f"{key}: true or false does not belong here", key=key)
    if isinstance(value, list | tuple):
        return [lower_case(item, f"{key}.{n}", depth + 1) for n, item in enumerate(value)]
    if not isinstance(value, dict):
        return value.lower().strip() if name in _CHOICES and isinstance(value, str) else value
    table = {}
    for written, item in value.items():
        inner = written if name == "weights" else written.lower()
        path = f"{key}.{inner}".lstrip(".")
        if inner in table:
            raise InputError(f"{path} is given twice", key=path)
        table[inner] = lower_case(item, path, depth + 1)
    return table


def _is_known(key: str) -> bool:
    """An unknown key is refused as such, whatever its value."""
    parts = [part for part in key.lower().split(".") if not part.isdecimal()]
    if "weights" in parts:
        return True
    return all(part in _keys_under(parts[:n]) for n, part in enumerate(parts))


def _explained(error: ErrorDetails) -> InputError:
    # Pydantic names the members of a union in the location too.
    parts = [
        str(part) for part in error["loc"] if part != "date" and "constrained-" not in str(part)
    ]
    key = ".".join(parts)
    if error["type"] == "extra_forbidden":
        nearest = get_close_matches(parts[-1], _keys_under(parts[:-1]), n=1, cutoff=0.4)
        advice = f"; did you mean {nearest[0]!r}?" if nearest else ""
        return InputError(f"unknown key {key!r}{advice}", key=key)
    if error["type"] == "missing":
        return InputError(f"{key} is missing", key=key)
    message = error["msg"].removeprefix("Value error, ").replace("Input should", "should")
    message = message.replace("a valid tuple", "a list").replace("Tuple should", "should")
    if error["type"] != "value_error" and isinstance(error["input"], str | int | float):
        message += f", not {str(error['input'])[:40]!r}"
    return InputError(f"{key}: {message}" if key else message, key=key)


def _keys_under(parts: list[str]) -> list[str]:
    section: type[BaseModel] = Study
    for part in parts:
        if field := section.model_fields.get(part):
            kinds = (field.annotation, *get_args(field.annotation))
            sections = [k for k in kinds if isinstance(k, type) and issubclass(k, BaseModel)]
            section = sections[0] if sections else section
    return list(section.model_fields)
