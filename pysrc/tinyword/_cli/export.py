"""`export`."""

from pathlib import Path

import click

from tinyword import _export
from tinyword._cli.common import model_argument, printable
from tinyword._export.c_text import default_name
from tinyword._model import load


@click.command()
@model_argument
@click.option("-o", "--output", metavar="DIR", required=True, help="The folder to write into.")
@click.option(
    "--format",
    "format_name",
    type=click.Choice(list(_export.FORMATS)),
    default="c",
    show_default=True,
)
@click.option(
    "--name", metavar="NAME", help="Starts the C symbols. The default comes from MODEL's name."
)
def export(model_path: str, output: str, format_name: str, name: str | None) -> None:
    """Write a model and the library as C, ready to build.

    \b
    Example:
      tinyword export words.twm -o firmware/words
    """
    name = default_name(Path(model_path)) if name is None else name
    _export.export(load(model_path), Path(output), name, format_name)
    click.echo(printable(f"Exported {name}.h, {name}.c, the library and an example to {output}"))


COMMANDS = [export]
