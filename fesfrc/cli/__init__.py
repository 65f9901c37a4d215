"""Defines the `fesfrc` command. Each part imports what it needs as it runs, for quick help."""

import gc
import os
import sys
import warnings
from importlib import import_module

import typer

from fesfrc.bundled import VERSION
from fesfrc.cli.repeats import StrictCommand
from fesfrc.errors import InputError

# Each is the `command` of the file of its name. The help lists them in this order.
_COMMANDS = "run check plot example shear find service validate calibrate study safety schema"

app = typer.Typer(
    help="Predict how reinforced and fibre-reinforced concrete beams crack and fail. "
    "Units are N, mm and MPa.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _name in _COMMANDS.split():
    app.command(_name, cls=StrictCommand)(import_module(f"fesfrc.cli.{_name}").command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"fesfrc {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(
        False, "--version", callback=_print_version, is_eager=True, help="Show the version."
    ),
) -> None:
    pass


def run_command() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    warnings.formatwarning = lambda message, *_, **__: f"Note: {message}\n"
    try:
        app(prog_name="fesfrc")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


def main() -> None:
    # Idle BLAS threads only slow the start, and fight with worker processes.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Collecting among the libraries' many objects would add most of a second to each command.
    gc.set_threshold(200_000)
    try:
        run_command()
    finally:
        gc.freeze()
