"""A disk without locks, as Lustre (ENOSYS) and NFS without its lock daemon (ENOLCK) answer."""

import errno
import os

import pytest

from trustwell.errors import InputError
from trustwell.runs.storage import run_folder

fcntl = pytest.importorskip("fcntl")


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_run_folder_on_a_disk_without_locks_is_refused_with_the_reason(
    tmp_path, monkeypatch, number
):
    def refuse(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(fcntl, "flock", refuse)
    with (
        pytest.raises(InputError, match=f"cannot lock files .{os.strerror(number)}.*another disk"),
        run_folder.writing(tmp_path),
    ):
        pass
    assert not list(tmp_path.iterdir())
