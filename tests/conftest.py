import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
# Hypothesis also draws the literals of whichever modules are loaded, so the seed alone would give
# other examples in another order of the tests. It has no setting for that.
providers.is_local_module_file = lambda path: False


def missing(reason):
    """In CI a missing simulator or data folder is a failure."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session", autouse=True)
def private_folders(tmp_path_factory):
    """Keep the tests out of the user's own settings, cache and runs.

    They compare with plain runs of the flow on PATH, so that is also the one that they choose.
    """
    home = tmp_path_factory.mktemp("home")
    if shutil.which("flow"):
        (home / "config").mkdir()
        (home / "config/settings.toml").write_text('flow = "path"\n')
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TRUSTWELL_HOME", str(home))
        yield


@pytest.fixture(scope="session")
def reference():
    """The folder that holds the public `data/` and `cases/`."""
    folder = os.environ.get("TRUSTWELL_REFERENCE")
    if not folder or not (Path(folder) / "data").is_dir():
        missing("TRUSTWELL_REFERENCE does not name a folder with the public data/ and cases/")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def flow():
    """The `flow` program on PATH."""
    return shutil.which("flow") or missing("OPM Flow is not on PATH")
