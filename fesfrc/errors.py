"""The one exception that bad input raises."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. The message names the key or row, the cause and the cure."""


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the file or key in front of any input error that does not start with it."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(f"{source}:"):
            raise
        raise InputError(f"{source}: {error}") from None
