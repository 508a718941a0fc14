import codecs
import unicodedata

import pytest

from cards import CardError
from cards.text import read_text

TEXT = "Cañon City – O’Dell’s “café”\nsecond line\n"


def reread(tmp_path, data, limit=1000):
    (tmp_path / "file.txt").write_bytes(data)
    return read_text(tmp_path / "file.txt", limit)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_text_reads_the_same_however_it_was_saved(tmp_path, encoding, ending):
    assert reread(tmp_path, TEXT.replace("\n", ending).encode(encoding)) == TEXT


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
@pytest.mark.parametrize("text", ["East – West", "O’Dell", "Cañon", "CAÑON", "René", "a\xa0b"])
def test_one_character_is_enough_to_tell_windows_from_utf_8(tmp_path, encoding, text):
    assert reread(tmp_path, text.encode(encoding)) == text


def test_accents_are_composed(tmp_path):
    assert reread(tmp_path, unicodedata.normalize("NFD", TEXT).encode()) == TEXT


@pytest.mark.parametrize(
    "text", ["name \u200b 🔥\nZion \u200b \xa0\n", "12TH ST,,, \u200b CAÑON\n" * 3]
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_untidy_utf_8_is_never_taken_for_a_code_page(tmp_path, text, encoding):
    assert reread(tmp_path, text.encode(encoding)) == text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"x" * 1001, "larger than the limit of 1 kB"),
        (b"one\ntwo\x00\x01three", "not a text file: line 2"),
        (codecs.BOM_UTF16_LE + b"a\x00b", "not (a )?text"),
        (TEXT.encode() + b"caf\xe9", "save it as UTF-8"),
        (TEXT.encode("utf-16-le"), "not (a )?text"),
        ("name\nПожарная часть".encode("cp1251"), "save it as UTF-8"),
        ("娘掠表シセスア".encode("cp932"), "save it as UTF-8"),
    ],
    ids=["large", "binary", "truncated", "mixed", "unmarked", "cyrillic", "japanese"],
)
def test_what_cannot_be_read_is_refused_with_the_cause(tmp_path, data, cause):
    with pytest.raises(CardError, match=f"file.txt: .*{cause}"):
        reread(tmp_path, data)


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(CardError, match="gone: no such file"):
        read_text(tmp_path / "gone", 10)
    with pytest.raises(CardError, match="is a folder"):
        read_text(tmp_path, 10)
