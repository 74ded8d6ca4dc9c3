"""A user's dictionary: on each line a word, and then the units that it is made of."""

import csv
import os
import re

from tinyword._util import tables
from tinyword._util.errors import TinywordError, UsageError, log
from tinyword._util.files import read_text
from tinyword._util.limits import MAX_DICTIONARY_BYTES
from tinyword._util.text import composed

Units = tuple[str, ...]

_COMMENT = re.compile(r"(^|\s)#.*|^;;;.*")
_VARIANT = re.compile(r"(?<=\S)\([0-9]+\)$")  # CMUdict numbers a word's other pronunciations so.
_DELIMITERS = "\t;,"  # With no header. A bar may be part of a unit's name.
_WORD = {"word": (("word",), ("label",))}
_UNITS = {
    title: ((title,),) for title in ("initial", "final", "units", "phonemes", "pronunciation")
}
_NEEDED = _WORD | {"units": (tuple(_UNITS),)}


def read_dictionary(path: str, setting: str, others: str) -> dict[str, list[Units]]:
    """Each word's distinct entries, in the file's order. `setting` is what named the file.

    `others` are that setting's other choices, in case one was meant.
    """
    if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises for a name that is too long.)
        raise UsageError(
            f"The setting {setting} must be {others} or a file, and there is no {path}."
        )
    text = composed(read_text(path, MAX_DICTIONARY_BYTES))
    lines = [_COMMENT.sub("", line).strip(" \r\n") for line in tables.split_lines(text)]
    header = tables.likeliest_header(lines, _NEEDED, tables.DELIMITERS + " ")
    if lacking := tables.missing(header.cells, _NEEDED):
        if lacking == ["word"] and tables.plain(header.cells[-1]) in _UNITS and header.line == 1:
            log.warning(
                f"{path} starts with {', '.join(header.cells)}, but has no column called word, so "
                "that line is read as an entry. If it is a header, call the words' column word."
            )
        header = tables.Header(0, "", [])
    columns, last = (
        tables.columns(path, header.cells, _WORD | _UNITS).values(),
        len(header.cells) - 1,
    )
    entries: dict[str, list[Units]] = {}
    for number, line in enumerate(lines[header.line :], header.line + 1):
        where = f"{path}, line {number}"
        cells = _cells(line, header.delimiter.strip(" ") + _DELIMITERS, where)
        if not any(cells):
            continue
        # The last column runs on, since spaces may part both the cells and the units.
        picked = [" ".join(cells[at : None if at == last else at + 1]) for at in columns]
        word, *rest = picked or cells
        word = _VARIANT.sub("", word)
        units = tuple(unit for cell in rest for unit in cell.split())
        if not word or not units or "\0" in line:
            raise TinywordError(
                f"{where} is not a word and then its units. Write it as in `two t uw`, with a "
                "comma or a tab after a word that holds spaces."
            )
        if units not in entries.setdefault(word, []):
            entries[word].append(units)
    if not entries:
        raise TinywordError(f"{path} holds no words. Give a line for each, as in `two t uw`.")
    return entries


def _cells(line: str, delimiters: str, where: str) -> list[str]:
    if not line.strip() or re.fullmatch('"?sep=."?', line):
        return [""]
    unquoted = re.sub('"[^"]*"', "", line)
    delimiter = next((each for each in delimiters if each in unquoted), " ")
    try:
        [cells] = csv.reader([line], delimiter=delimiter, skipinitialspace=True)
    except csv.Error as error:
        raise TinywordError(f"{where} cannot be read: {error}. Shorten it.") from error
    return [cell.strip() for cell in cells]
