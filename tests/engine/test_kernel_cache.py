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


@pytest.mark.parametrize(
    ("suffix", "damaged"), [("nbi", cut_short), ("nbc", cut_short), ("nbc", with_another_factor)]
)
def test_a_damaged_kernel_is_compiled_again_and_then_loaded(tmp_path, suffix, damaged):
    def launch():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.check_output([sys.executable, script], env=environment, text=True).split()

    script = write(tmp_path / "kernel.py", SCRIPT)
    launch()
    [file] = (tmp_path / "cache").rglob(f"*.{suffix}")
    file.write_bytes(damaged(file.read_bytes()))
    assert launch() == ["False", "2469.0", "0"]
    assert launch() == ["True", "2469.0", "1"]
