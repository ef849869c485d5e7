"""The user's deck without the study's wells, which the exported study is evaluated on."""

import mmap
import shutil
from pathlib import Path

from trustwell.deck.model import Deck
from trustwell.deck.normalise import normalise
from trustwell.deck.reader import read_deck
from trustwell.deck.writer import file_names, render, render_as, write_files
from trustwell.export.private_paths import Scrub, scrubbed_deck
from trustwell.simulators.initial_files import current_files, stamp
from trustwell.simulators.users_files import likely_files

UNEDITED = "unedited"
_STEP = b"\x00\x00\x00\x10SEQNUM  "
"""How each step of a unified restart file begins."""


def write_unedited(deck: Deck, path: Path, above: dict[str, bytes], scrub: Scrub) -> None:
    """`above` holds the files of the folder above `path`'s. Those that are the same are shared."""
    plain, shared = scrubbed_deck(deck, scrub), {data: name for name, data in above.items()}
    names, contents = file_names(plain, path.name), render(plain, path.name)
    # A file's includes are found from the deck's folder, which is another here.
    own = {plain.root, *(keyword.source for keyword in plain.keywords if keyword.target)}
    for source, name in names.items():
        if source not in own and contents[name] in shared:
            names[source] = f"../{shared[contents[name]]}"
    files = render_as(plain, names)
    write_files({n: data for n, data in files.items() if not n.startswith("../")}, path.parent)
    _copy_initial_files(deck, path)


def _copy_initial_files(deck: Deck, path: Path) -> None:
    """A deck that opens without a simulator, by the files beside it, still does."""
    stamped = current_files(deck)
    files = stamped or likely_files(deck)
    if files is None or files.restart is None:
        return
    for file in (files.egrid, files.init):
        shutil.copyfile(file, path.with_suffix(file.suffix.upper()))
    path.with_suffix(files.restart.suffix.upper()).write_bytes(_first_step(files.restart))
    if stamped:
        stamp(normalise(read_deck(path)), path)


def _first_step(restart: Path) -> bytes:
    with restart.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        second = data.find(_STEP, 1)
        return data[: second if second > 0 else None]
