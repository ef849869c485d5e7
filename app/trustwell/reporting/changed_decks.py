"""Keeps what is drawn or simulated after a run to the decks that the run had."""

from collections.abc import Iterable
from pathlib import Path

from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.errors import InputError
from trustwell.runs.storage.manifest import read_manifest
from trustwell.study.schema import Study


def check_unchanged(study: Study, run: Path | None, only: Iterable[int] = ()) -> None:
    """Of all realizations, or `only` some. A changed deck is not worth opening in a simulator."""
    if run is None:
        return
    fingerprints = read_manifest(run).fingerprints
    for number in only or range(len(study.decks)):
        if normalise(read_deck(study.decks[number])).fingerprint != fingerprints[number]:
            raise InputError("the deck has changed since the run began", study.decks[number])
