"""The wheel and the sdist, and what they need on each system."""

import json
import os
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from contextlib import suppress
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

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


def test_the_wheel_holds_the_package_its_examples_manual_and_resources_and_the_licence(installed):
    expected = contents(ROOT / "app" / "trustwell")
    expected[Path("README.md")] = (ROOT / "README.md").read_bytes()
    for name in ("decks", "docs", "resources"):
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
    deck = installed / "trustwell" / "decks" / "terrace" / "TERRACE.DATA"
    assert ask("inspect", deck)["dimensions"] == [25, 18, 5]


def test_a_deck_opens_with_only_what_is_declared_for_a_system_without_the_flow_wheel():
    """Anything else that happens to be installed here is hidden from the import system."""
    windows = {"sys_platform": "win32", "platform_system": "Windows", "extra": ""}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    waiting, declared = list(project["dependencies"]), set()
    while waiting:
        need = Requirement(waiting.pop())
        name = canonicalize_name(need.name)
        if name not in declared and (not need.marker or need.marker.evaluate(windows)):
            declared.add(name)
            with suppress(metadata.PackageNotFoundError):
                waiting += metadata.requires(name) or []
    hidden = [
        module
        for module, owners in metadata.packages_distributions().items()
        if {"trustwell", *declared}.isdisjoint(map(canonicalize_name, owners))
    ]
    assert "opm" in hidden
    code = (
        "import sys; sys.modules.update(dict.fromkeys(set(sys.argv[1:]) - set(sys.modules)));"
        "from trustwell.cli import main; sys.exit(main(['inspect', 'five-spot', '--json']))"
    )
    done = subprocess.run([sys.executable, "-c", code, *hidden], capture_output=True, text=True)
    assert json.loads(done.stdout).get("active_cells"), done.stdout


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
