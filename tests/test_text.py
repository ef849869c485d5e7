"""Files read alike in each encoding that Windows and editors save."""

import codecs

import pytest

from tests.small_field import write
from trustwell.errors import InputError
from trustwell.text import read_text

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("letter", "eéøÅ°µ’€")
def test_one_accented_letter_is_read_rightly_in_a_short_file_and_a_long(tmp_path, encoding, letter):
    for text in (f'name = "P{letter}"\n', f"# note {letter}", "1,2\n" * 60_000 + f"{letter}\n"):
        assert read_text(write(tmp_path / "a", text.encode(encoding))) == text


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"", ""),
        (b"a = 1\r\n\x1a", "a = 1\n"),
        (b"\xe9", "é"),
        (b"\xc3\xa9", "é"),
        (b"a\x81\xe9", "a\ufffdé"),
        (b"# coding: latin-1\n\xc3\xa9\x20", "# coding: latin-1\né "),
        (b"# coding: utf-8\n\xe9\x20", "# coding: utf-8\né "),
        (b"MZ-1 +AGE- ~{ab~}\r1\r", "MZ-1 +AGE- ~{ab~}\n1\n"),
        (codecs.BOM_UTF16_BE + "é\r\n".encode("utf-16-be"), "é\n"),
    ],
)
def test_the_bytes_alone_decide(tmp_path, data, text):
    assert read_text(write(tmp_path / "a", data)) == text


@pytest.mark.parametrize("data", [b"PK\x03\x04" + bytes(range(256)), b"a = 1\n" * 99 + b"\0b"])
def test_what_is_not_text_is_refused(tmp_path, data):
    with pytest.raises(InputError, match="not a text file"):
        read_text(write(tmp_path / "a", data))
