"""run.json: what a run folder holds, and which decks it belongs to."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from trustwell.errors import InputError
from trustwell.runs.storage.migration import migrated_manifest
from trustwell.simulators.flow_installations import Release
from trustwell.simulators.opening import Model
from trustwell.simulators.settings import Settings
from trustwell.study.schema import Study
from trustwell.text import read_text, write_text
from trustwell.version import __version__

FORMAT = 4
MANIFEST = "run.json"


@dataclass(frozen=True)
class Manifest:
    simulator: str
    verifier: str | None
    batch_size: int
    """Part of the run: resuming with other workers must propose the same wells."""
    fingerprints: list[str]
    flow: Release | None = None
    """The Flow that searches or verifies."""
    ladder: bool = False
    """Whether the search is guided by the screening model."""
    format: int = FORMAT
    trustwell: str = __version__

    def write(self, folder: Path) -> None:
        write_text(folder / MANIFEST, json.dumps(asdict(self), indent=2) + "\n")

    def flow_to_resume_with(self, settings: Settings) -> Release | None:
        """The one that the run began with, unless the user has chosen another since."""
        return self.flow if settings.flow == "auto" and not settings.flow_command else None

    def check_decks(self, models: tuple[Model, ...]) -> None:
        for model, fingerprint in zip(models, self.fingerprints, strict=True):
            if model.deck.fingerprint != fingerprint:
                cause = "the deck has changed since the run began; restore it, or start a new run"
                raise InputError(cause, model.deck.path)


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    if not path.is_file():
        raise InputError(f"this is not a run folder: it has no {MANIFEST}", folder)
    try:
        data = json.loads(read_text(path))
        if data["format"] > FORMAT:
            cause = f"the run has format {data['format']}, and this Trustwell reads up to {FORMAT}"
            raise InputError(f"{cause}: upgrade it", path)
        data = migrated_manifest(data)
        if data.get("flow"):
            data["flow"] = Release(**data["flow"])
        return Manifest(**data)
    except (ValueError, TypeError, KeyError) as error:
        raise InputError(f"the file is damaged: {error}", path) from error


def with_found_decks(study: Study, copy: Study | None) -> Study:
    """The decks where the study's copy finds them: moved with the run, or named by the user."""
    if copy is None or len(copy.decks) != len(study.decks):
        return study
    if not all(deck.is_file() for deck in copy.decks):
        return study
    return study.model_copy(update={"deck": copy.deck, "realizations": copy.realizations})
