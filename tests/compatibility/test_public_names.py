from pathlib import Path

from tests.compatibility.surface import documented, surface

PINNED = set(Path(__file__).with_name("public.txt").read_text().splitlines())


def test_nothing_released_is_gone():
    assert PINNED - set(surface()) == set()


def test_what_the_manual_shows_is_pinned_and_nothing_else():
    assert set(documented()) == PINNED, "python -m tests.compatibility.surface prints the lines"
