"""A corpus in a CSV manifest: path,label[,speaker][,take]."""

import csv
from pathlib import Path

from tinyword._corpus.clips import Clip
from tinyword._errors import TinywordError


def read_manifest(path: Path) -> list[Clip]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            reader = csv.reader(file)
            header = [name.strip().lower() for name in next(reader, [])]
            if not {"path", "label"} <= set(header):
                raise TinywordError(
                    f"{path} does not start with the columns path and label. "
                    "Make its first line path,label or path,label,speaker,take."
                )
            return [
                _clip(path, reader.line_num, header, [cell.strip() for cell in row])
                for row in reader
                if any(map(str.strip, row))
            ]
    except (UnicodeDecodeError, csv.Error) as error:
        raise TinywordError(
            f"{path} is not a CSV file in UTF-8. Save it as one, or give a folder of recordings."
        ) from error


def _clip(manifest: Path, line: int, header: list[str], row: list[str]) -> Clip:
    where = f"{manifest}, line {line}"
    if any(row[len(header) :]):
        raise TinywordError(f"{where} has more cells than the header. Quote any that hold commas.")
    cells = dict(zip(header, row, strict=False))
    for column in ("path", "label"):
        if not cells.get(column) or "\0" in cells[column]:
            raise TinywordError(f"{where} has no usable {column}. Fill it in, or remove the line.")
    take = cells.get("take")
    if take and not take.isdecimal():
        raise TinywordError(f"{where}: the take {take!r} is not a whole number. Number the takes.")
    speaker = cells.get("speaker") or None
    return Clip(
        manifest.parent / cells["path"], cells["label"], speaker, int(take) if take else None
    )
