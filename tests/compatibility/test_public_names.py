from pathlib import Path

from tests.compatibility.surface import surface

PINNED = set(Path(__file__).with_name("public.txt").read_text().splitlines())


def test_nothing_released_is_gone():
    assert PINNED - set(surface()) == set()


def test_everything_public_is_pinned():
    assert set(surface()) - PINNED == set(), "add these lines to public.txt"
