"""Defines the command `fesfrc schema`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from fesfrc.cli import common
from fesfrc.errors import InputError


def command(
    out: Annotated[Path, typer.Option(help="The file to write.")] = Path("model.schema.json"),
) -> None:
    """Write the JSON schema with which an editor completes and checks a model file."""
    from fesfrc.files.output import write_atomic
    from fesfrc.model.schema import schema

    if out.suffix.lower() != ".json":
        raise InputError(f"{out}: end the name with .json")
    write_atomic(out, json.dumps(schema(), indent=2) + "\n")
    common.say(f"Wrote {out}. Make this the first line of a model file in the same folder:")
    common.say(f"#:schema ./{out.name}")
