"""Defines the one exception that bad input raises."""

from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral


class InputError(ValueError):
    """This is raised for input that cannot be used.

    Its message names the file, the key or row, the cause and the cure. It is a ValueError.
    """


def checked_count(name: str, value: object, least: int = 1) -> int:
    """Return an argument that counts something, such as threads, or refuse it."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name}: give a whole number of at least {least}, not {value!r}")
    return int(value)


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the file or key in front of any input error that does not start with it."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(f"{source}:"):
            raise
        raise InputError(f"{source}: {error}") from None
