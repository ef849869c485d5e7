"""The manual: its commands and snippets run, its links work, and its references are whole."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import trustwell
from tests.compatibility.surface import study_keys
from trustwell.cli.commands import COMMANDS
from trustwell.study.validation import parse_study

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
RUNNERS = {"sh": ["sh", "-ec"], "python": [sys.executable, "-c"]}


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, languages):
    found = re.findall(r"^```(\w*)\n(.*?)^```$", text_of(page), re.DOTALL | re.MULTILINE)
    return [(language, code) for language, code in found if language in languages]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, RUNNERS)], ids=lambda p: p.stem)
def test_commands_and_snippets_run(page, tmp_path, flow):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for language, code in blocks(page, RUNNERS):
        done = subprocess.run(
            [*RUNNERS[language], code],
            cwd=tmp_path,
            env={**os.environ, "PATH": path},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, f"{code}\n{done.stderr}"


def test_studies_in_the_manual_are_valid():
    tables = [tomllib.loads(code) for page in PAGES for _, code in blocks(page, ["toml"])]
    assert len([parse_study(table) for table in tables if "deck" in table]) >= 3


def test_links_lead_to_files_and_headings():
    for page in PAGES:
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
            target = page.parent / name if name else page
            assert target.exists(), f"{page.name}: {name}"
            assert not anchor or anchor in anchors(target), f"{page.name}: {name}#{anchor}"


def test_the_readme_lists_every_page():
    listed = text_of("README.md")
    assert [p.name for p in PAGES[1:] if f"({p.relative_to(ROOT).as_posix()})" not in listed] == []


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("study-file", [key.rsplit(".")[-1] for key in study_keys()]),
        ("commands", [f"trustwell {name}" for name in COMMANDS]),
        ("python", [name for name in trustwell.__all__ if name[0] != "_"]),
        ("simulators", list(trustwell.Settings.model_fields)),
    ],
)
def test_a_reference_page_names_everything(page, names):
    text = text_of(f"docs/{page}.md")
    assert [name for name in names if not re.search(rf"`\[*{name}\b", text)] == []
