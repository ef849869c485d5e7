"""Reads the command line, and turns every failure into a message and an exit status."""

import argparse
import io
import json
import os
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import redirect_stdout
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path

from trustwell.cli.commands import COMMANDS
from trustwell.errors import InputError, SimulationError, TrustwellError
from trustwell.temporary import remove_abandoned
from trustwell.version import __version__

BAD_INPUT, FAILURE = 2, 1
_LOG_LINES = 12


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    # Simulations run side by side, one to a core; thread pools would only take time to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    remove_abandoned()
    try:
        if words and words[0] in COMMANDS:
            return _run_command(words[0], words[1:])
        return _open_window(words)
    except SystemExit as exit:
        return exit.code if isinstance(exit.code, int) else FAILURE
    except KeyboardInterrupt:
        return _fail("Stopped.", FAILURE, words)
    except BrokenPipeError:
        return FAILURE
    except Exception as error:
        if os.environ.get("TRUSTWELL_DEBUG"):
            raise
        return _fail(
            _explained(error), BAD_INPUT if isinstance(error, InputError) else FAILURE, words
        )


def command_parser(name: str) -> argparse.ArgumentParser:
    module = import_module(f"trustwell.cli.{name.replace('-', '_')}")
    # An abbreviation that works today would break when a flag is added.
    parser = argparse.ArgumentParser(
        f"trustwell {name}", description=module.__doc__, allow_abbrev=False
    )
    module.add_arguments(parser)
    parser.add_argument(
        "--json", action="store_true", help="print one JSON object and nothing else"
    )
    parser.set_defaults(execute=module.execute)
    return parser


def _run_command(name: str, words: list[str]) -> int:
    arguments = command_parser(name).parse_args(words)
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    with redirect_stdout(sys.stderr):
        try:
            report = arguments.execute(arguments)
        except InputError as error:
            raise _located(error, arguments) from None
    print(json.dumps(report.data, default=str) if arguments.json else report.text, flush=True)
    return int(report.status)


def _located(error: InputError, arguments: argparse.Namespace) -> InputError:
    if error.file is None and getattr(arguments, "study", None):
        from trustwell.study.study_file import locate_error, study_file

        return locate_error(error, study_file(arguments.study))
    return error


def _open_window(words: list[str]) -> int:
    listing = "\n".join(f"  {name:<17}{summary}" for name, summary in COMMANDS.items())
    parser = argparse.ArgumentParser(
        "trustwell",
        usage="trustwell [FILE]\n       trustwell COMMAND ...",
        description="Finds where to drill. Without a command, opens the window.",
        epilog=f"commands (see trustwell COMMAND --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("file", nargs="?", metavar="FILE", help="a deck, study, run or example")
    parser.add_argument("--version", action="version", version=f"trustwell {__version__}")
    if words and not words[0].startswith("-"):
        _check_exists(words[0])
    file = parser.parse_args(words).file
    from trustwell.gui.shell.launch import launch

    return launch(file)


def _check_exists(word: str) -> None:
    from trustwell.study.examples import examples

    names = [example.name for example in examples()]
    if not Path(word).exists() and word.lower() not in names:
        nearest = get_close_matches(word, [*COMMANDS, *names], n=1)
        advice = f"; did you mean {nearest[0]!r}?" if nearest else ""
        raise InputError(f"there is no such file, example or command{advice}", word)


def _explained(error: Exception) -> str:
    if isinstance(error, SimulationError) and error.log:
        return "\n  ".join([str(error), *error.log.strip().splitlines()[-_LOG_LINES:]])
    if isinstance(error, TrustwellError | OSError):
        return str(error)
    return f"unexpected {type(error).__name__}: {error} (TRUSTWELL_DEBUG=1 shows where)"


def _fail(message: str, status: int, words: list[str]) -> int:
    print(f"trustwell: {message}", file=sys.stderr)
    if "--json" in words:
        print(json.dumps({"error": message}))
    return status
