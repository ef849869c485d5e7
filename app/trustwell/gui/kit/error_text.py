"""An exception as a sentence for the user."""

from pydantic import ValidationError

from trustwell.errors import TrustwellError


def explain(error: BaseException) -> str:
    if isinstance(error, ValidationError):
        cause = error.errors()[0]["msg"].removeprefix("Value error, ")
        cause = cause.replace("Input should", "This should")
        first_word = cause.partition(" ")[0]
        return f"{cause[0].upper() if first_word.isalpha() else cause[0]}{cause[1:]}."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    if isinstance(error, TrustwellError | ValueError):
        return str(error)
    return f"Unexpected {type(error).__name__}: {error}"
