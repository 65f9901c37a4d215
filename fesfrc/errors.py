"""The one exception that bad input raises."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Raised for input that cannot be used.

    Its message names the file, the key or row, the cause and the cure. It is a ValueError.
    """


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the file or key in front of any input error that does not start with it."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(f"{source}:"):
            raise
        raise InputError(f"{source}: {error}") from None
