"""Defines the command `fesfrc example`."""

from typing import Annotated

import typer

from fesfrc.cli import common


def command(
    name: Annotated[str | None, typer.Argument(help="The example to copy here.")] = None,
) -> None:
    """List the bundled examples, or copy one here."""
    from fesfrc.model.examples import copy_example, examples

    if name is None:
        common.say_table(list(examples().items()))
        common.say("Run a model with 'fesfrc run NAME'; copy any with 'fesfrc example NAME'.")
    else:
        common.say(f"Wrote {', '.join(map(str, copy_example(name)))}")
