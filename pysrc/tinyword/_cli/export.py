"""`export`."""

from pathlib import Path

import click

from tinyword import _export
from tinyword._cli.common import model_options, printable
from tinyword._export.c_text import default_name
from tinyword._model import Model


@click.command()
@model_options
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
def export(model: Model, output: str, format_name: str, name: str | None) -> None:
    """Write a model and the library as C, ready to build.

    \b
    Example:
      tinyword export words.twm -o firmware/words
    """
    if name is None:
        name = default_name(Path(click.get_current_context().params["model_path"]))
    _export.export(model, Path(output), name, format_name)
    click.echo(printable(f"Exported {name}.h, {name}.c, the library and an example to {output}"))


COMMANDS = [export]
