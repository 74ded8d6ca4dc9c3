"""Export a model as source files. A format is one module and one line in `FORMATS`."""

from collections.abc import Callable
from pathlib import Path

from tinyword._export import c
from tinyword._export.c_text import check_name
from tinyword._export.folder import Files, write_folder
from tinyword._model import Model

FORMATS: dict[str, Callable[[Model, str], Files]] = {"c": c.files}


def export(model: Model, folder: Path, name: str, format_name: str = "c") -> None:
    """Write the model's files, whose symbols start with `name`."""
    check_name(name)
    write_folder(folder, FORMATS[format_name](model, name))
