"""Damaged files of compiled kernels are noticed, and written again."""

import os
import struct
import subprocess
import sys

import pytest

from tests.small_field import write

SCRIPT = """\
from trustwell.engine.jit import entry, is_cached

@entry
def scaled(x):
    return 1234.5 * x

print(is_cached(scaled), scaled(2.0), sum(scaled.stats.cache_hits.values()))
"""


def cut_short(content):
    return content[: len(content) // 2]


def with_another_factor(content):
    """It still loads, and runs."""
    factor = struct.pack("d", 1234.5)
    assert factor in content
    return content.replace(factor, struct.pack("d", 1000.0))


def launch(folder, first="", **variables):
    script = folder / "kernel.py"
    if not script.exists():
        write(script, first + SCRIPT)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache"), **variables}
    return subprocess.check_output([sys.executable, script], env=environment, text=True).split()


@pytest.mark.parametrize(
    ("suffix", "damaged"), [("nbi", cut_short), ("nbc", cut_short), ("nbc", with_another_factor)]
)
def test_a_damaged_kernel_is_compiled_again_and_then_loaded(tmp_path, suffix, damaged):
    launch(tmp_path)
    [file] = (tmp_path / "cache").rglob(f"*.{suffix}")
    file.write_bytes(damaged(file.read_bytes()))
    assert launch(tmp_path) == ["False", "2469.0", "0"]
    assert launch(tmp_path) == ["True", "2469.0", "1"]


def test_another_processors_kernel_does_not_count_as_cached(tmp_path):
    launch(tmp_path, NUMBA_CPU_NAME="generic")
    assert launch(tmp_path) == ["False", "2469.0", "0"]


@pytest.mark.skipif(sys.platform == "win32", reason="a limit on file size stands for a full disk")
def test_a_kernel_that_cannot_be_stored_runs_all_the_same(tmp_path):
    full_disk = "import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))\n"
    assert launch(tmp_path, full_disk, PYTHONDONTWRITEBYTECODE="1") == ["False", "2469.0", "0"]
    assert not list((tmp_path / "cache").rglob("*.nb*"))
