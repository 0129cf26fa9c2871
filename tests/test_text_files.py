"""Bytes into text, and paths written on another system."""

import os

import pytest

from rfpath.errors import InputError
from rfpath.files.text import locate, read_bytes, read_text

WIDE = ["utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", *WIDE])
def test_every_encoding_and_line_end_gives_the_same_text(tmp_path, encoding):
    (tmp_path / "a").write_bytes("±1 µV – 3 €\r\nb\rc\n\x1a".encode(encoding))
    assert read_text(tmp_path / "a", 1000) == "±1 µV – 3 €\nb\nc\n"


def test_a_stray_byte_does_not_spoil_utf_8(tmp_path):
    (tmp_path / "a").write_bytes("µV − ".encode() + b"\xb1")
    assert read_text(tmp_path / "a", 1000) == "µV − ±"


@pytest.mark.parametrize("content", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", b"1\n\x1a2\n", b"\xff\xfea"])
def test_binary_is_refused(tmp_path, content):
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(InputError, match="not a text file"):
        read_text(tmp_path / "a", 1000)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("cabel.s2p", "Did you mean 'cable.s2p'"), ("", "folder"), ("cable.s2p", "large"), ("a\0", "cannot")],
)
def test_an_unreadable_path_names_the_cause(tmp_path, name, cause):
    (tmp_path / "cable.s2p").write_bytes(b"12345")
    with pytest.raises(InputError, match=cause):
        read_bytes(tmp_path / name, 4)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "a")
    with pytest.raises(InputError, match="not a regular file"):
        read_bytes(tmp_path / "a", 10)


def test_a_path_from_another_system_is_found(tmp_path):
    (tmp_path / "Data").mkdir()
    (tmp_path / "Data" / "Ca\u0302ble.S2P").write_text("found")
    assert locate(".\\data\\c\u00e2ble.s2p", tmp_path).read_text() == "found"
    assert locate("none/x.s2p", tmp_path) == tmp_path / "none" / "x.s2p"


def test_an_ambiguous_letter_case_is_refused(tmp_path):
    (tmp_path / "Pad").touch()
    if (tmp_path / "PAD").exists():
        pytest.skip("the file system ignores case")
    (tmp_path / "PAD").touch()
    with pytest.raises(InputError, match="PAD, Pad"):
        locate("pad", tmp_path)
