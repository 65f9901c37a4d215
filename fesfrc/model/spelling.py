"""Matches what a user typed to the names that are known."""

import difflib
from collections.abc import Iterable
from typing import Any


def _plain(name: str) -> str:
    return name.strip().lower().replace("-", "_").replace(" ", "_")


def spelt_as(name: Any, known: Iterable[str]) -> Any:
    """Give the known name that differs in case, hyphens or spaces alone, or else this one."""
    known = list(known)
    if not isinstance(name, str) or name in known:
        return name
    return next((each for each in known if _plain(each) == _plain(name)), name)


def suggestion(name: str, known: Iterable[str]) -> str:
    by_case = {each.lower(): each for each in known}
    close = difflib.get_close_matches(str(name).lower(), by_case, n=1)
    listed = f"use one of {', '.join(by_case.values())}"
    return f"did you mean {by_case[close[0]]!r}?" if close else listed
