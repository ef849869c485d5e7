"""A killed process's folders go when Trustwell next starts, and a live one's stay."""

import os
import subprocess
import sys

HOLDER = """\
import sys
from trustwell.folders import cache_folder
from trustwell.simulators.scratch import scratch_folder
from trustwell.temporary import temporary_folder

with scratch_folder() as folder, temporary_folder(cache_folder()) as draft:
    (folder / "CASE.DATA").write_text("RUNSPEC")
    print(folder, draft, sep="\\n", flush=True)
    sys.stdin.read()
"""


def test_only_the_folders_of_a_killed_process_are_removed(tmp_path):
    (tmp_path / "trustwell-notes").mkdir()
    places = {"TMPDIR": str(tmp_path), "TRUSTWELL_HOME": str(tmp_path / "home")}
    options = {"env": os.environ | places, "stdout": subprocess.PIPE, "text": True}
    hold = [sys.executable, "-c", HOLDER]
    with (
        subprocess.Popen(hold, stdin=subprocess.PIPE, **options) as live,
        subprocess.Popen(hold, stdin=subprocess.PIPE, **options) as killed,
    ):
        kept, left = ([p.stdout.readline().strip() for _ in range(2)] for p in (live, killed))
        killed.kill()
        killed.wait()
        assert all(map(os.path.isdir, left))
        subprocess.run([sys.executable, "-m", "trustwell", "--version"], check=True, **options)
        assert all(map(os.path.isdir, kept)) and not any(map(os.path.exists, left))
    assert sorted(p.name for p in tmp_path.rglob("*")) == ["cache", "home", "trustwell-notes"]
