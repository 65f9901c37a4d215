"""Refuses a command line on which one option would silently replace another."""

from copy import copy
from itertools import combinations
from typing import Any

from typer.core import TyperCommand

from fesfrc.errors import InputError


def _check_single(option: Any, values: list[Any]) -> None:
    if any(value != values[0] for value in values):
        name = " or ".join([option.opts[0], *option.secondary_opts])
        raise InputError(
            f"{name}: it is given {len(values)} times with different values, and only one can "
            "count; give it once"
        )


def _check_assignments(option: Any, values: list[str]) -> None:
    """Refuse a key that is set again, by itself or with the table that holds it."""
    for earlier, later in combinations(values, 2):
        key, _, value = earlier.replace(" ", "").partition("=")
        later_key, _, later_value = later.replace(" ", "").partition("=")
        # A model's keys may be in any letter case, but the symbols of an equation may not.
        if option.metavar.startswith("KEY"):
            key, later_key = key.lower(), later_key.lower()
        if (key == later_key and value != later_value) or key.startswith(f"{later_key}."):
            name = option.opts[0]
            raise InputError(f"{name} {later}: it would undo {name} {earlier}; leave one out")


class StrictCommand(TyperCommand):
    """This command uses every option that it is given, or else refuses to run."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        options = [each for each in self.params if each.param_type_name == "option"]
        parser = self.make_parser(ctx)
        # The usual parser keeps only the last value, so this one collects them all.
        for option in map(copy, options):
            option.multiple = True
            option.add_to_parser(parser, ctx)
        given = parser.parse_args(list(args))[0]
        rest = super().parse_args(ctx, args)
        for option in options:
            values = given.get(option.name or "")
            if isinstance(values, list) and not option.multiple:
                _check_single(option, values)
            elif isinstance(values, list) and "=" in (option.metavar or ""):
                _check_assignments(option, values)
        return rest
