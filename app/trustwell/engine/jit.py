"""How kernels are compiled and cached."""

import inspect
import re
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from trustwell.engine.kernel_cache import CheckedCache
from trustwell.version import __version__

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = __name__.rsplit(".", 1)[0]
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    # Not "nnan" or "ninf": absent limits are infinite, and a NaN must be noticed.
    "fastmath": {"contract", "reassoc", "arcp", "nsz"},
    "no_cfunc_wrapper": True,
    # A call that is left would reach the callee's own machine code just after compiling, but the
    # caller's copy when loaded from disk, and the two round differently.
    "forceinline": True,
    # Without reference counts, threads that share arrays do not contend for them.
    "_nrt": False,
}


@cache
def _stamp(module_name: str) -> int:
    """A checksum of a module and of the engine's modules that it uses.

    Numba alone would keep a cached kernel after a change to one that it calls in another file.
    """
    module = sys.modules[module_name]
    source = Path(inspect.getfile(module))
    text = source.read_bytes() if source.is_file() else b""
    used = {getattr(value, "__module__", None) or "" for value in vars(module).values()}
    used |= {value.__name__ for value in vars(module).values() if inspect.ismodule(value)}
    # A constant does not know its module, but is compiled in all the same.
    used |= set(re.findall(r"(?m)^from ([\w.]+) import", text.decode())) & sys.modules.keys()
    used = {name for name in used if name.startswith(_PACKAGE) and not _is_package(name)}
    stamps = [_stamp(name) for name in sorted(used - {module_name})]
    return zlib.crc32(text + f"{stamps}{__version__}".encode())


def _is_package(module_name: str) -> bool:
    return hasattr(sys.modules[module_name], "__path__")


def _compile(function: Function, **options: bool) -> Function:
    function.__qualname__ += f"_{_stamp(function.__module__):08x}"
    compiled = numba.njit(**_OPTIONS, **options)(function)
    with suppress(RuntimeError):  # With no writable folder, each launch compiles anew.
        compiled._cache = CheckedCache(function)
    return cast(Function, compiled)


def entry(function: Function) -> Function:
    """A kernel that Python calls."""
    return _compile(function)


def kernel(function: Function) -> Function:
    """A kernel that only other kernels may call, which halves the time to compile it."""
    return _compile(function, no_cpython_wrapper=True)


def is_cached(function: Any) -> bool:
    """Whether an entry kernel is in memory, or on disk for this processor."""
    kept = function._cache
    return bool(function.signatures) or (
        isinstance(kept, CheckedCache) and kept.holds_code_for(function.targetctx.codegen())
    )
