"""The wheel and the sdist, and what they need on each system."""

import json
import os
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

from tests.conftest import missing

ROOT = Path(__file__).parents[2]


def build(target, source, out):
    command = [sys.executable, "-m", "hatchling", "build", "--target", target, "--directory", out]
    subprocess.run(command, cwd=source, check=True, capture_output=True)
    (file,) = out.iterdir()
    return file


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The unpacked wheel, built from the sdist as an installer would."""
    folder = tmp_path_factory.mktemp("distributions")
    with tarfile.open(build("sdist", ROOT, folder / "sdist")) as sdist:
        sdist.extraction_filter = getattr(tarfile, "data_filter", None)
        sdist.extractall(folder / "source")
    (source,) = (folder / "source").iterdir()
    with zipfile.ZipFile(build("wheel", source, folder / "wheel")) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def contents(folder):
    files = (file for file in folder.rglob("*") if file.is_file())
    return {f.relative_to(folder): f.read_bytes() for f in files if "__pycache__" not in f.parts}


def test_the_wheel_holds_the_package_its_examples_and_resources_and_the_licence(installed):
    expected = contents(ROOT / "app" / "trustwell")
    for name in ("decks", "resources"):
        expected |= {name / file: content for file, content in contents(ROOT / name).items()}
    assert contents(installed / "trustwell") == expected
    assert len(list(installed.glob("trustwell-*.dist-info/licenses/LICENSE"))) == 1


def test_the_wheel_finds_its_own_examples_away_from_the_checkout(installed, tmp_path):
    def ask(*words):
        done = subprocess.run(
            [sys.executable, "-B", "-m", "trustwell", *words, "--json"],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(installed), "PATH": ""},
            stdout=subprocess.PIPE,
            check=True,
        )
        return json.loads(done.stdout)

    assert str(installed / "trustwell" / "decks") in str(ask("examples"))
    deck = installed / "trustwell" / "decks" / "meadow" / "MEADOW.DATA"
    assert ask("inspect", deck)["dimensions"] == [60, 60, 1]


@pytest.mark.parametrize("python", ["3.11", "3.13"])
@pytest.mark.parametrize(
    ("system", "has_flow"),
    [
        ("x86_64-pc-windows-msvc", False),
        ("aarch64-apple-darwin", False),
        ("x86_64-apple-darwin", False),
        ("x86_64-manylinux_2_28", True),
    ],
)
def test_every_dependency_has_a_wheel_for_the_system(system, has_flow, python):
    command = [sys.executable, "-m", "uv", "pip", "compile", ROOT / "pyproject.toml"]
    command += ["--extra=bundle", "--only-binary=:all:", "--prerelease=disallow", "--no-annotate"]
    command += [f"--python-platform={system}", f"--python-version={python}"]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": "14.0", "UV_PYTHON_DOWNLOADS": "never"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode and "No solution" not in done.stderr:
        missing(f"the package index cannot be asked: {done.stderr}")
    names = {line.partition("==")[0] for line in done.stdout.splitlines()}
    assert {"numba", "pyside6-essentials", "resdata", "distributed"} <= names, done.stderr
    assert ("opm-simulators" in names) == has_flow
