"""The bundle's one program. It also stands in for `python` in Trustwell's child processes."""

import multiprocessing
import os
import runpy
import sys

_DASK_PROGRAMS = ("distributed.cli.dask_worker", "distributed.cli.dask_scheduler")


def restore_users_environment():
    """Other programs must not load our libraries. This process has read their path already."""
    if sys.platform == "linux":
        os.environ.pop("LD_LIBRARY_PATH", None)
        if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
            os.environ["LD_LIBRARY_PATH"] = original
    # So a child that is this program sets its libraries up anew.
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"


def main(arguments):
    from trustwell import cli, folders
    from trustwell.simulators import flow_wheel

    if arguments[:1] == [flow_wheel.WHEEL_FLAG]:
        return flow_wheel.main(arguments[1:])
    # The bundle's folder may be read-only, and a signed one must not change.
    os.environ.setdefault("NUMBA_CACHE_DIR", str(folders.cache_folder() / "engine"))
    if len(arguments) > 1 and arguments[0] == "-m" and arguments[1] in _DASK_PROGRAMS:
        sys.argv = arguments[1:]
        runpy.run_module(arguments[1], run_name="__main__")
        return 0
    return cli.main(arguments)


if __name__ == "__main__":
    restore_users_environment()
    multiprocessing.freeze_support()
    sys.exit(main(sys.argv[1:]))
