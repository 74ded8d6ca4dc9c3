"""Reading a user's dictionary of pronunciations."""

import pytest

from tinyword._language.dictionary import read_dictionary


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ('# Two words.\n\nsüß  z y\n"go on" g o\nsüß z y\n', "utf-8"),
        ("su\u0308ß\tz y\r\ngo on\tg o\r\n", "utf-16"),
        (';;; As CMUdict\nsüß  z y # sweet\nsüß(2)  z y\n"go on"  g o\n', "utf-8"),
        ("sep=;\nsüß;z;y;\ngo on;g;o;\n;;;\n", "utf-8-sig"),
        ("Final,Notes,Label,Initial\ny,sweet,süß,z\no,,go on,g\n", "utf-8"),
        ("My words\n\n Word | Pronunciation:\nsüß|z y\ngo on|g o\n", "utf-8"),
        ('word phonemes\nsüß z y\n"go on" g o', "utf-8"),
    ],
)
def test_the_same_words_however_they_were_saved(tmp_path, text, encoding):
    (path := tmp_path / "words.txt").write_bytes(text.encode(encoding))
    assert read_dictionary(path, "dictionary", "none") == {
        "süß": [("z", "y")],
        "go on": [("g", "o")],
    }


def test_a_header_without_a_column_of_words_is_pointed_out(tmp_path, caplog):
    (path := tmp_path / "words.csv").write_text("Term,Phonemes\ngo,g o\n")
    assert read_dictionary(path, "dictionary", "none")["go"] == [("g", "o")]
    assert "starts with Term, Phonemes, but has no column called word" in caplog.text
